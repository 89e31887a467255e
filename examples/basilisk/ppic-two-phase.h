/* Two fluids with a paraboloid interface, for Basilisk's centred solver on the 3D multigrid.
 * Include it after navier-stokes/centered.h, in place of two-phase.h and tension.h. A case sets
 * f, f.sigma, rho1, rho2, mu1 and mu2 as it would with those. See docs/basilisk.md. */
#if dimension != 3 || TREE || EMBED || _MPI || _GPU || SINGLE_PRECISION
#error "ppic-two-phase.h needs grid/multigrid3D.h in double precision, without MPI or embed.h"
#endif

#include "ppic-coupling.h"

attribute {
    double sigma;
}

scalar f[], *interfaces = {f}; /* reduced.h looks for the list. */

/* Basilisk's own mixing of densities and viscosities. */
#include "two-phase-generic.h"

/* A case may set the method. Two ghost layers allow only 3x3x3 fits. */
ppic_fit_options ppic_fit = {.method = PPIC_REFINED, .radius = 1};

static coupling ppic_host;

static void ppic_require(ppic_status status, const char *action)
{
    if (status == PPIC_OK) {
        return;
    }
    int32_t at[3];
    fprintf(stderr, "libppic cannot %s at t = %g", action, t);
    if (ppic_host.workspace != NULL && ppic_failed_cell(ppic_host.workspace, at) == PPIC_OK) {
        fprintf(stderr, " in cell (%d, %d, %d)", at[0], at[1], at[2]);
    }
    fprintf(stderr, ". %s\n", ppic_status_message(status));
    exit(1);
}

/* The finest level of a field, without a copy. Declaring any field may move them all, so a view
 * must not be kept. */
static ppic_field ppic_view(scalar s)
{
    Point point = {.i = GHOSTS, .j = GHOSTS, .k = GHOSTS, .level = depth()};
    ppic_field view;
    view.data = &s[];
    view.stride[0] = &s[1, 0, 0] - view.data;
    view.stride[1] = &s[0, 1, 0] - view.data;
    view.stride[2] = &s[0, 0, 1] - view.data;
    return view;
}

/* Opens the coupling at its first use, when the case has settled the grid. */
static coupling *ppic_coupling(void)
{
    if (ppic_host.workspace == NULL) {
        const int side = 1 << depth();
        const int cells[3] = {side * Dimensions.x, side * Dimensions.y, side * Dimensions.z};
        const int is_periodic[3] = {Period.x, Period.y, Period.z};
        const double corner[3] = {X0, Y0, Z0};
        ppic_require(coupling_open(&ppic_host, cells, corner, L0 / cells[0], is_periodic),
                     "describe the grid");
    }
    return &ppic_host;
}

event defaults(i = 0)
{
    if (is_constant(a.x)) {
        a = new face vector;
        reset((scalar *){a}, 0.);
    }
}

event stability(i++)
{
    /* The split scheme allows 1/2, and Basilisk may round a step up to land on an event. */
    CFL = min(CFL, 0.499);
    if (f.sigma > 0.) {
        double longest = dtmax;
        ppic_require(ppic_capillary_time_step(f.sigma, L0 / N, rho1, rho2, &longest),
                     "limit the time step");
        dtmax = min(dtmax, longest);
    }
}

event vof(i++)
{
    scalar before[];
    foreach ()
        before[] = f[];
    boundary((scalar *){uf});

    const ppic_field start = ppic_view(before), liquid = ppic_view(f);
    const ppic_flow flow = {{ppic_view(uf.x), ppic_view(uf.y), ppic_view(uf.z)}, dt};
    ppic_require(coupling_advect(ppic_coupling(), &flow, i, &ppic_fit, &start, &liquid), "advect");
    f.dirty = true; /* Basilisk did not see the writes, and must refill the ghosts. */
}

event acceleration(i++)
{
    if (f.sigma > 0.) {
        scalar kappa[], patch_area[];
        face vector pull[];
        const ppic_field liquid = ppic_view(f);
        const ppic_field curvature = ppic_view(kappa), area = ppic_view(patch_area);
        const ppic_field force[3] = {ppic_view(pull.x), ppic_view(pull.y), ppic_view(pull.z)};
        ppic_require(coupling_find_forces(ppic_coupling(), f.sigma, &ppic_fit, &liquid, &curvature,
                                          &area, force),
                     "find the surface tension");
        f.dirty = true;

        /* The pressure gradient is scaled by the same alpha, so the two can balance. */
        face vector total = a;
        foreach_face ()
            total.x[] += alpha.x[] * pull.x[];
    }
}

event cleanup(t = end, last)
{
    coupling_close(&ppic_host);
}
