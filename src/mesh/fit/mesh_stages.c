/* Reconstruction on a whole mesh: gathers each mixed cell's stencil for LVIRA and the fits. */
#include "mesh/fit/mesh_stages.h"

#include "clip/cut_survey.h"
#include "geometry/vector.h"
#include "mesh/fit/box_stages.h"
#include "mesh/near_cells.h"
#include "mesh/sharp_faces.h"
#include "reconstruct/wisps.h"

/* A cell's geometry is kept for this many stages after its last use: a few steps. */
enum { KEPT_STAGES = 12 };

/* A fit takes a second ring unless the first has this many cells with at least this share of each
 * phase. That is half as many again as it has unknowns; in a flat mesh, as many. */
enum { ENOUGH_CELLS = 9, ENOUGH_FLAT_CELLS = 3 };
#define TELLING_SHARE 1e-6

/* That of a hexahedron at a wall. */
enum { SMALL_RING = 18 };

typedef struct stage_input {
    ppic_mesh *mesh;
    const double *fractions, *normals;
    const ppic_fit_options *options;
    int32_t rings;
    const fit_settings
        *of_boxes; /* NULL unless the block's code is to fit the cells among boxes. */
} stage_input;

/* Its arrays are the mesh's. */
typedef struct gathered_stencil {
    ppic_mesh_stencil view;
    ppic_polyhedron *cells; /* Read for their walls alone. */
    const mesh_cell **known;
    double *fractions;
    ppic_plane *planes;
    ppic_interface *interfaces;
    ppic_stencil_context context;
} gathered_stencil;

/* Adds the rings of the set's mixed cells to it. */
static ppic_status widen_set(ppic_mesh *mesh, index_set *set)
{
    for (int32_t n = 0, end = set->count; n < end; ++n) {
        near_cell *near = NULL;
        const int32_t *ring = NULL;
        if (mesh->phases[set->items[n]] == MESH_MIXED) {
            TRY(recall_near_cell(mesh, set->items[n], &near));
            TRY(ppic_recall_stencil(mesh, near, &ring));
            for (int32_t k = 1; k < near->stencil_count; ++k) {
                add_to_set(set, ring[k]);
            }
        }
    }
    return PPIC_OK;
}

/* A face that the cell's polyhedron holds as a fan is a wall for each of its triangles. */
static ppic_status add_walls(ppic_mesh *mesh, const near_cell *near, int32_t place,
                             ppic_stencil_context *context)
{
    const double *angles = mesh->memory.angles.items;
    int32_t nth = 0;
    FOR_EACH_LISTED (face, mesh->cell_faces, near->index) {
        const bool is_fan = near->faces.cell_faces == NULL && mesh->is_warped[*face];
        const int32_t end = nth + (is_fan ? list_length(&mesh->face_points, *face) : 1);
        for (; nth < end && angles[*face] != 0.0; ++nth) {
            TRY(RESERVE(mesh->memory.stencil.walls, (size_t)context->wall_count + 1));
            ppic_wall_face *walls = mesh->memory.stencil.walls.items;
            walls[context->wall_count++] = (ppic_wall_face){place, nth, angles[*face]};
            context->walls = walls;
        }
        nth = end;
    }
    return PPIC_OK;
}

static ppic_status start_stencil(ppic_mesh *mesh, size_t most, gathered_stencil *stencil)
{
    stencil_memory *memory = &mesh->memory.stencil;
    TRY(RESERVE(memory->cells, most));
    TRY(RESERVE(memory->known, most)); /* NOLINT(bugprone-sizeof-expression): it holds pointers. */
    TRY(RESERVE(memory->fractions, most));
    TRY(RESERVE(memory->planes, most));
    TRY(RESERVE(memory->interfaces, most));
    *stencil = (gathered_stencil){.cells = memory->cells.items,
                                  .known = memory->known.items,
                                  .fractions = memory->fractions.items,
                                  .planes = memory->planes.items,
                                  .interfaces = memory->interfaces.items};
    stencil->view = (ppic_mesh_stencil){stencil->cells, stencil->fractions, stencil->planes, 0};
    return PPIC_OK;
}

static ppic_status add_mixed_cell(const stage_input *in, int32_t cell, gathered_stencil *stencil)
{
    near_cell *near = NULL;
    TRY(require_interface(in->mesh, cell, &near));
    if (near->measures.memo == NULL) {
        TRY(RESERVE_EXACTLY(near->kept.memo, 1));
        near->measures.memo = near->kept.memo.items;
    }
    const int32_t n = stencil->view.count++;
    stencil->fractions[n] = in->fractions[cell];
    stencil->known[n] = &near->measures;
    if (stencil->context.interfaces != NULL) {
        stencil->interfaces[n] = near->interface;
    } else {
        stencil->planes[n] = near->interface.plane;
    }
    if (in->mesh->memory.angles.items == NULL) {
        return PPIC_OK;
    }
    stencil->cells[n] = near->faces;
    return add_walls(in->mesh, near, n, &stencil->context);
}

/* Fits the cells of the mesh's cell set. Of the pure ones, it only matters which phases occur. */
static ppic_status fit_set(const stage_input *in, bool is_second_pass, stage_result *result)
{
    const index_set *set = &in->mesh->cell_set;
    gathered_stencil stencil;
    TRY(start_stencil(in->mesh, (size_t)set->count, &stencil));
    stencil.context.interfaces = is_second_pass ? stencil.interfaces : NULL;
    stencil.context.roughness = &result->roughness;
    bool occurs[2] = {false, false};
    for (int32_t n = 0; n < set->count; ++n) {
        const int phase = in->mesh->phases[set->items[n]];
        if (phase == MESH_MIXED) {
            TRY(add_mixed_cell(in, set->items[n], &stencil));
        } else if (!occurs[phase]) {
            occurs[phase] = true;
            stencil.fractions[stencil.view.count++] = phase == MESH_LIQUID;
        }
    }
    const near_cell *own = in->mesh->near[set->items[0]];
    const known_cells known = {stencil.known, &in->mesh->form, own->is_at_edge,
                               !is_second_pass && ppic_spans_shell(in->mesh, own)};
    return ppic_fit_known_stencil(&stencil.view, &known, &stencil.context, in->options,
                                  &result->interface);
}

static ppic_status run_lvira(const stage_input *in, ppic_plane *plane)
{
    const index_set *set = &in->mesh->cell_set;
    gathered_stencil stencil;
    TRY(start_stencil(in->mesh, (size_t)set->count, &stencil));
    stencil.view.count = set->count;
    for (int32_t n = 0; n < set->count; ++n) {
        near_cell *near = NULL;
        TRY(recall_near_cell(in->mesh, set->items[n], &near));
        stencil.fractions[n] = in->fractions[near->index];
        stencil.known[n] = &near->measures;
    }
    const known_cells known = {.cells = stencil.known, .form = &in->mesh->form};
    return ppic_find_known_plane(&stencil.view, &known, plane);
}

/* A sliver's plane cuts few cells of a ring as small as a dual polyhedron's. A poor normal may then
 * put the sliver in the wrong corner, where the fit takes it for a wisp. */
static bool is_short_of_cells(const stage_input *in, const near_cell *near)
{
    return !is_layer(&in->mesh->form) && near->stencil_count < SMALL_RING &&
           is_nearly_pure(in->fractions[near->index]);
}

static ppic_status find_plane(const stage_input *in, near_cell *near, stage_result *found)
{
    *found = (stage_result){.roughness = 0.0};
    ppic_interface *result = &found->interface;
    double *normal = result->plane.normal;
    if (in->normals != NULL) {
        memcpy(normal, in->normals + 3 * (ptrdiff_t)near->index, sizeof result->plane.normal);
        TRY(ppic_validate_numbers(normal, 3));
    }
    if (normal[0] == 0.0 && normal[1] == 0.0 && normal[2] == 0.0) {
        TRY(is_short_of_cells(in, near) ? widen_set(in->mesh, &in->mesh->cell_set) : PPIC_OK);
        TRY(run_lvira(in, &result->plane));
    }
    ppic_turn_into_layer(&in->mesh->form, normal, normal);
    return ppic_settle_mesh_plane(&near->measures, in->fractions[near->index], normal, result);
}

static bool has_enough_cells(const stage_input *in)
{
    const index_set *set = &in->mesh->cell_set;
    int count = 0;
    for (int32_t n = 0; n < set->count; ++n) {
        const double fraction = in->fractions[set->items[n]];
        count += smaller(fraction, 1.0 - fraction) > TELLING_SHARE;
    }
    return count >= (is_layer(&in->mesh->form) ? ENOUGH_FLAT_CELLS : ENOUGH_CELLS);
}

/* At an open side one ring has only two layers, and a curvature needs three. */
static bool needs_second_ring(const stage_input *in, const near_cell *near)
{
    return !has_enough_cells(in) || ppic_is_at_open_side(in->mesh, near);
}

static ppic_status fit_paraboloid(const stage_input *in, near_cell *near, stage_result *result)
{
    if (in->rings == 1 && !needs_second_ring(in, near)) {
        TRY(fit_set(in, false, result));
        if (result->interface.fell_back == 0.0) {
            return PPIC_OK;
        }
    }
    TRY(widen_set(in->mesh, &in->mesh->cell_set));
    return fit_set(in, false, result);
}

static ppic_status refit_paraboloid(const stage_input *in, near_cell *near, stage_result *result)
{
    result->roughness = near->roughness;
    if (in->rings > 1 || needs_second_ring(in, near)) {
        TRY(widen_set(in->mesh, &in->mesh->cell_set));
    }
    return fit_set(in, true, result);
}

/* Finds a cell's interface. The mesh's cell set holds its first ring. */
typedef ppic_status cell_stage(const stage_input *in, near_cell *near, stage_result *result);

/* Results wait until all are found, so that each cell reads those of the stage before. */
static ppic_status run_stage(const stage_input *in, fit_stage stage)
{
    static cell_stage *const finders[] = {find_plane, fit_paraboloid, refit_paraboloid};
    ppic_mesh *mesh = in->mesh;
    TRY(RESERVE(mesh->memory.stencil.results, (size_t)mesh->owned_mixed_count));
    stage_result *results = mesh->memory.stencil.results.items;
    for (int32_t n = 0; n < mesh->owned_mixed_count; ++n) {
        results[n].is_found = false;
    }
    TRY(in->of_boxes != NULL ? ppic_run_box_stage(mesh, in->fractions, stage, in->of_boxes, results)
                             : PPIC_OK);
    for (int32_t n = 0; n < mesh->owned_mixed_count; ++n) {
        const int32_t cell = mesh->mixed[n];
        if (results[n].is_found) {
            continue;
        }
        mesh->cell_set.count = 0;
        add_to_set(&mesh->cell_set, cell);
        TRY(widen_set(mesh, &mesh->cell_set));
        const ppic_status status = finders[stage](in, mesh->near[cell], &results[n]);
        TRY(mesh->fault[0] == NOWHERE ? blame(mesh, cell, NOWHERE, status) : status);
    }
    mesh->stage = stage == FIND_PLANES ? STAGE_PLANES : STAGE_FITTED;
    ++mesh->stage_count;
    mesh->step.held.is_current = false;
    for (int32_t n = 0; n < mesh->owned_mixed_count; ++n) {
        near_cell *near = mesh->near[mesh->mixed[n]];
        near->interface = results[n].interface;
        near->roughness = results[n].roughness;
        near->fitted = in->fractions[near->index];
        near->interface_stage = mesh->stage_count;
    }
    return PPIC_OK;
}

static ppic_status find_planes(ppic_mesh *mesh, const double *fractions, const double *normals,
                               const fit_settings *of_boxes)
{
    const stage_input in = {mesh, fractions, normals, NULL, 1, of_boxes};
    if (mesh->stage_count > KEPT_STAGES) {
        ppic_forget_near_cells(mesh, mesh->stage_count - KEPT_STAGES);
    }
    size_t sharp_count = 0;
    TRY(ppic_find_sharp_faces(mesh, fractions, &sharp_count));
    TRY(run_stage(&in, FIND_PLANES));
    ppic_keep_sharp_faces(mesh, sharp_count);
    return PPIC_OK;
}

static ppic_status fit_paraboloids(ppic_mesh *mesh, const double *fractions,
                                   const fit_settings *settings, const fit_settings *of_boxes)
{
    const ppic_fit_options first = {.method = ppic_find_first_pass(settings).method};
    const stage_input in = {mesh, fractions, NULL, &first, settings->fit_radius, of_boxes};
    return settings->fit_radius > 0 ? run_stage(&in, FIT_SURFACES) : PPIC_OK;
}

static ppic_status refit_paraboloids(ppic_mesh *mesh, const double *fractions,
                                     const fit_settings *settings, const fit_settings *of_boxes)
{
    const ppic_fit_options options = {.method = settings->method};
    const stage_input in = {mesh, fractions, NULL, &options, settings->refit_radius, of_boxes};
    return settings->refit_radius > 0 ? run_stage(&in, REFIT_SURFACES) : PPIC_OK;
}

static ppic_status open_stage(ppic_mesh *mesh, const double *fractions, mesh_stage needed)
{
    TRY(ppic_open_mesh(mesh));
    TRY(ppic_sort_mesh_phases(mesh, fractions));
    return mesh->stage < needed ? PPIC_MISSING_STAGE : PPIC_OK;
}

ppic_status ppic_mesh_find_planes(ppic_mesh *mesh, const double *fractions, const double *normals)
{
    TRY(open_stage(mesh, fractions, STAGE_NONE));
    return find_planes(mesh, fractions, normals, NULL);
}

ppic_status ppic_mesh_fit_paraboloids(ppic_mesh *mesh, const double *fractions,
                                      const ppic_fit_options *options)
{
    fit_settings settings;
    TRY(open_stage(mesh, fractions, STAGE_PLANES));
    TRY(ppic_read_fit_options(options, &settings));
    return fit_paraboloids(mesh, fractions, &settings, NULL);
}

ppic_status ppic_mesh_refit_paraboloids(ppic_mesh *mesh, const double *fractions,
                                        const ppic_fit_options *options)
{
    fit_settings settings;
    TRY(open_stage(mesh, fractions, STAGE_FITTED));
    TRY(ppic_read_refit_options(options, &settings));
    return refit_paraboloids(mesh, fractions, &settings, NULL);
}

static ppic_status validate_cell(const ppic_mesh *mesh, int32_t cell)
{
    return cell >= mesh->index_base && cell - mesh->index_base < mesh->cell_count ? PPIC_OK
                                                                                  : PPIC_BAD_INDEX;
}

ppic_status ppic_mesh_get_interface(const ppic_mesh *mesh, int32_t cell, ppic_interface *result)
{
    if (mesh == NULL || result == NULL) {
        return PPIC_NULL_POINTER;
    }
    TRY(validate_cell(mesh, cell));
    const near_cell *near = find_interface(mesh, cell - mesh->index_base);
    if (near == NULL) {
        return PPIC_NOT_MIXED;
    }
    *result = near->interface;
    return PPIC_OK;
}

/* Of an interface that is valid. */
static ppic_status keep_interface(ppic_mesh *mesh, int32_t cell, const ppic_interface *value)
{
    near_cell *near = NULL;
    TRY(recall_near_cell(mesh, cell, &near));
    const cut_survey survey = ppic_survey_cut(&near->measures.bounds, &value->surface);
    TRY(validate_steepness(&survey));
    near->interface = *value;
    near->interface_stage = mesh->stage_count;
    near->fitted = UNKNOWN_FRACTION;
    mesh->stepped_stage = 0;
    mesh->step.held.is_current = false;
    return PPIC_OK;
}

ppic_status ppic_mesh_set_interface(ppic_mesh *mesh, int32_t cell, const ppic_interface *value)
{
    TRY(ppic_open_mesh(mesh));
    TRY(value != NULL ? ppic_validate_interface(value) : PPIC_NULL_POINTER);
    TRY(validate_cell(mesh, cell));
    if (mesh->stage == STAGE_NONE) {
        return PPIC_MISSING_STAGE;
    }
    return keep_interface(mesh, cell - mesh->index_base, value);
}

/* ---- All the stages ------------------------------------------------------------------------- */

typedef struct staged_mesh {
    ppic_mesh *mesh;
    const double *fractions;
    bool seeks_boxes;
} staged_mesh;

static ppic_status run_named_stage(void *grid, fit_stage stage, int32_t level,
                                   const fit_settings *settings)
{
    (void)level;
    const staged_mesh *job = grid;
    const fit_settings *of_boxes = job->seeks_boxes ? settings : NULL;
    return stage == FIND_PLANES ? find_planes(job->mesh, job->fractions, NULL, of_boxes)
           : stage == FIT_SURFACES
               ? fit_paraboloids(job->mesh, job->fractions, settings, of_boxes)
               : refit_paraboloids(job->mesh, job->fractions, settings, of_boxes);
}

/* Interfaces travel about their cells' centres, so that a periodic image's lands in place. */
static void get_centred(const void *grid, int32_t cell, ppic_interface *interface)
{
    const staged_mesh *job = grid;
    *interface = job->mesh->near[cell]->interface;
    shift_interface(job->mesh->near[cell], -1.0, interface);
}

static ppic_status set_centred(void *grid, int32_t cell, const ppic_interface *interface)
{
    const staged_mesh *job = grid;
    ppic_interface placed = *interface;
    near_cell *near = NULL;
    TRY(ppic_validate_interface(interface));
    TRY(recall_near_cell(job->mesh, cell, &near));
    shift_interface(near, 1.0, &placed);
    return keep_interface(job->mesh, cell, &placed);
}

ppic_status ppic_run_mesh_stages(ppic_mesh *mesh, const double *fractions, exchange *ranks,
                                 const fit_settings *settings, bool seeks_boxes)
{
    static const stage_calls calls = {run_named_stage, get_centred, set_centred, NULL};
    staged_mesh job = {mesh, fractions, seeks_boxes};
    const staged_grid cells = {&calls, &job, fractions, 0, 0, false};
    LOCALLY(ranks, ppic_sort_mesh_phases(mesh, fractions));
    return ppic_run_stages(ranks, &cells, settings);
}

ppic_status ppic_mesh_reconstruct(ppic_mesh *mesh, const double *fractions,
                                  const ppic_fit_options *options)
{
    fit_settings settings;
    exchange alone = {.call_host = NULL};
    TRY(ppic_open_mesh(mesh));
    TRY(ppic_read_fit_options(options, &settings));
    if (mesh->owned_count < mesh->cell_count) {
        return PPIC_MISSING_STAGE;
    }
    return ppic_run_mesh_stages(mesh, fractions, &alone, &settings, false);
}
