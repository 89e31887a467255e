/* Which cells a flux polyhedron reaches, and which phases it can meet in each. */
#include "block/flux/donors.h"

#include "clip/kernels/batch_input.h"

/* Mixed donors wait here until they fill the lanes. Each has the box that it shares with the
 * polyhedron's bounds, about its own centre. */
enum { MOST_MEETINGS = 2 * MOST_DONORS + WIDE_LANES };

typedef struct meeting_list {
    double centres[3][MOST_MEETINGS], halves[3][MOST_MEETINGS];
    const double *surfaces[MOST_MEETINGS];
    uint8_t faces[MOST_MEETINGS], numbers[MOST_MEETINGS];
    int count;
} meeting_list;

typedef struct donor_search {
    const step_view *step;
    const face_flux *faces;
    donor_cells *donors;
    uint32_t holding[FACE_BATCH][HAS_BOTH + 1]; /* The donors with each set of phases. */
    meeting_list meetings;
} donor_search;

/* The lanes whose box may hold liquid, and gas, from bounds on phi about its centre. */
WIDE_INLINE void find_phases_in_boxes(const meeting_list *list, int first, unsigned holds[2])
{
    const wide_mask used = first_lanes(list->count - first);
    box_lanes s;
    wide offset[3];
    wide half[3];
    gather_surfaces(list->surfaces + first, &s);
    UNROLLED
    for (int i = 0; i < 3; i++) {
        offset[i] = zero_unless(used, wide_load(list->centres[i] + first)) - s.origin[i];
        half[i] = zero_unless(used, wide_load(list->halves[i] + first));
    }
    const wide x = wide_dot(s.axes[0], offset);
    const wide y = wide_dot(s.axes[1], offset);
    const wide phi =
        mad(mad(s.a, x, s.sx), x, mad(mad(s.b, y, s.sy), y, wide_dot(s.axes[2], offset)));
    const wide slope_x = mad(s.a + s.a, x, s.sx);
    const wide slope_y = mad(s.b + s.b, y, s.sy);
    wide linear = splat(0.0), span_x = splat(0.0), span_y = splat(0.0);
    UNROLLED
    for (int i = 0; i < 3; i++) {
        const wide slope = mad(slope_x, s.axes[0][i], mad(slope_y, s.axes[1][i], s.axes[2][i]));
        linear = mad(wide_abs(slope), half[i], linear);
        span_x = mad(wide_abs(s.axes[0][i]), half[i], span_x);
        span_y = mad(wide_abs(s.axes[1][i]), half[i], span_y);
    }
    const wide bend_x = s.a * span_x * span_x;
    const wide bend_y = s.b * span_y * span_y;
    const wide middle = mad(bend_x + bend_y, splat(0.5), phi);
    const wide spread = mad(wide_abs(bend_x) + wide_abs(bend_y), splat(0.5), linear);
    holds[0] = mask_bits(is_less(middle, spread));
    holds[1] = mask_bits(is_at_most(-spread, middle));
}

static void serve_meetings(donor_search *search)
{
    meeting_list *list = &search->meetings;
    for (int lane = 0; list->count > 0 && lane < WIDE_LANES; lane++) {
        list->surfaces[list->count + lane] = list->surfaces[0];
    }
    for (int first = 0; first < list->count; first += WIDE_LANES) {
        unsigned holds[2];
        find_phases_in_boxes(list, first, holds);
        for (int n = first; n < list->count && n < first + WIDE_LANES; n++) {
            const unsigned held = (holds[0] & 1U) * HAS_LIQUID + (holds[1] & 1U) * HAS_GAS;
            search->holding[list->faces[n]][held] |= UINT32_C(1) << list->numbers[n];
            holds[0] >>= 1U;
            holds[1] >>= 1U;
        }
    }
    list->count = 0;
}

WIDE_INLINE ppic_status meet_surface(donor_search *search, int n, int number,
                                     const ppic_box *bounds)
{
    const step_view *step = search->step;
    donor_cells *donors = &search->donors[n];
    int32_t cell[3];
    locate_donor(&search->faces[n], number, cell);
    const ppic_interface *interface = find_stored_interface(&step->workspace->store, cell);
    if (interface == NULL) {
        donors->mingled |= UINT32_C(1) << (unsigned)number;
        return is_inflow_mixture(step, cell)
                   ? PPIC_OK
                   : ppic_fail_at(step->workspace, cell, PPIC_MISSING_STAGE);
    }
    meeting_list *list = &search->meetings;
    const int place = list->count++;
    UNROLLED
    for (int axis = 0; axis < 3; axis++) {
        const double *node = &donors->nodes[axis][DONOR_PLACES[number][axis]];
        const double lo = larger(bounds->lo[axis], node[0]);
        const double hi = smaller(bounds->hi[axis], node[1]);
        list->centres[axis][place] = 0.5 * ((lo + hi) - (node[0] + node[1]));
        list->halves[axis][place] = 0.5 * (hi - lo);
    }
    donors->surfaces[number] = &interface->surface;
    list->surfaces[place] = (const double *)&interface->surface;
    list->faces[place] = (uint8_t)n;
    list->numbers[place] = (uint8_t)number;
    return PPIC_OK;
}

WIDE_INLINE ppic_status list_donors(donor_search *search, const phase_map *phases, int n,
                                    const ppic_box *bounds)
{
    const face_flux *face = &search->faces[n];
    donor_cells *donors = &search->donors[n];
    UNROLLED
    for (int axis = 0; axis < 3; axis++) {
        reach_along(&search->step->grid, face, axis, bounds, donors);
    }
    const ptrdiff_t *stride = phases->stride;
    const uint8_t *corner = phases_at(phases, face->cell) - stride[0] - stride[1] - stride[2];
    uint32_t has_liquid = 0;
    uint32_t has_gas = 0;
    for (uint32_t left = donor_bits(&donors->reached); left != 0U; left &= left - 1U) {
        const int number = lowest_bit(left);
        const int *at = DONOR_PLACES[number];
        const uint32_t held = corner[at[0] * stride[0] + at[1] * stride[1] + at[2] * stride[2]];
        has_liquid |= (uint32_t)((held & HAS_LIQUID) != 0U) << (unsigned)number;
        has_gas |= (uint32_t)((held & HAS_GAS) != 0U) << (unsigned)number;
    }
    search->holding[n][HAS_LIQUID] = has_liquid & ~has_gas;
    search->holding[n][HAS_GAS] = has_gas & ~has_liquid;
    search->holding[n][0] = search->holding[n][HAS_BOTH] = donors->mingled = 0;
    for (uint32_t left = has_liquid & has_gas; left != 0U; left &= left - 1U) {
        TRY(meet_surface(search, n, lowest_bit(left), bounds));
    }
    return PPIC_OK;
}

WIDE_INLINE ppic_status choose_counted_phase(donor_search *search, int n)
{
    const uint32_t *holding = search->holding[n];
    donor_cells *donors = &search->donors[n];
    donors->counts_gas = count_bits(holding[HAS_LIQUID]) > count_bits(holding[HAS_GAS]);
    donors->filled = holding[donors->counts_gas ? HAS_GAS : HAS_LIQUID];
    donors->cut = holding[HAS_BOTH];
    for (uint32_t left = donors->cut; left != 0U; left &= left - 1U) {
        const int number = lowest_bit(left);
        int32_t cell[3];
        locate_donor(&search->faces[n], number, cell);
        TRY(check_surface(search->step, cell, donors->surfaces[number],
                          donor_length(donors, DONOR_PLACES[number])));
    }
    return PPIC_OK;
}

ppic_status WIDE(ppic_find_donors)(const step_view *step, const phase_map *phases,
                                   const face_flux *faces, const flux_polyhedron *polyhedra,
                                   int count, donor_cells *donors)
{
    donor_search search;
    search.step = step;
    search.faces = faces;
    search.donors = donors;
    search.meetings.count = 0;
    for (int n = 0; n < count; n++) {
        TRY(list_donors(&search, phases, n, &polyhedra[n].bounds));
        if (n + 1 == count || search.meetings.count > MOST_DONORS) {
            serve_meetings(&search);
        }
    }
    for (int n = 0; n < count; n++) {
        TRY(choose_counted_phase(&search, n));
    }
    return PPIC_OK;
}
