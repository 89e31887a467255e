/* The pull: what the curvatures leave out of the stress, at a free edge or along a thread. */
#include "reconstruct/least_squares.h"
#include "tension/thin_around.h"

/* Holds what the cells leave open, as a share of their weight. */
#define SLOPE_RIDGE 0.01

/* The cells around agree on a stress as its order goes between these. */
#define ORDER_FROM 0.6
#define ORDER_TO 0.85

/* A film thinner than this, in cells, retracts no faster than one as thick. */
#define LIGHTEST_PULLED 0.05

/* A cell is pulled as the share of open area around it goes between these. Within a closed film the
 * pull is only noise. */
#define NEAR_EDGE_FROM 0.01
#define NEAR_EDGE_TO 0.1

static void find_pulling_stress(const thin_surroundings *s, double wholeness, double stress[3][3])
{
    const outer_stress outer = ppic_find_outer_stress(s);
    const double area = thin_at(s, s->slot)->area * wholeness *
                        ramp(outer.order, ORDER_FROM, ORDER_TO) *
                        smaller(outer.weight / LIGHTEST_PULLED, 1.0);
    for (int n = 0; n < 9; ++n) {
        stress[n / 3][n % 3] = area * outer.stress[n / 3][n % 3];
    }
}

/* In a flow u, a cell's stress T does the work -T : grad u. Its curvatures already do -c . u, with
 * c the sum of kappa A n. The pull is what does the difference, where u is the least-squares linear
 * fit to the cells around. So it is exact for a linear flow, however uneven a film is. */
void ppic_find_thin_load(const thin_surroundings *s, thin_bends *bends)
{
    const thin_cell *own = thin_at(s, s->slot);
    const cell_frame *frame = frame_at(s, s->slot);
    double matrix[TRIANGLE(4)] = {0.0}, lack[3], stress[3][3];
    find_pulling_stress(s, bends->wholeness, stress);
    for (size_t n = 0; n < s->count; ++n) {
        const thin_cell *other = thin_at(s, (size_t)s->around[n].number);
        double step[3], row[4] = {1.0};
        find_step(frame, own->centre, s->around[n].offset, other->centre, step, row + 1);
        const double window = weigh_distance(row + 1, THIN_REACH);
        add_to_matrix(4, matrix, window * other->weight / own->area, row);
    }
    for (int k = 1; k < 4; ++k) {
        ENTRY(matrix, k, k) += SLOPE_RIDGE * matrix[0];
    }
    factorise_ridged(4, matrix);
    find_hoop(frame, own->centre, lack);
    const bool has_hoop = dot(lack, lack) > 0.0;
    const double across[3] = {frame->from_cell[0][2], frame->from_cell[1][2],
                              frame->from_cell[2][2]};
    const double stretched[3] = {dot(stress[0], across), dot(stress[1], across),
                                 dot(stress[2], across)};
    for (int i = 0; i < 3; ++i) {
        double right[4] = {has_hoop ? -lack[i] * dot(stretched, across) / dot(across, across)
                                    : 0.0};
        for (int k = 0; k < own->patch_count; ++k) {
            right[0] += bends->wholeness * own->body.flatness * bends->curvatures[k] *
                        own->patches[k].area * own->patches[k].normal[i];
        }
        for (int k = 0; k < 3; ++k) {
            right[1 + k] =
                is_flat_axis(frame->flat_axes, k) ? 0.0 : -dot(stress[i], frame->to_cell[k]);
        }
        solve(4, matrix, right);
        bends->load[i] = right[0] / own->area;
        for (int k = 0; k < 3; ++k) {
            bends->slopes[i][k] = right[1 + k] / own->area;
        }
    }
}

void ppic_find_thin_pull(const thin_surroundings *s, double pull[3])
{
    const thin_cell *own = thin_at(s, s->slot);
    const cell_frame *frame = frame_at(s, s->slot);
    double sum[3] = {0.0, 0.0, 0.0}, open_area = 0.0, area = 0.0;
    for (size_t n = 0; n < s->count; ++n) {
        const size_t slot = (size_t)s->around[n].number;
        const thin_cell *other = thin_at(s, slot);
        const double *offset = s->around[n].offset;
        const double back[3] = {-offset[0], -offset[1], -offset[2]};
        double step[3], place[3];
        find_step(frame_at(s, slot), other->centre, back, own->centre, step, place);
        const double window = weigh_distance(place, THIN_REACH);
        area += window * other->area;
        open_area += window * other->area * other->bends.openness;
        for (int i = 0; i < 3; ++i) {
            sum[i] += window * (other->bends.load[i] + dot(other->bends.slopes[i], place));
        }
    }
    const double kept = ramp(open_area / area, NEAR_EDGE_FROM, NEAR_EDGE_TO);
    for (int i = 0; i < 3; ++i) {
        pull[i] = kept * own->weight / frame->volume * sum[i];
    }
}
