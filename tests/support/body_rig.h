/* A moment rig whose steps find its bodies. */
#ifndef PPIC_TESTS_BODY_RIG_H
#define PPIC_TESTS_BODY_RIG_H

#include "support/body_lists.h"
#include "support/moment_rig.h"

typedef struct body_rig {
    step_rig *steps;
    ppic_field labels[2];
    body_lists found;
    const ppic_body *list; /* The first rank's. */
} body_rig;

/* It is empty, at rest, and asks for drops. */
body_rig *create_body_rig(rig_plan plan, bool has_moments);
void destroy_body_rig(body_rig *rig);

/* It must overlap none that is there. A body of gas is taken from the liquid. */
void add_rig_body(body_rig *rig, rig_body body);

/* In a step of no length. Returns their count. */
int find_rig_bodies(body_rig *rig, bool of_gas);

/* Asserts that these cuts change neither the labels nor the list, and that the ranks' lists have
 * the same bits. */
void assert_cuts_change_nothing(body_rig *rig, int32_t x, int32_t y, int32_t z);

#endif
