/* Basilisk's dialect: hands an interface's leaves, fractions and conditions to its carrier.
 * Serial loops meet the leaves in one order, which numbers them. */

#ifdef contact_angle
#if dimension == 3
static double ppic_last_angle;
@if _OPENMP
@pragma omp threadprivate(ppic_last_angle)
@endif
#define contact_angle_(p, n, s, theta) contact_angle_(p, n, s, (ppic_last_angle = (theta)))
#endif

/* The angle that a case's contact_angle() gives a cell beside a wall, or 0. It is a condition on
 * the heights along the wall, so it is evaluated there. */
static double ppic_contact_angle(Point point, Point behind, scalar c, int axis, int wall)
{
    vector heights_of_c = c.height;
    if (!heights_of_c.x.i)
        return 0.;
    scalar tangential = heights_of_c.y;
    if (tangential.boundary[wall] == symmetry)
        return 0.;
    scalar along = axis == 0 ? heights_of_c.y : heights_of_c.x;
#if dimension == 3
    ppic_last_angle = 0.;
    tangential.boundary[wall](point, behind, along, NULL);
    return ppic_last_angle;
#else
    const double height_here = along[];
    along[] = 0.; /* The ghost's height is then the angle's cotangent. */
    const double cotangent = tangential.boundary[wall](point, behind, along, NULL);
    along[] = height_here;
    return atan2(1., cotangent);
#endif
}
#endif

/* What the case's condition would put in the ghost, if the cell held `share`. */
static double ppic_probe_condition(Point point, Point behind, scalar c, int wall, double share)
{
    const double here = c[];
    c[] = share;
    const double beyond = c.boundary[wall](point, behind, c, NULL);
    c[] = here;
    return beyond;
}

static Point ppic_step_out(ppic_leaf place, int side)
{
    place.index[side / 2] += 2 * (side % 2) - 1;
    return ppic_point(place);
}

static int ppic_wall_at(Point point, int side)
{
#if TREE
    return bid(cell);
#else
    return side ^ 1;
#endif
}

static double ppic_value(Point point, scalar s)
{
    return s[];
}

/* The ghosts must be up to date. Past the end of the side, each row repeats its last cell. */
static void ppic_gather_rows(const ppic_forest *forest, scalar c, const carrier_edge *edge,
                             carrier_rows *rows)
{
    for (int k = 0; k < dimension - 1; k++) {
        const int axis = (edge->side / 2 + 1 + k) % dimension;
        for (int n = 0; n < CARRIER_ROW; n++) {
            ppic_leaf place = forest_place(forest, edge->number);
            place.index[axis] += forest_limit_step(forest, edge->number, axis, n - CARRIER_ROW / 2);
            rows->inside[k][n] = carrier_settle(ppic_value(ppic_point(place), c));
            rows->beyond[k][n] = carrier_settle(ppic_value(ppic_step_out(place, edge->side), c));
        }
    }
}

static void ppic_read_edge(const ppic_carrier *carrier, scalar c, carrier_edge *edge)
{
    const ppic_leaf place = forest_place(&carrier->forest, edge->number);
    const Point inside = ppic_point(place), behind = ppic_step_out(place, edge->side);
    const int wall = ppic_wall_at(behind, edge->side);
    edge->is_given = c.boundary[wall] != symmetry;
    edge->wall_angle = edge->open_angle = 0.;
    if (edge->is_given) {
        carrier_rows rows = {dimension - 1};
        ppic_gather_rows(&carrier->forest, c, edge, &rows);
        const double at_half = ppic_probe_condition(inside, behind, c, wall, 0.5);
        const bool follows_cell = ppic_probe_condition(inside, behind, c, wall, 0.75) > at_half;
        edge->open_angle = carrier_find_open_angle(&rows);
        edge->wall_angle = follows_cell ? 0. : carrier_find_wall_angle(&rows, at_half);
    }
#ifdef contact_angle
    edge->angle = ppic_contact_angle(inside, behind, c, edge->side / 2, wall);
#endif
}

static void ppic_gather_moments(ppic_carrier *carrier, scalar c)
{
    for (int number = 0; number < carrier->forest.layout.owned_count; number++) {
        double moments[CARRIER_MOMENT_COUNT];
        ppic_load_moments(ppic_point(forest_place(&carrier->forest, number)), c, moments);
        for (int n = 0; n < CARRIER_MOMENT_COUNT; n++)
            carrier->columns[CARRIER_MOMENTS + n][number] = moments[n];
    }
}

static void ppic_scatter_moments(const ppic_carrier *carrier, scalar c)
{
    for (int number = 0; number < carrier->forest.layout.owned_count; number++) {
        double moments[CARRIER_MOMENT_COUNT];
        for (int n = 0; n < CARRIER_MOMENT_COUNT; n++)
            moments[n] = carrier->columns[CARRIER_MOMENTS + n][number];
        ppic_store_moments(ppic_point(forest_place(&carrier->forest, number)), c,
                           carrier_settle(carrier->columns[CARRIER_FRACTION][number]), moments);
    }
}

static void ppic_gather((const)scalar s, double *column)
{
    int number = 0;
    foreach (serial)
        column[number++] = s[];
}

static bool ppic_has_condition(scalar c)
{
    for (int wall = 0; wall < nboundary; wall++)
        if (c.boundary[wall] != symmetry && c.boundary[wall] != periodic_bc)
            return true;
    return false;
}

/* A rank without leaves joins Basilisk's loops, but takes no step. */
static ppic_carrier *ppic_open_carrier(scalar c)
{
    ppic_carrier *carrier = &ppic_state_of(c)->carrier;
    int count = 0;
    ppic_state_of(c)->has_adapted = false;
#if TREE
    update_cache();
#endif
    ppic_leaf *places = malloc((grid->n + 1) * sizeof *places);
    ppic_require(places != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    foreach (serial)
        places[count++] = PPIC_HERE;
    if (ppic_find_ranks(count > 0, &carrier->forest.ranks))
        ppic_close_carriers();
    const forest_frame frame = ppic_frame();
    if (count > 0)
        ppic_require(carrier_take_leaves(carrier, &frame, count, places));
    free(places);

    int number = 0;
    foreach (serial)
        carrier_set_fraction(carrier, number++, c[]);
    if (ppic_state_of(c)->has_moments)
        ppic_gather_moments(carrier, c);
    carrier->has_tension = ppic_state_of(c)->has_tension;
    if (ppic_has_condition(c))
        boundary({c});
    for (int n = 0; n < carrier->edge_count; n++)
        ppic_read_edge(carrier, c, &carrier->edges[n]);
    return carrier;
}

static void ppic_tell_fault(Point point, scalar c)
{
    fprintf(stderr, "libppic's adapter: %s has failed at x = %g, y = %g, z = %g\n", c.name, x, y,
            z);
}

/* For a step, which can say where it failed. */
static void ppic_require_step(const ppic_carrier *carrier, scalar c, ppic_status status)
{
    const int number = status != PPIC_OK ? forest_find_fault(&carrier->forest) : -1;
    if (number >= 0)
        ppic_tell_fault(ppic_point(forest_place(&carrier->forest, number)), c);
    ppic_require(status);
}

static bool ppic_has_leaves(const ppic_carrier *carrier)
{
    return carrier->forest.layout.owned_count > 0;
}
