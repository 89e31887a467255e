/* ppic_tree_sample_moments: a finer cell is cut from its leaf's contents, and a coarser one is the
 * sum of its leaves. */
#include "contents/measure.h"
#include "tree/sites.h"

/* Both phases are summed, so that the scarcer keeps its digits. */
typedef struct sampled_cell {
    ppic_leaf place;
    cell_frame frame;
    double phases[2][MOMENTS]; /* The liquid and the gas, in its own coordinates. */
} sampled_cell;

static const held_cell *find_mixed_leaf(const ppic_tree *tree, int32_t leaf)
{
    return is_mixed(tree_fractions(tree)[leaf]) ? find_held_cell(&tree->step.held, leaf) : NULL;
}

/* From the coordinates of a cell at one place to those of a cell at another, which may hold it. */
static affine_map relate_cells(const ppic_tree *tree, const ppic_leaf *from,
                               const cell_frame *from_frame, const ppic_leaf *to,
                               const cell_frame *to_frame)
{
    double way[3];
    find_way(tree, from, to, way);
    affine_map map = ppic_enter_cell(to_frame, way);
    for (int i = 0; i < 3; ++i) {
        map.rows[i][i] *= from_frame->from_cell[i][i];
    }
    return map;
}

static void cut_child(const ppic_tree *tree, const held_cell *leaf, sampled_cell *cell)
{
    const affine_map to_leaf = relate_cells(tree, &cell->place, &cell->frame,
                                            place_of(tree, leaf->stored.number), &leaf->frame);
    flux_surface boundary;
    const cell_shape shape = {&cell->frame, &boundary, 1};
    placed_contents placed;
    contents_survey survey;
    ppic_shape_box(&cell->frame, &boundary);
    ppic_place_contents(&leaf->held, &to_leaf, &cell->frame.bounds, &placed);
    SELECT_KERNEL(ppic_survey_contents)(&shape, &placed, ALL_MOMENTS, &survey);
    memcpy(cell->phases[leaf->held.is_gas],
           placed.form == ALL_OF_BOX ? cell->frame.whole : survey.moments, sizeof survey.moments);
    take_other_phase(cell->frame.whole, cell->phases[leaf->held.is_gas],
                     cell->phases[!leaf->held.is_gas]);
}

static ppic_status add_leaves(const ppic_tree *tree, const ppic_leaf *place, sampled_cell *cell)
{
    const int32_t cover = ppic_find_cover(tree, place);
    TRY(cover != NOWHERE ? PPIC_OK : PPIC_TOO_FEW_GHOSTS);
    if (cover >= tree->layout.leaf_count) {
        for (int n = 0; n < count_children(tree); ++n) {
            const ppic_leaf child = find_child(place, n);
            TRY(add_leaves(tree, &child, cell));
        }
        return PPIC_OK;
    }
    const held_cell *leaf = find_mixed_leaf(tree, cover);
    const double fraction = tree_fractions(tree)[cover];
    cell_frame frame;
    double phases[2][MOMENTS], mapped[MOMENTS];
    TRY(frame_place(tree, place, &frame));
    for (int k = 0; k < MOMENTS; ++k) {
        phases[0][k] =
            leaf != NULL ? leaf->wanted[k] : smaller(fraction, 1.0 - fraction) * frame.whole[k];
    }
    /* Unknown moments come from the contents, which ghosts have too. */
    if (leaf != NULL && !leaf->has_moments) {
        sampled_cell own = {.place = *place, .frame = frame};
        cut_child(tree, leaf, &own);
        memcpy(phases[0] + 1, own.phases[leaf->is_gas] + 1, STORED_MOMENTS * sizeof(double));
    }
    take_other_phase(frame.whole, phases[0], phases[1]);
    const affine_map map = relate_cells(tree, place, &frame, &cell->place, &cell->frame);
    for (int n = 0; n < 2; ++n) {
        ppic_map_moments(&map, phases[n], mapped);
        for (int k = 0; k < MOMENTS; ++k) {
            cell->phases[n != (fraction > 0.5)][k] += frame.volume / cell->frame.volume * mapped[k];
        }
    }
    return PPIC_OK;
}

/* The fraction, and then the moments. */
static ppic_status sample_cell(const ppic_tree *tree, const ppic_leaf *place,
                               double results[MOMENTS])
{
    TRY(ppic_validate_place(tree, place));
    const int32_t cover = ppic_find_cover(tree, place);
    const bool is_in_leaf = cover != NOWHERE && cover < tree->layout.leaf_count;
    const held_cell *leaf = is_in_leaf ? find_mixed_leaf(tree, cover) : NULL;
    memset(results, 0, MOMENTS * sizeof *results);
    if (is_in_leaf && (leaf == NULL || place_of(tree, cover)->level == place->level)) {
        results[0] = tree_fractions(tree)[cover];
        if (leaf != NULL) {
            memcpy(results + 1, leaf->stored.moments, sizeof leaf->stored.moments);
        }
        return PPIC_OK;
    }
    sampled_cell cell = {.place = *place};
    TRY(frame_place(tree, place, &cell.frame));
    if (is_in_leaf) {
        cut_child(tree, leaf, &cell);
    } else {
        TRY(add_leaves(tree, place, &cell));
    }
    const bool is_gas = cell.phases[1][0] < cell.phases[0][0];
    results[0] = is_gas ? 1.0 - cell.phases[1][0] : cell.phases[0][0];
    if (is_mixed(results[0])) {
        ppic_store_moments(&cell.frame, cell.phases[is_gas], is_gas, results + 1);
    }
    return PPIC_OK;
}

ppic_status ppic_tree_sample_moments(ppic_tree *tree, size_t count, const ppic_leaf *cells,
                                     double *fractions, const ppic_field moments[9])
{
    TRY(open_tree(tree));
    TRY(count > 0 && (cells == NULL || fractions == NULL) ? PPIC_NULL_POINTER : PPIC_OK);
    TRY(count > 0 ? ppic_check_moment_arrays(moments, find_tree_flat_axes(tree), count, fractions)
                  : PPIC_OK);
    TRY(tree->has_interfaces && tree->step.held.is_current ? PPIC_OK : PPIC_MISSING_STAGE);
    for (size_t n = 0, end = 0; n < count; ++n) {
        TRY(RESERVE(tree->memory.results, end + MOMENTS));
        TRY(sample_cell(tree, &cells[n], tree->memory.results.items + end));
        end += count_results(tree->memory.results.items[end], moments);
    }
    ppic_hand_over_moments(tree->memory.results.items, count, fractions, moments);
    return PPIC_OK;
}
