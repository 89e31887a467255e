/* Places a paraboloid so that it fills 30% of a cube, then measures the cut. */
#include <ppic.h>
#include <stdio.h>

int main(void)
{
    const ppic_box cell = {{0, 0, 0}, {1, 1, 1}};
    const double point[3] = {0.5, 0.5, 0.5}, normal[3] = {1, 2, 3}, curvatures[2] = {0.5, 0.5};
    ppic_paraboloid surface;
    ppic_moments liquid;
    ppic_patch patch;

    ppic_status status = ppic_paraboloid_from_curvatures(point, normal, NULL, curvatures, &surface);
    status = status ? status : ppic_match_box_volume(&cell, 0.3, NULL, &surface);
    status = status ? status : ppic_clip_box(&cell, &surface, &liquid);
    status = status ? status : ppic_integrate_box_patch(&cell, &surface, &patch);
    if (status != PPIC_OK) {
        fprintf(stderr, "%s\n", ppic_status_message(status));
        return 1;
    }
    printf("volume = %.12f\n", liquid.volume);
    printf("centroid_z = %.12f\n", liquid.first[2] / liquid.volume);
    printf("area = %.12f\n", patch.area);
    printf("curvature = %.12f\n", patch.curvature_integral / patch.area);
    return 0;
}
