#include "support/random.h"

#include <math.h>

/* The SplitMix64 generator. */
static uint64_t next_bits(random_stream *stream)
{
    stream->state += UINT64_C(0x9E3779B97F4A7C15);
    uint64_t bits = stream->state;
    bits = (bits ^ (bits >> 30U)) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ (bits >> 27U)) * UINT64_C(0x94D049BB133111EB);
    return bits ^ (bits >> 31U);
}

double random_uniform(random_stream *stream, double low, double high)
{
    return low + (high - low) * ((double)(next_bits(stream) >> 11U) * 0x1p-53);
}

double random_log_uniform(random_stream *stream, double low, double high)
{
    return exp(random_uniform(stream, log(low), log(high)));
}

int random_below(random_stream *stream, int count)
{
    return (int)(next_bits(stream) % (uint64_t)count);
}

/* From a quaternion uniform in a shell, in long double so that the axes are right to rounding. */
void random_rotation(random_stream *stream, double axes[3][3])
{
    long double q[4];
    long double norm = 0.0L;
    while (norm < 0.01L || norm > 1.0L) {
        norm = 0.0L;
        for (int i = 0; i < 4; ++i) {
            q[i] = random_uniform(stream, -1.0, 1.0);
            norm += q[i] * q[i];
        }
    }
    for (int i = 0; i < 3; ++i) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        axes[i][i] = (double)(1.0L - 2.0L * (q[j] * q[j] + q[k] * q[k]) / norm);
        axes[i][j] = (double)(2.0L * (q[i] * q[j] - q[k] * q[3]) / norm);
        axes[j][i] = (double)(2.0L * (q[i] * q[j] + q[k] * q[3]) / norm);
    }
}

static ppic_paraboloid random_plane(random_stream *stream)
{
    ppic_paraboloid surface = {0};
    for (int axis = 0; axis < 3; ++axis) {
        surface.origin[axis] = random_uniform(stream, -0.5, 0.5);
    }
    random_rotation(stream, surface.axes);
    return surface;
}

static double random_vof_coefficient(random_stream *stream)
{
    const double size = random_log_uniform(stream, 1e-3, 0.5);
    return random_below(stream, 2) == 0 ? size : -size;
}

ppic_paraboloid random_vof_surface(random_stream *stream)
{
    ppic_paraboloid surface = random_plane(stream);
    surface.a = random_vof_coefficient(stream);
    surface.b = random_vof_coefficient(stream);
    return surface;
}

ppic_paraboloid random_sweep_surface(random_stream *stream)
{
    ppic_paraboloid surface = random_plane(stream);
    surface.a = random_uniform(stream, -5.0, 5.0);
    surface.b = random_uniform(stream, -5.0, 5.0);
    return surface;
}
