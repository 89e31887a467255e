/* Makes an enclosure: joins the triangles into shells, and finds their cavities and overlaps. */
#include "shape/enclosure/contacts.h"
#include "shape/enclosure/nesting.h"
#include "shape/enclosure/union.h"

#include "geometry/cells.h"

#include <stdlib.h>

/* False if a side of the panel is inside out. */
static bool probe_sides(ppic_enclosure *enclosure, const panel *probed, const shell *own,
                        int places)
{
    for (int place = 0; place < places; ++place) {
        double point[3];
        place_probe(probed, place, -2.0 * own->tolerance, point);
        const int behind = ppic_find_winding(enclosure, point);
        enclosure->has_overlaps = enclosure->has_overlaps || behind > 1;
        /* A solid that is thinner than the probe is deep gives 0 too. */
        place_probe(probed, place, 2.0 * own->tolerance, point);
        if (behind < 0 || (behind == 0 && ppic_find_winding(enclosure, point) < 0)) {
            return false;
        }
    }
    return true;
}

/* Shells can also overlap with no crossing, if they meet only along edges or in common planes. So
 * this probes the panels in contact. It refuses a place that is inside out. */
static ppic_status probe_contacts(ppic_enclosure *enclosure, const shell_list *shells,
                                  const int32_t *contacts, int32_t fault[2])
{
    for (int32_t n = 0; n < enclosure->tree.panels.count; ++n) {
        const panel *next = &enclosure->tree.panels.items[n];
        const shell *own = &shells->items[next->shell];
        if ((contacts[n] != 0 || own->has_shared_edge) && has_room_for_probes(next, own) &&
            !probe_sides(enclosure, next, own, contacts[n] > 0 ? PROBE_PLACES : 1)) {
            fault[0] = next->source;
            fault[1] = contacts[n] > 0 ? contacts[n] - 1 : -1;
            return PPIC_TANGLED_SURFACE;
        }
    }
    return PPIC_OK;
}

static void add_volume(const roof *next, void *context)
{
    add_carefully(context, measure_under_roof(next));
}

/* The shells' volumes count an overlap twice, so the union is cut as one large cell. */
static ppic_status measure_union(ppic_enclosure *enclosure, const shell_list *shells)
{
    for (int32_t n = 0; n < enclosure->tree.panels.count; ++n) {
        panel *next = &enclosure->tree.panels.items[n];
        const shell *own = &shells->items[next->shell];
        next->shell = own->is_tangled || own->has_shared_edge ? TANGLED_SHELL : next->shell;
    }
    careful_sum share = {0.0, 0.0};
    const roof_taker taker = {add_volume, &share};
    TRY(ppic_list_united_roofs(enclosure, &enclosure->bounds, false, &taker));
    enclosure->volume = share.sum * measure_box_volume(&enclosure->bounds);
    return PPIC_OK;
}

static void mark_shell_starts(panel_tree *tree, const shell_list *shells)
{
    for (int32_t n = 0; n < tree->panels.count; ++n) {
        panel *next = &tree->panels.items[n];
        next->shell_start = shells->items[next->shell].box.lo[0];
    }
    for (int32_t n = 0; n < tree->node_count; ++n) {
        panel_node *node = &tree->nodes[n];
        node->shell_start = DBL_MAX;
        for (int32_t k = node->first; k < node->first + node->count; ++k) {
            node->shell_start = smaller(node->shell_start, tree->panels.items[k].shell_start);
        }
    }
}

static ppic_status build(ppic_enclosure *enclosure, shell_list *shells, int32_t *contacts,
                         int32_t fault[2])
{
    TRY(ppic_find_shells(&enclosure->tree.panels, shells, fault));
    TRY(ppic_build_panel_tree(&enclosure->tree));
    enclosure->bounds = enclosure->tree.nodes[0].box;
    mark_shell_starts(&enclosure->tree, shells);
    TRY(ppic_find_contacts(enclosure, shells, contacts, fault));
    TRY(ppic_hollow_cavities(enclosure, shells, fault));
    TRY(ppic_map_voxels(enclosure));
    TRY(probe_contacts(enclosure, shells, contacts, fault));
    return enclosure->has_overlaps ? measure_union(enclosure, shells) : PPIC_OK;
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
