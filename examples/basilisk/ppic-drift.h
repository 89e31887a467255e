/* Basilisk's dialect: the divergence that the last projection left by error. It is noted at once,
 * so a source that the case adds later is no part of it. */
#ifdef neumann_pressure /* The mark of navier-stokes/centered.h. */

/* Sums of one set of numbers in two orders agree far better than this. */
#define PPIC_SUM_ROUNDING 1e-11

static scalar ppic_residual;
static bool ppic_has_residual_field, ppic_has_residual;
static ppic_action ppic_host_projection;

/* The solver reports the sum of its right side and its largest residual. If either is not that of
 * the velocity alone, the projection has a source, and nothing is given back. */
static int ppic_projection_event(const int step, const double time, Event *handler)
{
    ppic_has_residual = false;
    if (!ppic_undoes_drift)
        return ppic_host_projection(step, time, handler);
    double total = 0., traffic = 0., steepest = 0.;
    foreach (reduction(+ : total) reduction(+ : traffic))
        foreach_dimension () {
            total += (uf.x[1] - uf.x[]) / Delta;
            traffic += fabs(uf.x[1] - uf.x[]) / Delta;
        }
    const int is_last = ppic_host_projection(step, time, handler);
    scalar residual = ppic_residual;
    foreach (reduction(max : steepest)) {
        double divergence = 0.;
        foreach_dimension ()
            divergence += (uf.x[1] - uf.x[]) / Delta;
        steepest = max(steepest, fabs(divergence));
        residual[] = divergence / cm[];
    }
    const double rounding = PPIC_SUM_ROUNDING * traffic;
    ppic_has_residual = fabs(mgp.sum * dt - total) <= rounding && steepest > 0. &&
                        fabs(mgp.resa * dt - steepest) <= 1e-6 * steepest + rounding;
    return is_last;
}

static void ppic_watch_projection(void)
{
    if (!ppic_has_residual_field) {
        ppic_residual = new_scalar("ppic_residual");
        scalar residual = ppic_residual;
        residual.nodump = true;
#if TREE
        residual.refine = residual.prolongation = refine_injection;
        residual.restriction = restriction_volume_average;
#endif
        reset({residual}, 0.);
    }
    ppic_has_residual_field = true, ppic_has_residual = false;
    ppic_wrap_last("projection", ppic_projection_event, &ppic_host_projection);
}

/* Returns whether there is anything to give back. A case may have changed the flow since: adapting
 * or a local source leaves most of the residual where it was, and a further projection none. */
static bool ppic_gather_residual(ppic_carrier *carrier)
{
    if (!ppic_undoes_drift || !ppic_has_residual)
        return false;
    scalar residual = ppic_residual;
    int number = 0;
    foreach (serial)
        carrier->columns[CARRIER_RESIDUAL][number++] = residual[] * dt;
    double left = 0., noted = 0.;
    foreach (reduction(+ : left) reduction(+ : noted)) {
        double divergence = 0.;
        foreach_dimension ()
            divergence += (uf.x[1] - uf.x[]) / Delta;
        const double size = fabs(residual[]) * dv();
        noted += size;
        if (fabs(divergence / cm[] - residual[]) <= 1e-3 * fabs(residual[]))
            left += size;
    }
    return left > 0.5 * noted;
}

#else

static void ppic_watch_projection(void)
{
}

static bool ppic_gather_residual(ppic_carrier *carrier)
{
    return false;
}

#endif
