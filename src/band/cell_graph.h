/* Cells that are joined by a list of faces, as the band sees a mesh or a tree. */
#ifndef PPIC_BAND_CELL_GRAPH_H
#define PPIC_BAND_CELL_GRAPH_H

#include "band/band.h"

typedef struct cell_graph {
    int32_t cell_count, owned_count, face_count;
    const int32_t *owners, *neighbours; /* Either may be NOWHERE. A flux leaves the owner. */
    adjacency cell_faces;
    const double *volumes;
    int32_t *fault;  /* The cell and the face. */
    index_set *room; /* For any set of cells. */

    void *grid;
    /* The cells that share a point with one. The list lasts until the next call. */
    ppic_status (*list_touching)(void *grid, int32_t cell, const int32_t **cells, int32_t *count);
    /* From the centres of a face's owner and neighbour to its own. */
    void (*find_arms)(const void *grid, int32_t face, double arms[2][3]);
    /* What a gradient across a face divides by. */
    double (*find_distance)(const void *grid, int32_t face);
    void (*find_normal)(const void *grid, int32_t face, double normal[3]); /* Of unit length. */
    void (*find_centre)(const void *grid, int32_t cell, double centre[3]);
    /* Returns the area. `half` is of the widths of a box's face, and 0 for any other. */
    double (*measure_face)(const void *grid, int32_t face, double half[3], int32_t *triangle_count);

    /* The sweep in hand. */
    double *fractions;
    const double *face_fluxes;
    double time_step;
    int32_t first_face, end_face, sweep_count;
    const bool *was_liquid; /* Of each owned cell, if there are several sweeps. */
} cell_graph;

/* Fills lists that have room, and whose starts are 0. */
void ppic_list_cell_faces(const int32_t *owners, const int32_t *neighbours, int32_t face_count,
                          int32_t cell_count, const adjacency *lists);

band ppic_start_graph_band(cell_graph *graph, band_memory *memory);

/* Replaces the band by the sweep's faces that change a cell. `liquid` is their fluxes, by face. */
ppic_status ppic_fill_graph_band(band *cells, const double *liquid);

/* Adds the owned mixed cells to an open band. */
ppic_status ppic_enter_graph_mixed(band *cells);

static inline bool owns_cell(const cell_graph *graph, int32_t cell)
{
    return cell >= 0 && cell < graph->owned_count;
}

static inline grid_cell describe_graph_cell(const cell_graph *graph, int32_t cell)
{
    return (grid_cell){cell, owns_cell(graph, cell), &graph->fractions[cell], graph->volumes[cell]};
}

static inline bool owns_face(const cell_graph *graph, int32_t face)
{
    return owns_cell(graph, graph->owners[face]) || owns_cell(graph, graph->neighbours[face]);
}

/* Returns the status, and notes the place unless that is PPIC_OK. */
static inline ppic_status note_fault(int32_t fault[2], int32_t cell, int32_t face,
                                     ppic_status status)
{
    if (status != PPIC_OK) {
        fault[0] = cell;
        fault[1] = face;
    }
    return status;
}

#endif
