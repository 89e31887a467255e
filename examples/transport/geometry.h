/* The fields of ppic_geometry_fields round a sphere, and their errors. */
#ifndef TRANSPORT_GEOMETRY_H
#define TRANSPORT_GEOMETRY_H

#include "common/bodies.h"
#include "common/unit_grid.h"

ppic_geometry_fields create_geometry(const unit_grid *grid);
void destroy_geometry(const unit_grid *grid, ppic_geometry_fields *fields);

/* The largest errors: of the distance within two cells, in cells; of the normals; and of the wetted
 * area in any plane of faces across x, over the sphere's widest section. */
void print_geometry_errors(const unit_grid *grid, const ppic_geometry_fields *fields,
                           const ppic_field *fraction, const liquid_body *sphere);

#endif
