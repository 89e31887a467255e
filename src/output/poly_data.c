/* The .vtp file: VTK's XML PolyData, with its arrays as text or appended as raw bytes. */
#include "output/surface_mesh.h"
#include "output/xml.h"

#include <float.h>

/* An INDEX is stored as an INT32 in a binary file where all fit, and otherwise as an INT64. */
typedef enum number_type { FLOAT64, FLOAT32, INT64, INT32, INT8, INDEX } number_type;

static const struct {
    const char *name;
    size_t size;
    int digits; /* In text. A normal needs no more than a float's. */
} number_types[] = {{"Float64", 8, EXACT_DIGITS},
                    {"Float32", 4, FLT_DIG},
                    {"Int64", 8, EXACT_DIGITS},
                    {"Int32", 4, EXACT_DIGITS},
                    {"Int8", 1, EXACT_DIGITS}};

typedef enum array_id {
    POINTS,
    CONNECTIVITY,
    OFFSETS,
    CURVATURE,
    PATCH,
    FELL_BACK,
    CELL,
    NORMALS,
    ARRAY_COUNT
} array_id;

static const struct {
    const char *before; /* The elements that close and open ahead of it. */
    const char *name;
    number_type type;
    int width; /* Numbers for each point or triangle. */
} arrays[ARRAY_COUNT] = {{"<Points>\n", "points", FLOAT64, 3},
                         {"</Points>\n<Polys>\n", "connectivity", INDEX, 3},
                         {"", "offsets", INDEX, 1},
                         {"</Polys>\n<CellData Scalars=\"curvature\">\n", "curvature", FLOAT64, 1},
                         {"", "patch", INDEX, 1},
                         {"", "fell_back", INT8, 1},
                         {"", "cell", INT32, 3},
                         {"</CellData>\n<PointData Normals=\"normals\">\n", "normals", FLOAT32, 3}};

/* A double holds any index that fits in memory. */
static double read_number(const ppic_vtk *vtk, array_id id, size_t item, int component)
{
    if (id == POINTS || id == NORMALS) {
        const stored_point *point = vtk->points.items + item;
        return id == POINTS ? point->position[component] : point->normal[component];
    }
    const stored_triangle *triangle = vtk->triangles.items + item;
    const stored_patch *patch = vtk->patches.items + triangle->patch;
    switch (id) {
    case CONNECTIVITY:
        return (double)triangle->points[component];
    case OFFSETS:
        return 3.0 * (double)(item + 1);
    case CURVATURE:
        return patch->curvature;
    case PATCH:
        return (double)triangle->patch;
    case FELL_BACK:
        return patch->fell_back;
    default:
        return patch->cell[component];
    }
}

static size_t count_items(const ppic_vtk *vtk, array_id id)
{
    return id == POINTS || id == NORMALS ? vtk->size.points : vtk->size.triangles;
}

static number_type choose_type(const ppic_vtk *vtk, array_id id, bool is_binary)
{
    const mesh_size *size = &vtk->size;
    const bool is_small =
        size->points <= INT32_MAX && size->triangles <= INT32_MAX / 3 && size->patches <= INT32_MAX;
    if (arrays[id].type != INDEX) {
        return arrays[id].type;
    }
    return is_binary && is_small ? INT32 : INT64;
}

static uint64_t count_bytes(const ppic_vtk *vtk, array_id id)
{
    return (uint64_t)count_items(vtk, id) * (uint64_t)arrays[id].width *
           number_types[choose_type(vtk, id, true)].size;
}

/* Least significant first, on any machine. */
static void write_bytes(FILE *file, uint64_t bits, size_t size)
{
    unsigned char bytes[sizeof bits];
    for (size_t n = 0; n < size; ++n) {
        bytes[n] = (unsigned char)(bits >> (8 * n));
    }
    fwrite(bytes, 1, size, file);
}

static uint64_t encode_number(double number, number_type type)
{
    uint64_t bits = 0;
    if (type == FLOAT64) {
        memcpy(&bits, &number, sizeof bits);
    } else if (type == FLOAT32) {
        const float single = (float)number;
        uint32_t word = 0;
        memcpy(&word, &single, sizeof word);
        bits = word;
    } else {
        bits = (uint64_t)(int64_t)number;
    }
    return bits;
}

static void write_numbers(FILE *file, const ppic_vtk *vtk, array_id id, bool is_binary)
{
    const number_type type = choose_type(vtk, id, is_binary);
    for (size_t item = 0; item < count_items(vtk, id); ++item) {
        for (int component = 0; component < arrays[id].width; ++component) {
            const double number = read_number(vtk, id, item, component);
            if (is_binary) {
                write_bytes(file, encode_number(number, type), number_types[type].size);
            } else {
                ppic_print_number(file, number, number_types[type].digits);
                fputc(component + 1 < arrays[id].width ? ' ' : '\n', file);
            }
        }
    }
}

/* In a binary file the arrays follow the XML, each after its length in bytes. */
static void write_poly_data(FILE *file, const ppic_vtk *vtk, bool is_binary)
{
    fprintf(file,
            "<VTKFile type=\"PolyData\" version=\"1.0\"%s>\n<PolyData>\n"
            "<Piece NumberOfPoints=\"%zu\" NumberOfPolys=\"%zu\">\n",
            is_binary ? " byte_order=\"LittleEndian\" header_type=\"UInt64\"" : "",
            vtk->size.points, vtk->size.triangles);
    uint64_t offset = 0;
    for (array_id id = POINTS; id < ARRAY_COUNT; ++id) {
        fprintf(file, "%s<DataArray Name=\"%s\" type=\"%s\" NumberOfComponents=\"%d\" format=",
                arrays[id].before, arrays[id].name,
                number_types[choose_type(vtk, id, is_binary)].name,
                id == CONNECTIVITY ? 1 : arrays[id].width);
        if (is_binary) {
            fprintf(file, "\"appended\" offset=\"%llu\"/>\n", (unsigned long long)offset);
            offset += sizeof offset + count_bytes(vtk, id);
        } else {
            fputs("\"ascii\">\n", file);
            write_numbers(file, vtk, id, false);
            fputs("</DataArray>\n", file);
        }
    }
    fputs("</PointData>\n</Piece>\n</PolyData>\n", file);
    if (is_binary) {
        fputs("<AppendedData encoding=\"raw\">\n_", file);
        for (array_id id = POINTS; id < ARRAY_COUNT; ++id) {
            write_bytes(file, count_bytes(vtk, id), sizeof offset);
            write_numbers(file, vtk, id, true);
        }
        fputs("\n</AppendedData>\n", file);
    }
    fputs("</VTKFile>\n", file);
}

static void write_text(FILE *file, const void *vtk)
{
    write_poly_data(file, vtk, false);
}

static void write_binary(FILE *file, const void *vtk)
{
    write_poly_data(file, vtk, true);
}

ppic_status ppic_vtk_write(const ppic_vtk *vtk, const char *path)
{
    return ppic_write_xml_file(path, write_text, vtk);
}

ppic_status ppic_vtk_write_binary(const ppic_vtk *vtk, const char *path)
{
    return ppic_write_xml_file(path, write_binary, vtk);
}
