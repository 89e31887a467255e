/* What every example program needs: options, results, errors and a clock. */
#ifndef EXAMPLES_PROGRAM_H
#define EXAMPLES_PROGRAM_H

#include <ppic.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* One `--name value` or `--name=value`. Set one of the five pointers: what it points to is the
 * default, and receives the value. */
typedef struct program_option {
    const char *name; /* Without the dashes. */
    const char *help;
    int *choice; /* An index into `choices`. */
    int *integer;
    double *real;
    const char **text;
    int *flag;                  /* Takes no value, and becomes 1. */
    const char *const *choices; /* Ends with NULL. */
    double least, most;         /* For an integer or a real. A default outside them is not shown. */
} program_option;

/* The names of the values of ppic_method, as `choices`. */
extern const char *const method_names[];

/* The same for a program that steps, with one more. */
enum { METHOD_MOMENTS = PPIC_HIGH_ORDER + 1 };
extern const char *const step_method_names[];

/* Views nine arrays of `count` numbers that follow each other. No film breaks. */
ppic_moment_fields view_moment_arrays(double *numbers, size_t count);

/* The forms of a .vtp file, and their names as `choices`. */
enum { FORMAT_ASCII, FORMAT_BINARY };
extern const char *const format_names[];

/* Writes the surface in that form, and destroys it. */
void save_surface(ppic_vtk *vtk, const char *path, int format);

/* Exits with 0 after --help, and with 2 after a mistake. */
void parse_options(int argc, char **argv, const char *summary, const program_option *options,
                   int option_count);

/* Prints `name = value` on standard output. */
void print_result(const char *name, double value);
void print_count(const char *name, size_t count);

/* Unless the status is PPIC_OK, says "cannot <action>" and why, and exits with 1. */
void check(ppic_status status, const char *action);

/* The same for a call on a grid, naming the cell at fault. */
void check_grid(ppic_status status, const ppic_workspace *workspace, const char *action);

/* Zeroed memory, to be freed. Exits if there is none. */
void *allocate(size_t count, size_t size);

/* Resizes such memory, and does not zero what it adds. */
void *reallocate(void *memory, size_t count, size_t size);

/* From a monotonic clock. */
double seconds_now(void);

#endif
