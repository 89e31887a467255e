/* Basilisk's dialect: compressible/two-phase.h names Basilisk's advection before the adapter is
 * read, so its handler is replaced. Each phase carries its part of the momentum. */

static int ppic_compressible_event(const int step, const double time, Event *handler)
{
    vector of_liquid[], of_gas[];
    foreach ()
        foreach_dimension () {
            of_liquid.x[] = q.x[] * frho1[] / (frho1[] + frho2[]);
            of_gas.x[] = q.x[] * frho2[] / (frho1[] + frho2[]);
        }
    foreach_dimension () {
        of_gas.x.inverse = true;
        for (int wall = 0; wall < nboundary; wall++)
            of_liquid.x.boundary[wall] = q.x.boundary[wall];
    }
    scalar *others = f.tracers;
    f.tracers = list_concat(others, (scalar *){of_liquid, of_gas});
    ppic_vof_advection({f}, step);
    free(f.tracers);
    f.tracers = others;
    foreach () {
        foreach_dimension ()
            q.x[] = of_liquid.x[] + of_gas.x[];
        for (scalar s in {frho1, fE1, frho2, fE2})
            if (f[] == (s.inverse ? 1. : 0.))
                s[] = 0.;
    }
    /* The solver hides the interfaces from vof.h's handler, and puts them back. */
    interfaces1 = interfaces, interfaces = NULL;
    return 0;
}

event defaults(i = 0)
{
    ppic_take_over("vof", "two-phase.h", ppic_compressible_event);
}
