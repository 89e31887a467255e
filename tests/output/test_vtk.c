#define _XOPEN_SOURCE 700

#include "geometry/triangles.h"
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

static void bad_arguments_get_their_status(void **state)
{
    (void)state;
    ppic_vtk *vtk = NULL;
    assert_int_equal(ppic_vtk_create(0, &vtk), PPIC_BAD_COUNT);
    assert_int_equal(ppic_vtk_create(1, NULL), PPIC_NULL_POINTER);
    assert_int_equal(ppic_vtk_add_patch(vtk, find_specimen("tet"), &dome, 0), PPIC_NULL_POINTER);
    assert_int_equal(ppic_vtk_write(vtk, "none.vtp"), PPIC_NULL_POINTER);
    vtk = create_dome();
    assert_int_equal(ppic_vtk_add_patch(vtk, find_specimen("tet"), &dome, NAN), PPIC_NOT_FINITE);
    assert_int_equal(ppic_vtk_add_block(vtk, NULL, NULL), PPIC_NULL_POINTER);
    ppic_vtk_destroy(vtk);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sphere_is_written_with_its_volume_and_curvature),
        cmocka_unit_test(names_in_a_series_are_escaped),
        cmocka_unit_test(numbers_do_not_depend_on_the_locale),
        cmocka_unit_test(a_failed_write_leaves_the_old_file_and_no_draft),
        cmocka_unit_test(a_link_is_written_through_and_stays_a_link),
        cmocka_unit_test(each_failed_allocation_is_reported_and_adds_nothing),
        cmocka_unit_test(bad_arguments_get_their_status),
    };
    return run_with_traps(tests);
}
