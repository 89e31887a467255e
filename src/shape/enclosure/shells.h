/* The closed surfaces that an enclosure is made of. */
#ifndef PPIC_SHAPE_ENCLOSURE_SHELLS_H
#define PPIC_SHAPE_ENCLOSURE_SHELLS_H

#include "shape/enclosure/panel.h"

typedef struct shell {
    ppic_box box;
    double volume, area;
    double tolerance;     /* A solid that reaches no further into it only touches it. */
    panel widest;         /* The one with the most room for a probe. */
    int facing;           /* As the caller gave it: 1 outward, -1 inward, or 0 for no clear way. */
    bool has_shared_edge; /* Four or more panels meet there. */
    bool meets_another, is_tangled; /* It touches or crosses another shell, or itself. */
} shell;

typedef struct shell_list {
    shell *items;
    int32_t count;
} shell_list;

/* Gives each panel its shell, and turns it to face out of that. The caller frees the list. */
ppic_status ppic_find_shells(panel_list *panels, shell_list *shells, int32_t fault[2]);

/* The probes of a narrower panel could all lie where touching shells overlap by rounding. */
static inline bool has_room_for_probes(const panel *probed, const shell *own)
{
    return frame_panel(probed).width > 16.0 * own->tolerance;
}

enum { PROBE_PLACES = 4 };

/* Above a place that no drawing is likely to use: near the middle, or else near a corner. */
static inline void place_probe(const panel *probed, int place, double height, double point[3])
{
    static const double shares[PROBE_PLACES][2] = {
        {0.3271, 0.3449}, {0.0613, 0.0709}, {0.8693, 0.0631}, {0.0727, 0.8629}};
    const panel_frame frame = frame_panel(probed);
    const double(*corners)[3] = probed->corners;
    for (int i = 0; i < 3; ++i) {
        point[i] = corners[0][i] +
                   (shares[place][0] * (corners[1][i] - corners[0][i]) +
                    shares[place][1] * (corners[2][i] - corners[0][i]) + height * frame.normal[i]);
    }
}

#endif
