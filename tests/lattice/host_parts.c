/* A host's cells, shared out between two ranks. */
#include "lattice/host.h"
#include "support/team.h"

#include <math.h>
#include <string.h>

/* Layer 1 is the rank's own. The others touch the one before. */
static void add_mesh_layer(const host *whole, int layer, int *layers)
{
    bool is_reached[2 * HOST_CELLS] = {false};
    for (int32_t n = 0; n < 4 * whole->face_count; ++n) {
        const int32_t face = n / 2 % whole->face_count;
        const int32_t cell = (n % 2 == 0 ? whole->owners : whole->neighbours)[face];
        for (int32_t k = whole->starts[face]; cell >= 0 && k < whole->starts[face + 1]; ++k) {
            if (n < 2 * whole->face_count) {
                is_reached[whole->corners[k]] |= layers[cell] > 0;
            } else if (layers[cell] == 0 && is_reached[whole->corners[k]]) {
                layers[cell] = layer;
            }
        }
    }
}

/* Two of the widest leaves reach as far as a tree asks. */
static void add_tree_layer(const host *whole, int layer, int *layers)
{
    for (int32_t n = 0; n < whole->count; ++n) {
        for (int32_t k = 0; k < whole->count && layers[n] == 0; ++k) {
            bool is_near = layers[k] > 0 && layers[k] < layer;
            for (int i = 0; is_near && i < 3; ++i) {
                double gap = whole->centres[n][i] - whole->centres[k][i];
                gap -= i == 0 && whole->plan.ends == PPIC_SIDE_PERIODIC ? round(gap) : 0.0;
                is_near = fabs(gap) * whole->plan.side < 2.75;
            }
            layers[n] = is_near ? layer : 0;
        }
    }
}

static void copy_faces(const host *whole, const int32_t *numbers, bool is_backwards, host *part)
{
    part->point_count = whole->point_count;
    memcpy(part->points, whole->points, sizeof part->points);
    for (int32_t n = 0; n < whole->face_count; ++n) {
        const int32_t face = is_backwards ? whole->face_count - 1 - n : n;
        const int32_t owner = numbers[whole->owners[face]];
        const int32_t other = whole->neighbours[face] >= 0 ? numbers[whole->neighbours[face]] : -1;
        if (owner < 0 && other < 0) {
            continue;
        }
        const int32_t count = whole->starts[face + 1] - whole->starts[face];
        const int32_t next = part->face_count++;
        for (int32_t k = 0; k < count; ++k) {
            part->corners[part->starts[next] + k] =
                whole->corners[whole->starts[face] + (owner < 0 ? count - 1 - k : k)];
        }
        part->starts[next + 1] = part->starts[next] + count;
        part->owners[next] = owner < 0 ? other : owner;
        part->neighbours[next] = owner < 0 ? -1 : other;
        part->fluxes[next] = owner < 0 ? -whole->fluxes[face] : whole->fluxes[face];
    }
}

/* A tree's faces follow from its leaves. */
static void copy_tree_fluxes(const host *whole, host *part)
{
    for (int32_t n = 0; n < part->face_count; ++n) {
        for (int32_t k = 0; k < whole->face_count; ++k) {
            if (memcmp(&part->faces[n].box, &whole->faces[k].box, sizeof(ppic_box)) == 0) {
                part->fluxes[n] = whole->fluxes[k];
                break;
            }
        }
    }
}

static void copy_cell(const host *whole, int32_t cell, bool is_ghost, host *part)
{
    const int32_t next = part->count++;
    part->originals[next] = cell;
    part->leaves[next] = whole->leaves[cell];
    part->fields.fractions[next] = is_ghost ? signalling_nan() : whole->fields.fractions[cell];
    part->fields.values[next] = is_ghost ? signalling_nan() : whole->fields.values[cell];
    for (int k = 0; k < 9; ++k) {
        part->fields.moments[next][k] =
            is_ghost ? signalling_nan() : whole->fields.moments[cell][k];
    }
}

host *take_host_part(const host *whole, int rank)
{
    int layers[HOST_CELLS] = {0};
    int32_t numbers[HOST_CELLS] = {0};
    for (int32_t n = 0; n < whole->count; ++n) {
        layers[n] = (whole->centres[n][0] + 0.4 * whole->centres[n][1] > 0.68) == rank;
        numbers[n] = -1;
    }
    for (int layer = 2; layer <= 3; ++layer) {
        (whole->tree != NULL ? add_tree_layer : add_mesh_layer)(whole, layer, layers);
    }
    host *part = plan_host(whole->plan);
    for (int are_ghosts = 0; are_ghosts < 2; ++are_ghosts) {
        part->owned_count = part->count;
        for (int32_t n = 0; n < whole->count; ++n) {
            const int32_t cell = rank == 1 ? whole->count - 1 - n : n;
            if (layers[cell] > 0 && (layers[cell] > 1) == are_ghosts) {
                numbers[cell] = part->count;
                copy_cell(whole, cell, are_ghosts, part);
            }
        }
    }
    if (whole->mesh != NULL) {
        copy_faces(whole, numbers, rank == 1, part);
    }
    reopen_host(part);
    measure_host(part);
    if (whole->tree != NULL) {
        copy_tree_fluxes(whole, part);
    }
    part->flow.time_step = whole->flow.time_step;
    return part;
}

static ppic_status step_part(void *context, int rank, ppic_step_options options)
{
    host *part = ((host **)context)[rank];
    options.tracers = &part->tracer;
    options.moments = options.moments != NULL ? &part->moments : NULL;
    options.tension_field = part->options.tension_field;
    options.phase_change = part->options.phase_change;
    options.geometry = part->options.geometry;
    return try_host_step(part, &options);
}

static void copy_ghosts(void *context, ppic_halo *const *halos)
{
    host **parts = context;
    const ptrdiff_t width = halos[0]->width;
    for (int rank = 0; rank < 2; ++rank) {
        const host *own = parts[rank], *other = parts[1 - rank];
        int32_t places[HOST_CELLS];
        for (int32_t n = 0; n < other->owned_count; ++n) {
            places[other->originals[n]] = n;
        }
        for (int32_t n = own->owned_count; n < own->count; ++n) {
            memcpy(halos[rank]->values + n * width,
                   halos[1 - rank]->values + places[own->originals[n]] * width,
                   (size_t)width * sizeof(double));
        }
    }
}

void step_host_parts(host *parts[2])
{
    const ppic_step_options options = parts[0]->options;
    run_sound_team(&(team_plan){2, step_part, copy_ghosts, parts}, &options);
}
