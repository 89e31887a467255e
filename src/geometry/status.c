#include "ppic.h"

static const char *const messages[] = {
    [PPIC_OK] = "No error.",
    [PPIC_NULL_POINTER] = "A required pointer is NULL.",
    [PPIC_NOT_FINITE] = "A number is NaN or infinite.",
    [PPIC_OUT_OF_RANGE] = "A number is too large, or has a sign that it cannot have.",
    [PPIC_BAD_COUNT] = "A count is negative or too small.",
    [PPIC_BAD_INDEX] = "An index lies outside its array or block.",
    [PPIC_BAD_OPTION] = "An option is unknown, or a reserved field is not zero.",
    [PPIC_BAD_FRACTION] = "A volume fraction lies outside [0, 1] by more than rounding.",
    [PPIC_BAD_AXES] = "The axes are not orthonormal and right-handed.",
    [PPIC_ZERO_NORMAL] = "A normal or direction has no length.",
    [PPIC_INVERTED_BOX] = "A box's high corner lies below its low corner.",
    [PPIC_OPEN_POLYHEDRON] = "The polyhedron is open: an edge has no partner running back.",
    [PPIC_INVERTED_POLYHEDRON] = "The polyhedron is inside out: its faces run clockwise.",
    [PPIC_ZERO_VOLUME] = "The cell has no volume, so it has no volume fraction.",
    [PPIC_UNORDERED_NODES] = "The node coordinates do not increase.",
    [PPIC_TOO_FEW_GHOSTS] = "The call reads more ghost layers than the block has.",
    [PPIC_CFL_EXCEEDED] = "The time step is beyond the scheme's CFL limit.",
    [PPIC_NOT_MIXED] = "The cell has no interface: it holds one phase, or none is stored for it.",
    [PPIC_MISSING_STAGE] = "The workspace lacks the result of an earlier stage.",
    [PPIC_TOO_LARGE] = "A size would overflow an index.",
    [PPIC_BUFFER_TOO_SMALL] = "The output array is too small for the result.",
    [PPIC_OUT_OF_MEMORY] = "An allocation failed.",
    [PPIC_WRITE_FAILED] = "A file could not be opened or written.",
    [PPIC_CALLBACK_FAILED] = "The caller's function reported a failure.",
    [PPIC_FLOW_THROUGH_WALL] = "The velocity across a wall is not zero.",
    [PPIC_NOT_CONTIGUOUS] = "The array is a section with gaps, so it cannot be borrowed.",
    [PPIC_CROSSES_AXIS] = "A cell of an axisymmetric grid reaches across the axis.",
    [PPIC_NOT_ONE_LAYER] = "The cells are not the flat layer or the wedge that the host states.",
    [PPIC_STALE_INTERFACE] = "A fraction has changed since the last reconstruction.",
    [PPIC_SHARED_ARRAY] = "An output shares its array with another output, or with an input.",
    [PPIC_MISPLACED_EDGE] = "An edge of the boundary lies inside the fluid: check its face index.",
    [PPIC_UNUSED_ANGLE] = "A contact angle is given for a side that is not a wetted wall.",
    [PPIC_GHOSTS_NOT_FILLED] = "A side or a ghost is the host's, but no exchange has filled it.",
    [PPIC_OTHER_RANK_FAILED] = "The step failed on another rank, whose status names the cause.",
    [PPIC_RANKS_DISAGREE] = "The ranks differ in their time step, options or outputs.",
    [PPIC_BAD_LEAVES] = "The tree's leaves overlap, or leave a gap.",
    [PPIC_OPEN_SURFACE] = "The surface is open: an odd number of triangles meet at an edge.",
    [PPIC_TANGLED_SURFACE] = "The surface passes through itself, and is partly inside out.",
    [PPIC_NESTED_SOLIDS] = "A shell inside a solid faces the same way: turn it over, or remove it.",
    [PPIC_EMPTY_SURFACE] = "The surface encloses no volume.",
    [PPIC_TOO_MANY_TRIANGLES] = "There are over 10 million triangles, or too many in one place.",
};

const char *ppic_status_message(ppic_status status)
{
    return (size_t)status < sizeof messages / sizeof messages[0] ? messages[status]
                                                                 : "Unknown status.";
}
