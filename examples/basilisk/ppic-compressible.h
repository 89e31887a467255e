/* Basilisk's dialect: the momentum of compressible/two-phase.h. That header names Basilisk's
 * advection before the adapter is read, so its handlers are silenced and the step moves q as well.
 *
 * The carrier gets a last tracer for each phase and axis. It holds that phase's density times the
 * velocity, so whatever mass crosses a face takes its momentum along. */
#define PPIC_MOMENTUM_TRACERS (2 * dimension)

static ppic_tracer *ppic_momentum_tracer(const ppic_carrier *carrier, int axis, bool in_gas)
{
    return &carrier->tracers[carrier->tracer_count - PPIC_MOMENTUM_TRACERS + 2 * axis + in_gas];
}

/* Of a leaf or a ghost, for each volume of the phase. */
static double ppic_phase_momentum(Point point, scalar component, bool in_gas)
{
    const double mass = frho1[] + frho2[], speed = mass > 0. ? component[] / mass : 0.;
    return speed *
           carrier_find_concentration(in_gas ? frho2[] : frho1[], carrier_settle(f[]), in_gas);
}

static void ppic_fill_momentum(const ppic_carrier *carrier, scalar component, ppic_tracer *tracer)
{
    const ppic_forest *forest = &carrier->forest;
    for (int n = 0; n < forest->layout.owned_count; n++)
        tracer->values.data[n] =
            ppic_phase_momentum(ppic_point(forest_place(forest, n)), component, tracer->in_gas);
    for (int n = 0; tracer->inflow.data != NULL && n < forest->face_count; n++) {
        int side;
        const int number = carrier_find_opening(carrier, n, &side);
        if (number >= 0)
            tracer->inflow.data[n] = ppic_phase_momentum(
                ppic_step_out(forest_place(forest, number), side), component, tracer->in_gas);
    }
}

static void ppic_gather_momentum(const ppic_carrier *carrier)
{
    boundary((scalar *){q});
    for (int in_gas = 0; in_gas < 2 && ppic_has_leaves(carrier); in_gas++)
        foreach_dimension () {
            ppic_tracer *tracer = ppic_momentum_tracer(carrier, ppic_axis.x, in_gas);
            tracer->in_gas = in_gas;
            ppic_fill_momentum(carrier, q.x, tracer);
        }
}

static double ppic_total_momentum(const ppic_carrier *carrier, int number, int axis)
{
    const double share = carrier_settle(carrier->columns[CARRIER_FRACTION][number]);
    return share * ppic_momentum_tracer(carrier, axis, false)->values.data[number] +
           (1. - share) * ppic_momentum_tracer(carrier, axis, true)->values.data[number];
}

static void ppic_scatter_momentum(const ppic_carrier *carrier)
{
    int number = 0;
    foreach (serial) {
        foreach_dimension ()
            q.x[] = ppic_total_momentum(carrier, number, ppic_axis.x);
        number++;
    }
}

static int ppic_silent_event(const int step, const double time, Event *handler)
{
    return 0;
}

event defaults(i = 0)
{
    PPIC_UNSEEN(ppic_take_over)("vof", "two-phase.h", ppic_silent_event);
    PPIC_UNSEEN(ppic_take_over)("tracer_advection", "two-phase.h", ppic_silent_event);
}
