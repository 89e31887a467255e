/* The contact lines in a stencil of boxes, on the walls of a block or of a host's stencil. */
#include "block/boundary.h"
#include "block/fit/box_interface.h"
#include "block/fit/gather.h"
#include "reconstruct/wisps.h"

#include <math.h>
#include <stdlib.h>

/* False unless the face is wetted. */
static bool find_angle(const reconstruction *job, const int32_t cell[3], int face, double *angle)
{
    if (job->context == NULL) {
        const bool is_wetted = ppic_classify_face(job->grid, cell, face) == PPIC_EDGE_WETTED;
        *angle = is_wetted ? ppic_read_angle(job->grid, cell, face) : 0.0;
        return is_wetted;
    }
    const int32_t radius = job->stencil_radius;
    const int32_t span = 2 * radius + 1;
    const int32_t layer = job->grid->flat[2] ? 0 : cell[2] + radius;
    const int32_t index = cell[0] + radius + span * (cell[1] + radius + span * layer);
    for (int32_t n = 0; n < job->context->wall_count; ++n) {
        if (job->context->walls[n].cell == index && job->context->walls[n].face == face) {
            *angle = job->context->walls[n].angle;
            return true;
        }
    }
    return false;
}

/* The neighbour along the wall in which a point lies, if that is nearly dry or full. */
static bool lies_in_pure_cell(const reconstruction *job, const int32_t cell[3], int face,
                              const double widths[3], const double point[3])
{
    int32_t next[3];
    for (int axis = 0; axis < 3; ++axis) {
        const bool is_beyond = axis != face / 2 && fabs(point[axis]) > 0.5 * widths[axis];
        next[axis] = cell[axis] + (!is_beyond ? 0 : point[axis] < 0.0 ? -1 : 1);
    }
    return range_contains(&job->present, next) && !is_solid(job->grid, next) &&
           is_nearly_pure(*field_at(job->fraction, next));
}

static bool find_line(const reconstruction *job, const int32_t cell[3], bool is_centre, int face,
                      double angle, contact_line *line)
{
    double widths[3];
    double corners[12];
    const double centre[3] = {0.0, 0.0, 0.0};
    widths_at(job, cell, widths);
    const double fraction = *field_at(job->fraction, cell);
    ppic_plane plane = covered_interface(job->store, cell)->plane;
    if (ppic_is_corner_plane(widths, find_flat_axes(job->grid), fraction, plane.normal)) {
        return false;
    }
    double taper[2];
    ppic_settle_plane(widths, find_flat_axes(job->grid), taper_at(job, cell, taper), fraction,
                      &plane);
    const ppic_polyhedron wall = ppic_view_box_face(widths, face, corners);
    if (ppic_find_contact_line(&wall, centre, &plane, angle, line)) {
        return true;
    }
    return is_centre && ppic_find_overshot_line(&wall, centre, &plane, angle, line) &&
           lies_in_pure_cell(job, cell, face, widths, line->middle);
}

/* Whether the cells within 1 of the centre can have a wetted face at all. */
static bool is_near_wall(const reconstruction *job, const int32_t centre[3])
{
    const ppic_boundary *boundary = job->grid->boundary;
    if (job->context != NULL || boundary == NULL) {
        return job->context != NULL && job->context->wall_count > 0;
    }
    bool is_near = boundary->solid_kind == PPIC_EDGE_WETTED && job->grid->solid.data != NULL;
    for (int axis = 0; axis < 3; ++axis) {
        is_near = is_near || centre[axis] - 1 <= job->present.lo[axis] ||
                  centre[axis] + 2 >= job->present.hi[axis];
    }
    return is_near && range_contains(&job->present, centre);
}

/* Only the nearest 27 cells count, whatever the radius: further lines would have little weight. */
unsigned ppic_gather_contacts(const reconstruction *job, const int32_t centre[3], fit_batch *batch,
                              int lane)
{
    unsigned axes = 0;
    int32_t count = 0;
    const int32_t rows = is_near_wall(job, centre) ? batch->row_counts[lane] : 0;
    for (int32_t n = 0; n < rows; ++n) {
        const int32_t place = batch->row_places[n][lane];
        int32_t cell[3];
        bool is_near = true;
        for (int axis = 0; axis < 3; ++axis) {
            const int32_t step = place_position(place, axis) - MOST_RADIUS;
            cell[axis] = centre[axis] + step;
            is_near = is_near && abs(step) <= 1;
        }
        for (int face = 0; is_near && face < BOX_FACES && count < MOST_CONTACTS; ++face) {
            double angle = 0.0;
            box_contact *contact = &batch->contacts[lane][count];
            if (find_angle(job, cell, face, &angle) &&
                find_line(job, cell, n == 0, face, angle, &contact->line)) {
                contact->place = place;
                axes |= 1U << (unsigned)(face / 2);
                ++count;
            }
        }
    }
    batch->contact_counts[lane] = count;
    return axes;
}
