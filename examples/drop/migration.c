#include "migration.h"

#include "common/program.h"
#include "record.h"
#include "theory.h"

/* It jumps at the periodic side, which the drop never nears. */
static ppic_field create_tension(const unit_grid *grid)
{
    const ppic_field tension = create_field(grid);
    const int n = grid->cells;
    for (int index = 0; index < n * n * n; ++index) {
        const int k = index / (n * n);
        *value_at(&tension, index % n, index / n % n, k) =
            TENSION + TENSION_GRADIENT * ((k + 0.5) / n - 0.5);
    }
    return tension;
}

typedef struct drop_sums {
    double volume, height; /* Of the liquid's centroid. */
    double force;          /* Along z. */
} drop_sums;

static drop_sums sum_drop(const liquid_state *liquid)
{
    const int n = liquid->grid->cells;
    const double cell_volume = 1.0 / ((double)n * n * n);
    drop_sums sums = {0.0, 0.0, 0.0};
    for (int k = 0; k < n; ++k) {
        for (int row = 0; row < n * n; ++row) {
            const double volume = cell_volume * *value_at(&liquid->fraction, row % n, row / n, k);
            sums.volume += volume;
            sums.height += volume * (k + 0.5) / n;
            sums.force += cell_volume * *value_at(&liquid->force[2], row % n, row / n, k);
        }
    }
    sums.height /= sums.volume;
    return sums;
}

void migrate_drop(const flow_case *setup, fluid_state *fluid, liquid_state *liquid,
                  const char *history_path)
{
    /* Ripples relax at a rate of tension k / (4 viscosity), so this is stable down to two cells. */
    const double longest_step = setup->viscosity * setup->cell / TENSION;
    const int half = (int)ceil(0.5 * setup->duration / longest_step);
    const double step = 0.5 * setup->duration / half, theory = predict_migration(setup);
    FILE *history = history_path != NULL ? fopen(history_path, "w") : NULL;
    check(history_path == NULL || history != NULL ? PPIC_OK : PPIC_WRITE_FAILED,
          "open the history");
    if (history != NULL) {
        fputs("# time speed speed_theory\n", history);
    }
    liquid->tension = create_tension(liquid->grid);
    move_liquid(liquid, fluid->velocity, 0.0);
    const drop_sums first = sum_drop(liquid);
    drop_sums middle = first, last = first;
    double net_force = 0.0;
    for (int n = 1; n <= 2 * half; ++n) {
        const double height = last.height;
        settle_fluid(fluid, liquid->force);
        move_liquid(liquid, fluid->velocity, step);
        last = sum_drop(liquid);
        middle = n == half ? last : middle;
        net_force = fmax(net_force, fabs(last.force));
        if (history != NULL) {
            fprintf(history, "%.6e %.9e %.9e\n", n * step, (last.height - height) / step, theory);
        }
    }
    /* Over the second half, when the shape has settled. */
    print_comparison("speed", (last.height - middle.height) / (half * step), theory);
    /* Over either of the two terms that should cancel. */
    print_result("net_force", net_force * setup->radius / (2.0 * TENSION_GRADIENT * first.volume));
    print_result("volume_drift", fabs((last.volume + liquid->removed_volume) / first.volume - 1.0));
    destroy_field(liquid->grid, &liquid->tension);
    liquid->tension.data = NULL;
    if (history != NULL) {
        const int failed = ferror(history);
        check(fclose(history) == 0 && !failed ? PPIC_OK : PPIC_WRITE_FAILED, "write the history");
    }
}
