#define _XOPEN_SOURCE 700

#include "geometry/triangles.h"
#include "support/moment_rig.h"
#include "support/random.h"
#include "support/ring_grid.h"
#include "support/sample_grid.h"
#include "support/specimens.h"
#include "support/testing.h"
#include "support/watched_heap.h"

#include <locale.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#ifndef TEST_LOCALES
#define TEST_LOCALES "locales"
#endif

static const ppic_paraboloid dome = {
    .axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, .a = 0.5, .b = 0.25};

/* The text lasts until the next call. */
static const char *read_file(const char *path)
{
    static char text[1 << 22];
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    return text;
}

enum { MOST_NUMBERS = 100000 };

static size_t read_array(const char *text, const char *name, double numbers[MOST_NUMBERS])
{
    char label[64];
    snprintf(label, sizeof label, "Name=\"%s\"", name);
    const char *next = strstr(text, label);
    assert_non_null(next);
    next = strchr(next, '>') + 1;
    size_t count = 0;
    for (char *end = NULL; count < MOST_NUMBERS; next = end, ++count) {
        numbers[count] = strtod(next, &end);
        if (end == next) {
            break;
        }
    }
    assert_memory_equal(next, "\n</DataArray>", 13);
    return count;
}

static uint64_t read_little_endian(const char *bytes, size_t size)
{
    uint64_t bits = 0;
    for (size_t n = 0; n < size; ++n) {
        bits |= (uint64_t)(unsigned char)bytes[n] << (8 * n);
    }
    return bits;
}

/* Follows the array's own type and offset, as any reader of the format would. */
static size_t read_binary_array(const char *text, const char *name, double numbers[MOST_NUMBERS])
{
    char label[64];
    snprintf(label, sizeof label, "Name=\"%s\" type=\"", name);
    const char *type = strstr(text, label);
    assert_non_null(type);
    type += strlen(label);
    const size_t size = strtoul(type + strcspn(type, "0123456789"), NULL, 10) / 8;
    const char *data = strstr(text, "encoding=\"raw\">\n_") + strlen("encoding=\"raw\">\n_") +
                       strtoul(strstr(type, "offset=\"") + strlen("offset=\""), NULL, 10);
    const size_t count = (size_t)read_little_endian(data, 8) / size;
    assert_true(count <= MOST_NUMBERS);
    for (size_t n = 0; n < count; ++n) {
        const uint64_t bits = read_little_endian(data + 8 + n * size, size);
        const uint32_t word = (uint32_t)bits;
        float single = 0.0F;
        if (type[0] == 'I') {
            const double range = ldexp(1.0, 8 * (int)size);
            numbers[n] = (double)bits - ((double)bits >= 0.5 * range ? range : 0.0);
        } else if (size == 4) {
            memcpy(&single, &word, sizeof single);
            numbers[n] = single;
        } else {
            memcpy(&numbers[n], &bits, sizeof bits);
        }
    }
    return count;
}

static ppic_vtk *create_dome(void)
{
    ppic_vtk *vtk = NULL;
    assert_int_equal(ppic_vtk_create(4, &vtk), PPIC_OK);
    assert_int_equal(ppic_vtk_add_patch(vtk, find_specimen("cube"), &dome, 1.5), PPIC_OK);
    return vtk;
}

static void a_sphere_is_written_with_its_volume_and_curvature(void **state)
{
    (void)state;
    static double points[MOST_NUMBERS];
    static double corners[MOST_NUMBERS];
    static double values[MOST_NUMBERS];
    const double radius = 0.3;
    sample_grid *grid = create_sample_cube(12);
    fill_sample_sphere(grid, radius);
    ppic_vtk *vtk = NULL;
    assert_int_equal(ppic_vtk_create(3, &vtk), PPIC_OK);
    assert_int_equal(ppic_vtk_add_block(vtk, grid->workspace, &grid->block), PPIC_MISSING_STAGE);
    const size_t mixed = summarise_reconstruction(grid, PPIC_REFINED, 0, 2.0 / radius).count;
    assert_int_equal(ppic_vtk_add_block(vtk, grid->workspace, &grid->block), PPIC_OK);
    assert_int_equal(ppic_vtk_write(vtk, "sphere.vtp"), PPIC_OK);
    ppic_vtk_destroy(vtk);
    destroy_sample_grid(grid);

    const char *text = read_file("sphere.vtp");
    const size_t point_count = read_array(text, "points", points) / 3;
    const size_t count = read_array(text, "connectivity", corners) / 3;
    char header[128];
    snprintf(header, sizeof header, "NumberOfPoints=\"%zu\" NumberOfPolys=\"%zu\"", point_count,
             count);
    assert_non_null(strstr(text, header));
    assert_true((double)point_count < 1.1 * (double)count);
    assert_int_equal(read_array(text, "offsets", values), count);
    assert_true(values[count - 1] == 3.0 * (double)count);
    assert_int_equal(read_array(text, "patch", values), count);
    assert_true(values[count - 1] == (double)mixed - 1.0);
    assert_int_equal(read_array(text, "curvature", values), count);
    static double normals[MOST_NUMBERS];
    const double centre[3] = {0.052 * radius, -0.028 * radius, 0.012 * radius};
    assert_int_equal(read_array(text, "normals", normals), 3 * point_count);
    for (size_t n = 0; n < 3 * point_count; ++n) {
        assert_near(normals[n], (points[n] - centre[n % 3]) / radius, 0.02);
    }
    double volume = 0.0;
    for (size_t n = 0; n < count; ++n) {
        const double *p = points + 3 * (size_t)corners[3 * n];
        double normal[3];
        find_triangle_normal(p, points + 3 * (size_t)corners[3 * n + 1],
                             points + 3 * (size_t)corners[3 * n + 2], normal);
        volume += dot(normal, p) / 6.0;
        assert_near(values[n] * radius, 2.0, 0.2);
    }
    assert_near(volume / (4.0 / 3.0 * acos(-1.0) * radius * radius * radius), 1.0, 0.01);
}

/* A drop, a lone speck that no paraboloid fits, and then one patch of a mesh. */
static void rings_are_written_as_the_surface_that_they_sweep(void **state)
{
    (void)state;
    static double points[MOST_NUMBERS], normals[MOST_NUMBERS], corners[MOST_NUMBERS];
    for (int axis = PPIC_ABOUT_X; axis <= PPIC_ABOUT_Y; ++axis) {
        const double radius = 0.3;
        ring_grid *grid = create_ring_grid((ppic_axisymmetry)axis, 16, 0.0);
        ppic_vtk *vtk = NULL;
        fill_ring_body(grid, (ring_body){{0.513, 0.0}, {radius, radius}});
        assert_int_equal(ppic_reconstruct(grid->workspace, &grid->block, &grid->fraction, NULL),
                         PPIC_OK);
        assert_int_equal(ppic_vtk_create(2, &vtk), PPIC_OK);
        assert_int_equal(ppic_vtk_add_block(vtk, grid->workspace, &grid->block), PPIC_OK);
        assert_int_equal(ppic_vtk_write(vtk, "rings.vtp"), PPIC_OK);
        ppic_vtk_destroy(vtk);

        const char *text = read_file("rings.vtp");
        const size_t number_count = read_array(text, "points", points);
        assert_int_equal(read_array(text, "normals", normals), number_count);
        for (size_t n = 0; n < number_count; ++n) {
            points[n] -= (int)(n % 3) == grid->axial ? 0.513 : 0.0;
            assert_near(normals[n], points[n] / radius, 0.01);
        }
        double volume = 0.0;
        for (size_t n = read_array(text, "connectivity", corners); n > 0; n -= 3) {
            const double *p = points + 3 * (size_t)corners[n - 3];
            double normal[3];
            find_triangle_normal(p, points + 3 * (size_t)corners[n - 2],
                                 points + 3 * (size_t)corners[n - 1], normal);
            volume += dot(normal, p) / 6.0;
        }
        assert_near(volume / ring_liquid(grid), 1.0, 0.005);
        destroy_ring_grid(grid);
    }
}

static void each_triangle_names_its_cell_and_binary_holds_what_text_does(void **state)
{
    (void)state;
    static double text[MOST_NUMBERS];
    static double binary[MOST_NUMBERS];
    static double cells[MOST_NUMBERS];
    sample_grid *grid = create_sample_cube(12);
    fill_sample_sphere(grid, 0.2);
    const int32_t *lo = grid->block.lo;
    *sample_at(&grid->fraction, (int32_t[3]){lo[0], lo[1] + 1, lo[2] + 2}) = 0.3;
    assert_int_equal(ppic_reconstruct(grid->workspace, &grid->block, &grid->fraction, NULL),
                     PPIC_OK);
    ppic_polyhedron numbered = *find_specimen("cube");
    numbered.cell_index = -70000;
    ppic_vtk *vtk = NULL;
    assert_int_equal(ppic_vtk_create(2, &vtk), PPIC_OK);
    assert_int_equal(ppic_vtk_add_block(vtk, grid->workspace, &grid->block), PPIC_OK);
    assert_int_equal(ppic_vtk_add_patch(vtk, &numbered, &dome, 1.5), PPIC_OK);
    assert_int_equal(ppic_vtk_write(vtk, "text.vtp"), PPIC_OK);
    assert_int_equal(ppic_vtk_write_binary(vtk, "binary.vtp"), PPIC_OK);
    ppic_vtk_destroy(vtk);

    const char *const names[] = {"normals",   "points", "connectivity", "offsets",
                                 "curvature", "patch",  "cell",         "fell_back"};
    size_t count = 0;
    for (int array = 0; array < 8; ++array) {
        count = read_array(read_file("text.vtp"), names[array], text);
        assert_int_equal(read_binary_array(read_file("binary.vtp"), names[array], binary), count);
        for (size_t n = 0; n < count; ++n) {
            assert_near(binary[n], text[n], array == 0 ? 1e-6 : 0.0);
        }
    }
    assert_int_equal(read_array(read_file("text.vtp"), "cell", cells), 3 * count);
    size_t tallies[3] = {0, 0, 0};
    for (size_t n = 0; n < count; ++n) {
        const double *at = cells + 3 * n;
        const int32_t cell[3] = {(int32_t)at[0], (int32_t)at[1], (int32_t)at[2]};
        ppic_interface found = {.fell_back = -1.0};
        if (cell[0] != numbered.cell_index) {
            assert_int_equal(ppic_get_interface(grid->workspace, cell, &found), PPIC_OK);
        }
        assert_true(text[n] == found.fell_back);
        ++tallies[(int)found.fell_back + 1];
    }
    assert_true(tallies[0] > 0 && tallies[1] > 0 && tallies[2] > 0);
    destroy_sample_grid(grid);
}

static void names_in_a_series_are_escaped(void **state)
{
    (void)state;
    const double times[2] = {0.0, -1.25e-7};
    const char *files[2] = {"a.vtp", "<b> & \"c\"\n.vtp"};
    assert_int_equal(ppic_vtk_write_series(2, times, files, "series.pvd"), PPIC_OK);
    assert_string_equal(read_file("series.pvd"),
                        "<?xml version=\"1.0\"?>\n"
                        "<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n"
                        "<DataSet timestep=\"0\" file=\"a.vtp\"/>\n"
                        "<DataSet timestep=\"-1.2499999999999999e-07\" "
                        "file=\"&#60;b&#62; &#38; &#34;c&#34;&#10;.vtp\"/>\n"
                        "</Collection>\n</VTKFile>\n");
    files[1] = "bell\a";
    assert_int_equal(ppic_vtk_write_series(2, times, files, "series.pvd"), PPIC_OUT_OF_RANGE);
    files[1] = NULL;
    assert_int_equal(ppic_vtk_write_series(2, times, files, "series.pvd"), PPIC_NULL_POINTER);
    assert_int_equal(ppic_vtk_write_series(1, NULL, files, "series.pvd"), PPIC_NULL_POINTER);
}

static void numbers_do_not_depend_on_the_locale(void **state)
{
    (void)state;
    setenv("LOCPATH", TEST_LOCALES, 1);
    ppic_vtk *vtk = create_dome();
    const bool has_locale = setlocale(LC_NUMERIC, "comma") != NULL;
    char sample[8];
    snprintf(sample, sizeof sample, "%.1f", 1.5);
    const ppic_status status = ppic_vtk_write(vtk, "comma.vtp");
    setlocale(LC_NUMERIC, "C");
    ppic_vtk_destroy(vtk);
    if (!has_locale) {
        skip();
    }
    assert_string_equal(sample, "1,5");
    assert_int_equal(status, PPIC_OK);
    assert_null(strchr(read_file("comma.vtp"), ','));
    assert_non_null(strstr(read_file("comma.vtp"), "\n1.5\n"));
}

static void a_failed_write_leaves_the_old_file_and_no_draft(void **state)
{
    (void)state;
    ppic_vtk *vtk = create_dome();
    assert_int_equal(ppic_vtk_write_series(0, NULL, NULL, "kept.vtp"), PPIC_OK);
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    const struct rlimit tight = {500, usual.rlim_max};
    signal(SIGXFSZ, SIG_IGN);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &tight), 0);
    const ppic_status status = ppic_vtk_write(vtk, "kept.vtp");
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
    assert_int_equal(status, PPIC_WRITE_FAILED);
    assert_non_null(strstr(read_file("kept.vtp"), "</Collection>"));
    assert_int_not_equal(access("kept.vtp.part", F_OK), 0);
    assert_int_equal(ppic_vtk_write(vtk, "no/such/folder.vtp"), PPIC_WRITE_FAILED);
    assert_int_equal(ppic_vtk_write(vtk, ""), PPIC_WRITE_FAILED);
    assert_int_equal(ppic_vtk_write(vtk, "."), PPIC_WRITE_FAILED);
    ppic_vtk_destroy(vtk);
}

static void a_link_is_written_through_and_stays_a_link(void **state)
{
    (void)state;
    remove("link.pvd");
    remove("target.pvd");
    assert_int_equal(symlink("target.pvd", "link.pvd"), 0);
    assert_int_equal(ppic_vtk_write_series(0, NULL, NULL, "link.pvd"), PPIC_OK);
    assert_non_null(strstr(read_file("target.pvd"), "</VTKFile>"));
}

static void each_failed_allocation_is_reported_and_adds_nothing(void **state)
{
    (void)state;
    const ppic_polyhedron *cube = find_specimen("cube");
    int failures = 0;
    for (ppic_status status = PPIC_OUT_OF_MEMORY; status != PPIC_OK; ++failures) {
        ppic_vtk *vtk = NULL;
        watched_heap.to_failure = failures + 1;
        status = ppic_vtk_create(4, &vtk);
        if (status == PPIC_OK) {
            status = ppic_vtk_add_patch(vtk, cube, &dome, 1.5);
            const bool is_empty = status != PPIC_OK;
            const ppic_status written = ppic_vtk_write(vtk, "starved.vtp");
            assert_true(written != PPIC_OK ||
                        is_empty == (strstr(read_file("starved.vtp"), "Points=\"0\"") != NULL));
            status = is_empty ? status : written;
        }
        assert_int_equal(status, watched_heap.to_failure == 0 ? PPIC_OUT_OF_MEMORY : PPIC_OK);
        watched_heap.to_failure = 0;
        ppic_vtk_destroy(vtk);
    }
    assert_true(failures > 5);
}

static step_rig *fit_thin_body(const int32_t cells[3], rig_body body, ppic_axisymmetry axisymmetry)
{
    step_rig *rig = create_moment_rig(
        (rig_plan){{cells[0], cells[1], cells[2]}, .stretch = 0.2, .sides = PPIC_SIDE_WALL});
    rig->flow->block.axisymmetry = axisymmetry;
    fill_rig_body(rig, body);
    take_steps(rig, 1);
    return rig;
}

/* The area, and the volume that it encloses about the origin. */
static void measure_drawing(const step_rig *rig, int32_t resolution, double *area, double *volume)
{
    static double points[MOST_NUMBERS], corners[MOST_NUMBERS];
    ppic_vtk *vtk = NULL;
    assert_ok(ppic_vtk_create(resolution, &vtk));
    assert_ok(ppic_vtk_add_block(vtk, rig->workspaces[0], &rig->flow->block));
    assert_ok(ppic_vtk_write_binary(vtk, "thin.vtp"));
    ppic_vtk_destroy(vtk);
    const char *text = read_file("thin.vtp");
    read_binary_array(text, "points", points);
    const size_t count = read_binary_array(text, "connectivity", corners);
    *area = *volume = 0.0;
    for (size_t n = 0; n < count; n += 3) {
        const double *p = points + 3 * (size_t)corners[n];
        double normal[3];
        find_triangle_normal(p, points + 3 * (size_t)corners[n + 1],
                             points + 3 * (size_t)corners[n + 2], normal);
        *area += 0.5 * sqrt(dot(normal, normal));
        *volume += dot(normal, p) / 6.0;
    }
}

static void films_threads_and_beads_are_drawn_with_both_their_sides(void **state)
{
    (void)state;
    const double pi = acos(-1.0);
    const struct {
        int32_t cells[3];
        ppic_axisymmetry axisymmetry;
        rig_body body;
        bool is_open;
        double area;
    } cases[] = {{{6, 6, 6},
                  PPIC_NO_AXIS,
                  {{0.5, 0.47, 0.52}, .radius = 0.35, .thickness = 0.03},
                  false,
                  8.0 * pi * 0.35 * 0.35},
                 {{3, 3, 3},
                  PPIC_NO_AXIS,
                  {{0.5, 0.47, 0.52}, .radius = 0.05},
                  false,
                  4.0 * pi * 0.05 * 0.05},
                 {{3, 3, 3},
                  PPIC_NO_AXIS,
                  {{0.5, 0.47, 0.52}, 0.04, 0.0, ROUND_LINE, {0.28, 0.0, 0.96}, false},
                  true,
                  2.0 * pi * 0.04 / 0.96},
                 {{8, 8, 1},
                  PPIC_NO_AXIS,
                  {{0.5, 0.47, 0.0}, .radius = 0.3, .thickness = 0.02},
                  true,
                  4.0 * pi * 0.3},
                 {{5, 5, 1},
                  PPIC_ABOUT_X,
                  {{0.47, 0.0, 0.0}, .radius = 0.3, .thickness = 0.02},
                  false,
                  8.0 * pi * 0.3 * 0.3},
                 {{5, 5, 1},
                  PPIC_ABOUT_Y,
                  {{0.5, 0.47, 0.0}, .radius = 0.03},
                  false,
                  4.0 * pi * pi * 0.5 * 0.03}};
    for (size_t n = 0; n < sizeof cases / sizeof *cases; ++n) {
        rig_body body = cases[n].body;
        body.is_gas = n % 2 != 0;
        step_rig *rig = fit_thin_body(cases[n].cells, body, cases[n].axisymmetry);
        double area = 0.0, volume = 0.0;
        measure_drawing(rig, body.thickness > 0.0 ? 3 : 5, &area, &volume);
        assert_near(area / cases[n].area, 1.0, 0.05);
        /* Normals leave the liquid. An open end at z = 1 leaves out a third of the volume. */
        const double thin =
            body.is_gas ? sum_rig(rig, NULL) - (cases[n].axisymmetry != PPIC_NO_AXIS ? pi : 1.0)
                        : sum_rig(rig, NULL);
        assert_near(volume / thin, cases[n].is_open ? 2.0 / 3.0 : 1.0, 0.15);
        destroy_step_rig(rig);
    }
}

static void contents_are_drawn_wholly_or_not_at_all(void **state)
{
    (void)state;
    const rig_body bead = {{0.5, 0.47, 0.0}, .radius = 0.05};
    step_rig *rig = fit_thin_body((int32_t[]){3, 3, 1}, bead, PPIC_NO_AXIS);
    const int live_blocks = watched_heap.live_blocks;
    int failures = 0;
    for (ppic_status status = PPIC_OUT_OF_MEMORY; status != PPIC_OK; ++failures) {
        ppic_vtk *vtk = NULL;
        assert_ok(ppic_vtk_create(2, &vtk));
        watched_heap.to_failure = failures + 1;
        status = ppic_vtk_add_block(vtk, rig->workspaces[0], &rig->flow->block);
        assert_int_equal(status, watched_heap.to_failure == 0 ? PPIC_OUT_OF_MEMORY : PPIC_OK);
        watched_heap.to_failure = 0;
        assert_ok(ppic_vtk_write(vtk, "starved.vtp"));
        assert_int_equal(strstr(read_file("starved.vtp"), "Points=\"0\"") == NULL,
                         status == PPIC_OK);
        ppic_vtk_destroy(vtk);
    }
    assert_true(failures > 3);
    assert_int_equal(watched_heap.live_blocks, live_blocks);
    destroy_step_rig(rig);
}

static void moments_of_no_shape_are_drawn_in_very_flat_rings(void **state)
{
    (void)state;
    random_stream stream = {3};
    for (int n = 0; n < 8; ++n) {
        step_rig *rig = create_moment_rig((rig_plan){{6, 6, 1}, .sides = PPIC_SIDE_WALL});
        flow_rig *flow = rig->flow;
        flow->block.axisymmetry = PPIC_ABOUT_X;
        for (size_t k = 0; k < sizeof flow->nodes[1] / sizeof(double); ++k) {
            flow->nodes[1][k] *= 1e-6;
        }
        FOR_CELLS(cell, flow->block.lo, flow->block.hi)
        {
            double values[10] = {random_log_uniform(&stream, 1e-11, 1.0)};
            for (int k = 1; k < 10; ++k) {
                values[k] = values[0] * random_log_uniform(&stream, 1e-8, 0.01);
            }
            set_rig_moments(rig, cell, values);
        }
        take_steps(rig, 1);
        ppic_vtk *vtk = NULL;
        assert_ok(ppic_vtk_create(2, &vtk));
        assert_ok(ppic_vtk_add_block(vtk, rig->workspaces[0], &flow->block));
        ppic_vtk_destroy(vtk);
        destroy_step_rig(rig);
    }
}

static void bad_arguments_get_their_status(void **state)
{
    (void)state;
    ppic_vtk *vtk = NULL;
    assert_int_equal(ppic_vtk_create(0, &vtk), PPIC_BAD_COUNT);
    assert_int_equal(ppic_vtk_create(1, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_vtk_add_patch(vtk, find_specimen("tet"), &dome, 0), PPIC_NULL_POINTER);
    assert_int_equal(ppic_vtk_write(vtk, "none.vtp"), PPIC_NULL_POINTER);
    vtk = create_dome();
    assert_int_equal(ppic_vtk_write_binary(vtk, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_vtk_add_patch(vtk, NULL, &dome, 0), PPIC_NULL_POINTER);
    assert_int_equal(ppic_vtk_add_patch(vtk, find_specimen("tet"), &dome, NAN), PPIC_NOT_FINITE);
    assert_int_equal(ppic_vtk_add_block(vtk, NULL, NULL), PPIC_NULL_POINTER);
    ppic_vtk_destroy(vtk);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sphere_is_written_with_its_volume_and_curvature),
        cmocka_unit_test(rings_are_written_as_the_surface_that_they_sweep),
        cmocka_unit_test(each_triangle_names_its_cell_and_binary_holds_what_text_does),
        cmocka_unit_test(names_in_a_series_are_escaped),
        cmocka_unit_test(numbers_do_not_depend_on_the_locale),
        cmocka_unit_test(a_failed_write_leaves_the_old_file_and_no_draft),
        cmocka_unit_test(a_link_is_written_through_and_stays_a_link),
        cmocka_unit_test(each_failed_allocation_is_reported_and_adds_nothing),
        cmocka_unit_test(films_threads_and_beads_are_drawn_with_both_their_sides),
        cmocka_unit_test(contents_are_drawn_wholly_or_not_at_all),
        cmocka_unit_test(moments_of_no_shape_are_drawn_in_very_flat_rings),
        cmocka_unit_test(bad_arguments_get_their_status),
    };
    return run_with_traps(tests);
}
