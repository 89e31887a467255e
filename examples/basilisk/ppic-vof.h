/* libppic's whole step in place of the planes of Basilisk's vof.h. Include it next to vof.h or
 * two-phase.h: after contact.h, and before navier-stokes/conserving.h. See docs/basilisk.md. */
#include "ppic-host.h"
#include "ppic-fields.h"
#include "ppic-grid.h"
#include "ppic-adapt.h"
#include "ppic-drift.h"
#include "ppic-fraction.h"

static const struct {
    int x, y, z;
} ppic_axis = {0, 1, 2};

#if NO_1D_COMPRESSION && defined(lambdav) /* The marks of compressible/two-phase.h. */
#include "ppic-compressible.h"
#else
#define PPIC_MOMENTUM_TRACERS 0
#endif

static void ppic_gather_speeds(ppic_carrier *carrier)
{
    double *speeds = carrier->sides;
    int first = 0;
    foreach (serial) {
        foreach_dimension () {
            speeds[first + 2 * ppic_axis.x] = fm.x[] > 0. ? uf.x[] / fm.x[] : 0.;
            speeds[first + 2 * ppic_axis.x + 1] = uf.x[1] / fm.x[1];
        }
        first += FOREST_SIDES;
    }
}

/* The same under a metric, with what else metric_step reads. */
static void ppic_gather_metric(ppic_carrier *carrier, bool keeps_sources)
{
    int number = 0;
    foreach (serial) {
        double spread = 0.;
        foreach_dimension () {
            double *speeds = carrier_side(carrier, number, 2 * ppic_axis.x);
            speeds[0] = uf.x[] != 0. ? 2. * uf.x[] / (cm[-1] + cm[]) : 0.;
            speeds[1] = uf.x[1] != 0. ? 2. * uf.x[1] / (cm[] + cm[1]) : 0.;
            spread += uf.x[1] - uf.x[];
        }
        carrier->columns[CARRIER_METRIC][number] = cm[];
        carrier->columns[CARRIER_RESIDUAL][number++] =
            keeps_sources ? dt * spread / (cm[] * Delta) : 0.;
    }
    for (int n = 0; n < carrier->edge_count; n++) {
        carrier_edge *edge = &carrier->edges[n];
        const ppic_leaf place = forest_place(&carrier->forest, edge->number);
        edge->metric = 0.5 * (ppic_value(ppic_point(place), cm) +
                              ppic_value(ppic_step_out(place, edge->side), cm));
    }
}

static void ppic_gather_tracers(ppic_carrier *carrier, scalar c)
{
    const double *shares = carrier->columns[CARRIER_FRACTION];
    ppic_tracer *tracer = carrier->tracers;
    for (scalar s in c.tracers) {
        ppic_adopt_tracer(c, s);
        double *values = ppic_has_leaves(carrier) ? tracer->values.data : NULL;
        int number = 0;
        foreach (serial) {
            values[number] =
                carrier_find_concentration(s[], carrier_settle(shares[number]), s.inverse);
            number++;
        }
        if (values != NULL)
            (tracer++)->in_gas = s.inverse;
    }
}

/* What enters is what the case's conditions put in the ghosts. */
static void ppic_gather_inflows(ppic_carrier *carrier, scalar c)
{
    int has_opening = carrier_has_opening(carrier);
    mpi_all_reduce(has_opening, MPI_INT, MPI_MAX);
    if (!has_opening)
        return;
    scalar *fields = list_concat({c}, c.tracers);
    boundary(fields);
    free(fields);
    for (int n = 0; n < carrier->forest.face_count; n++) {
        int side;
        const int number = carrier_find_opening(carrier, n, &side);
        if (number < 0)
            continue;
        const Point behind = ppic_step_out(forest_place(&carrier->forest, number), side);
        const double share = ppic_value(behind, c);
        carrier->face_columns[CARRIER_INFLOW][n] = carrier_settle(share);
        ppic_tracer *tracer = carrier->tracers;
        for (scalar s in c.tracers)
            (tracer++)->inflow.data[n] =
                carrier_find_concentration(ppic_value(behind, s), share, s.inverse);
    }
}

static void ppic_scatter_step(const ppic_carrier *carrier, scalar c)
{
    const double *shares = carrier->columns[CARRIER_FRACTION];
    const ppic_tracer *tracer = carrier->tracers;
    for (scalar s in c.tracers) {
        const double *values = ppic_has_leaves(carrier) ? (tracer++)->values.data : NULL;
        int number = 0;
        foreach (serial) {
            /* A compressible solver would divide by a phase that is not there. */
            const double kept = PPIC_MOMENTUM_TRACERS > 0 ? 0. : s[];
            s[] = carrier_find_amount(kept, c[], shares[number], values[number], s.inverse);
            number++;
        }
    }
    int number = 0;
    foreach (serial)
        c[] = carrier_settle(shares[number++]);
    if (ppic_state_of(c)->has_moments)
        ppic_scatter_moments(carrier, c);
    if (c.phase_speed.i && c.converted.i) {
        scalar converted = c.converted;
        number = 0;
        foreach (serial) {
            converted[] = carrier->columns[CARRIER_CONVERTED][number] /
                          forest_volume(&carrier->forest, number);
            number++;
        }
    }
}

static void ppic_advect_interface(scalar c, int step)
{
    ppic_adopt(c);
    ppic_carrier *carrier = ppic_open_carrier(c);
    carrier_settings settings = ppic_settings_of(c);
    settings.time_step = dt;
    settings.step_index = step;
    /* A step that has any tension keeps the moments of a resolved surface smooth. */
    settings.tension = settings.carries_moments && carrier->has_tension ? 1. : 0.;
    settings.changes_phase = c.phase_speed.i != 0;
#if NO_1D_COMPRESSION
    settings.expands = true;
#endif
    const bool refunds = ppic_gather_residual(carrier), has_metric = ppic_has_metric();
    if (has_metric && settings.expands)
        ppic_stop("the only metric that it supports in a compressible flow is that of axi.h");
    if (has_metric)
        ppic_gather_metric(carrier, !refunds);
    else
        ppic_gather_speeds(carrier);
    int tracer_count = list_len(c.tracers);
#if PPIC_MOMENTUM_TRACERS
    tracer_count += c.i == f.i ? PPIC_MOMENTUM_TRACERS : 0;
#endif
    if (ppic_has_leaves(carrier))
        ppic_require_step(carrier, c, carrier_prepare(carrier, dt, tracer_count));
    ppic_gather_tracers(carrier, c);
    ppic_gather_inflows(carrier, c);
    if (settings.changes_phase)
        ppic_gather(c.phase_speed, carrier->columns[CARRIER_SPEED]);
#if PPIC_MOMENTUM_TRACERS
    if (c.i == f.i)
        ppic_gather_momentum(carrier);
#endif
    if (ppic_has_leaves(carrier))
        ppic_require_step(carrier, c,
                          has_metric ? metric_step(carrier, &settings)
                          : refunds  ? refund_step(carrier, &settings)
                                     : carrier_step(carrier, &settings, NULL));
#if PPIC_MOMENTUM_TRACERS
    if (c.i == f.i)
        ppic_scatter_momentum(carrier);
#endif
    ppic_scatter_step(carrier, c);
}

static bool ppic_has_advected;

void ppic_vof_advection(scalar *liquids, int step)
{
    for (scalar c in liquids)
        PPIC_UNSEEN(ppic_advect_interface)(c, step);
    ppic_has_advected = true;
}

/* For the headers that follow and advect by themselves, as conserving.h does. */
#define vof_advection ppic_vof_advection

/* Such a header hides the interfaces from this handler, which runs after its own. */
static bool ppic_has_interfaces;

static int ppic_vof_event(const int step, const double time, Event *handler)
{
    if (interfaces == NULL && ppic_has_interfaces && !ppic_has_advected)
        ppic_stop("include it before the header that calls vof_advection(), which kept planes");
    ppic_vof_advection(interfaces, step);
    ppic_has_advected = false;
    return 0;
}

/* After vof.h has set its own ways, and before the case's init. */
static int ppic_defaults_event(const int step, const double time, Event *handler)
{
    const int is_last = ppic_host_defaults(step, time, handler);
    ppic_has_interfaces = interfaces != NULL;
    for (scalar c in interfaces) {
        ppic_adopt(c);
        ppic_state_of(c)->has_tension = false;
    }
    ppic_watch_projection();
    return is_last;
}

static void ppic_take_over_vof(void)
{
    ppic_close_carriers();
    ppic_take_over("vof", "vof.h", ppic_vof_event);
    ppic_wrap_last("defaults", ppic_defaults_event, &ppic_host_defaults);
    for (Event *handler = ppic_find_handler("defaults", "ppic-vof.h"); handler != NULL;
         handler = handler->next)
        if (ppic_is_from(handler, "conserving.h") || ppic_is_from(handler, "momentum.h"))
            ppic_stop("include it before conserving.h or momentum.h, which would keep planes");
    if (ppic_find_handler("metric", "embed.h") != NULL)
        ppic_stop("it does not support embed.h");
#if !PPIC_MOMENTUM_TRACERS
    if (ppic_find_handler("vof", "compressible/two-phase.h") != NULL)
        ppic_stop("include it after compressible/two-phase.h, or the phases would lose mass");
#endif
#ifndef contact_angle
    if (ppic_find_handler("vof", "contact.h") != NULL)
        ppic_stop("include it after contact.h, or the angles would be ignored");
#endif
}

event defaults(i = 0)
{
    PPIC_UNSEEN(ppic_take_over_vof)();
}
