/* Basilisk's dialect: a case's settings, and each interface's carrier and moments. */

/* A case may set these in main(). */
ppic_fit_options ppic_fit = {.method = PPIC_HIGH_ORDER};
bool ppic_undoes_drift = true, ppic_clears_debris = true, ppic_refines_interface = true;
bool ppic_carries_moments = false;
double ppic_breaking_thickness = 0.;

/* Fields that a case may attach to an interface. */
attribute {
    scalar phase_speed; /* Of the interface through the flow, positive where f grows. */
    scalar converted;   /* An output: what that added to f in the last step. */
}

typedef struct ppic_state {
    ppic_carrier carrier;
    bool has_moments, has_moment_fields, has_tension, is_read_as_smooth;
    bool has_adapted; /* Since the carrier last took the leaves. */
    scalar moments[CARRIER_MOMENT_COUNT];
    scalar seen; /* The fraction that the moments belong to. A case may have changed it since. */
} ppic_state;

/* By the number of the interface's field. An attribute would be copied to its clones. */
static ppic_state **ppic_states;
static int ppic_state_count;

static ppic_state *ppic_state_of(scalar c)
{
    for (; ppic_state_count <= c.i; ppic_state_count++) {
        ppic_states = realloc(ppic_states, (ppic_state_count + 1) * sizeof *ppic_states);
        ppic_require(ppic_states != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
        ppic_states[ppic_state_count] = calloc(1, sizeof(ppic_state));
        ppic_require(ppic_states[ppic_state_count] != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    }
    return ppic_states[c.i];
}

static void ppic_close_carriers(void)
{
    for (int n = 0; n < ppic_state_count; n++)
        carrier_close(&ppic_states[n]->carrier);
}

/* Of a step of no time. */
static carrier_settings ppic_settings_of(scalar c)
{
    carrier_settings settings = {.fit = ppic_fit, .keeps_debris = !ppic_clears_debris};
    settings.carries_moments = ppic_state_of(c)->has_moments;
    settings.breaking_thickness = ppic_breaking_thickness;
    return settings;
}

/* ---- Moments ---- */

static const char *const ppic_moment_names[CARRIER_MOMENT_COUNT] = {"x",  "y",  "z",  "xx", "xy",
                                                                    "xz", "yy", "yz", "zz"};

static bool ppic_keeps_moment(int n)
{
    return dimension == 3 || strchr(ppic_moment_names[n], 'z') == NULL;
}

/* dump() and restore() know it by its name. On other levels it is the interface's to fill. */
static scalar ppic_add_field(scalar c, const char *suffix)
{
    char name[strlen(c.name) + strlen(suffix) + sizeof "_ppic_"];
    sprintf(name, "%s_ppic_%s", c.name, suffix);
    scalar s = new_scalar(name);
#if TREE
    s.refine = s.prolongation = s.restriction = no_restriction;
#endif
    return s;
}

/* The fields outlast a run that turns them off, and are then out of date. */
static void ppic_choose_moments(scalar c)
{
    ppic_state *state = ppic_state_of(c);
    if (ppic_carries_moments && !state->has_moment_fields) {
        state->seen = ppic_add_field(c, "fraction");
        for (int n = 0; n < CARRIER_MOMENT_COUNT; n++)
            if (ppic_keeps_moment(n))
                state->moments[n] = ppic_add_field(c, ppic_moment_names[n]);
        state->has_moment_fields = true;
    }
    if (ppic_carries_moments && !state->has_moments) {
        scalar seen = state->seen;
        reset({seen}, 0.);
    }
    state->has_moments = ppic_carries_moments;
}

/* Zeros stand for "not known". */
static void ppic_load_moments(Point point, scalar c, double moments[CARRIER_MOMENT_COUNT])
{
    const ppic_state *state = ppic_state_of(c);
    scalar seen = state->seen;
    const bool are_known = state->has_moments && carrier_is_mixed(c[]) && seen[] == c[];
    for (int n = 0; n < CARRIER_MOMENT_COUNT; n++) {
        scalar s = state->moments[n];
        moments[n] = are_known && ppic_keeps_moment(n) ? s[] : 0.;
    }
}

static void ppic_store_moments(Point point, scalar c, double share,
                               const double moments[CARRIER_MOMENT_COUNT])
{
    const ppic_state *state = ppic_state_of(c);
    if (state->has_moments) {
        scalar seen = state->seen;
        seen[] = share;
        for (int n = 0; n < CARRIER_MOMENT_COUNT; n++) {
            scalar s = state->moments[n];
            if (ppic_keeps_moment(n))
                s[] = carrier_is_mixed(share) ? moments[n] : 0.;
        }
    }
}

event cleanup(t = end, last)
{
    ppic_close_carriers();
}
