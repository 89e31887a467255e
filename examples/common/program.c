#define _POSIX_C_SOURCE 200809L /* for clock_gettime */

#include "common/program.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { EXIT_USAGE = 2 };

const char *const method_names[] = {[PPIC_REFINED] = "refined",
                                    [PPIC_JIBBEN] = "jibben",
                                    [PPIC_PLIC] = "plic",
                                    [PPIC_HIGH_ORDER] = "high-order",
                                    NULL};
const char *const step_method_names[] = {"refined",    "jibben",  "plic",
                                         "high-order", "moments", NULL};

const char *const format_names[] = {[FORMAT_ASCII] = "ascii", [FORMAT_BINARY] = "binary", NULL};

ppic_moment_fields view_moment_arrays(double *numbers, size_t count)
{
    ppic_moment_fields fields = {.breaking_thickness = -1.0};
    for (int n = 0; n < COUNT_OF(fields.moments); ++n) {
        fields.moments[n].data = numbers + (size_t)n * count;
        fields.moments[n].stride[0] = 1;
    }
    return fields;
}

void save_surface(ppic_vtk *vtk, const char *path, int format)
{
    check(format == FORMAT_BINARY ? ppic_vtk_write_binary(vtk, path) : ppic_vtk_write(vtk, path),
          "write the surface");
    ppic_vtk_destroy(vtk);
}

static void print_accepted(FILE *stream, const program_option *option)
{
    if (option->choice != NULL) {
        for (int n = 0; option->choices[n] != NULL; ++n) {
            fprintf(stream, "%s%s", n > 0 ? "|" : "", option->choices[n]);
        }
    } else if (option->text != NULL) {
        fputs("NAME", stream);
    } else if (option->flag != NULL) {
        fputs("(no value)", stream);
    } else {
        fprintf(stream, "%s from %.10g to %.10g", option->integer != NULL ? "INTEGER" : "NUMBER",
                option->least, option->most);
    }
}

static bool is_in_range(const program_option *option, double value)
{
    return isfinite(value) && value >= option->least && value <= option->most;
}

static void print_default(const program_option *option)
{
    if (option->choice != NULL) {
        if (*option->choice >= 0) {
            printf(" (default: %s)", option->choices[*option->choice]);
        }
    } else if (option->text != NULL) {
        if (*option->text != NULL) {
            printf(" (default: %s)", *option->text);
        }
    } else if (option->flag == NULL) {
        const double value = option->integer != NULL ? *option->integer : *option->real;
        if (is_in_range(option, value)) {
            printf(" (default: %.10g)", value);
        }
    }
}

static void print_help(const char *program, const char *summary, const program_option *options,
                       int option_count)
{
    printf("Usage: %s [options]\n\n%s\n\nOptions:\n", program, summary);
    for (int n = 0; n < option_count; ++n) {
        printf("  --%s ", options[n].name);
        print_accepted(stdout, &options[n]);
        printf("\n      %s", options[n].help);
        print_default(&options[n]);
        putchar('\n');
    }
    puts("  --help\n      Print this text");
}

static bool read_value(const program_option *option, const char *value)
{
    if (option->choice != NULL) {
        for (int n = 0; option->choices[n] != NULL; ++n) {
            if (strcmp(value, option->choices[n]) == 0) {
                *option->choice = n;
                return true;
            }
        }
        return false;
    }
    if (option->text != NULL) {
        *option->text = value;
        return value[0] != '\0';
    }
    if (option->flag != NULL) {
        *option->flag = 1;
        return value[0] == '\0';
    }
    char *end = NULL;
    const double number = strtod(value, &end);
    if (end == value || *end != '\0' || !is_in_range(option, number)) {
        return false;
    }
    if (option->integer != NULL) {
        *option->integer = (int)number;
        return number == floor(number);
    }
    *option->real = number;
    return true;
}

static const program_option *find_option(const char *word, const program_option *options,
                                         int option_count)
{
    for (int n = 0; n < option_count && strncmp(word, "--", 2) == 0; ++n) {
        const size_t length = strlen(options[n].name);
        if (strcspn(word + 2, "=") == length && strncmp(word + 2, options[n].name, length) == 0) {
            return &options[n];
        }
    }
    return NULL;
}

void parse_options(int argc, char **argv, const char *summary, const program_option *options,
                   int option_count)
{
    for (int n = 1; n < argc; ++n) {
        if (strcmp(argv[n], "--help") == 0 || strcmp(argv[n], "-h") == 0) {
            print_help(argv[0], summary, options, option_count);
            exit(EXIT_SUCCESS);
        }
    }
    for (int n = 1; n < argc; ++n) {
        const program_option *option = find_option(argv[n], options, option_count);
        if (option == NULL) {
            fprintf(stderr, "%s: unknown option '%s'. Try --help.\n", argv[0], argv[n]);
            exit(EXIT_USAGE);
        }
        const char *equals = strchr(argv[n], '=');
        const char *value = "";
        if (equals != NULL) {
            value = equals + 1;
        } else if (n + 1 < argc && strncmp(argv[n + 1], "--", 2) != 0) {
            value = argv[++n];
        }
        if (!read_value(option, value)) {
            fprintf(stderr, "%s: --%s needs ", argv[0], option->name);
            print_accepted(stderr, option);
            fprintf(stderr, value[0] == '\0' ? ".\n" : ", not '%s'.\n", value);
            exit(EXIT_USAGE);
        }
    }
}

void print_result(const char *name, double value)
{
    printf("%s = %.6e\n", name, value);
}

void print_count(const char *name, size_t count)
{
    printf("%s = %zu\n", name, count);
}

void check(ppic_status status, const char *action)
{
    check_grid(status, NULL, action);
}

void check_grid(ppic_status status, const ppic_workspace *workspace, const char *action)
{
    if (status == PPIC_OK) {
        return;
    }
    int32_t cell[3];
    fprintf(stderr, "Cannot %s", action);
    if (workspace != NULL && ppic_failed_cell(workspace, cell) == PPIC_OK) {
        fprintf(stderr, " in cell (%d, %d, %d)", (int)cell[0], (int)cell[1], (int)cell[2]);
    }
    fprintf(stderr, ". %s\n", ppic_status_message(status));
    exit(EXIT_FAILURE);
}

static void *require_memory(void *memory, size_t count, size_t size)
{
    if (memory == NULL) {
        fprintf(stderr, "Cannot allocate %.3g GB.\n", 1e-9 * (double)count * (double)size);
        exit(EXIT_FAILURE);
    }
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return require_memory(calloc(count > 0 ? count : 1, size), count, size);
}

void *reallocate(void *memory, size_t count, size_t size)
{
    return require_memory(realloc(memory, count * size), count, size);
}

double seconds_now(void)
{
#ifdef _WIN32
    return (double)clock() / CLOCKS_PER_SEC; /* There, clock() is the time on the wall. */
#else
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
#endif
}
