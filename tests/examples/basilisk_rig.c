#include "examples/basilisk_rig.h"

#include "../../examples/basilisk/ppic-samples.h"

double find_centre_along(const ppic_leaf *place, int axis)
{
    return ldexp(place->index[axis] + 0.5, -place->level);
}

static void add_leaves(stand_in *host, const ppic_leaf *place, int32_t level, double reach)
{
    const bool is_near = find_centre_along(place, 0) + find_centre_along(place, 1) < reach;
    if (place->level >= level + is_near) {
        assert_true(host->count < MOST_PLACES);
        host->places[host->count++] = *place;
        return;
    }
    for (int n = 0; n < 1 << host->frame.dimensions; ++n) {
        const int32_t *at = place->index;
        const ppic_leaf child = {{2 * at[0] + n % 2, 2 * at[1] + n / 2 % 2, 2 * at[2] + n / 4},
                                 place->level + 1};
        add_leaves(host, &child, level, reach);
    }
}

stand_in *create_stand_in(forest_frame frame, int32_t level, double reach)
{
    stand_in *host = calloc(1, sizeof *host);
    assert_non_null(host);
    host->frame = frame;
    host->frame.width = 1.0;
    host->settings.fit.method = PPIC_HIGH_ORDER;
    add_leaves(host, &(ppic_leaf){{0, 0, 0}, 0}, level, reach);
    return host;
}

void destroy_stand_in(stand_in *host)
{
    carrier_close(&host->carrier);
    free(host);
}

static void sample_ball(const ppic_leaf *place, const double centre[3], double radius,
                        ppic_samples *samples)
{
    for (int n = 0; n < 1 << 2 * samples->dimensions; ++n) {
        samples->values[n] = radius * radius;
        for (int axis = 0; axis < samples->dimensions; ++axis) {
            const double at =
                find_centre_along(place, axis) + ldexp(samples_offset(n, axis), -place->level);
            samples->values[n] -= pow(at - centre[axis], 2.0);
        }
    }
}

void add_ball(stand_in *host, const double centre[3], double radius)
{
    for (int32_t n = 0; n < host->count; ++n) {
        const ppic_leaf *place = &host->places[n];
        ppic_samples samples = {.dimensions = host->frame.dimensions};
        double share = 0.0, moments[CARRIER_MOMENT_COUNT] = {0.0};
        sample_ball(place, centre, radius, &samples);
        assert_ok(samples_measure(&samples, host->frame.has_axis ? place->index[1] + 0.5 : 0.0,
                                  &share, host->settings.carries_moments ? moments : NULL));
        host->shares[n] = carrier_settle(host->shares[n] + copysign(share, radius));
        for (int k = 0; k < CARRIER_MOMENT_COUNT; ++k) {
            host->moments[n][k] +=
                ldexp(radius > 0.0 ? moments[k] : -moments[k], -place->level * (k < 3 ? 1 : 2));
        }
    }
}

static double find_stream(const stand_in *host, double x, double y)
{
    return host->drift * y + host->swirl * pow(sin(FOREST_PI * x) * sin(FOREST_PI * y), 2.0);
}

ppic_status open_stand_in(stand_in *host)
{
    ppic_carrier *carrier = &host->carrier;
    PPIC_TRY(carrier_take_leaves(carrier, &host->frame, host->count, host->places));
    for (int32_t n = 0; n < host->count; ++n) {
        const ppic_leaf *place = &host->places[n];
        const double width = ldexp(1.0, -place->level);
        const double x = place->index[0] * width, y = place->index[1] * width;
        carrier_set_fraction(carrier, n, host->shares[n]);
        for (int k = 0; k < CARRIER_MOMENT_COUNT; ++k) {
            carrier->columns[CARRIER_MOMENTS + k][n] = host->moments[n][k];
        }
        for (int high = 0; high < 2; ++high) {
            const double corner = find_stream(host, x + high * width, y + high * width);
            const double sign = high == 1 ? 1.0 : -1.0;
            *carrier_side(carrier, n, high) =
                sign * (corner - find_stream(host, x + high * width, y + (1 - high) * width)) /
                width;
            *carrier_side(carrier, n, 2 + high) =
                sign * (find_stream(host, x + (1 - high) * width, y + high * width) - corner) /
                width;
        }
    }
    return PPIC_OK;
}

void read_stand_in(stand_in *host)
{
    for (int32_t n = 0; n < host->count; ++n) {
        host->shares[n] = carrier_settle(host->carrier.columns[CARRIER_FRACTION][n]);
        for (int k = 0; k < CARRIER_MOMENT_COUNT; ++k) {
            host->moments[n][k] = host->carrier.columns[CARRIER_MOMENTS + k][n];
        }
    }
}

double sum_liquid(const stand_in *host, double from, double to)
{
    double sum = 0.0;
    for (int32_t n = 0; n < host->count; ++n) {
        const double x = find_centre_along(&host->places[n], 0);
        sum += x > from && x < to ? host->shares[n] * forest_volume(&host->carrier.forest, n) : 0.0;
    }
    return sum / (host->frame.dimensions == 2 && !host->frame.has_axis
                      ? host->carrier.forest.layout.box.hi[2]
                      : 1.0);
}
