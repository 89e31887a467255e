/* The liquid in a face's flux polyhedron P. With L(c) the liquid side of cell c's surface, carried
 * on beyond that cell, and d the donor,
 *
 *     liquid = |P in L(d)| + sum over the other cells c of |P in c in L(c)| - |P in c in L(d)|.
 *
 * So the donor, which holds most of P, is never cut out. And a term vanishes outside a thin slab
 * about the two surfaces, so only the planes of c that cross P within that slab have to cut it.
 *
 * The same holds for the ten moments of what cells hold. Contents with two sheets have no slab. */
#include "clip/kernels/sheet_queue.h"
#include "clip/kernels/triangle_queue.h"
#include "contents/measure.h"
#include "geometry/paraboloid.h"
#include "mesh/cell_frames.h"
#include "mesh/flux/inflow.h"
#include "mesh/flux/region.h"
#include "mesh/flux/swept_face.h"
#include "mesh/flux/upstream.h"

#include <math.h>

/* The polyhedron's front and back, and up to 14 of its sides, fence off what cannot touch it. */
enum { MOST_FENCES = 16, SLAB_FENCES = 2 };

/* Beyond any height, with room to add one. */
#define ENDLESS (0.25 * DBL_MAX)

/* phi at points of P. */
typedef struct phi_probe {
    const ppic_paraboloid *surface;
    double offsets[3];
    double fall, rise; /* How far phi can pass the range of its values at points, between them. */
} phi_probe;

/* What a cell says of P. The surface is about P's origin, and is read if the phase is mixed. */
typedef struct phase_model {
    int phase;
    ppic_paraboloid surface;
    phi_probe probe;
    bool has_surface; /* False for contents that no one surface describes within P's bounds. */
    bool is_gas;      /* These two are for moments. */
    placed_contents placed;
} phase_model;

typedef struct swept_cut {
    /* Either the first, for the liquid's volume; or the next three, for moments. */
    volume_queue *below_surfaces;
    sheet_queue *sheets;
    const held_store *held;
    bool counts_gas;

    ppic_mesh *mesh;
    const swept_face *swept;
    phase_model donor, other;
    point_cloud disputed; /* Its hull holds all of P on which the two differ. */
    double noise;         /* Of a height. */
    ppic_plane fences[MOST_FENCES];
    int fence_count;
    const flux_surface *portions; /* NULL until the polyhedron has to be cut. */
    int32_t portion_count;
    double winding, liquid;
} swept_cut;

WIDE_INLINE wide heights_of(const point_cloud *cloud, int32_t first, const double direction[3],
                            double offset)
{
    return mad(wide_load(cloud->at[0] + first), splat(direction[0]),
               mad(wide_load(cloud->at[1] + first), splat(direction[1]),
                   mad(wide_load(cloud->at[2] + first), splat(direction[2]), splat(-offset))));
}

/* Over points within r of some x, a x^2 lies at most a r^2 below its linear interpolant. */
WIDE_INLINE phi_probe start_probe(const ppic_paraboloid *surface, const point_cloud *cloud)
{
    phi_probe probe = {.surface = surface};
    for (int i = 0; i < 3; ++i) {
        probe.offsets[i] = dot(surface->axes[i], surface->origin);
    }
    const double bends[2] = {surface->a, surface->b};
    for (int i = 0; i < 2; ++i) {
        wide low = splat(DBL_MAX);
        wide high = splat(-DBL_MAX);
        for (int32_t n = 0; n < cloud->count; n += WIDE_LANES) {
            const wide x = heights_of(cloud, n, surface->axes[i], 0.0);
            low = wide_min(low, x);
            high = wide_max(high, x);
        }
        const double radius = 0.5 * (highest_lane(high) + highest_lane(-low));
        probe.fall += larger(bends[i], 0.0) * radius * radius;
        probe.rise += larger(-bends[i], 0.0) * radius * radius;
    }
    return probe;
}

WIDE_INLINE wide probe_phi(const phi_probe *probe, const point_cloud *cloud, int32_t first)
{
    const ppic_paraboloid *s = probe->surface;
    const wide x = heights_of(cloud, first, s->axes[0], probe->offsets[0]);
    const wide y = heights_of(cloud, first, s->axes[1], probe->offsets[1]);
    const wide z = heights_of(cloud, first, s->axes[2], probe->offsets[2]);
    return mad(mad(splat(s->a), x, splat(s->sx)), x, mad(mad(splat(s->b), y, splat(s->sy)), y, z));
}

/* A cell whose fluxes an inflow has turned or shifted keeps that surface. */
static void place_model(const swept_cut *cut, const near_cell *near, bool is_shifted,
                        phase_model *model)
{
    const swept_face *swept = cut->swept;
    if (is_shifted || near->is_turned) {
        ppic_place_surface(&model->surface, swept->reach, &model->placed);
        model->is_gas = false;
        return;
    }
    const held_cell *cell = find_held_cell(cut->held, near->index);
    double centre[3];
    ppic_box bounds;
    subtract(near->kept.frame.items->centroid, swept->origin, centre);
    subtract(swept->bounds.lo, swept->origin, bounds.lo);
    subtract(swept->bounds.hi, swept->origin, bounds.hi);
    const affine_map to_cell = ppic_enter_cell(&cell->frame, centre);
    ppic_place_contents(&cell->held, &to_cell, &bounds, &model->placed);
    const contents_form form = model->placed.form;
    model->is_gas = cell->held.is_gas;
    if (!has_sheets(&model->placed)) {
        model->phase = (form == ALL_OF_BOX) == model->is_gas ? MESH_GAS : MESH_LIQUID;
    }
    const bool is_upper = form == BELOW_UPPER;
    model->has_surface =
        (is_upper || form == ABOVE_LOWER) &&
        ppic_find_sheet_surface(&model->placed, is_upper ? UPPER : LOWER, is_upper != model->is_gas,
                                centre, &model->surface) == PPIC_OK;
}

/* A surface that misses P's hull counts as the phase on that side. */
static ppic_status find_model(const swept_cut *cut, int32_t cell, bool is_shifted,
                              phase_model *model)
{
    model->phase = cut->mesh->phases[cell];
    if (model->phase != MESH_MIXED) {
        return PPIC_OK;
    }
    near_cell *near = NULL;
    TRY(require_interface(cut->mesh, cell, &near));
    model->surface = *find_flux_surface(near);
    if (is_shifted) {
        ppic_shift_surface(&near->upstream.shift, &model->surface);
    }
    subtract(model->surface.origin, cut->swept->origin, model->surface.origin);
    model->has_surface = true;
    if (cut->held != NULL) {
        place_model(cut, near, is_shifted, model);
    }
    if (!model->has_surface) {
        return PPIC_OK;
    }
    const point_cloud *points = &cut->swept->points;
    const phi_probe probe = model->probe = start_probe(&model->surface, points);
    bool has_liquid = false;
    bool has_gas = false;
    for (int32_t n = 0; n < points->count; n += WIDE_LANES) {
        const wide phi = probe_phi(&probe, points, n);
        has_liquid = has_liquid || any_lane(is_less(phi, splat(probe.fall)));
        has_gas = has_gas || any_lane(is_greater(phi, splat(-probe.rise)));
    }
    model->phase = !has_liquid ? MESH_GAS : has_gas ? MESH_MIXED : MESH_LIQUID;
    return PPIC_OK;
}

static void add_liquid(swept_cut *cut, const phase_model *model, const flux_surface *piece,
                       double sign)
{
    if (cut->held != NULL) {
        if (model->phase == MESH_MIXED) {
            WIDE(ppic_queue_contents)
            (piece, &model->placed, model->is_gas != cut->counts_gas, sign, cut->sheets);
        } else if ((model->phase == MESH_GAS) == cut->counts_gas) {
            WIDE(ppic_queue_whole)(piece, sign, cut->sheets);
        }
    } else if (model->phase == MESH_MIXED) {
        WIDE(ppic_queue_liquid)
        (piece, &model->surface, cut->swept->reach, sign, cut->below_surfaces);
    } else if (model->phase == MESH_LIQUID) {
        ppic_moments whole = {0.0, {0.0, 0.0, 0.0}};
        WIDE(ppic_add_whole_moments)(piece, &whole);
        cut->liquid += sign * whole.volume;
    }
}

static bool lacks_surface(const phase_model *model)
{
    return model->phase == MESH_MIXED && !model->has_surface;
}

static void add_difference(void *context, const flux_surface *piece)
{
    swept_cut *cut = context;
    add_liquid(cut, &cut->other, piece, cut->winding);
    add_liquid(cut, &cut->donor, piece, -cut->winding);
}

/* Narrows the lanes in which the points so far surely lie in liquid, and in gas. */
WIDE_INLINE void narrow_phases(int phase, const phi_probe *probe, const point_cloud *points,
                               int32_t first, wide_mask *is_liquid, wide_mask *is_gas)
{
    if (phase != MESH_MIXED) {
        *(phase == MESH_GAS ? is_liquid : is_gas) = first_lanes(0);
        return;
    }
    const wide phi = probe_phi(probe, points, first);
    *is_liquid = mask_and(*is_liquid, is_less(phi, splat(-probe->rise)));
    *is_gas = mask_and(*is_gas, is_greater(phi, splat(probe->fall)));
}

/* Whether both models put the whole piece in one phase. */
static bool is_needless(const void *context, const flux_surface *piece)
{
    const swept_cut *cut = context;
    bool has_liquid = false;
    bool has_gas = false;
    for (int n = 0; n < piece->count; n += WIDE_LANES) {
        const wide_mask active = first_lanes(piece->count - n);
        for (int k = 0; k < 3; ++k) {
            const point_cloud points = {{(double *)piece->corners[k][0],
                                         (double *)piece->corners[k][1],
                                         (double *)piece->corners[k][2]},
                                        piece->count};
            wide_mask is_liquid = active;
            wide_mask is_gas = active;
            narrow_phases(cut->donor.phase, &cut->donor.probe, &points, n, &is_liquid, &is_gas);
            narrow_phases(cut->other.phase, &cut->other.probe, &points, n, &is_liquid, &is_gas);
            has_gas = has_gas || any_lane(mask_but(active, is_liquid));
            has_liquid = has_liquid || any_lane(mask_but(active, is_gas));
            if (has_gas && has_liquid) {
                return false;
            }
        }
    }
    return true;
}

static ppic_status list_triangles(swept_cut *cut)
{
    return cut->portions != NULL ? PPIC_OK
                                 : ppic_list_swept_triangles(cut->mesh, cut->swept, &cut->portions,
                                                             &cut->portion_count);
}

/* Touching does not count as crossing, since P starts on a face of the mesh. */
WIDE_INLINE void place_fence(const swept_cut *cut, const point_cloud *points, ppic_plane *fence)
{
    wide high = splat(-DBL_MAX);
    for (int32_t n = 0; n < points->count; n += WIDE_LANES) {
        high = wide_max(high, heights_of(points, n, fence->normal, 0.0));
    }
    fence->offset = highest_lane(high) - cut->noise;
}

static void add_fence(swept_cut *cut, const double direction[3], double sign)
{
    const double size = fabs(direction[0]) + fabs(direction[1]) + fabs(direction[2]);
    if (size < DBL_MIN || cut->fence_count == MOST_FENCES) {
        return;
    }
    ppic_plane *fence = &cut->fences[cut->fence_count++];
    for (int i = 0; i < 3; ++i) {
        fence->normal[i] = sign / size * direction[i];
    }
    place_fence(cut, &cut->swept->points, fence);
}

static void build_fences(swept_cut *cut)
{
    const swept_face *swept = cut->swept;
    const int32_t count = swept->corner_count;
    add_fence(cut, swept->normal, 1.0);
    add_fence(cut, swept->normal, -1.0);
    for (int32_t k = 0; k < count; ++k) {
        const int32_t j = k + 1 < count ? k + 1 : 0;
        double diagonals[2][3];
        double normal[3];
        for (int i = 0; i < 3; ++i) {
            diagonals[0][i] = swept->points.at[i][count + j] - swept->points.at[i][k];
            diagonals[1][i] = swept->points.at[i][j] - swept->points.at[i][count + k];
        }
        cross(diagonals[0], diagonals[1], normal);
        add_fence(cut, normal, swept->volume < 0.0 ? -1.0 : 1.0);
    }
}

/* Widens the slab until the model has only liquid of P below it, and only gas above. */
static void widen_slab(const phase_model *model, const point_cloud *points, const double *heights,
                       double slab[2])
{
    if (model->phase != MESH_MIXED) {
        slab[model->phase == MESH_LIQUID] = model->phase == MESH_LIQUID ? ENDLESS : -ENDLESS;
        return;
    }
    wide low = splat(DBL_MAX);
    wide high = splat(-DBL_MAX);
    for (int32_t n = 0; n < points->count; n += WIDE_LANES) {
        const wide level = wide_load(heights + n) - probe_phi(&model->probe, points, n);
        low = wide_min(low, level);
        high = wide_max(high, level);
    }
    slab[0] = smaller(slab[0], -highest_lane(-low) - model->probe.rise);
    slab[1] = larger(slab[1], highest_lane(high) + model->probe.fall);
}

/* Gives the slab's lower and upper fence, and the heights of P's points across it. */
static void find_slab(const swept_cut *cut, double *heights, ppic_plane fences[SLAB_FENCES])
{
    const point_cloud *points = &cut->swept->points;
    const phase_model *guide = cut->donor.phase == MESH_MIXED ? &cut->donor : &cut->other;
    const bool is_endless = lacks_surface(&cut->donor) || lacks_surface(&cut->other);
    double up[3] = {0.0, 0.0, 0.0};
    if (guide->phase == MESH_MIXED && !is_endless) {
        const phi_probe *probe = &guide->probe;
        find_phi_gradient(probe->surface, -probe->offsets[0], -probe->offsets[1], up);
    }
    for (int32_t n = 0; n < points->count; n += WIDE_LANES) {
        wide_store(heights + n, heights_of(points, n, up, 0.0));
    }
    double slab[2] = {is_endless ? -ENDLESS : ENDLESS, is_endless ? ENDLESS : -ENDLESS};
    if (!is_endless) {
        widen_slab(&cut->donor, points, heights, slab);
        widen_slab(&cut->other, points, heights, slab);
    }
    fences[0] = (ppic_plane){{-up[0], -up[1], -up[2]}, -slab[0]};
    fences[1] = (ppic_plane){{up[0], up[1], up[2]}, slab[1]};
}

/* Whether the points, which are about `shift`, all lie beyond one of the fences. */
WIDE_INLINE bool is_fenced_off(const ppic_plane *fences, int count, const point_cloud *points,
                               const double shift[3])
{
    for (int k = 0; k < count; ++k) {
        const double offset = fences[k].offset - dot(fences[k].normal, shift);
        wide low = splat(DBL_MAX);
        for (int32_t n = 0; n < points->count; n += WIDE_LANES) {
            low = wide_min(low, heights_of(points, n, fences[k].normal, offset));
        }
        if (!any_lane(is_negative(low))) {
            return true;
        }
    }
    return false;
}

/* Gives each point a bit for each fence that it lies beyond. */
static void code_points(const ppic_plane *fences, int count, const point_cloud *points,
                        const double shift[3], double *codes)
{
    memset(codes, 0, padded_count((size_t)points->count) * sizeof *codes);
    for (int k = 0; k < count; ++k) {
        const double offset = fences[k].offset - dot(fences[k].normal, shift);
        const wide bit = splat(1U << (unsigned)k);
        for (int32_t n = 0; n < points->count; n += WIDE_LANES) {
            const wide_mask within = is_negative(heights_of(points, n, fences[k].normal, offset));
            wide_store(codes + n, wide_load(codes + n) + choose(within, splat(0.0), bit));
        }
    }
}

/* Adds the term of the convex part behind these planes, which are about `shift`. */
static ppic_status add_part(swept_cut *cut, const ppic_plane *planes, int32_t count,
                            const double shift[3])
{
    const point_cloud *points = &cut->disputed;
    swept_memory *memory = &cut->mesh->memory.swept;
    cutting_plane *crossing = memory->planes.items;
    plane_passage passage = {crossing, 0, NULL, add_difference, is_needless, cut};
    if (lacks_surface(&cut->donor) || lacks_surface(&cut->other)) {
        passage.is_needless = NULL;
    }
    for (int32_t k = 0; k < count; ++k) {
        const double *normal = planes[k].normal;
        const double offset = planes[k].offset + dot(normal, shift);
        wide low = splat(DBL_MAX);
        wide high = splat(-DBL_MAX);
        for (int32_t n = 0; n < points->count; n += WIDE_LANES) {
            const wide heights = heights_of(points, n, normal, offset);
            low = wide_min(low, heights);
            high = wide_max(high, heights);
        }
        if (!any_lane(is_less(low, splat(-cut->noise)))) {
            return PPIC_OK;
        }
        if (any_lane(is_greater(high, splat(cut->noise)))) {
            crossing[passage.count++] =
                (cutting_plane){{normal[0], normal[1], normal[2]},
                                {offset * normal[0], offset * normal[1], offset * normal[2]}};
        }
    }
    TRY(list_triangles(cut));
    TRY(RESERVE(memory->pieces, (size_t)passage.count));
    passage.spare = memory->pieces.items;
    for (int32_t n = 0; n < cut->portion_count; ++n) {
        WIDE(ppic_pass_planes)(&passage, &cut->portions[n], 0, cut->portion_count == 1);
    }
    return PPIC_OK;
}

WIDE_INLINE bool is_clear(const swept_cut *cut, const ppic_box *box)
{
    const ppic_box *own = &cut->swept->bounds;
    double overlap = DBL_MAX; /* One test, since six could not be predicted. */
    for (int i = 0; i < 3; ++i) {
        overlap = smaller(overlap, smaller(own->hi[i] - box->lo[i], box->hi[i] - own->lo[i]));
    }
    return overlap <= 0.0;
}

/* Skips the tetrahedra that lie beyond a fence: the slab's, or one of P's drawn in to its part in
 * the slab. */
static ppic_status add_tetrahedra(swept_cut *cut, const cell_parts *parts, const double shift[3],
                                  const ppic_plane slab[SLAB_FENCES], double *codes)
{
    ppic_plane fences[MOST_FENCES + SLAB_FENCES];
    for (int k = 0; k < cut->fence_count; ++k) {
        fences[k] = cut->fences[k];
        place_fence(cut, &cut->disputed, &fences[k]);
    }
    memcpy(fences + cut->fence_count, slab, SLAB_FENCES * sizeof *slab);
    code_points(fences, cut->fence_count + SLAB_FENCES, &parts->points, shift, codes);
    for (ptrdiff_t n = 0; n < parts->tetrahedron_count; ++n) {
        const int32_t *corners = parts->tetrahedra[n].corners;
        if (((unsigned)codes[0] & (unsigned)codes[corners[0]] & (unsigned)codes[corners[1]] &
             (unsigned)codes[corners[2]]) == 0U) {
            cut->winding = parts->tetrahedra[n].winding;
            TRY(add_part(cut, parts->planes + 4 * n, 4, shift));
        }
    }
    return PPIC_OK;
}

/* The term of a cell that P may reach. */
static ppic_status add_dispute(swept_cut *cut, const cell_parts *parts, const double shift[3])
{
    swept_memory *memory = &cut->mesh->memory.swept;
    const size_t most_points = count_trimmed_points(cut->swept);
    TRY(RESERVE(memory->heights, padded_count((size_t)cut->swept->points.count)));
    double *heights = memory->heights.items;
    ppic_plane slab[SLAB_FENCES];
    find_slab(cut, heights, slab);
    if (is_fenced_off(slab, SLAB_FENCES, &parts->points, shift)) {
        return PPIC_OK;
    }
    const double levels[2] = {-slab[0].offset, slab[1].offset};
    TRY(RESERVE(memory->disputed, 3 * padded_count(most_points)));
    cut->disputed = start_cloud(memory->disputed.items, most_points);
    ppic_trim_swept_face(cut->swept, heights, levels, &cut->disputed);
    if (cut->disputed.count == 0) {
        return PPIC_OK;
    }
    cut->winding = 1.0;
    TRY(RESERVE(memory->planes, parts->tetrahedron_count > 0 ? 4 : (size_t)parts->plane_count));
    TRY(RESERVE(memory->codes, padded_count((size_t)parts->points.count)));
    return parts->tetrahedron_count > 0
               ? add_tetrahedra(cut, parts, shift, slab, memory->codes.items)
               : add_part(cut, parts->planes, parts->plane_count, shift);
}

static ppic_status add_cell(swept_cut *cut, int32_t cell)
{
    near_cell *near = NULL;
    const cell_parts *parts = NULL;
    TRY(recall_near_cell(cut->mesh, cell, &near));
    if (is_clear(cut, &near->measures.bounds)) {
        return PPIC_OK;
    }
    TRY(ppic_recall_cell_parts(cut->mesh, near, &parts));
    double shift[3];
    subtract(near->measures.centre, cut->swept->origin, shift);
    if (cut->fence_count == 0) {
        build_fences(cut);
    }
    if (is_fenced_off(cut->fences, cut->fence_count, &parts->points, shift)) {
        return PPIC_OK;
    }
    TRY(find_model(cut, cell, false, &cut->other));
    const bool agree = cut->other.phase == cut->donor.phase && cut->other.phase != MESH_MIXED;
    return agree ? PPIC_OK : add_dispute(cut, parts, shift);
}

static ppic_status add_terms_of_ring(ppic_mesh *mesh, const swept_face *swept, int32_t donor,
                                     swept_cut *cut)
{
    cut->mesh = mesh;
    cut->swept = swept;
    cut->fence_count = 0;
    cut->portions = NULL;
    const double *origin = swept->origin;
    cut->noise = POINT_ROUNDING *
                 (swept->reach + larger(fabs(origin[0]), larger(fabs(origin[1]), fabs(origin[2]))));
    near_cell *near = NULL;
    TRY(recall_near_cell(mesh, donor, &near));
    const bool is_shifted = mesh->phases[donor] == MESH_MIXED && near->upstream.shift.is_set;
    TRY(find_model(cut, donor, is_shifted, &cut->donor));
    cut->liquid = cut->donor.phase == MESH_LIQUID ? swept->volume : 0.0;
    /* Moments count the phase that the donor has less of, or none. */
    cut->counts_gas = cut->donor.phase == MESH_MIXED ? cut->held != NULL && cut->donor.is_gas
                                                     : cut->donor.phase == MESH_LIQUID;
    if (cut->donor.phase == MESH_MIXED) {
        TRY(list_triangles(cut));
        for (int32_t n = 0; n < cut->portion_count; ++n) {
            add_liquid(cut, &cut->donor, &cut->portions[n], 1.0);
        }
    }
    const int32_t *ring = NULL;
    TRY(ppic_recall_ring(mesh, near, &ring));
    /* A shifted surface is not the donor's own, so the donor has a term too. */
    for (int32_t n = is_shifted ? 0 : 1; n < near->ring_count; ++n) {
        const int phase = mesh->phases[ring[n]];
        TRY(phase == MESH_MIXED || phase != cut->donor.phase ? add_cell(cut, ring[n]) : PPIC_OK);
    }
    return PPIC_OK;
}

ppic_status WIDE(ppic_measure_swept_liquid)(ppic_mesh *mesh, const swept_face *swept, int32_t donor,
                                            double *liquid)
{
    volume_queue below_surfaces;
    swept_cut cut;
    open_volume_queue(&below_surfaces);
    cut.below_surfaces = &below_surfaces;
    cut.held = NULL;
    TRY(add_terms_of_ring(mesh, swept, donor, &cut));
    *liquid = cut.liquid + total_volume(&below_surfaces);
    return PPIC_OK;
}

ppic_status WIDE(ppic_measure_swept_cargo)(ppic_mesh *mesh, const swept_face *swept, int32_t donor,
                                           cargo *load)
{
    sheet_queue sheets;
    swept_cut cut;
    open_sheet_queue(&sheets, ORDER_SECOND);
    cut.sheets = &sheets;
    cut.held = &mesh->step.held;
    TRY(add_terms_of_ring(mesh, swept, donor, &cut));
    TRY(list_triangles(&cut));
    total_moments(&sheets, load->counted);
    load->counts_gas = cut.counts_gas;
    WIDE(ppic_add_enclosed)(cut.portions, cut.portion_count, load->whole);
    return PPIC_OK;
}
