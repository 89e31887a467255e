#include "band/cell_graph.h"

void ppic_list_cell_faces(const int32_t *owners, const int32_t *neighbours, int32_t face_count,
                          int32_t cell_count, const adjacency *lists)
{
    for (int pass = 0; pass < 2; ++pass) {
        for (int32_t face = face_count - 1; face >= 0; --face) {
            enter_item(lists, owners[face], face, pass);
            enter_item(lists, neighbours[face], face, pass);
        }
        accumulate_counts(lists->starts, pass == 0 ? cell_count : 0);
    }
}

/* Returns the place of an owned cell. */
static int32_t enter_cell(band *cells, int32_t cell)
{
    const cell_graph *graph = cells->grid;
    int32_t *entry = find_band_entry(cells, cell);
    if (*entry == 0) {
        const bool is_liquid = graph->fractions[cell] > 0.5;
        add_band_cell(cells, entry, describe_graph_cell(graph, cell), is_liquid,
                      graph->was_liquid != NULL ? graph->was_liquid[cell] : is_liquid);
    }
    return *entry - 1;
}

/* A face that carries nothing but a cell's main phase leaves that cell as it is. */
static inline bool changes_cell(const cell_graph *graph, int32_t cell, double whole, double liquid)
{
    return owns_cell(graph, cell) && liquid != (graph->fractions[cell] > 0.5 ? whole : 0.0);
}

ppic_status ppic_fill_graph_band(band *cells, const double *liquid)
{
    const cell_graph *graph = cells->grid;
    TRY(ppic_open_band(cells));
    for (int32_t face = graph->first_face; face < graph->end_face; ++face) {
        if (!owns_face(graph, face)) {
            continue;
        }
        const int32_t from = graph->owners[face], to = graph->neighbours[face];
        const double whole = graph->face_fluxes[face] * graph->time_step;
        const bool changes[2] = {changes_cell(graph, from, whole, liquid[face]),
                                 changes_cell(graph, to, whole, liquid[face])};
        if (changes[0] || changes[1]) {
            TRY(make_band_room(cells));
            band_face *entered = &cells->memory->faces.items[cells->face_count++];
            *entered = (band_face){.whole = whole, .excess = liquid[face]};
            entered->cells[0] = changes[0] ? enter_cell(cells, from) : NOWHERE;
            entered->cells[1] = changes[1] ? enter_cell(cells, to) : NOWHERE;
        }
    }
    /* With several sweeps, a cell can change although its fluxes are all of its main phase. */
    for (int32_t cell = 0; graph->was_liquid != NULL && cell < graph->owned_count; ++cell) {
        if (graph->was_liquid[cell] != (graph->fractions[cell] > 0.5)) {
            TRY(make_band_room(cells));
            enter_cell(cells, cell);
        }
    }
    return PPIC_OK;
}

ppic_status ppic_enter_graph_mixed(band *cells)
{
    const cell_graph *graph = cells->grid;
    for (int32_t cell = 0; cell < graph->owned_count; ++cell) {
        if (is_mixed(graph->fractions[cell])) {
            TRY(make_band_room(cells));
            enter_cell(cells, cell);
        }
    }
    return PPIC_OK;
}

static ppic_status measure_dilatations(band *cells, bool expands)
{
    const cell_graph *graph = cells->grid;
    for (size_t n = 0; n < cells->cell_count; ++n) {
        band_cell *entry = &cells->memory->cells.items[n];
        if (!entry->needs_dilatation) {
            continue;
        }
        double swept = 0.0, all = 0.0;
        FOR_EACH_LISTED (face, graph->cell_faces, entry->cell.number) {
            const double whole = graph->face_fluxes[*face] * graph->time_step;
            const double out = graph->owners[*face] == entry->cell.number ? whole : -whole;
            swept += *face >= graph->first_face && *face < graph->end_face ? out : 0.0;
            all += out;
        }
        entry->dilatation = swept / entry->cell.volume;
        entry->expansion = expands ? all / entry->cell.volume / graph->sweep_count : 0.0;
    }
    return PPIC_OK;
}

static ppic_status gather_nearby(const cell_graph *graph, int32_t centre, int32_t reach,
                                 bool with_ghosts)
{
    index_set *set = graph->room;
    set->count = 0;
    add_to_set(set, centre);
    for (int32_t layer = 0, n = 0; layer < reach; ++layer) {
        for (const int32_t end = set->count; n < end; ++n) {
            const int32_t *touching = NULL;
            int32_t count = 0;
            TRY(graph->list_touching(graph->grid, set->items[n], &touching, &count));
            for (int32_t k = 0; k < count; ++k) {
                if (with_ghosts || owns_cell(graph, touching[k])) {
                    add_to_set(set, touching[k]);
                }
            }
        }
    }
    return PPIC_OK;
}

/* The shortest ways from the centre, which is the first, that stay among the nearby cells. */
static void find_ways(const cell_graph *graph, nearby_cell *nearby, int32_t *queue)
{
    nearby[0].is_cut_off = false;
    queue[0] = 0;
    for (int32_t next = 0, end = 1; next < end; ++next) {
        const int32_t from = nearby[queue[next]].cell.number;
        FOR_EACH_LISTED (face, graph->cell_faces, from) {
            const bool is_forward = graph->owners[*face] == from;
            const int32_t to = is_forward ? graph->neighbours[*face] : graph->owners[*face];
            if (to == NOWHERE || !set_holds(graph->room, to)) {
                continue;
            }
            nearby_cell *reached = &nearby[graph->room->places[to]];
            if (reached->is_cut_off) {
                *reached = (nearby_cell){reached->cell, queue[next], false, is_forward, *face};
                queue[end++] = graph->room->places[to];
            }
        }
    }
}

static ppic_status list_nearby(band *cells, int32_t number, int32_t reach, bool with_ghosts)
{
    const cell_graph *graph = cells->grid;
    band_memory *memory = cells->memory;
    TRY(gather_nearby(graph, number, reach, with_ghosts));
    const size_t count = (size_t)graph->room->count;
    TRY(RESERVE(memory->nearby, count));
    TRY(RESERVE(memory->queue, count));
    for (size_t n = 0; n < count; ++n) {
        memory->nearby.items[n] =
            (nearby_cell){describe_graph_cell(graph, graph->room->items[n]), .is_cut_off = true};
    }
    find_ways(graph, memory->nearby.items, memory->queue.items);
    cells->nearby_count = count;
    cells->centre = 0;
    return PPIC_OK;
}

static ppic_status blame_cell(void *grid, int32_t number, ppic_status status)
{
    const cell_graph *graph = grid;
    return note_fault(graph->fault, number, NOWHERE, status);
}

band ppic_start_graph_band(cell_graph *graph, band_memory *memory)
{
    static const band_calls calls = {measure_dilatations, list_nearby, blame_cell};
    return (band){.memory = memory, .calls = &calls, .grid = graph};
}
