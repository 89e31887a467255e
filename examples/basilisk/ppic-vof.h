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
            s[] = carrier_find_amount(s[], c[], shares[number], values[number], s.inverse);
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
    settings.changes_phase = c.phase_speed.i != 0;
#if NO_1D_COMPRESSION
    settings.expands = true;
#endif
    ppic_gather_speeds(carrier);
    if (ppic_has_leaves(carrier))
        ppic_require_step(carrier, c, carrier_prepare(carrier, dt, list_len(c.tracers)));
    ppic_gather_tracers(carrier, c);
    ppic_gather_inflows(carrier, c);
    if (settings.changes_phase)
        ppic_gather(c.phase_speed, carrier->columns[CARRIER_SPEED]);
    const bool refunds = ppic_gather_residual(carrier);
    if (ppic_has_leaves(carrier))
        ppic_require_step(carrier, c,
                          refunds ? refund_step(carrier, &settings)
                                  : carrier_step(carrier, &settings, NULL));
    ppic_scatter_step(carrier, c);
}

static bool ppic_has_advected;

void ppic_vof_advection(scalar *liquids, int step)
{
#if !AXI
    if (!is_constant(cm))
        ppic_stop("the only metric that it supports is that of axi.h, included before it");
#endif
    for (scalar c in liquids)
        ppic_advect_interface(c, step);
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

static ppic_action ppic_host_defaults;

/* After vof.h has set its own ways, and before the case's init. */
static int ppic_defaults_event(const int step, const double time, Event *handler)
{
    const int is_last = ppic_host_defaults(step, time, handler);
    ppic_has_interfaces = interfaces != NULL;
    for (scalar c in interfaces)
        ppic_adopt(c);
    ppic_watch_projection();
    return is_last;
}

event defaults(i = 0)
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
#ifndef contact_angle
    if (ppic_find_handler("vof", "contact.h") != NULL)
        ppic_stop("include it after contact.h, or the angles would be ignored");
#endif
}

#if NO_1D_COMPRESSION && defined(lambdav) /* The marks of compressible/two-phase.h. */
#include "ppic-compressible.h"
#endif
