/* Moments as hosts store them: see ppic_moment_fields. */
#ifndef PPIC_CONTENTS_STORED_H
#define PPIC_CONTENTS_STORED_H

#include "contents/moments.h"
#include "shape/shape.h"

/* All but the volume. */
enum { STORED_MOMENTS = MOMENTS - 1 };

/* From a phase's moments in the cell's own coordinates. */
void ppic_store_moments(const cell_frame *frame, const double phase[MOMENTS], bool is_gas,
                        double stored[STORED_MOMENTS]);

/* From the scarcer phase's there, which give its centroid and spread. The fraction gives its
 * volume. */
void ppic_store_shape(const cell_frame *frame, const double scarcer[MOMENTS], double fraction,
                      double stored[STORED_MOMENTS]);

/* From the scarcer phase's, in lengths from the cell's centre and up to any factor. */
void ppic_store_measured(const cell_frame *frame, const double scarcer[MOMENTS], double fraction,
                         double stored[STORED_MOMENTS]);

/* From a shape in a box or a ring, whose fraction is known. */
ppic_status ppic_store_box_shape(shape_probe *probe, const ppic_box *box, int64_t axisymmetry,
                                 unsigned flat_axes, double fraction,
                                 double stored[STORED_MOMENTS]);

/* The way back, which makes sense of whatever it is given. False for all zeros. */
bool ppic_recall_moments(const cell_frame *frame, const double stored[STORED_MOMENTS],
                         double fraction, double scarcer[MOMENTS]);

/* That a host has given the moments across these axes. */
ppic_status ppic_check_moment_fields(const ppic_field moments[STORED_MOMENTS], unsigned flat_axes);

/* The same for arrays of `count` cells, of which no two, nor the fractions, may be the same. */
ppic_status ppic_check_moment_arrays(const ppic_field moments[STORED_MOMENTS], unsigned flat_axes,
                                     size_t count, const double *fractions);

/* Results wait until all cells have theirs. A mixed cell's fraction is followed by any moments. */
static inline size_t count_results(double fraction, const ppic_field *moments)
{
    return moments != NULL && is_mixed(fraction) ? MOMENTS : 1;
}

void ppic_hand_over_moments(const double *results, size_t count, double *fractions,
                            const ppic_field moments[STORED_MOMENTS]);

static inline double find_scarcer_share(double fraction)
{
    return is_mixed(fraction) ? smaller(fraction, 1.0 - fraction) : 0.0;
}

#endif
