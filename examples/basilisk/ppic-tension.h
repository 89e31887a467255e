/* libppic's whole step in place of the planes of Basilisk's vof.h and the heights of its tension.h.
 * Include it next to vof.h or two-phase.h: after contact.h, and before navier-stokes/conserving.h.
 * See docs/basilisk.md. */
#include "ppic-vof.h"
#include "tension.h"

/* A case may attach a field of the tension to an interface, in place of its sigma. */
attribute {
    scalar sigmaf;
}

static void ppic_set_side(Point point, scalar s, double value)
{
    s[] = value;
}

/* Writes each face from the leaves that have it for a side. Between levels the pressure's gradient
 * is not the difference of two leaves, so the term that must balance it is left out there. */
static void ppic_scatter_forces(const ppic_carrier *carrier, const carrier_settings *settings,
                                face vector force)
{
    const ppic_forest *forest = &carrier->forest;
    for (int n = 0; n < forest->face_count; n++) {
        if (carrier->face_columns[CARRIER_FORCE][n] == 0.)
            continue;
        const ppic_tree_face *between = &forest->faces[n];
        const double value =
            carrier->face_columns[CARRIER_FORCE][n] - carrier_find_jump_force(carrier, settings, n);
        for (int high = 0; high < 2; high++) {
            const int number = between->leaves[1 - high], other = between->leaves[high];
            const int finer = forest->leaves[number].level - forest->leaves[other].level;
            if (finer > 0 || (finer == 0 && number < forest->layout.owned_count)) {
                ppic_leaf place = forest_place(forest, number);
                place.index[between->axis] += high;
                foreach_dimension ()
                    if (between->axis == ppic_axis.x)
                        ppic_set_side(ppic_point(place), force.x, value);
            }
        }
    }
}

#if TREE
/* That term, with the pressure's own differences. Means of `weighted` over those of `weights` keep
 * a constant curvature exact. */
static void ppic_add_jump_forces(const ppic_carrier *carrier, const carrier_settings *settings,
                                 scalar c, face vector force)
{
    scalar weighted[], weights[], smooth[];
    smooth.prolongation = p.prolongation;
    for (int wall = 0; wall < nboundary; wall++)
        smooth.boundary[wall] = c.boundary[wall];
    int number = 0;
    foreach (serial) {
        smooth[] = c[];
        weights[] = carrier->columns[CARRIER_AREA][number];
        weighted[] = weights[] > 0. ? weights[] * carrier_find_jump(carrier, settings, number) : 0.;
        number++;
    }
    foreach_face ()
        if (is_prolongation(cell) || is_prolongation(neighbor(-1))) {
            const double weight = weights[] + weights[-1];
            if (weight > 0.)
                force.x[] += (weighted[] + weighted[-1]) / weight * (smooth[] - smooth[-1]) / Delta;
        }
}
#endif

/* The fits of the last step serve, unless the fractions have changed since. */
static void ppic_add_tension(scalar c)
{
    if (ppic_has_metric() && ppic_find_handler("metric", "axi.h") != NULL)
        ppic_stop("include it after axi.h, or the curvature would be a plane's");
    if (ppic_find_handler("metric", "radial.h") != NULL ||
        ppic_find_handler("metric", "spherical.h") != NULL)
        ppic_stop("tension with radial.h or spherical.h would take the unmapped curvature");
    ppic_state_of(c)->has_tension = true;
    ppic_carrier *carrier = ppic_open_carrier(c);
    carrier_settings settings = ppic_settings_of(c);
    settings.tension = c.sigma;
    settings.varies_tension = c.sigmaf.i != 0;
    if (settings.varies_tension)
        ppic_gather(c.sigmaf, carrier->columns[CARRIER_TENSION]);
    if (ppic_has_leaves(carrier)) {
        ppic_require_step(carrier, c, carrier_prepare(carrier, 0., 0));
        const ppic_status status = carrier_step(carrier, &settings, NULL);
        if (status == PPIC_OUT_OF_RANGE)
            fputs("libppic's adapter: is the tension negative within a cell of the interface?\n",
                  stderr);
        ppic_require_step(carrier, c, status);
        carrier_share_tension(carrier, &settings);
    }
    face vector force[], total = a;
    foreach_face ()
        force.x[] = 0.;
    ppic_scatter_forces(carrier, &settings, force);
#if TREE
    if (!tree_is_full())
        ppic_add_jump_forces(carrier, &settings, c, force);
#endif
    foreach_face ()
        if (force.x[] != 0. && fm.x[] > 0.)
            total.x[] += alpha.x[] / fm.x[] * force.x[];
}

static int ppic_tension_event(const int step, const double time, Event *handler)
{
    for (scalar c in interfaces)
        if (c.sigma != 0. || c.sigmaf.i)
            ppic_add_tension(c);
    return 0;
}

/* Of those within a cell of the interface. */
static double ppic_largest_tension(scalar c)
{
    if (!c.sigmaf.i)
        return c.sigma;
    (const) scalar tension = c.sigmaf;
    double largest = 0.;
    foreach (reduction(max : largest))
        foreach_dimension ()
            if (c[] != c[-1] || c[] != c[1])
                largest = max(largest, tension[]);
    return largest;
}

static ppic_action ppic_host_stability;

/* tension.h finds the time step from sigma, which meanwhile stands for the field. */
static int ppic_stability_event(const int step, const double time, Event *handler)
{
    double tensions[list_len(interfaces) + 1];
    int n = 0;
    for (scalar c in interfaces) {
        tensions[n++] = c.sigma;
        c.sigma = ppic_largest_tension(c);
    }
    const int is_last = ppic_host_stability(step, time, handler);
    n = 0;
    for (scalar c in interfaces)
        c.sigma = tensions[n++];
    return is_last;
}

static void ppic_take_over_tension(void)
{
    ppic_take_over("acceleration", "tension.h", ppic_tension_event);
    ppic_wrap(ppic_find_handler("stability", "tension.h"), ppic_stability_event,
              &ppic_host_stability);
}

event defaults(i = 0)
{
    PPIC_UNSEEN(ppic_take_over_tension)();
}
