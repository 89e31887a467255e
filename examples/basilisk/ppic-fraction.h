/* fraction(), of higher order. Basilisk's own joins the roots on a cell's edges by a plane, and a
 * fit would take that error for curvature. */

/* Whether a cell's outer samples repeat its corners. Beside a coarser cell some corners are only
 * interpolated, and tell nothing. */
static bool ppic_matches_corners(ppic_leaf place, const ppic_samples *samples, scalar corners)
{
    Point point = ppic_point(place);
#if TREE
    for (int n = 0; n < (dimension == 2 ? 9 : 27); n++)
        if (is_prolongation(neighbor(n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1)))
            return true;
#endif
    double gap = 0., least = HUGE, most = -HUGE;
    for (int n = 0; n < 1 << dimension; n++) {
        const int i = n % 2, j = n / 2 % 2, k = n / 4;
        const double known = corners[i, j, k];
        const int sample = (SAMPLES_ALONG - 1) * (i + SAMPLES_ALONG * (j + SAMPLES_ALONG * k));
        gap = max(gap, fabs(samples->values[sample] - known));
        least = min(least, known), most = max(most, known);
    }
    return gap <= 1e-6 * (most - least); /* Far above rounding, far below any change of value. */
}

/* The surface may dip into a cell whose corners are all on one side, but not from afar. */
static bool ppic_is_near_surface(ppic_leaf place, scalar corners)
{
    Point point = ppic_point(place);
    double least = HUGE, most = -HUGE;
    for (int n = 0; n < 1 << dimension; n++) {
        const double known = corners[n % 2, n / 2 % 2, n / 4];
        least = min(least, known), most = max(most, known);
    }
    return most > least && max(least, -most) < 0.5 * (most - least);
}

/* The cell's moments go with it, if the field has any. */
static double ppic_integrate_samples(ppic_leaf place, scalar c, ppic_samples *samples)
{
    Point point = ppic_point(place);
    const bool has_moments = c.i < ppic_state_count && ppic_states[c.i]->has_moments;
    const forest_frame frame = ppic_frame();
    const double width = ldexp(frame.width, -place.level);
    const double radius = frame.has_axis ? frame.corner[1] / width + place.index[1] + 0.5 : 0.;
    double share = 0., moments[CARRIER_MOMENT_COUNT];
    ppic_require(samples_measure(samples, radius, &share, has_moments ? moments : NULL));
    share = carrier_settle(share);
    if (has_moments) {
        for (int n = 0; n < CARRIER_MOMENT_COUNT; n++)
            moments[n] *= pow(width, strlen(ppic_moment_names[n]));
        ppic_store_moments(point, c, share, moments);
    }
    return share;
}

/* An expression that reads fields or draws random numbers is no function of x, y and z. Its
 * samples then miss the corners' values, and the field keeps Basilisk's fractions. */
macro fraction(scalar f, double func)
{
    {
        vertex scalar ppic_corners[];
        foreach_vertex ()
            ppic_corners[] = func;
        fractions(ppic_corners, f);
        scalar ppic_better[];
        int ppic_misses = 0;
        foreach (reduction(+ : ppic_misses)) {
            double ppic_share = f[];
            if (ppic_is_near_surface(PPIC_HERE, ppic_corners)) {
                const double ppic_centre[3] = {x, y, z};
                ppic_samples ppic_sampled = {dimension};
                for (int ppic_n = 0; ppic_n < 1 << 2 * dimension; ppic_n++) {
                    x = ppic_centre[0] + Delta * samples_offset(ppic_n, 0);
                    y = ppic_centre[1] + Delta * samples_offset(ppic_n, 1);
#if dimension == 3
                    z = ppic_centre[2] + Delta * samples_offset(ppic_n, 2);
#endif
                    ppic_sampled.values[ppic_n] = func;
                }
                if (ppic_matches_corners(PPIC_HERE, &ppic_sampled, ppic_corners))
                    ppic_share = PPIC_UNSEEN(ppic_integrate_samples)(PPIC_HERE, f, &ppic_sampled);
                else
                    ppic_misses++;
            }
            ppic_better[] = carrier_settle(ppic_share);
        }
        if (ppic_misses == 0)
            foreach ()
                f[] = ppic_better[];
    }
}
