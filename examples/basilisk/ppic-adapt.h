/* Basilisk's dialect: refining and coarsening an interface's cells. */
#if TREE

static void ppic_gather_window(ppic_leaf middle, scalar c, family_window *window)
{
    const int side = 2 * FAMILY_REACH + 1;
    window->count = 0;
    for (int n = 0; n < (dimension == 2 ? side * side : FAMILY_WINDOW); n++) {
        ppic_leaf place = middle;
        for (int axis = 0, rest = n; axis < dimension; axis++, rest /= side)
            place.index[axis] += rest % side - FAMILY_REACH;
#if AXI
        if (place.index[1] < 0)
            continue;
#endif
        double moments[CARRIER_MOMENT_COUNT];
        ppic_load_moments(ppic_point(place), c, moments);
        for (int k = 0; k < CARRIER_MOMENT_COUNT; k++)
            window->moments[k][window->count] = moments[k];
        window->shares[window->count] = ppic_value(ppic_point(place), c);
        window->places[window->count++] = place;
    }
}

static int ppic_child_number(Point point)
{
    int which = (child.x > 0) + 2 * (child.y > 0);
#if dimension == 3
    which += 4 * (child.z > 0);
#endif
    return which;
}

static void ppic_set_member(Point point, scalar c, const family_values *values, int member)
{
    double moments[CARRIER_MOMENT_COUNT];
    for (int n = 0; n < CARRIER_MOMENT_COUNT; n++)
        moments[n] = values->moments[n][member];
    c[] = values->shares[member];
    ppic_store_moments(point, c, c[], moments);
}

/* Cuts new cells from what their parent holds. */
void ppic_refine(Point point, scalar c)
{
    const forest_frame frame = ppic_frame();
    const ppic_leaf place = PPIC_HERE;
    family_values values = {{0.}};
    for (int n = 0; n < FAMILY_CHILDREN; n++)
        values.shares[n] = c[];
    if (carrier_is_mixed(c[])) {
        if (!family_sample(&ppic_state_of(c)->carrier, &place, c[], &values)) {
            const carrier_settings settings = ppic_settings_of(c);
            family_window window;
            ppic_gather_window(place, c, &window);
            ppic_require(family_sample_window(&frame, &settings, &window, &place, c[], &values));
        }
        family_match(&frame, &place, c[], values.shares);
    }
    foreach_child ()
        ppic_set_member(point, c, &values, ppic_child_number(point));
}

/* About an axis, Basilisk's restriction does not keep the volume. */
static void ppic_coarsen(Point point, scalar c)
{
    const forest_frame frame = ppic_frame();
    const ppic_leaf place = PPIC_HERE;
    const ppic_state *state = ppic_state_of(c);
    double shares[FAMILY_CHILDREN];
    foreach_child ()
        shares[ppic_child_number(point)] = c[];
    const double mean = family_mean(&frame, &place, shares);
    family_values values;
    if (!state->has_moments || !carrier_is_mixed(mean) ||
        !family_sample(&state->carrier, &place, mean, &values))
        memset(&values, 0, sizeof values);
    values.shares[1 << dimension] = mean;
    ppic_set_member(point, c, &values, 1 << dimension);
}

/* A rank can cut only those cells from the last step's tree that it had then. Adapting moves them
 * between ranks, so a second round first needs a new tree. */
static void ppic_renew_tree(scalar c)
{
    ppic_carrier *carrier = ppic_open_carrier(c);
    const carrier_settings settings = ppic_settings_of(c);
    if (ppic_has_leaves(carrier)) {
        ppic_require_step(carrier, c, carrier_prepare(carrier, 0., 0));
        ppic_require_step(carrier, c, carrier_step(carrier, &settings, NULL));
    }
}

/* Errors that are estimated by planes let an interface run into coarser cells, whose fits then set
 * its accuracy. Read as a smooth field, the fraction keeps the finest level all round it. */
static void ppic_begin_adapting(void)
{
    for (scalar c in interfaces)
        if (c.refine == ppic_refine && ppic_state_of(c)->has_adapted)
            ppic_renew_tree(c);
    for (scalar c in interfaces)
        if (ppic_refines_interface && c.prolongation == fraction_refine) {
            boundary({c});
            c.prolongation = refine_bilinear;
            ppic_state_of(c)->is_read_as_smooth = true;
        }
}

static astats ppic_end_adapting(astats counts)
{
    for (scalar c in interfaces)
        ppic_state_of(c)->has_adapted |= counts.nf > 0 || counts.nc > 0;
    for (scalar c in interfaces)
        if (ppic_state_of(c)->is_read_as_smooth) {
            ppic_state_of(c)->is_read_as_smooth = false;
            c.prolongation = fraction_refine;
            foreach () /* A write renews the ghosts, in every Basilisk. */
                c[] = c[];
        }
    return counts;
}

#define adapt_wavelet(...)                                                                         \
    PPIC_UNSEEN(ppic_end_adapting)((PPIC_UNSEEN(ppic_begin_adapting)(), adapt_wavelet(__VA_ARGS__)))
#endif

/* A case's own ways of refining and coarsening stay. */
static void ppic_adopt(scalar c)
{
    ppic_choose_moments(c);
#if TREE
    if (c.refine == fraction_refine)
        c.refine = ppic_refine;
    if (c.coarsen == NULL)
        c.coarsen = ppic_coarsen;
#endif
}

static ppic_action ppic_host_defaults; /* The handler of that event that runs last. */

/* For a tracer that the case has attached since the start: vof.h's own defaults run again, on an
 * interface that has only this one, and what they do to the interface is undone. */
static void ppic_adopt_tracer(scalar c, scalar s)
{
#if TREE
    if (s.refine == vof_concentration_refine)
        return;
    const _Attributes kept = _attribute[c.i];
    scalar *all_interfaces = interfaces, *only_c = list_append(NULL, c),
           *only_s = list_append(NULL, s);
    interfaces = only_c, c.tracers = only_s;
    for (Event *handler = ppic_handlers("defaults"); handler != NULL; handler = handler->next)
        if (ppic_is_from(handler, "vof.h"))
            (handler->next == NULL ? ppic_host_defaults : handler->action)(0, t, handler);
    interfaces = all_interfaces, _attribute[c.i] = kept;
    free(only_c);
    free(only_s);
#endif
}
