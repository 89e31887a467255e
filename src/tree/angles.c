#include "tree/angles.h"

#include "reconstruct/contact_line.h"
#include "tree/faces.h"
#include "tree/sites.h"

/* -1 for an inner face, or 2 axis + 1 on the high side, or 2 axis. */
static int find_side(const ppic_tree *tree, int32_t face)
{
    const int side = tree->memory.neighbours.items[face] == NOWHERE;
    return side == 1 || tree->memory.owners.items[face] == NOWHERE
               ? 2 * find_face_axis(tree, face) + side
               : -1;
}

/* Of an outer face that has none of its own. It is 0 unless that is wetted. */
static double find_usual_angle(const ppic_tree *tree, int32_t face, int side)
{
    return ppic_is_on_solid(tree, face) ? RIGHT_ANGLE : tree->layout.angles[side / 2][side % 2];
}

static double find_leaf_angle(const ppic_tree *tree, int32_t leaf, int side)
{
    const adjacency faces = {tree->memory.face_starts.items, tree->memory.faces.items};
    FOR_EACH_LISTED (face, faces, leaf) {
        if (find_side(tree, *face) == side) {
            const double angle = tree->memory.angles.items[*face];
            return angle != 0.0 ? angle : find_usual_angle(tree, *face, side);
        }
    }
    return RIGHT_ANGLE;
}

double ppic_find_side_angle(const ppic_tree *tree, const ppic_leaf *place, int axis, int side)
{
    const int32_t cover = ppic_find_cover(tree, place);
    if (cover == NOWHERE) {
        return RIGHT_ANGLE;
    }
    if (cover < tree->layout.leaf_count) {
        return find_leaf_angle(tree, cover, 2 * axis + side);
    }
    double sum = 0.0;
    for (int n = 0; n < count_children(tree); ++n) {
        const ppic_leaf child = find_child(place, n);
        sum += child.index[axis] % 2 == side ? ppic_find_side_angle(tree, &child, axis, side) : 0.0;
    }
    return 2.0 * sum / count_children(tree);
}

static ppic_status check_angles(ppic_tree *tree, const double *angles)
{
    for (int32_t face = 0; face < tree->axis_starts[3]; ++face) {
        const int side = find_side(tree, face);
        if (side >= 0 && magnitude_bits(angles[face]) != 0U) {
            TRY(note_fault(tree->fault, NOWHERE, face,
                           find_usual_angle(tree, face, side) != 0.0
                               ? ppic_validate_angle(angles[face])
                               : PPIC_UNUSED_ANGLE));
        }
    }
    return PPIC_OK;
}

ppic_status ppic_tree_set_contact_angles(ppic_tree *tree, const double *angles)
{
    TRY(open_tree(tree));
    bool has_changed = tree->has_face_angles != (angles != NULL);
    if (angles != NULL) {
        TRY(check_angles(tree, angles));
        TRY(RESERVE_EXACTLY(tree->memory.angles, (size_t)tree->axis_starts[3] + 1));
        TRY(RESERVE_EXACTLY(tree->memory.window_angles, 3 * (size_t)WINDOW_FACES));
        double *kept = tree->memory.angles.items;
        for (int32_t face = 0; face < tree->axis_starts[3]; ++face) {
            if (find_side(tree, face) >= 0) {
                has_changed = has_changed || kept[face] != angles[face];
                kept[face] = angles[face];
            }
        }
    }
    tree->has_face_angles = angles != NULL;
    tree->has_interfaces = tree->has_interfaces && !has_changed;
    return PPIC_OK;
}
