/* Writing a VTK XML file, the same in every locale. */
#ifndef PPIC_OUTPUT_XML_H
#define PPIC_OUTPUT_XML_H

#include "ppic.h"

#include <stdbool.h>
#include <stdio.h>

/* Writes what `write_body` prints inside the elements VTKFile and `type`. The text goes to
 * "<path>.part", which takes the place of `path` only once complete. A link, pipe or device is
 * written directly. */
ppic_status ppic_write_vtk_file(const char *path, const char *type,
                                void (*write_body)(FILE *file, const void *content),
                                const void *content);

/* With enough digits to be read back exactly. */
void ppic_print_number(FILE *file, double number);

/* XML cannot hold control characters, other than tabs and line ends. */
bool ppic_is_xml_text(const char *text);

void ppic_print_escaped(FILE *file, const char *text);

#endif
