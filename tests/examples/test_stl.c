/* The examples' reader of STL files. */
#include "common/stl.h"
#include "support/testing.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CORNERS "vertex 1 2 3\nvertex 4 5 6\nvertex 7 8 9.5\n"
#define FACET "facet normal 0 0 0\nouter loop\n" CORNERS "endloop\nendfacet\n"
#define STARTED "solid\nfacet normal 0 0 0\nouter loop\n"

static const float NUMBERS[9] = {1, 2, 3, 4, 5, 6, 7, 8, 9.5F};

/* A count of 0 asks for a refusal. The message must hold those words, or else be empty. */
static void assert_parsed(const void *bytes, size_t length, size_t count, const char *words)
{
    stl_surface surface = {0};
    const bool is_parsed = parse_stl(bytes, length, &surface);
    if (words != NULL ? strstr(surface.message, words) == NULL : surface.message[0] != '\0') {
        fail_msg("The message is '%s'", surface.message);
    }
    assert_int_equal(is_parsed ? surface.count : 0, count);
    for (size_t n = 0; n < 9 * count; ++n) {
        assert_near(surface.triangles[n / 9].corners[n / 3 % 3][n % 3], NUMBERS[n % 9], 0.0);
    }
    free(surface.triangles);
}

#define ASSERT_TEXT(text, count, words) assert_parsed(text, sizeof(text) - 1, count, words)

static void text_is_read_as_programs_write_it(void **state)
{
    (void)state;
    ASSERT_TEXT("solid a\n" FACET "endsolid a", 1, NULL);
    ASSERT_TEXT("\xEF\xBB\xBF SOLID Part 1\r\nFACET NORMAL NAN -1.#IND 0\r\n\tOUTER LOOP\r\n"
                "VERTEX +1.0E+000 2. .3e1\r\nVERTEX 4,0 5D0 6\r\nVERTEX 7 8 9,5\r\n"
                "END LOOP\r\nEND FACET\r\nEND SOLID\r\n\x1A",
                1, NULL);
    ASSERT_TEXT("solid facet of a solid\r" FACET "endsolid\n\xEF\xBB\xBFsolid\nendsolid\n"
                "solid vertex\n" FACET "endsolid other\n",
                2, NULL);
    ASSERT_TEXT("solid a facet normal 0 0 1 outer loop " CORNERS "endloop endfacet endsolid", 1,
                NULL);
    ASSERT_TEXT("solid padded\0\0\0\n" FACET FACET "endsolid\n\0\0", 2, NULL);
    ASSERT_TEXT("solid\n" FACET "endsolid\nSaved by a program\n", 1, "line 10, is ignored");
}

static void bad_text_is_refused_with_its_cause(void **state)
{
    (void)state;
    ASSERT_TEXT("", 0, "empty");
    ASSERT_TEXT("solid a\nendsolid a\n", 0, "no triangles");
    ASSERT_TEXT("ply\nformat ascii\n", 0, "no STL file");
    ASSERT_TEXT("\xFF\xFEs\0o\0", 0, "UTF-16");
    ASSERT_TEXT(STARTED "vertex 1 nan 3\n", 0, "Line 4 has a coordinate that is not finite");
    ASSERT_TEXT(STARTED "vertex 1 1e999 3\n", 0, "not finite");
    ASSERT_TEXT(STARTED "vertex 1 1.#INF 3\n", 0, "not finite");
    ASSERT_TEXT(STARTED "vertex 1 1e60 3\n", 0, "beyond");
    ASSERT_TEXT(STARTED "vertex 1 2mm 3\n", 0, "Line 4 has '2mm' where a number");
    ASSERT_TEXT(STARTED CORNERS "vertex 0 0 0\n", 0, "Line 7 has 'vertex' where 'endloop'");
    ASSERT_TEXT("solid\n" FACET "endsolid\nslid\n" FACET "endsolid\n", 0, "'slid'");
    static const char whole[] = "solid a\n" FACET FACET "endsolid";
    for (size_t length = 1; length < sizeof whole - 1; ++length) {
        assert_parsed(whole, length, 0, "cut short");
    }
}

static void put_word(unsigned char *at, uint32_t word)
{
    for (unsigned n = 0; n < 4; ++n) {
        at[n] = (unsigned char)(word >> 8U * n);
    }
}

static void a_binary_file_is_known_whatever_its_title_and_count(void **state)
{
    (void)state;
    unsigned char bytes[300] = "solid facet normal vertex\n";
    for (size_t n = 0; n < 18; ++n) {
        uint32_t bits = 0;
        memcpy(&bits, &NUMBERS[n % 9], sizeof bits);
        put_word(bytes + 96 + 50 * (n / 9) + 4 * (n % 9), bits);
    }
    put_word(bytes + 84, 0x7FC00000U); /* A normal that is NaN. */
    assert_parsed(bytes, 184, 2, NULL);
    put_word(bytes + 80, 1);
    assert_parsed(bytes, 184, 0, "counts 1 triangles, but it holds 2");
    assert_parsed(bytes, 185, 0, "counts 1 triangles, but it holds 2");
    put_word(bytes + 80, UINT32_MAX);
    assert_parsed(bytes, 184, 0, "too large");
    put_word(bytes + 80, 2);
    assert_parsed(bytes, 234, 2, NULL);
    bytes[190] = 1;
    assert_parsed(bytes, 200, 2, "16 bytes after");
    for (size_t length = 1; length < 184; ++length) {
        assert_parsed(bytes, length, 0, "cut short");
    }
    put_word(bytes + 150, 0xFF800000U);
    assert_parsed(bytes, 184, 0, "Triangle 2 has a coordinate that is not finite");
}

static void files_are_read_whole_or_refused(void **state)
{
    (void)state;
    static const char path[] = "test_stl.stl";
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    fputs("solid ", file);
    for (int n = 0; n < 5100; ++n) {
        fputs(n < 5000 ? "name" : "\n" FACET, file);
    }
    fputs("endsolid\n", file);
    assert_int_equal(fclose(file), 0);
    stl_surface surface = {0};
    assert_true(read_stl(path, &surface));
    assert_int_equal(surface.count, 100);
    free(surface.triangles);
    assert_int_equal(remove(path), 0);
    for (int n = 0; n < 2; ++n) {
        surface = (stl_surface){0};
        assert_false(read_stl(n == 0 ? path : ".", &surface));
        assert_true(surface.message[0] != '\0' && strstr(surface.message, "large") == NULL);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_is_read_as_programs_write_it),
        cmocka_unit_test(bad_text_is_refused_with_its_cause),
        cmocka_unit_test(a_binary_file_is_known_whatever_its_title_and_count),
        cmocka_unit_test(files_are_read_whole_or_refused)};
    /* No traps: strtod overflows on 1e999. */
    return cmocka_run_group_tests(tests, NULL, NULL);
}
