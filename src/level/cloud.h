/* The cubic that best fits a level set's values at scattered points around a cell. */
#ifndef PPIC_LEVEL_CLOUD_H
#define PPIC_LEVEL_CLOUD_H

#include "geometry/validate.h"
#include "level/memory.h"
#include "level/polynomial.h"

/* A sample further off, in the cell's own coordinates, has no say. */
#define FARTHEST_SAMPLE 1e6

enum { CLOUD_DEGREE = 3, CUBIC_TERMS = 20, CLOUD_PADDING = 8 };

typedef struct level_sample {
    double place[3], value;
} level_sample;

typedef struct level_cloud {
    level_memory *memory; /* It holds the samples. */
    size_t count;
    unsigned flat_axes;
    double rounding; /* Of their places. */
    int own_sign;    /* Of the cell's own samples, with 0 as positive. It is 0 if they differ. */
} level_cloud;

static inline ppic_status add_sample(level_cloud *cloud, const double place[3], double value)
{
    const double x = is_flat_axis(cloud->flat_axes, 0) ? 0.0 : place[0];
    const double y = is_flat_axis(cloud->flat_axes, 1) ? 0.0 : place[1];
    const double z = is_flat_axis(cloud->flat_axes, 2) ? 0.0 : place[2];
    if (fabs(x) + fabs(y) + fabs(z) <= FARTHEST_SAMPLE) {
        TRY(RESERVE(cloud->memory->samples, cloud->count + 1 + CLOUD_PADDING));
        cloud->memory->samples.items[cloud->count++] = (level_sample){{x, y, z}, value};
    }
    return PPIC_OK;
}

/* Terms that the samples do not determine are 0. Returns whether there are none. */
bool ppic_fit_level_cloud(const level_cloud *cloud, level_polynomial *phi);

/* Of x, y and z in a term. They come by degree. */
static inline const int *cubic_powers(int term)
{
    static const int powers[CUBIC_TERMS][3] = {
        {0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {2, 0, 0}, {1, 1, 0}, {1, 0, 1},
        {0, 2, 0}, {0, 1, 1}, {0, 0, 2}, {3, 0, 0}, {2, 1, 0}, {2, 0, 1}, {1, 2, 0},
        {1, 1, 1}, {1, 0, 2}, {0, 3, 0}, {0, 2, 1}, {0, 1, 2}, {0, 0, 3}};
    return powers[term];
}

/* The terms as bits: those up to degree 1, and up to degree 2. */
#define LINEAR_BITS 0xFU
#define QUADRATIC_BITS 0x3FFU

/* A bit for each term that varies along no flat axis. */
static inline uint32_t list_wanted_terms(unsigned flat_axes)
{
    uint32_t wanted = 0;
    UNROLLED
    for (unsigned n = 0; n < CUBIC_TERMS; ++n) {
        const int *powers = cubic_powers((int)n);
        const unsigned axes =
            (powers[0] > 0 ? 1U : 0U) | (powers[1] > 0 ? 2U : 0U) | (powers[2] > 0 ? 4U : 0U);
        wanted |= (axes & flat_axes) == 0U ? 1U << n : 0U;
    }
    return wanted;
}

static inline size_t count_ties(const level_cloud *cloud, double value)
{
    size_t ties = 0;
    for (size_t n = 0; n < cloud->count; ++n) {
        ties += cloud->memory->samples.items[n].value == value;
    }
    return ties;
}

/* The samples with low < value < high, and the factor on their values. */
typedef struct cloud_choice {
    double low, high, scale;
} cloud_choice;

/* Returns a bit for each term that is determined. */
DECLARE_KERNEL(uint32_t, ppic_fit_chosen,
               (const level_cloud *cloud, const cloud_choice *choice, level_polynomial *phi));

#endif
