/* The fractions of a tree's cells: from a shape, and on other levels than the leaves'. */
#include "contents/filling.h"
#include "shape/shape.h"
#include "tree/sites.h"

typedef struct shaped_tree {
    const ppic_tree *tree;
    const ppic_shape *shape;
} shaped_tree;

static ppic_status measure_leaf(void *context, int32_t leaf, size_t width, double *share)
{
    const ppic_tree *tree = ((const shaped_tree *)context)->tree;
    const ppic_shape *shape = ((const shaped_tree *)context)->shape;
    const ppic_box box = find_place_box(tree, place_of(tree, leaf));
    ppic_shape body = *shape;
    const ppic_shape meridian = {ppic_probe_meridian, &body};
    shape_probe probe = {has_rings(tree) ? &meridian : shape, PPIC_OK, 0, NULL};
    double corners[8];
    for (int n = 0; n < 8; ++n) {
        const double corner[3] = {(n % 2 == 0 ? box.lo : box.hi)[0],
                                  (n / 2 % 2 == 0 ? box.lo : box.hi)[1],
                                  (n / 4 == 0 ? box.lo : box.hi)[2]};
        corners[n] = probe.shape->function(corner, probe.shape->context);
    }
    *share = ppic_measure_box_share(&probe, &box, tree->layout.axisymmetry, corners);
    return width > 1 ? ppic_store_box_shape(&probe, &box, tree->layout.axisymmetry,
                                            find_tree_flat_axes(tree), *share, share + 1)
                     : probe.status;
}

static ppic_status fill_leaves(ppic_tree *tree, const ppic_shape *shape, double *fractions,
                               const ppic_field *moments)
{
    if (shape == NULL || shape->function == NULL || fractions == NULL) {
        return PPIC_NULL_POINTER;
    }
    shaped_tree shaped = {tree, shape};
    return ppic_fill_listed(measure_leaf, &shaped, tree->layout.owned_count,
                            &tree->memory.results.memory, tree->fault, fractions, moments);
}

ppic_status ppic_tree_fill_fractions(ppic_tree *tree, const ppic_shape *shape, double *fractions)
{
    TRY(open_tree(tree));
    return fill_leaves(tree, shape, fractions, NULL);
}

ppic_status ppic_tree_fill_moments(ppic_tree *tree, const ppic_shape *shape, double *fractions,
                                   const ppic_field moments[9])
{
    TRY(open_tree(tree));
    TRY(ppic_check_moment_arrays(moments, find_tree_flat_axes(tree),
                                 (size_t)tree->layout.owned_count, fractions));
    return fill_leaves(tree, shape, fractions, moments);
}

/* Over the leaves that hold the phase. Values count from the first, so that a uniform one stays. */
typedef struct tracer_sum {
    double first, volume, amount;
} tracer_sum;

static ppic_status sum_tracer(ppic_tree *tree, const ppic_tracer *tracer, const ppic_leaf *place,
                              tracer_sum *sum)
{
    const int32_t cover = ppic_find_cover(tree, place);
    if (cover == NOWHERE) {
        return PPIC_TOO_FEW_GHOSTS;
    }
    if (cover >= tree->layout.leaf_count) {
        for (int n = 0; n < count_children(tree); ++n) {
            const ppic_leaf child = find_child(place, n);
            TRY(sum_tracer(tree, tracer, &child, sum));
        }
        return PPIC_OK;
    }
    const double share = find_phase_share(tracer->in_gas != 0, tree_fractions(tree)[cover]);
    const double *value = tracer->values.data + cover * tracer->values.stride[0];
    if (share > 0.0) {
        TRY(note_fault(tree->fault, cover, NOWHERE, ppic_validate_numbers(value, 1)));
        const double volume = share * tree->memory.volumes.items[cover];
        sum->first = sum->volume == 0.0 ? *value : sum->first;
        sum->volume += volume;
        sum->amount += volume * (*value - sum->first);
    }
    return PPIC_OK;
}

static ppic_status sample_cell(ppic_tree *tree, const ppic_tracer *tracer, const ppic_leaf *place,
                               double *value)
{
    TRY(ppic_validate_place(tree, place));
    if (tracer != NULL) {
        tracer_sum sum = {0.0, 0.0, 0.0};
        TRY(sum_tracer(tree, tracer, place, &sum));
        *value = sum.volume > 0.0 ? sum.first + sum.amount / sum.volume : 0.0;
        return PPIC_OK;
    }
    int32_t site = NOWHERE;
    TRY(ppic_find_site(tree, place, &site));
    TRY(ppic_evaluate_site(tree, site, value));
    return *value == MISSING_FRACTION ? PPIC_TOO_FEW_GHOSTS : PPIC_OK;
}

ppic_status ppic_tree_sample(ppic_tree *tree, const ppic_tracer *tracer, size_t count,
                             const ppic_leaf *cells, double *values)
{
    TRY(open_tree(tree));
    TRY(tracer != NULL ? ppic_validate_tracer(tracer) : PPIC_OK);
    TRY(count > 0 && (cells == NULL || values == NULL) ? PPIC_NULL_POINTER : PPIC_OK);
    if (tracer != NULL && tree->layout.leaf_count > 1 && tracer->values.stride[0] == 0) {
        return PPIC_SHARED_ARRAY;
    }
    TRY(tree->has_interfaces ? RESERVE(tree->memory.results, count) : PPIC_MISSING_STAGE);
    for (size_t n = 0; n < count; ++n) {
        TRY(sample_cell(tree, tracer, &cells[n], &tree->memory.results.items[n]));
    }
    for (size_t n = 0; n < count; ++n) {
        values[n] = tree->memory.results.items[n];
    }
    return PPIC_OK;
}
