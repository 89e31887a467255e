/* The lists that the grids and the mixed cells both add to. */
#include "drops/census.h"

ppic_status ppic_add_node(census *job, int32_t first, int32_t length)
{
    TRY(job->node_count < INT32_MAX ? RESERVE(job->memory->nodes, job->node_count + 1)
                                    : PPIC_TOO_LARGE);
    const int32_t node = (int32_t)job->node_count++;
    job->memory->nodes.items[node] = (body_node){first, length, node, NOWHERE, false};
    return PPIC_OK;
}

ppic_status ppic_cross_face(census *job, int32_t node, const double centre[3],
                            const near_face *face, int32_t part)
{
    TRY(RESERVE(job->memory->crossings, job->crossing_count + 1));
    crossing *added = &job->memory->crossings.items[job->crossing_count++];
    *added = (crossing){.node = node, .cell = face->other, .part = part};
    for (int i = 0; i < 3; ++i) {
        added->way[i] = face->arms[0][i] - face->arms[1][i];
        added->place[i] = centre[i] + added->way[i];
        added->at[i] = centre[i] + face->arms[0][i];
    }
    return PPIC_OK;
}
