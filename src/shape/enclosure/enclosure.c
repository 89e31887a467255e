/* Makes an enclosure: joins the triangles into shells, finds the cavities, and refuses overlaps. */
#include "shape/enclosure/overlaps.h"

#include <stdlib.h>

/* Below this, the products of lengths that a cut needs would underflow. */
#define LEAST_VOLUME 1e-200

typedef struct ranked_shell {
    double size;
    int32_t index;
} ranked_shell;

static int compare_sizes(const void *left, const void *right)
{
    const ranked_shell *a = left, *b = right;
    if (a->size != b->size) {
        return a->size > b->size ? -1 : 1;
    }
    return (a->index > b->index) - (a->index < b->index);
}

/* Deep enough to be clear of a shell that touches this one, unless it is thinner than that. */
static void find_inner_point(const shell *of, double point[3])
{
    const panel_frame frame = frame_panel(&of->widest);
    const double(*corners)[3] = of->widest.corners;
    const double depth =
        of->volume < 2.0 * of->tolerance * of->area ? of->volume / of->area : 2.0 * of->tolerance;
    for (int i = 0; i < 3; ++i) {
        point[i] =
            corners[0][i] + (0.3271 * (corners[1][i] - corners[0][i]) +
                             0.3449 * (corners[2][i] - corners[0][i]) - depth * frame.normal[i]);
    }
}

/* A shell within the solid of the larger ones is a cavity, and gets the sign -1. If it faces as
 * they do, it could as well be meant as a second solid, so that is refused. `facings` is scratch.
 */
static ppic_status find_signs(const ppic_enclosure *enclosure, const shell_list *shells,
                              ranked_shell *order, int *signs, int *facings, int32_t fault[2])
{
    for (int32_t n = 0; n < shells->count; ++n) {
        const shell *next = &shells->items[n];
        /* A cavity comes before a solid that fills it exactly. */
        const ranked_shell ranked = {next->volume - next->facing * next->tolerance * next->area, n};
        order[n] = ranked;
    }
    qsort(order, (size_t)shells->count, sizeof *order, compare_sizes);
    const double end = enclosure->bounds.hi[0];
    for (int32_t n = 0; n < shells->count; ++n) {
        const shell *next = &shells->items[order[n].index];
        double point[3];
        find_inner_point(next, point);
        const bool is_cavity = ppic_count_exits(&enclosure->tree, point, end, signs) > 0;
        const int facing = next->volume > next->tolerance * next->area ? next->facing : 0;
        if (is_cavity && facing * ppic_count_exits(&enclosure->tree, point, end, facings) > 0) {
            fault[0] = next->widest.source;
            return PPIC_OVERLAPPING_SOLIDS;
        }
        signs[order[n].index] = is_cavity ? -1 : 1;
        facings[order[n].index] = facing;
    }
    return PPIC_OK;
}

static ppic_status apply_signs(ppic_enclosure *enclosure, const shell_list *shells,
                               const int *signs)
{
    double rounding = LEAST_VOLUME;
    for (int32_t n = 0; n < shells->count; ++n) {
        enclosure->volume += signs[n] * shells->items[n].volume;
        rounding += CUT_ROUNDING * measure_box_size(&shells->items[n].box) * shells->items[n].area;
    }
    for (int32_t n = 0; n < enclosure->tree.panels.count; ++n) {
        panel *next = &enclosure->tree.panels.items[n];
        if (signs[next->shell] < 0) {
            turn_panel_over(next);
        }
    }
    return enclosure->volume > rounding ? PPIC_OK : PPIC_EMPTY_SURFACE;
}

static ppic_status hollow_cavities(ppic_enclosure *enclosure, const shell_list *shells,
                                   int32_t fault[2])
{
    ranked_shell *order = calloc((size_t)shells->count, sizeof *order);
    int *signs = calloc(2 * (size_t)shells->count, sizeof *signs);
    ppic_status status =
        order != NULL && signs != NULL
            ? find_signs(enclosure, shells, order, signs, signs + shells->count, fault)
            : PPIC_OUT_OF_MEMORY;
    status = status == PPIC_OK ? apply_signs(enclosure, shells, signs) : status;
    free(order);
    free(signs);
    return status;
}

static ppic_status build(ppic_enclosure *enclosure, shell_list *shells, int32_t *contacts,
                         int32_t fault[2])
{
    TRY(ppic_find_shells(&enclosure->tree.panels, shells, fault));
    TRY(ppic_build_panel_tree(&enclosure->tree));
    enclosure->bounds = enclosure->tree.nodes[0].box;
    TRY(ppic_find_contacts(&enclosure->tree, shells, contacts, fault));
    TRY(hollow_cavities(enclosure, shells, fault));
    TRY(ppic_map_voxels(enclosure));
    return ppic_probe_contacts(enclosure, shells, contacts, fault);
}

static ppic_status copy_triangles(size_t count, const ppic_triangle *triangles, panel_list *panels,
                                  int32_t fault[2])
{
    panels->items = calloc(count, sizeof *panels->items);
    TRY(panels->items != NULL ? PPIC_OK : PPIC_OUT_OF_MEMORY);
    for (; (size_t)panels->count < count; ++panels->count) {
        panel *next = &panels->items[panels->count];
        memcpy(next->corners, triangles[panels->count].corners, sizeof next->corners);
        next->source = panels->count;
        for (int k = 0; k < 3; ++k) {
            const ppic_status status = ppic_validate_numbers(next->corners[k], 3);
            if (status != PPIC_OK) {
                fault[0] = next->source;
                return status;
            }
        }
    }
    return PPIC_OK;
}

ppic_status ppic_enclosure_create(size_t count, const ppic_triangle *triangles,
                                  ppic_enclosure **enclosure, int32_t fault[2])
{
    int32_t unwanted[2];
    int32_t *culprits = fault != NULL ? fault : unwanted;
    culprits[0] = culprits[1] = -1;
    TRY(enclosure != NULL && (triangles != NULL || count == 0) ? PPIC_OK : PPIC_NULL_POINTER);
    TRY(count > 0 ? PPIC_OK : PPIC_EMPTY_SURFACE);
    TRY(count <= PPIC_MAX_TRIANGLES ? PPIC_OK : PPIC_TOO_MANY_TRIANGLES);

    ppic_enclosure *made = calloc(1, sizeof *made);
    int32_t *contacts = calloc(count, sizeof *contacts);
    shell_list shells = {NULL, 0};
    ppic_status status = made != NULL && contacts != NULL
                             ? copy_triangles(count, triangles, &made->tree.panels, culprits)
                             : PPIC_OUT_OF_MEMORY;
    status = status == PPIC_OK ? build(made, &shells, contacts, culprits) : status;
    free(contacts);
    free(shells.items);
    if (status != PPIC_OK) {
        ppic_enclosure_destroy(made);
        return status;
    }
    *enclosure = made;
    return PPIC_OK;
}

void ppic_enclosure_destroy(ppic_enclosure *enclosure)
{
    if (enclosure != NULL) {
        free(enclosure->tree.panels.items);
        free(enclosure->tree.nodes);
        free(enclosure->tree.slabs);
        free(enclosure->voxels);
        free(enclosure);
    }
}

ppic_status ppic_enclosure_get_shape(const ppic_enclosure *enclosure, ppic_shape *shape)
{
    TRY(enclosure != NULL && shape != NULL ? PPIC_OK : PPIC_NULL_POINTER);
    shape->function = ppic_probe_enclosure;
    shape->context = (void *)enclosure; /* It is only read. */
    return PPIC_OK;
}

ppic_status ppic_enclosure_get_volume(const ppic_enclosure *enclosure, double *volume)
{
    TRY(enclosure != NULL && volume != NULL ? PPIC_OK : PPIC_NULL_POINTER);
    *volume = enclosure->volume;
    return PPIC_OK;
}
