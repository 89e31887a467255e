/* The plain C for hosts that drive the stages themselves, ppic-band.h and those on it, on a
 * periodic tree of two levels: the half of the unit box where x > 1/2 is refined. */
#include "../../examples/basilisk/ppic-capillary.h"
#include "../../examples/basilisk/ppic-samples.h"
#include "../../examples/basilisk/ppic-transport.h"

#include "support/testing.h"

#include <math.h>

enum { COARSE = 12, FINE = 2 * COARSE, MOST_CELLS = FINE * FINE * FINE };
#define RADIUS 0.27
#define PI 3.141592653589793

static const ppic_fit_options refined = {.radius = 1};

/* Both tiers cover the box. A cell that is no leaf is a parent, or a ghost between the levels. */
typedef struct small_tree {
    int dimensions;
    bool is_refined;
    double floor_angle; /* Of a wall at y = 0, or 0. */
    double shares[2][MOST_CELLS], inflows[2][MOST_CELLS];
    ppic_band leaves;
} small_tree;

static int32_t side_of(int32_t tier)
{
    return tier == 0 ? COARSE : FINE;
}

static int32_t count_cells(const small_tree *tree, int32_t tier)
{
    return side_of(tier) * side_of(tier) * (tree->dimensions == 3 ? side_of(tier) : 1);
}

static band_site site_of(int32_t tier, int32_t n)
{
    const int32_t side = side_of(tier);
    return (band_site){{n % side, n / side % side, n / (side * side)}, tier};
}

static int32_t place_of(const band_site *site)
{
    const int32_t side = side_of(site->tier);
    const int32_t *at = site->index;
    return (at[0] + side) % side + side * ((at[1] + side) % side + side * ((at[2] + side) % side));
}

static bool is_leaf(const small_tree *tree, const band_site *site)
{
    const int32_t side = side_of(site->tier);
    return (tree->is_refined && 2 * (place_of(site) % side) >= side) == (site->tier == 1);
}

static band_site child_of(const band_site *site, int which)
{
    const int32_t *at = site->index;
    return (band_site){{2 * at[0] + which % 2, 2 * at[1] + which / 2 % 2, 2 * at[2] + which / 4},
                       1};
}

static double *share_at(small_tree *tree, band_site site)
{
    return &tree->shares[site.tier][place_of(&site)];
}

static void look(const band_site *site, band_view *view, void *context)
{
    small_tree *tree = context;
    for (int n = 0; n < band_stencil_size(&tree->leaves); ++n) {
        band_site near = *site;
        for (int axis = 0, rest = n; axis < tree->dimensions; ++axis, rest /= 3) {
            near.index[axis] += rest % 3 - 1;
        }
        view->fractions[n] = *share_at(tree, near);
    }
    view->angles[1][0] = site->index[1] == 0 ? tree->floor_angle : 0.0;
}

static double ball_share(const small_tree *tree, const band_site *site, const double centre[3])
{
    ppic_samples samples = {.dimensions = tree->dimensions};
    const double width = 1.0 / side_of(site->tier);
    double least = 1.0;
    for (int n = 0; n < SAMPLES_MOST; ++n) {
        samples.values[n] = RADIUS * RADIUS;
        for (int axis = 0; axis < tree->dimensions; ++axis) {
            const double at = (site->index[axis] + 0.5 + samples_offset(n, axis)) * width;
            samples.values[n] -= (at - centre[axis]) * (at - centre[axis]);
        }
        least = fmin(least, fabs(samples.values[n]));
    }
    double share = samples.values[0] > 0.0 ? 1.0 : 0.0;
    if (least < RADIUS * width) {
        assert_int_equal(samples_fraction(&samples, &share), PPIC_OK);
    }
    return share;
}

static small_tree *plant(int dimensions, bool is_refined, const double centre[3])
{
    small_tree *tree = calloc(1, sizeof *tree);
    assert_non_null(tree);
    tree->dimensions = dimensions;
    tree->is_refined = is_refined;
    tree->leaves = (ppic_band){.dimensions = dimensions, .look = look, .context = tree};
    for (int32_t tier = 0; tier < 2; ++tier) {
        for (int32_t n = 0; n < count_cells(tree, tier); ++n) {
            const band_site site = site_of(tier, n);
            tree->shares[tier][n] = is_leaf(tree, &site) ? ball_share(tree, &site, centre) : 0.0;
        }
    }
    return tree;
}

static void fell(small_tree *tree)
{
    band_close(&tree->leaves);
    free(tree);
}

static void fit_leaves(small_tree *tree, int32_t tiers)
{
    band_renew(&tree->leaves);
    for (int32_t tier = 0; tier < tiers; ++tier) {
        for (int32_t n = 0; n < count_cells(tree, tier); ++n) {
            const band_site site = site_of(tier, n);
            band_entry *entry = NULL;
            if (band_is_mixed(tree->shares[tier][n]) && is_leaf(tree, &site)) {
                assert_int_equal(band_add(&tree->leaves, &site, &entry), PPIC_OK);
            }
        }
    }
    assert_int_equal(band_fit(&tree->leaves, &refined), PPIC_OK);
}

/* Parents take their children's mean, ghosts come from their parents' paraboloids. */
static void reconstruct(small_tree *tree)
{
    const int children = tree->dimensions == 2 ? 4 : 8;
    for (int32_t n = 0; n < count_cells(tree, 0); ++n) {
        const band_site site = site_of(0, n);
        for (int which = 0; which < children && !is_leaf(tree, &site); ++which) {
            const double earlier = which > 0 ? tree->shares[0][n] : 0.0;
            tree->shares[0][n] = earlier + *share_at(tree, child_of(&site, which)) / children;
        }
    }
    fit_leaves(tree, 1);
    for (int32_t n = 0; n < count_cells(tree, 0); ++n) {
        const band_site site = site_of(0, n);
        const band_entry *entry = band_find(&tree->leaves, &site);
        double shares[8] = {0.0};
        assert_int_equal(entry != NULL ? band_divide(&tree->leaves, entry, shares) : PPIC_OK, 0);
        for (int which = 0; which < children && is_leaf(tree, &site); ++which) {
            *share_at(tree, child_of(&site, which)) =
                entry != NULL ? shares[which] : tree->shares[0][n];
        }
    }
    fit_leaves(tree, 2);
}

/* Moves a volume, in fine cells, to or from the leaf that covers a site. */
static void pour(small_tree *tree, band_site site, double volume)
{
    if (site.tier == 1 && !is_leaf(tree, &site)) {
        site = site_of(1, place_of(&site));
        site = (band_site){{site.index[0] / 2, site.index[1] / 2, site.index[2] / 2}, 0};
    }
    const double size = site.tier == 1 ? 1.0 : tree->dimensions == 2 ? 4.0 : 8.0;
    tree->inflows[site.tier][place_of(&site)] += volume / size;
}

/* `travel` is positive, in fine cells. */
static void drain_leaf(small_tree *tree, const band_site *site, int axis, double travel)
{
    const int children = tree->dimensions == 2 ? 4 : 8;
    const band_entry *entry = band_find(&tree->leaves, site);
    band_site next = *site;
    ++next.index[axis];
    const bool feeds_finer = site->tier == 0 && !is_leaf(tree, &next);
    for (int which = 0; which < (site->tier == 0 ? children : 1); ++which) {
        if (site->tier == 0 && (which >> axis) % 2 == 0) {
            continue;
        }
        double wetted = entry != NULL ? entry->wetted[1] : *share_at(tree, *site);
        if (entry != NULL && feeds_finer) {
            assert_int_equal(
                transport_cut_child(&tree->leaves, entry, which, axis, travel, &wetted), PPIC_OK);
        }
        band_site receiver = site->tier == 0 ? child_of(site, which) : *site;
        ++receiver.index[axis];
        pour(tree, *site, -wetted * travel);
        pour(tree, receiver, wetted * travel);
    }
}

static void sweep(small_tree *tree, int axis, double travel)
{
    reconstruct(tree);
    for (int32_t n = 0; n < tree->leaves.listed; ++n) {
        band_entry *entry = band_listed(&tree->leaves, n);
        entry->travel[1] = entry->swept[1] = entry->site.tier == 0 ? 0.5 * travel : travel;
        entry->travel[0] = entry->swept[0] = -entry->travel[1];
    }
    assert_int_equal(transport_cut_slabs(&tree->leaves, axis), PPIC_OK);
    memset(tree->inflows, 0, sizeof tree->inflows);
    for (int32_t tier = 0; tier < 2; ++tier) {
        for (int32_t n = 0; n < count_cells(tree, tier); ++n) {
            const band_site site = site_of(tier, n);
            if (tree->shares[tier][n] != 0.0 && is_leaf(tree, &site)) {
                drain_leaf(tree, &site, axis, travel);
            }
        }
    }
    for (int32_t tier = 0; tier < 2; ++tier) {
        for (int32_t n = 0; n < count_cells(tree, tier); ++n) {
            tree->shares[tier][n] =
                transport_settle(tree->shares[tier][n] + tree->inflows[tier][n]);
        }
    }
}

/* The integral over the leaves of |f - g|, or of f if `other` is NULL. */
static double integrate(const small_tree *tree, const small_tree *other)
{
    double sum = 0.0;
    for (int32_t tier = 0; tier < 2; ++tier) {
        for (int32_t n = 0; n < count_cells(tree, tier); ++n) {
            const band_site site = site_of(tier, n);
            const double gap = tree->shares[tier][n] - (other ? other->shares[tier][n] : 0.0);
            sum += is_leaf(tree, &site) ? fabs(gap) / count_cells(tree, tier) : 0.0;
        }
    }
    return sum;
}

static double carry_ball(int dimensions, bool is_refined, int steps)
{
    const double travel[3] = {0.45, 0.2, 0.1};
    double centre[3] = {0.33, 0.41, 0.47};
    small_tree *tree = plant(dimensions, is_refined, centre);
    const double volume = integrate(tree, NULL);
    for (int n = 0; n < steps * dimensions; ++n) {
        sweep(tree, n % dimensions, travel[n % dimensions]);
        centre[n % dimensions] += travel[n % dimensions] / FINE;
    }
    assert_near(integrate(tree, NULL), volume, 1e-13);
    small_tree *exact = plant(dimensions, is_refined, centre);
    const double error = integrate(tree, exact) / volume;
    fell(exact);
    fell(tree);
    return error;
}

static void a_ball_that_crosses_levels_keeps_its_volume_and_the_coarser_accuracy(void **state)
{
    (void)state;
    for (int dimensions = 2; dimensions <= 3; ++dimensions) {
        const int steps = dimensions == 2 ? 20 : 5;
        const double coarse_error = carry_ball(dimensions, false, steps);
        const double error = carry_ball(dimensions, true, steps);
        assert_true(coarse_error < 3e-4);
        assert_true(error < coarse_error);
    }
}

static void sampled_fractions_add_up_to_the_ball_and_dividing_keeps_them(void **state)
{
    (void)state;
    const double centre[3] = {0.52, 0.49, 0.51};
    small_tree *tree = plant(3, false, centre);
    assert_near(integrate(tree, NULL), 4.0 / 3.0 * PI * pow(RADIUS, 3), 1e-9);
    reconstruct(tree);
    for (int32_t n = 0; n < tree->leaves.listed; ++n) {
        const band_site *site = &band_listed(&tree->leaves, n)->site;
        double mean = 0.0;
        for (int which = 0; which < 8; ++which) {
            const band_site ghost = child_of(site, which);
            mean += *share_at(tree, ghost) / 8.0;
            assert_near(*share_at(tree, ghost), ball_share(tree, &ghost, centre), 1e-2);
        }
        assert_near(mean, *share_at(tree, *site), 1e-15);
    }
    fell(tree);
}

/* Weighted as on the faces, and relative to `exact`. With `turns`, y is a radius. */
static double curvature_error(small_tree *tree, bool turns, double exact)
{
    reconstruct(tree);
    double squares = 0.0, weights = 0.0;
    for (int32_t n = 0; n < tree->leaves.listed; ++n) {
        const band_entry *entry = band_listed(&tree->leaves, n);
        const double radius = turns ? entry->site.index[1] + 0.5 : 0.0;
        double bend = 0.0, weight = 0.0;
        assert_int_equal(capillary_measure(&tree->leaves, entry, radius, &bend, &weight), PPIC_OK);
        squares += weight * pow(bend * side_of(entry->site.tier) / exact - 1.0, 2);
        weights += weight;
    }
    fell(tree);
    return sqrt(squares / weights);
}

static void curvature_is_as_good_across_levels_as_on_the_coarser(void **state)
{
    (void)state;
    const double centre[3] = {0.52, 0.49, 0.51};
    for (int dimensions = 2; dimensions <= 3; ++dimensions) {
        const double exact = (dimensions - 1) / RADIUS;
        const double coarse = curvature_error(plant(dimensions, false, centre), false, exact);
        const double error = curvature_error(plant(dimensions, true, centre), false, exact);
        assert_true(coarse < 1e-2);
        assert_true(error < coarse);
    }
}

static void a_cap_keeps_its_curvature_only_at_its_own_angle(void **state)
{
    (void)state;
    const double angle = 2.0 * PI / 3.0;
    const double centre[3] = {0.52, -RADIUS * cos(angle), 0.51};
    for (int dimensions = 2; dimensions <= 3; ++dimensions) {
        double errors[2];
        for (int n = 0; n < 2; ++n) {
            small_tree *tree = plant(dimensions, false, centre);
            tree->floor_angle = n == 0 ? angle : 0.5 * angle;
            errors[n] = curvature_error(tree, false, (dimensions - 1) / RADIUS);
        }
        assert_true(errors[0] < 0.1); /* The radius is only 3 cells. */
        assert_true(errors[1] > 4.0 * errors[0]);
    }
}

static void a_half_disc_on_the_axis_has_the_curvature_of_a_ball(void **state)
{
    (void)state;
    small_tree *tree = plant(2, false, (double[]){0.52, 0.0, 0.0});
    tree->floor_angle = 0.5 * PI;
    assert_true(curvature_error(tree, true, 2.0 / RADIUS) < 0.02);
}

static void columns_read_a_circle_exactly_from_either_side(void **state)
{
    (void)state;
    small_tree *tree = plant(2, false, (double[]){0.52, 0.49, 0.0});
    for (int32_t n = 0; n < count_cells(tree, 1); ++n) {
        const band_site site = site_of(1, n);
        tree->shares[1][n] = ball_share(tree, &site, (double[]){0.52, 0.49, 0.0});
    }
    for (int is_bubble = 0; is_bubble < 2; ++is_bubble) {
        band_renew(&tree->leaves);
        for (int32_t n = 0; n < count_cells(tree, 1); ++n) {
            const band_site site = site_of(1, n);
            band_entry *entry = NULL;
            tree->shares[1][n] = is_bubble ? 1.0 - tree->shares[1][n] : tree->shares[1][n];
            if (band_is_mixed(tree->shares[1][n])) {
                assert_int_equal(band_add(&tree->leaves, &site, &entry), PPIC_OK);
            }
        }
        assert_int_equal(band_fit(&tree->leaves, &refined), PPIC_OK);
        const double exact = (is_bubble ? -1.0 : 1.0) / (RADIUS * FINE);
        int measured = 0;
        for (int32_t n = 0; n < tree->leaves.listed; ++n) {
            const band_entry *entry = band_listed(&tree->leaves, n);
            double bend = 0.0, offered = 0.0, weight = 0.0;
            if (columns_measure(&tree->leaves, entry, &bend)) {
                assert_near(bend, exact, 1e-7);
                assert_int_equal(capillary_measure(&tree->leaves, entry, 0.0, &offered, &weight),
                                 PPIC_OK);
                assert_near(offered, bend, 0.0);
                ++measured;
            }
        }
        assert_true(measured > 0.8 * tree->leaves.listed);
    }
    fell(tree);
}

static void a_circle_may_leave_by_the_end_of_an_outer_column(void **state)
{
    (void)state;
    /* y = 5/4 + x would rise to 11/4, so the last column loses a triangle of area 1/32. */
    double bend = 1.0;
    assert_true(columns_match_circle((double[]){0.25, 1.25, 2.25 - 1.0 / 32.0}, &bend));
    assert_near(bend, 0.0, 1e-8);
    bend = 1.0;
    assert_false(columns_match_circle((double[]){1.2, 2.2, 2.5}, &bend));
    assert_false(columns_match_circle((double[]){-1.0, 1.0, -1.0}, &bend));
    assert_near(bend, 1.0, 0.0);
}

/* Whether columns measure a flat interface in a row of cells, with a speck two rows above. */
static bool measures_pool(int32_t row, double speck, double floor_angle)
{
    small_tree *tree = plant(2, false, (double[]){-1.0, -1.0, 0.0});
    tree->floor_angle = floor_angle;
    for (int32_t n = 0; n < count_cells(tree, 0); ++n) {
        tree->shares[0][n] = band_bound(row + 0.5 - site_of(0, n).index[1], 0.0, 1.0);
    }
    *share_at(tree, (band_site){{COARSE / 2, row + 2, 0}, 0}) = speck;
    for (int32_t i = 0; i < COARSE; ++i) {
        *share_at(tree, (band_site){{i, -1, 0}, 0}) = 1.0;
    }
    fit_leaves(tree, 1);
    const band_entry *entry = band_find(&tree->leaves, &(band_site){{COARSE / 2, row, 0}, 0});
    double bend = 0.0;
    const bool is_measured = columns_measure(&tree->leaves, entry, &bend);
    fell(tree);
    return is_measured;
}

static void columns_cross_neither_a_second_interface_nor_a_wetted_wall(void **state)
{
    (void)state;
    assert_true(measures_pool(4, 1e-6, 0.0));
    assert_false(measures_pool(4, 0.1, 0.0));
    assert_true(measures_pool(1, 0.0, 0.0));
    assert_false(measures_pool(1, 0.0, 1.0));
    assert_true(measures_pool(2, 0.0, 1.0));
}

static void only_a_full_cell_beside_an_empty_one_is_sharp(void **state)
{
    (void)state;
    assert_true(capillary_is_sharp(1.0, 0.0) && capillary_is_sharp(1e-13, 1.0));
    assert_false(capillary_is_sharp(1.0, 1e-9) || capillary_is_sharp(1.0, 1.0));
}

static void a_refund_takes_back_the_gain_and_leaves_pure_cells_pure(void **state)
{
    (void)state;
    enum { COUNT = 5 };
    const double shares[COUNT] = {0.0, 1e-6, 0.3, 0.9, 1.0};
    transport_ledger ledger = {.gain = 1e-3, .divergence = 1e-4, .residual = 1e-4};
    for (int n = 0; n < COUNT; ++n) {
        ledger.room += shares[n] * (1.0 - shares[n]);
    }
    const double rate = transport_refund_rate(&ledger);
    double change = 0.0;
    for (int n = 0; n < COUNT; ++n) {
        const double liquid = shares[n] * transport_refund(shares[n], rate);
        const double gas = (1.0 - shares[n]) * transport_refund(1.0 - shares[n], -rate);
        assert_near(liquid + gas, 1.0, 1e-15);
        assert_true(band_is_mixed(shares[n]) || liquid == shares[n]);
        change += liquid - shares[n];
    }
    assert_near(change, -ledger.gain, 1e-15);
    ledger.gain = -10.0;
    assert_near(transport_refund_rate(&ledger), TRANSPORT_MOST_REFUND, 1e-15);
}

static void a_divergence_that_the_case_means_is_not_refunded(void **state)
{
    (void)state;
    const transport_ledger boiling = {.gain = 1.0, .divergence = 1.0, .residual = 0.1, .room = 9.0};
    const transport_ledger no_interface = {.gain = 1.0, .divergence = 1.0, .residual = 1.0};
    assert_near(transport_refund_rate(&boiling), 0.0, 0.0);
    assert_near(transport_refund_rate(&no_interface), 0.0, 0.0);
}

/* The liquid's share of what leaves a speck in an empty plane, or a hole in a full one. */
static double drain_speck(double pure, double neighbour, bool clears_debris)
{
    small_tree *tree = plant(2, false, (double[]){-1.0, -1.0, 0.0});
    const band_site speck = {{4, 4, 0}, 0};
    for (int32_t n = 0; n < count_cells(tree, 0); ++n) {
        tree->shares[0][n] = pure;
    }
    *share_at(tree, speck) = fabs(pure - 0.5 * TRANSPORT_DEBRIS);
    *share_at(tree, (band_site){{5, 5, 0}, 0}) = fabs(pure - neighbour);
    tree->leaves.clears_debris = clears_debris;
    fit_leaves(tree, 1);
    band_entry *entry = band_listed(&tree->leaves, 0);
    entry->travel[1] = entry->swept[1] = 1.0;
    assert_int_equal(transport_cut_slabs(&tree->leaves, 0), PPIC_OK);
    const double wetted = entry->wetted[1];
    fell(tree);
    return wetted;
}

static void debris_stays_in_its_cell_and_its_volume_is_refunded(void **state)
{
    (void)state;
    for (int pure = 0; pure <= 1; ++pure) {
        const double whole = fabs(pure - 0.5 * TRANSPORT_DEBRIS);
        assert_near(drain_speck(pure, TRANSPORT_DEBRIS / 2.0, true), pure, 0.0);
        assert_near(drain_speck(pure, TRANSPORT_DEBRIS / 2.0, false), whole, 1e-12);
        assert_near(drain_speck(pure, TRANSPORT_DEBRIS * 2.0, true), whole, 1e-12);
        assert_near(drain_speck(pure, 1.0, true), whole, 1e-12);
    }
    const transport_ledger ledger = {.gain = 1.0, .divergence = 1.0, .cleared = -0.5, .room = 4.0};
    assert_near(transport_refund_rate(&ledger), 0.125, 0.0);
}

static double no_slope(double before, double own, double after)
{
    return 0.0 * (before + own + after);
}

static void a_tracer_leaves_at_the_concentration_in_the_middle_of_its_slab(void **state)
{
    (void)state;
    /* Concentrations of 1, 2 and 3. */
    transport_row row = {{1.0, 1.6, 1.8}, {1.0, 0.8, 0.6}};
    assert_near(transport_concentration(&row, 0.2, NULL, true), 2.4, 1e-15);
    assert_near(transport_concentration(&row, -0.4, NULL, true), 1.7, 1e-15);
    assert_near(transport_concentration(&row, 0.2, no_slope, true), 2.0, 1e-15);
    assert_near(transport_concentration(&row, 0.2, NULL, false), 2.0, 1e-15);
    row.shares[2] = 0.0;
    assert_near(transport_concentration(&row, 0.2, NULL, true), 2.4, 1e-15);
    row.shares[1] = 0.0;
    assert_near(transport_concentration(&row, 0.2, NULL, true), 0.0, 0.0);
    assert_near(transport_filler(1.6, 0.8), 2.0, 0.0);
    assert_near(transport_filler(0.6, 0.3), 0.0, 0.0);
}

static void a_face_wider_than_its_cell_takes_no_more_than_there_is(void **state)
{
    (void)state;
    assert_near(transport_limit(0.5, 0.125, 0.25), 0.5, 0.0);
    assert_near(transport_limit(0.5, 0.125, 0.5), 0.25, 0.0);
    assert_near(transport_limit(0.5, 0.875, 0.5), 0.75, 0.0);
}

/* Returns how many of the listed cells kept their fits, and checks all against a new band's. */
static int count_kept_fits(small_tree *tree)
{
    for (int32_t n = 0; n < tree->leaves.count; ++n) {
        tree->leaves.entries[n].fit.fell_back = -1.0; /* A mark that no fit leaves. */
    }
    fit_leaves(tree, 1);
    ppic_band old = tree->leaves;
    tree->leaves = (ppic_band){.dimensions = old.dimensions, .look = look, .context = tree};
    fit_leaves(tree, 1);
    int kept = 0;
    for (int32_t n = 0; n < tree->leaves.listed; ++n) {
        const band_entry *fresh = band_listed(&tree->leaves, n);
        const band_entry *entry = band_find(&old, &fresh->site);
        assert_memory_equal(&entry->fit.surface, &fresh->fit.surface, sizeof(ppic_paraboloid));
        kept += entry->fit.fell_back < 0.0;
    }
    band_close(&old);
    return kept;
}

static void a_fit_is_kept_only_while_all_that_it_read_is_the_same(void **state)
{
    (void)state;
    small_tree *tree = plant(3, false, (double[]){0.52, 0.1, 0.51});
    fit_leaves(tree, 1);
    const int count = tree->leaves.listed;
    assert_int_equal(count_kept_fits(tree), count);
    *share_at(tree, band_listed(&tree->leaves, count / 2)->site) *= 0.9;
    assert_in_range(count_kept_fits(tree), count / 2, count - 20);
    tree->floor_angle = 1.0;
    assert_in_range(count_kept_fits(tree), 1, count - 20);
    assert_int_equal(band_fit(&tree->leaves, &(ppic_fit_options){.method = PPIC_JIBBEN}), PPIC_OK);
    assert_int_equal(count_kept_fits(tree), 0);
    band_clear(&tree->leaves);
    assert_int_equal(count_kept_fits(tree), 0);
    fell(tree);
}

static void a_fit_that_needs_more_ghosts_is_refused(void **state)
{
    (void)state;
    ppic_band band = {.dimensions = 3};
    assert_int_equal(band_fit(&band, &(ppic_fit_options){.radius = 2}), PPIC_TOO_FEW_GHOSTS);
    assert_int_equal(band_fit(&band, &(ppic_fit_options){.method = PPIC_HIGH_ORDER}),
                     PPIC_TOO_FEW_GHOSTS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ball_that_crosses_levels_keeps_its_volume_and_the_coarser_accuracy),
        cmocka_unit_test(sampled_fractions_add_up_to_the_ball_and_dividing_keeps_them),
        cmocka_unit_test(curvature_is_as_good_across_levels_as_on_the_coarser),
        cmocka_unit_test(a_cap_keeps_its_curvature_only_at_its_own_angle),
        cmocka_unit_test(a_half_disc_on_the_axis_has_the_curvature_of_a_ball),
        cmocka_unit_test(columns_read_a_circle_exactly_from_either_side),
        cmocka_unit_test(a_circle_may_leave_by_the_end_of_an_outer_column),
        cmocka_unit_test(columns_cross_neither_a_second_interface_nor_a_wetted_wall),
        cmocka_unit_test(only_a_full_cell_beside_an_empty_one_is_sharp),
        cmocka_unit_test(a_refund_takes_back_the_gain_and_leaves_pure_cells_pure),
        cmocka_unit_test(a_divergence_that_the_case_means_is_not_refunded),
        cmocka_unit_test(debris_stays_in_its_cell_and_its_volume_is_refunded),
        cmocka_unit_test(a_tracer_leaves_at_the_concentration_in_the_middle_of_its_slab),
        cmocka_unit_test(a_face_wider_than_its_cell_takes_no_more_than_there_is),
        cmocka_unit_test(a_fit_is_kept_only_while_all_that_it_read_is_the_same),
        cmocka_unit_test(a_fit_that_needs_more_ghosts_is_refused)};
    return run_with_traps(tests);
}
