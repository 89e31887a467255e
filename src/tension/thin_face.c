/* With two surfaces A and B near a face, each with its own fraction c, the force is
 *
 *     kappa_A grad c_A + kappa_B grad c_B
 *         = (kappa_A + kappa_B) / 2 grad f + (kappa_A - kappa_B) grad s,
 *
 * where s = (c_A - c_B) / 2 says on which side of the film a cell lies. */
#include "tension/thin.h"

#include <math.h>

/* The lone patches of two cells are a film's two surfaces if their cosine is below this. */
#define OPPOSITE_COSINE (-0.3)

typedef struct face_side {
    const thin_cell *thin; /* NULL unless it has a patch. */
    bool is_of_gas;        /* Its contents. */
    double fraction;
    const cell_patch *patches[2]; /* On A and on B, or NULL. */
} face_side;

static face_side view_side(const whole_step *step, int32_t number)
{
    const held_store *store = &step->memory->held;
    const held_cell *cell = find_held_cell(store, number);
    face_side side = {NULL, false, step->held.fractions[number], {NULL, NULL}};
    if (cell != NULL &&
        store->buffers.thin.items[cell - store->buffers.cells.items].patch_count > 0) {
        side.thin = &store->buffers.thin.items[cell - store->buffers.cells.items];
        side.is_of_gas = cell->held.is_gas;
    }
    return side;
}

static bool is_oriented(const thin_cell *thin)
{
    return thin != NULL && !thin->is_round;
}

/* A is the surface that faces as the reference does. */
static void sort_patches(const double reference[3], bool has_pair, face_side *side)
{
    const thin_cell *thin = side->thin;
    if (thin == NULL) {
        return;
    }
    const double first = dot(reference, thin->patches[0].normal);
    if (thin->patch_count == 2) {
        const int on_a = dot(reference, thin->patches[1].normal) > first;
        side->patches[0] = &thin->patches[on_a];
        side->patches[1] = &thin->patches[1 - on_a];
    } else {
        side->patches[first < (has_pair ? 0.0 : OPPOSITE_COSINE)] = thin->patches;
    }
}

/* False if the face has just one surface near it. */
static bool find_film(const tension_face *face, face_side sides[2], bool *is_of_gas)
{
    const bool has_pairs[2] = {sides[0].thin != NULL && sides[0].thin->patch_count == 2,
                               sides[1].thin != NULL && sides[1].thin->patch_count == 2};
    const int lead = has_pairs[1] || sides[0].thin == NULL;
    for (int n = 0; n < 2; ++n) {
        sort_patches(sides[lead].thin->patches[0].normal, has_pairs[lead], &sides[n]);
    }
    *is_of_gas = sides[lead].is_of_gas;
    if (has_pairs[lead] || sides[1].patches[1] == NULL) {
        return has_pairs[lead];
    }
    const cell_patch *a = sides[0].patches[0], *b = sides[1].patches[1];
    double parting = 0.0;
    for (int i = 0; i < 3; ++i) {
        parting += (face->arms[0][i] - face->arms[1][i] + b->centre[i] - a->centre[i]) *
                   (b->normal[i] - a->normal[i]);
    }
    *is_of_gas = parting < 0.0;
    return true;
}

static bool has_both_surfaces(const face_side *side)
{
    return side->patches[0] != NULL && side->patches[1] != NULL;
}

static double find_side(const tension_face *face, const face_side sides[2], int n, bool is_of_gas)
{
    const face_side *own = &sides[n], *other = &sides[1 - n];
    const double lone = 0.5 * (own->fraction - (is_of_gas ? 0.0 : 1.0));
    if (has_both_surfaces(own)) {
        return own->patches[0] == own->thin->patches ? own->thin->side : -own->thin->side;
    }
    if (own->thin != NULL || !has_both_surfaces(other)) {
        return own->patches[0] != NULL ? lone : -lone;
    }
    /* The cell is pure or has a speck, and the face lies all on one side of the other's film. */
    double way[3];
    subtract(face->arms[1 - n], other->thin->centre, way);
    return dot(way, other->patches[0]->normal) > dot(way, other->patches[1]->normal) ? -fabs(lone)
                                                                                     : fabs(lone);
}

static double find_curvature(const face_side sides[2], int surface)
{
    double curvatures[2] = {0.0, 0.0}, areas[2] = {0.0, 0.0};
    for (int n = 0; n < 2; ++n) {
        const cell_patch *patch = sides[n].patches[surface];
        if (patch != NULL) {
            curvatures[n] = sides[n].thin->bends.curvatures[patch - sides[n].thin->patches];
            areas[n] = patch->area;
        }
    }
    return face_curvature(curvatures, areas);
}

void ppic_add_thin_force(const whole_step *step, const tension_face *face, double *force)
{
    face_side sides[2] = {view_side(step, face->cells[0]), view_side(step, face->cells[1])};
    const double tension = face->tension;
    double smallness = 0.0, small_sum = 0.0, small_weight = 0.0, film_share = 0.0, pull = 0.0;
    const bool has_normal = is_oriented(sides[0].thin) || is_oriented(sides[1].thin);
    for (int n = 0; n < 2; ++n) {
        const thin_cell *thin = sides[n].thin;
        pull += thin != NULL ? 0.5 * dot(thin->pull, face->normal) : 0.0;
        if (has_normal && !is_oriented(thin)) {
            sides[n].thin = NULL;
        } else if (thin != NULL) {
            film_share = larger(film_share, thin->bends.film_share);
            smallness = larger(smallness, thin->bends.smallness);
            small_sum += thin->bends.smallness * thin->bends.small_curvature;
            small_weight += thin->bends.smallness;
        }
    }
    if (smallness > 0.0) {
        const double jump = small_sum / small_weight * (sides[1].fraction - sides[0].fraction);
        *force += smallness * (tension * jump / face->distance - *force);
    }
    if (film_share > 0.0) {
        bool is_of_gas = false;
        const bool is_film = find_film(face, sides, &is_of_gas);
        const double a = find_curvature(sides, 0), b = is_film ? find_curvature(sides, 1) : a;
        double jump = 0.5 * (a + b) * (sides[1].fraction - sides[0].fraction);
        if (is_film) {
            jump += (a - b) *
                    (find_side(face, sides, 1, is_of_gas) - find_side(face, sides, 0, is_of_gas));
        }
        *force += film_share * (tension * jump / face->distance - *force);
    }
    if (pull != 0.0) {
        *force += tension * pull;
    }
}
