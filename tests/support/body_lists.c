#include "support/body_lists.h"

#include "support/testing.h"

#include <string.h>

ppic_bodies *ask_for_bodies(body_lists *found, bool of_gas, const ppic_field labels[2])
{
    for (int rank = 0; rank < MOST_RANKS; rank++) {
        ppic_bodies *bodies = &found->bodies[rank];
        *bodies = (ppic_bodies){of_gas, MOST_BODIES, -1, .list = found->lists[rank],
                                .amounts = found->amounts[rank]};
        if (labels != NULL) {
            memcpy(bodies->labels, labels, sizeof bodies->labels);
        }
    }
    return found->bodies;
}

void set_choice(body_lists *found, int (*choose)(const ppic_body *, const double *, void *))
{
    for (int rank = 0; rank < MOST_RANKS; rank++) {
        found->bodies[rank].choose = choose;
    }
}

void assert_same_bodies(const ppic_bodies *one, const ppic_bodies *other, double unit)
{
    assert_int_equal(one->count, other->count);
    for (int n = 0; n < one->count && n < one->capacity; n++) {
        const ppic_body *first = &one->list[n], *second = &other->list[n];
        assert_near(first->volume, second->volume, 1e-12 * first->volume);
        assert_near(first->area, second->area, 1e-10 * first->area);
        assert_memory_equal(first->wraps, second->wraps, sizeof first->wraps);
        for (int k = 0; k < 6; k++) {
            assert_near(first->centroid[k / 2], second->centroid[k / 2], 1e-11 * unit);
            assert_near(first->second_moments[k], second->second_moments[k],
                        1e-11 * first->volume * unit * unit);
        }
    }
}
