#include "contents/starts.h"

#include "geometry/numbers.h"

#include <math.h>
#include <string.h>

/* A start has the volume to within this share. */
#define ROUGH_MATCH 0.1

/* In cells. They keep a start finite. */
#define MOST_HEIGHT 1e3

/* A height with larger terms has lost too many digits within the cell. */
#define STEEPEST_COPY 1e5
#define LEAST_WIDTH 1e-5

/* A cloud is no thread with more variance than the first across it, and no bead with more than the
 * second along it. */
#define WIDEST_THREAD 0.15
#define LONGEST_BEAD 0.1

/* A thread's frame turns to its bend unless its two variances across differ by this factor. */
#define RIBBON_ASPECT 10.0

/* A reach within which all of a cloud counts alike. */
#define WHOLE_CLOUD 100.0

/* The window takes in about two thirds of a rim. */
#define RIM_GROWTH 1.5

/* The priors' weights: see `hold`. A cell's own moments give a place and a slope well, a width less
 * well, and a thin shape's bend hardly at all. */
#define HOLD_PLACE 1e-4
#define HOLD_TAPER 2e-4
#define HOLD_LENS_WIDTH 3e-4
#define HOLD_LENS_TILT 1e-3
#define HOLD_THREAD_BEND 3e-3
#define HOLD_FILM_BEND 5e-2
#define HOLD_SURFACE_SLOPE 1e-5
#define HOLD_SURFACE_BEND 1e-4

static bool match_roughly(const wanted_phase *phase, contents *held)
{
    const double volume = phase->moments[0];
    return ppic_match_contents(phase->shape, volume, ROUGH_MATCH * smaller(volume, 1.0 - volume),
                               held);
}

/* The surface's height over its tangent plane, in the cell's coordinates, is that of the quadratic
 * part of phi over the length of its gradient. */
contents ppic_adopt_surface(const ppic_paraboloid *surface, const cell_frame *frame)
{
    const unsigned flat_axes = frame->flat_axes;
    contents held = {.kind = HOLDS_SURFACE};
    double gradient[3] = {0.0}, x[3] = {0.0}, y[3] = {0.0};
    for (int i = 0; i < 3; ++i) {
        if (!is_flat_axis(flat_axes, i)) {
            const double(*from)[3] = frame->from_cell;
            const double edge[3] = {from[0][i], from[1][i], from[2][i]};
            x[i] = dot(surface->axes[0], edge);
            y[i] = dot(surface->axes[1], edge);
            gradient[i] = dot(surface->axes[2], edge) + surface->sx * x[i] + surface->sy * y[i];
            held.origin[i] =
                clamp(dot(frame->to_cell[i], surface->origin), -MOST_HEIGHT, MOST_HEIGHT);
        }
    }
    ppic_frame_normal(gradient, flat_axes, held.axes);
    const double slope = dot(gradient, held.axes[2]);
    const double xs[2] = {dot(x, held.axes[0]), dot(x, held.axes[1])};
    const double ys[2] = {dot(y, held.axes[0]), dot(y, held.axes[1])};
    for (int k = 0; k < 3; ++k) {
        const double bend = (k == 1 ? 2.0 : 1.0) * (surface->a * xs[k / 2] * xs[k > 0] +
                                                    surface->b * ys[k / 2] * ys[k > 0]);
        held.p[3 + k] = fabs(bend) < MOST_HEIGHT * slope ? -bend / slope : 0.0;
    }
    return held;
}

/* Only z changes along the axis, so the paraboloid is a height along the image of that. */
static contents copy_surface(const ppic_paraboloid *surface, const cell_frame *frame)
{
    contents held = {.kind = HOLDS_SURFACE};
    double axis[3], rates[3][3] = {{0.0}};
    for (int i = 0; i < 3; ++i) {
        axis[i] = dot(frame->to_cell[i], surface->axes[2]);
    }
    ppic_frame_normal(axis, frame->flat_axes, held.axes);
    for (int k = count_bits(frame->flat_axes); k < 3; ++k) {
        const double(*from)[3] = frame->from_cell, *own = held.axes[k];
        const double edge[3] = {dot(from[0], own), dot(from[1], own), dot(from[2], own)};
        for (int i = 0; i < 3; ++i) {
            rates[i][k] = dot(surface->axes[i], edge);
        }
    }
    const double *x = rates[0], *y = rates[1], *z = rates[2], a = surface->a, b = surface->b;
    const double x0 = -dot(surface->axes[0], surface->origin);
    const double y0 = -dot(surface->axes[1], surface->origin);
    const double z0 = -dot(surface->axes[2], surface->origin);
    const double sx = surface->sx + 2.0 * a * x0, sy = surface->sy + 2.0 * b * y0;
    const double phi[QUADRATIC_TERMS] = {z0 + (sx - a * x0) * x0 + (sy - b * y0) * y0,
                                         z[0] + sx * x[0] + sy * y[0],
                                         z[1] + sx * x[1] + sy * y[1],
                                         a * x[0] * x[0] + b * y[0] * y[0],
                                         2.0 * (a * x[0] * x[1] + b * y[0] * y[1]),
                                         a * x[1] * x[1] + b * y[1] * y[1]};
    for (int k = 0; k < QUADRATIC_TERMS; ++k) {
        if (fabs(phi[k]) >= STEEPEST_COPY * z[2]) {
            return ppic_adopt_surface(surface, frame);
        }
        held.p[k] = -phi[k] / z[2];
    }
    return held;
}

contents ppic_copy_surface(const ppic_paraboloid *surface, const cell_frame *frame, bool of_gas)
{
    contents held = copy_surface(surface, frame);
    if (of_gas) {
        ppic_turn_over(&held);
    }
    return held;
}

static void hold_surface(const wanted_phase *phase, search_start *start)
{
    const double holds[PARAMETERS] = {0.0,
                                      HOLD_SURFACE_SLOPE,
                                      HOLD_SURFACE_SLOPE,
                                      HOLD_SURFACE_BEND,
                                      HOLD_SURFACE_BEND / 2,
                                      HOLD_SURFACE_BEND};
    const double scale = phase->moments[0] * cbrt(phase->moments[0]);
    for (int k = 0; k < PARAMETERS; ++k) {
        start->units[k] = 1.0;
        start->holds[k] = scale * holds[k];
    }
}

void ppic_start_surface(const wanted_phase *phase, const contents *guess, search_start *start)
{
    start->held = *guess;
    if (guess->is_gas != phase->is_gas) {
        ppic_turn_over(&start->held);
    }
    hold_surface(phase, start);
}

bool ppic_start_plane(const wanted_phase *phase, search_start *start)
{
    const blob own = ppic_find_blob(phase->moments, &phase->shape->frame->bounds);
    double normal[3];
    subtract(phase->shape->frame->whole + FIRST_MOMENT, own.centre, normal);
    contents *held = &start->held;
    *held = (contents){.kind = HOLDS_SURFACE, .is_gas = phase->is_gas};
    ppic_frame_normal(normal, phase->shape->frame->flat_axes, held->axes);
    memcpy(held->origin, own.centre, sizeof own.centre);
    hold_surface(phase, start);
    return match_roughly(phase, held);
}

static void begin(const wanted_phase *phase, contents_kind kind, const double origin[3],
                  const double axes[3][3], search_start *start)
{
    start->held = (contents){.kind = kind, .is_gas = phase->is_gas};
    memcpy(start->held.origin, origin, sizeof start->held.origin);
    memcpy(start->held.axes, axes, sizeof start->held.axes);
}

/* A change of one unit then costs as much as a squared misfit of that share of the phase. */
static void hold(const wanted_phase *phase, const double units[PARAMETERS],
                 const double shares[PARAMETERS], search_start *start)
{
    const double scarcer = smaller(phase->moments[0], 1.0 - phase->moments[0]);
    for (int k = 0; k < PARAMETERS; ++k) {
        start->units[k] = units[k];
        start->holds[k] = shares[k] * scarcer * scarcer / (units[k] * units[k]);
    }
}

static bool follow_cloud(const cloud *points, const cloud_form *form,
                         double heights[QUADRATIC_TERMS])
{
    bool is_tame = true;
    ppic_fit_cloud(points, form->axes, CLOUD_REACH, heights);
    for (int k = 0; k < QUADRATIC_TERMS; ++k) {
        is_tame = is_tame && fabs(heights[k]) <= MOST_HEIGHT;
    }
    return is_tame;
}

bool ppic_start_film(const wanted_phase *phase, const cloud *points, const cloud_form *form,
                     search_start *start)
{
    static const double units[PARAMETERS] = {1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0};
    const double shares[PARAMETERS] = {
        0.0,        HOLD_TAPER,     HOLD_TAPER,         HOLD_PLACE,    HOLD_PLACE,
        HOLD_PLACE, HOLD_FILM_BEND, HOLD_FILM_BEND / 2, HOLD_FILM_BEND};
    double *p = start->held.p;
    begin(phase, HOLDS_FILM, points->centre, form->axes, start);
    if (!follow_cloud(points, form, p + FILM_MIDDLE)) {
        return false;
    }
    p[0] = 0.5 * phase->moments[0];
    hold(phase, units, shares, start);
    return match_roughly(phase, &start->held);
}

/* The section t0 (1 - y^2 / w^2) has the variances w^2 / 5 and 8 t0^2 / 35. */
bool ppic_start_thread(const wanted_phase *phase, const cloud *points, const cloud_form *form,
                       search_start *start)
{
    if (phase->shape->frame->flat_axes != 0U || form->variances[1] > WIDEST_THREAD) {
        return false;
    }
    double bend[2], axes[3][3], origin[3];
    ppic_find_cloud_bend(points, form, CLOUD_REACH, bend);
    const double size = sqrt(bend[0] * bend[0] + bend[1] * bend[1]);
    const double *variances = form->variances;
    const bool turns = size > LEAST_WIDTH && variances[1] < RIBBON_ASPECT * variances[2];
    const double sine = turns ? bend[0] / size : 0.0, cosine = turns ? bend[1] / size : 1.0;
    const double curve = clamp(turns ? size : bend[1], -1.0, 1.0);
    const double along = dot(form->mean, form->axes[0]);
    for (int i = 0; i < 3; ++i) {
        axes[0][i] = form->axes[0][i];
        axes[1][i] = cosine * form->axes[1][i] - sine * form->axes[2][i];
        axes[2][i] = sine * form->axes[1][i] + cosine * form->axes[2][i];
        origin[i] = points->centre[i] + form->mean[i] - along * axes[0][i];
    }
    const double yy = cosine * cosine * variances[1] + sine * sine * variances[2];
    const double yz = sine * cosine * (variances[1] - variances[2]);
    const double width = sqrt(5.0 * yy) + LEAST_WIDTH, shear = 5.0 * yz / (width * width);
    const double zz = variances[1] + variances[2] - yy - shear * yz;
    const double thickness = sqrt(35.0 / 8.0 * larger(zz, 0.0)) + LEAST_WIDTH;
    const double k = thickness / (width * width);
    const double p[PARAMETERS] = {
        thickness, k,    0.0, 0.0, curve * (along * along - variances[0]), -2.0 * curve * along,
        shear,     curve};
    const double units[PARAMETERS] = {thickness, k, width, 0.5, width, 0.5, 1.0, 0.5, 1.0};
    const double shares[PARAMETERS] = {0.0,        HOLD_TAPER, HOLD_PLACE, HOLD_PLACE,
                                       HOLD_PLACE, HOLD_PLACE, HOLD_TAPER, HOLD_THREAD_BEND};
    begin(phase, HOLDS_THREAD, origin, (const double(*)[3])axes, start);
    memcpy(start->held.p, p, sizeof p);
    hold(phase, units, shares, start);
    return true;
}

/* The lens t0 (1 - x^2 / a^2 - y^2 / b^2) has the volume pi a b t0 and the variance a^2 / 6. Along
 * a flat axis it has no end: the volume is then 8 b t0 / 3, and the variance b^2 / 5. */
static bool shape_lens(const wanted_phase *phase, const cloud_form *form, const double centre[3],
                       search_start *start)
{
    const int flats = count_bits(phase->shape->frame->flat_axes);
    const double factor = flats == 0 ? PI : 8.0 / 3.0;
    double a = flats > 0 ? 1.0 : sqrt(6.0 * form->variances[0]) + LEAST_WIDTH;
    double b = sqrt((flats > 0 ? 5.0 : 6.0) * form->variances[1]) + LEAST_WIDTH;
    if (flats > 1) {
        return false;
    }
    /* It is never thicker than it is wide. */
    b = larger(b, sqrt(form->volume / (factor * a)));
    if (flats == 0 && b > a) {
        a = b = cbrt(form->volume / factor);
    }
    const double t = form->volume / (factor * a * b);
    const double units[PARAMETERS] = {t,           t / a, t / b, t / (a * a), t / (a * b),
                                      t / (b * b), b,     b / a, 1.0};
    const double shares[PARAMETERS] = {0.0,
                                       HOLD_PLACE,
                                       HOLD_PLACE,
                                       HOLD_LENS_WIDTH,
                                       HOLD_LENS_WIDTH,
                                       HOLD_LENS_WIDTH,
                                       HOLD_PLACE,
                                       HOLD_LENS_TILT,
                                       HOLD_LENS_TILT};
    const double origin[3] = {centre[0] + form->mean[0], centre[1] + form->mean[1],
                              centre[2] + form->mean[2]};
    begin(phase, HOLDS_LENS, origin, form->axes, start);
    start->held.p[0] = t;
    start->held.p[3] = flats > 0 ? 0.0 : -units[3];
    start->held.p[5] = -units[5];
    hold(phase, units, shares, start);
    return true;
}

bool ppic_start_bead(const wanted_phase *phase, const cloud *points, const cloud_form *near,
                     search_start *start)
{
    if (near->volume > 1.0) {
        return false;
    }
    const cloud_form form = ppic_find_cloud_form(points, WHOLE_CLOUD);
    return form.variances[count_bits(points->middle->flat_axes)] <= LONGEST_BEAD &&
           form.volume <= 1.0 && shape_lens(phase, &form, points->centre, start);
}

bool ppic_start_flake(const wanted_phase *phase, bool is_round, search_start *start)
{
    const blob own = ppic_find_blob(phase->moments, &phase->shape->frame->bounds);
    cloud_form form = {.volume = own.volume};
    ppic_find_principal_axes(own.spread, phase->shape->frame->flat_axes, form.variances, form.axes);
    if (is_round) {
        memset(form.variances, 0, sizeof form.variances);
    }
    return shape_lens(phase, &form, own.centre, start);
}

bool ppic_start_rim(const wanted_phase *phase, const cloud *points, const cloud_form *form,
                    search_start *start)
{
    cloud_form rim = *form;
    rim.volume *= RIM_GROWTH;
    return shape_lens(phase, &rim, points->centre, start) && match_roughly(phase, &start->held);
}

/* Half of that flake, twice as thick, with its back to the nearest side of the cell. */
bool ppic_start_cap(const wanted_phase *phase, search_start *start)
{
    contents *held = &start->held;
    if (!ppic_start_flake(phase, false, start)) {
        return false;
    }
    held->kind = HOLDS_SURFACE;
    if (dot(held->origin, held->axes[2]) > 0.0) {
        ppic_turn_over(held);
        held->is_gas = phase->is_gas;
    }
    for (int k = 0; k < QUADRATIC_TERMS; ++k) {
        held->p[k] = copysign(k == 0 ? 4.0 / 3.0 : 2.0, k == 0 ? 1.0 : -1.0) * fabs(held->p[k]);
    }
    hold_surface(phase, start);
    return match_roughly(phase, held);
}
