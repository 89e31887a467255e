/* The mass of a staggered grid's momentum cells. Each is half of the two cells beside its face, so
 * the mean of their fluxes balances its change of mass. */
#include "block/step/block_step.h"

ppic_status ppic_find_mass_fluxes(block_step *job)
{
    const grid_view *grid = &job->view.grid;
    const step_buffers *buffers = &job->step.memory->buffers;
    memset(buffers->liquid.items, 0, job->step.face_count * sizeof(double));
    if (job->step.time_step == 0.0) {
        return PPIC_OK;
    }
    job->view.time_step = job->step.time_step;
    for (int axis = 0; axis < 3 && job->step.ranks.status == PPIC_OK; ++axis) {
        if (grid->flat[axis]) {
            continue;
        }
        const ppic_field liquids = view_own(job, buffers->fluxes.items, axis);
        const ppic_field masses = view_own(job, buffers->liquid.items, axis);
        const cell_range faces = face_range(grid, axis);
        FOR_EACH_CELL (face, faces) {
            const double whole = face_area(grid, axis, face) * face_travel(&job->view, axis, face);
            const double liquid = *field_at(&liquids, face);
            *field_at(&masses, face) =
                job->fields.liquid_density * liquid + job->fields.gas_density * (whole - liquid);
        }
    }
    return ppic_share_faces(job, buffers->liquid.items);
}

/* A solid half does not count. */
static double find_density(const block_step *job, int axis, const int32_t face[3])
{
    double liquid = 0.0, whole = DBL_MIN;
    for (int side = 0; side < 2; ++side) {
        int32_t cell[3];
        shift_cell(face, axis, -side, cell);
        if (!is_solid(&job->view.grid, cell)) {
            const double volume = cell_volume(&job->view.grid, cell);
            liquid += *field_at(&job->view.fraction, cell) * volume;
            whole += volume;
        }
    }
    const double share = clamp(liquid / whole, 0.0, 1.0);
    return share * job->fields.liquid_density + (1.0 - share) * job->fields.gas_density;
}

static void write_mass_fluxes(const block_step *job, int a, int b)
{
    const ppic_field masses = view_own(job, job->step.memory->buffers.liquid.items, b);
    cell_range sides = find_written_faces(job, a);
    sides.hi[b] += find_written_faces(job, b).hi[b] - job->view.grid.cells.hi[b];
    FOR_EACH_CELL (side, sides) {
        const double *mass = field_at(&masses, side);
        *field_at(&job->fields.mass_flux[a][b], side) = 0.5 * (mass[-masses.stride[a]] + mass[0]);
    }
}

void ppic_write_staggered(const block_step *job)
{
    for (int a = 0; a < 3; ++a) {
        if (job->fields.density[a].data != NULL) {
            const cell_range faces = find_written_faces(job, a);
            FOR_EACH_CELL (face, faces) {
                *field_at(&job->fields.density[a], face) = find_density(job, a, face);
            }
        }
        for (int b = 0; b < 3; ++b) {
            if (job->fields.mass_flux[a][b].data != NULL) {
                write_mass_fluxes(job, a, b);
            }
        }
    }
}
