/* The one fit that blocks, stencils and meshes share; one stencil per lane.
 *
 * Whoever gathers the cells fills a fit_stencil, whose `cells` hide their shapes. ppic_fit then
 * runs a method on it, judges the result and matches its volume. */
#ifndef PPIC_RECONSTRUCT_FIT_H
#define PPIC_RECONSTRUCT_FIT_H

#include "clip/lanes.h"
#include "ppic.h"
#include "reconstruct/hoop.h"
#include "reconstruct/patch_sample.h"
#include "reconstruct/roundness.h"
#include "reconstruct/wisps.h"

/* Rows beyond these are projected again at each use, which keeps the stack small. */
enum { KEPT_ROWS = 144 / WIDE_LANES };

/* Polygons further away than this many cells have no weight. It is half the width of 5 x 5 x 5
 * cells. */
#define FIT_REACH 2.5

/* Of 45 degrees: a polygon that is turned further from a cell's own may be a cusp's or an edge's.
 * With 0.9, a drop of 3 cells a radius is flagged as rough. */
#define TURNED_COSINE 0.7

/* The rms miss in fraction that means a sheet too thin for one paraboloid. There the corrections
 * are halved, the plane may stay, and a fit in flat cells that sags by their depth is refused. If
 * corrections heed ten times this, noise in a disc in a vortex grows a thousandfold in 50 steps. */
#define LARGE_DEFECT 0.02

/* The least say of a cell's own polygon. It still settles what the others leave open. With ten
 * times this, a level pool gets a curvature of over 1e-4 per cell. */
#define LEAST_OWN_SAY 1e-3

/* Of a cell's section by its own plane: over this range the weights become those of thin layers.
 * With half of these, the order of a mesh's cells moves curvatures by 9e-7. With four times the
 * second in the standard error, a cap on thin layers is flagged as rough. */
#define LEAST_LAYER_ASPECT 2.0
#define FULL_LAYER_ASPECT 4.0

/* A mixed cell's polygon, projected on z = 0. */
typedef struct fit_row {
    wide x, y, z;      /* Of its centroid. */
    wide spread[2][2]; /* As in polygon_moments. */
    wide area;         /* Negative if it faces away. */
    wide weight;
    wide_mask is_turned; /* By more than TURNED_COSINE. */
} fit_row;

/* A place where the surface is to meet a wall at an angle. See contact_line.h. */
typedef struct contact_row {
    wide point[3], wall[3];
    wide cosine, sine;
    wide span[3];
    wide weight;   /* The length of the polygon's edge there, in cells; 0 if there is none. */
    wide distance; /* From the frame's origin, in cells. */
} contact_row;

/* A fitted surface, in both the forms that cuts take. */
typedef struct trial_surface {
    lane_paraboloid paraboloid;
    lane_quadric phi;
    /* What `foresee` keeps for `measure_defect`: in these lanes, that of each near cell. */
    wide_mask is_foreseen;
    wide defects[LATTICE_CELLS];
} trial_surface;

/* Sums of the squared errors in the fractions of `count` cells. */
typedef struct fraction_errors {
    wide of_surface, of_plane, count;
} fraction_errors;

typedef struct fit_stencil fit_stencil;
struct quartic_fit;

/* What a fit asks of its cells. Row 0 is the cell being fitted. A lane that has no nth row gives
 * ordinary numbers and no weight. */
typedef struct fit_cells {
    /* Gives the nth cell's polygon, and returns its say. */
    wide (*gather)(const fit_stencil *s, int n, polygon_moments *polygon);
    /* Calls project_polygon on the nth cell's polygon. */
    void (*project)(const fit_stencil *s, int n, fit_row *row);
    /* Gives the nth of the stencil's contacts, in the cells' axes. */
    void (*find_contact)(const fit_stencil *s, int n, contact_row *row);
    /* For a second pass, gives the nth cell's sample, and its distance in cells from `from`. */
    wide (*sample)(const fit_stencil *s, int n, const wide from[3], patch_sample *sample);
    /* The liquid in the nth cell, less what the surface cuts off, as a share of `volume`. */
    wide (*measure_defect)(const fit_stencil *s, int n, const trial_surface *surface,
                           wide_mask active, wide *volume);
    /* How well the surface, and the plane z = 0, give the fractions of the nearest cells. */
    fraction_errors (*compare)(const fit_stencil *s, const trial_surface *surface,
                               wide_mask active);
    /* Moves the surface along e2 until it holds the cell's fraction. Returns where it could. */
    wide_mask (*match)(fit_stencil *s, lane_paraboloid *surface, wide_mask active);
    /* Adds the samples of rows 1 and up to a second pass. NULL: they are asked for in turn. */
    void (*add_samples)(const fit_stencil *s, struct quartic_fit *fit);
    /* Told that every row's defect will be asked for, in case that is quicker at once. Or NULL. */
    void (*foresee)(const fit_stencil *s, trial_surface *surface, wide_mask active);
} fit_cells;

/* The normal equations of the polygons: matrix c = right. */
typedef struct polygon_equations {
    wide matrix[TRIANGLE(QUADRATIC_TERMS)], right[QUADRATIC_TERMS];
    wide squares; /* The weighted sum of z^2. */
    wide_mask is_folded, is_turned;
} polygon_equations;

/* What a method finds. */
typedef struct height_fit {
    wide c[QUADRATIC_TERMS];
    wide curvature, hoop_curvature; /* The second is a part of the first. See hoop.h. */
    wide_mask trusted;
    wide residual;       /* The mean square by which the polygons miss it. */
    wide_mask is_folded; /* Some polygon faces away: there is a second interface. */
    wide_mask is_turned; /* Some row is. */
    wide roughness, round_share, round_curvature; /* See ppic_judge_roughness. */
    wide factors[TRIANGLE(QUADRATIC_TERMS)];      /* Of the normal equations. */
} height_fit;

typedef struct fit_method {
    int32_t usual_radius;
    bool averages_curvature; /* Over the patch, in place of the fit's own. */
    /* A polygon's say in its neighbours' fits. See weigh_by_share. */
    double (*weigh)(double fraction);
    /* Fits the rows. NULL: the plane is the surface. */
    void (*fit)(const fit_stencil *s, height_fit *fit);
    /* An optional second pass, on samples of the first one's surfaces. It may move the frame. */
    void (*refit)(fit_stencil *s, const lane_paraboloid *first, wide curvature, height_fit *fit);
} fit_method;

struct fit_stencil {
    wide fraction;
    wide lack;           /* See lack_of_support. */
    wide unit;           /* The length that counts as 1 here. */
    wide own_say;        /* See shared_cell. Set while a first pass runs. */
    wide middle[3];      /* Of the fitted cell. */
    wide to_cells[3][3]; /* From a vector to its lengths in cells. */
    fit_frame frame;
    wide_mask usable; /* The lanes to be fitted. */
    wide_mask has_contacts;
    wide_mask is_at_edge; /* The fluid ends beside the cell, so a second pass extrapolates. */
    bool is_five_wide;    /* A second pass has two layers of cells, enough for a curve's quartic. */
    const fit_cells *cells;
    const fit_method *method;
    const fit_row *rows;    /* The first KEPT_ROWS, while a first pass runs. */
    int row_count;          /* The most of any lane. */
    int contact_count;      /* Likewise. */
    int most_volume_passes; /* The further polygons are from their patches, the more it takes. */
};

typedef enum fit_outcome {
    FIT_CURVED,    /* The fitted surface stands. */
    FIT_FLATTENED, /* The plane predicts the fractions better, and takes the fit's curvature. */
    FIT_FAILED,    /* No fit could be trusted. After a second pass: the first one stands. */
    FIT_WISP       /* No interface passes through the cell. */
} fit_outcome;

/* In the caller's units, and about the point from which the stencil measures. */
typedef struct fit_results {
    fit_outcome outcomes[WIDE_LANES];
    ppic_paraboloid surfaces[WIDE_LANES];
    double curvatures[WIDE_LANES], hoop_curvatures[WIDE_LANES];
    double roughness[WIDE_LANES], round_shares[WIDE_LANES], round_curvatures[WIDE_LANES];
} fit_results;

/* The curvature to report, given the fit's own, which is 0 where that failed. */
static inline double blend_curvature(const fit_results *results, int lane, double fitted)
{
    return fitted + results->round_shares[lane] * (results->round_curvatures[lane] - fitted);
}

/* NULL if there is no such method. */
const fit_method *WIDE(ppic_find_method)(int32_t method);

/* The first pass, in the frame of the cell's own polygon. */
void WIDE(ppic_fit)(fit_stencil *s, fit_results *results);

/* The second pass. The first one's surface and curvature are in the stencil's units. */
void WIDE(ppic_refit)(fit_stencil *s, const lane_paraboloid *first, wide curvature,
                      fit_results *results);

void WIDE(ppic_sum_polygons)(const fit_stencil *s, polygon_equations *sums);

/* Factorises the normal equations. Returns where they determine every term, if need be by taking
 * the surface for a sphere. */
wide_mask WIDE(ppic_factorise_fit)(const fit_frame *frame, wide *matrix);

/* Stops trusting the fits that the cells cannot resolve, and sets their coefficients to 0. */
void WIDE(ppic_reject_unresolved)(const fit_frame *frame, height_fit *fit);

/* Mends a fit to polygons where the cells are too flat for those: where it sags by much of their
 * depth, or by `most_side_sag` times their narrower side. Returns those lanes. */
wide_mask WIDE(ppic_fit_flat_cells)(const fit_stencil *s, double most_side_sag, height_fit *fit);

/* Takes from each polygon a share of the standoff of the round surface that the fit osculates. */
void WIDE(ppic_correct_roundness)(const fit_stencil *s, wide share, height_fit *fit);

/* What a second surface in the fitted cell does to its polygon. */
typedef struct shared_cell {
    wide say;    /* The factor on its weight: 1 if there is none. */
    wide height; /* Where it would lie without. */
} shared_cell;

shared_cell WIDE(ppic_share_cell)(const fit_stencil *s);

/* Sets how far the fit's curvature is to be doubted, from 0 to 1. Where a round surface does
 * better, that one's takes its place by `round_share`. The fit has missed its own polygon by
 * `miss`. */
void WIDE(ppic_judge_roughness)(const fit_stencil *s, wide_mask wisps, wide miss, height_fit *fit);

/* Stands in for every method in the lanes that have contacts. The others get the factors that any
 * method would give them. */
void WIDE(ppic_fit_contacts)(const fit_stencil *s, height_fit *fit);

/* The methods' own functions. */
double WIDE(ppic_weigh_as_jibben)(double fraction);
void WIDE(ppic_fit_polygons)(const fit_stencil *s, height_fit *fit);
void WIDE(ppic_fit_jibben)(const fit_stencil *s, height_fit *fit);
void WIDE(ppic_fit_refined)(const fit_stencil *s, height_fit *fit);
void WIDE(ppic_refit_quartic)(fit_stencil *s, const lane_paraboloid *first, wide curvature,
                              height_fit *result);

/* Wendland's (1 + 4 r) (1 - r)^4, which ends at r = 1. */
WIDE_INLINE wide wendland(wide r)
{
    const wide left = wide_max(1.0 - r, splat(0.0));
    return mad(splat(-4.0), left, splat(5.0)) * (left * left) * (left * left);
}

/* 1 / (1 + ratio^2): a share that falls smoothly from 1 to 0 as the ratio passes 1. */
WIDE_INLINE wide fade_out(wide ratio)
{
    return 1.0 / mad(ratio, ratio, splat(1.0));
}

/* From 0 where x is `from` to 1 where it is `to`, and level beyond. */
WIDE_INLINE wide ramp(wide x, double from, double to)
{
    return wide_clamp((x - from) * (1.0 / (to - from)), splat(0.0), splat(1.0));
}

/* Across thin layers a curvature comes from tiny differences, and what the fit misses along them is
 * far greater. That drops out if each layer's weights are in the same proportions, so there the
 * weight is a product of two. */
WIDE_INLINE wide weigh_by_distance(const fit_frame *frame, const wide point[3], wide distance)
{
    const wide weight = wendland(distance * (1.0 / FIT_REACH));
    if (!any_lane(is_positive(frame->narrowness))) {
        return weight;
    }
    wide local[3];
    to_frame(frame, point, local);
    const wide across = wide_abs(wide_dot(frame->to_layers, local));
    const wide along = wide_sqrt(wide_abs(mad(distance, distance, -across * across)));
    const wide product = wendland(across * (1.0 / FIT_REACH)) * wendland(along * (1.0 / FIT_REACH));
    return mad(frame->narrowness, product - weight, weight);
}

/* `say` is from the method, and `weight` that times weigh_by_distance. */
WIDE_INLINE void project_polygon(const fit_frame *frame, const polygon_moments *polygon,
                                 wide weight, wide say, fit_row *row)
{
    wide centroid[3];
    to_frame(frame, polygon->centroid, centroid);
    row->x = centroid[0];
    row->y = centroid[1];
    row->z = centroid[2];
    UNROLLED
    for (int n = 0; n < 2; ++n) {
        row->spread[n][0] = wide_dot(polygon->spread[n], frame->axes[0]);
        row->spread[n][1] = wide_dot(polygon->spread[n], frame->axes[1]);
    }
    row->area = zero_unless(is_positive(say), polygon->density) *
                mad(row->spread[0][0], row->spread[1][1], -row->spread[0][1] * row->spread[1][0]);
    row->weight = zero_unless(is_positive(row->area), weight);
    /* With a and b the spreads, the normal is (a x b) times the density. */
    const wide rises[2] = {wide_dot(polygon->spread[0], frame->axes[2]),
                           wide_dot(polygon->spread[1], frame->axes[2])};
    const wide tilt[2] = {mad(row->spread[0][0], rises[1], -row->spread[1][0] * rises[0]),
                          mad(row->spread[0][1], rises[1], -row->spread[1][1] * rises[0])};
    const wide side = polygon->density * polygon->density * dot_terms(2, tilt, tilt);
    row->is_turned =
        mask_and(is_positive(say), is_less((1.0 / (TURNED_COSINE * TURNED_COSINE) - 1.0) *
                                               row->area * wide_abs(row->area),
                                           side));
}

/* `room` may receive the row. */
WIDE_INLINE const fit_row *stencil_row(const fit_stencil *s, int n, fit_row *room)
{
    if (n < KEPT_ROWS) {
        return &s->rows[n];
    }
    s->cells->project(s, n, room);
    return room;
}

/* The means of 1, x, y, x^2, x y and y^2 over the row's polygon. */
WIDE_INLINE void mean_terms(const fit_row *row, wide means[QUADRATIC_TERMS])
{
    const wide *u = row->spread[0];
    const wide *v = row->spread[1];
    means[0] = splat(1.0);
    means[1] = row->x;
    means[2] = row->y;
    means[3] = mad(row->x, row->x, mad(u[0], u[0], v[0] * v[0]));
    means[4] = mad(row->x, row->y, mad(u[0], u[1], v[0] * v[1]));
    means[5] = mad(row->y, row->y, mad(u[1], u[1], v[1] * v[1]));
}

/* Asks for this much more volume over the row's polygon. */
WIDE_INLINE void add_to_right_side(wide right[QUADRATIC_TERMS], const fit_row *row, wide volume)
{
    wide means[QUADRATIC_TERMS];
    mean_terms(row, means);
    add_terms(QUADRATIC_TERMS, right, row->weight * row->area * volume, means);
}

/* Over the row's polygon. The four points that lie sqrt(2) spreads from the centroid have the
 * polygon's moments up to the second. */
WIDE_INLINE wide integrate_standoff(const fit_row *row, const wide c[QUADRATIC_TERMS])
{
    const double sqrt_2 = 1.4142135623730951;
    wide sum = splat(0.0);
    UNROLLED
    for (int n = 0; n < 4; ++n) {
        const wide *spread = row->spread[n / 2];
        const wide step = splat(n % 2 == 0 ? sqrt_2 : -sqrt_2);
        sum = sum + standoff(c, mad(step, spread[0], row->x), mad(step, spread[1], row->y));
    }
    return 0.25 * row->area * sum;
}

/* right - matrix c */
WIDE_INLINE void find_misfit(const polygon_equations *sums, const wide c[QUADRATIC_TERMS],
                             wide misfit[QUADRATIC_TERMS])
{
    UNROLLED
    for (int i = 0; i < QUADRATIC_TERMS; ++i) {
        misfit[i] = sums->right[i];
        UNROLLED
        for (int j = 0; j < QUADRATIC_TERMS; ++j) {
            const wide entry = j <= i ? ENTRY(sums->matrix, i, j) : ENTRY(sums->matrix, j, i);
            misfit[i] = mad(-entry, c[j], misfit[i]);
        }
    }
}

/* The mean square by which the polygons miss the heights c. */
WIDE_INLINE wide measure_residual(const polygon_equations *sums, const wide c[QUADRATIC_TERMS])
{
    wide misfit[QUADRATIC_TERMS];
    find_misfit(sums, c, misfit);
    add_terms(QUADRATIC_TERMS, misfit, splat(1.0), sums->right);
    return (sums->squares - dot_terms(QUADRATIC_TERMS, c, misfit)) /
           wide_max(sums->matrix[0], splat(LEAST_SUM));
}

WIDE_INLINE void make_trial(const lane_paraboloid *paraboloid, trial_surface *surface)
{
    surface->paraboloid = *paraboloid;
    surface->phi = expand_paraboloid(paraboloid);
    surface->is_foreseen = first_lanes(0);
}

/* The surface with these heights, of which the active lanes will ask for every row's defect. */
WIDE_INLINE void make_trial_for_rows(const fit_stencil *s, const wide c[QUADRATIC_TERMS],
                                     wide_mask active, trial_surface *surface)
{
    const lane_paraboloid paraboloid = diagonalise(&s->frame, c);
    make_trial(&paraboloid, surface);
    if (s->cells->foresee != NULL) {
        s->cells->foresee(s, surface, active);
    }
}

#endif
