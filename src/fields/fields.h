/* The outputs of ppic_geometry_fields. They wait in the step's memory until all ranks are done. */
#ifndef PPIC_FIELDS_FIELDS_H
#define PPIC_FIELDS_FIELDS_H

#include "transport/step.h"
#include "transport/survey.h"

typedef struct placed_patch {
    int32_t number;
    double centroid[3], normal[3];
} placed_patch;

/* A mixed cell's patches, ready for many points to be projected onto them. */
typedef struct upright_sheets {
    sheet_view views[2];
    double reach;
    int count;
    bool is_upper[2], is_gas;
} upright_sheets;

typedef struct wetted_face {
    ptrdiff_t number;
    int32_t other;
    bool is_forward;
    double normal[3], share;
} wetted_face;

/* ---- fields.c ---- */

/* After ppic_measure_step. All ranks call it together. */
ppic_status ppic_find_fields(whole_step *step);
void ppic_write_fields(const whole_step *step);

/* ---- distance.c ---- */

/* Comes before the other two. */
ppic_status ppic_view_upright_sheets(whole_step *step);

/* Of the owned cells. The store lists so many cells with sharp faces. */
ppic_status ppic_find_distances(whole_step *step, size_t sharp_count);

/* To the nearer sheet of a mixed cell that has a patch, from a point that is given from the cell's
 * centre. It is negative in the liquid. */
double ppic_measure_distance(const whole_step *step, size_t slot, const double point[3],
                             int *nearer);

/* ---- wetted.c ---- */

ppic_status ppic_find_wetted(whole_step *step);
void ppic_write_wetted(const whole_step *step);

#endif
