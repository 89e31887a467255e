#include "common/stl.h"

#include "common/stl_text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A binary file has 80 bytes of title and a count. Each record has a normal, corners and 2 bytes.
 */
enum { HEADER_BYTES = 84, RECORD_BYTES = 50, NORMAL_BYTES = 12 };

enum { SNIFFED_BYTES = 1024 };

static uint32_t decode_word(const unsigned char *bytes)
{
    return bytes[0] | (uint32_t)bytes[1] << 8U | (uint32_t)bytes[2] << 16U |
           (uint32_t)bytes[3] << 24U;
}

static bool parse_record(const unsigned char *record, stl_surface *surface)
{
    const uint32_t exponent = 0x7F800000U;
    ppic_triangle triangle;
    for (size_t n = 0; n < 9; ++n) {
        const uint32_t bits = decode_word(record + NORMAL_BYTES + 4 * n);
        if ((bits & exponent) == exponent) {
            return REFUSE(surface, "Triangle %zu has a coordinate that is not finite.",
                          surface->count + 1);
        }
        float value = 0.0F;
        memcpy(&value, &bits, sizeof value);
        triangle.corners[n / 3][n % 3] = value;
    }
    return add_triangle(surface, &triangle);
}

static bool parse_binary(const unsigned char *bytes, size_t length, stl_surface *surface)
{
    if (length < HEADER_BYTES) {
        return REFUSE(surface, "It is cut short: %zu bytes are less than a binary header.", length);
    }
    const size_t held = (length - HEADER_BYTES) / RECORD_BYTES;
    const bool is_whole = (length - HEADER_BYTES) % RECORD_BYTES == 0;
    const size_t stated = decode_word(bytes + HEADER_BYTES - 4);
    /* A program that writes to a pipe cannot go back to fill in the count. */
    const size_t count = stated == 0 && is_whole ? held : stated;
    if (count > PPIC_MAX_TRIANGLES) {
        return REFUSE(surface,
                      "It is too large, or no STL file: it claims %zu triangles and has room for "
                      "%zu. The limit is %d.",
                      count, held, PPIC_MAX_TRIANGLES);
    }
    if (count > held) {
        return REFUSE(surface,
                      "It is cut short: its header counts %zu triangles, but it holds %zu.", count,
                      held);
    }
    const unsigned char *rest = bytes + HEADER_BYTES + count * RECORD_BYTES;
    const size_t left = length - HEADER_BYTES - count * RECORD_BYTES;
    const bool is_padding = left < 2 || memcmp(rest, rest + 1, left - 1) == 0;
    if (!is_padding && (held > count || count == 0)) {
        return REFUSE(surface, "Its header counts %zu triangles, but it holds %zu.", count, held);
    }
    if (!is_padding) {
        (void)REFUSE(surface, "The %zu bytes after its last triangle are ignored.", left);
    }
    for (size_t n = 0; n < count; ++n) {
        if (!parse_record(bytes + HEADER_BYTES + n * RECORD_BYTES, surface)) {
            return false;
        }
    }
    return true;
}

/* The first word cannot tell, since binary titles start with "solid" too. But a count under 2^24
 * has a zero byte, and records do not spell "vertex". */
static bool is_text(const unsigned char *bytes, size_t length)
{
    const size_t sniffed = length < SNIFFED_BYTES ? length : SNIFFED_BYTES;
    return memchr(bytes, 0, sniffed) == NULL ||
           (sniffed > HEADER_BYTES && has_stl_vertex(bytes + HEADER_BYTES, sniffed - HEADER_BYTES));
}

bool parse_stl(const unsigned char *bytes, size_t length, stl_surface *surface)
{
    if (length == 0) {
        return REFUSE(surface, "It is empty.");
    }
    if (length >= 4 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || memcmp(bytes, "\xFE\xFF", 2) == 0)) {
        return REFUSE(surface, "It is text in UTF-16 or UTF-32. Save it as ASCII or UTF-8.");
    }
    if (!(is_text(bytes, length) ? parse_stl_text : parse_binary)(bytes, length, surface)) {
        return false;
    }
    return surface->count > 0 || REFUSE(surface, "It holds no triangles.");
}

/* A pipe does not tell its size, so it is read until it ends or passes the limit. */
static bool read_bytes(FILE *file, unsigned char **bytes, size_t *length, stl_surface *surface)
{
    const bool can_seek = fseek(file, 0, SEEK_END) == 0;
    bool is_too_large = can_seek && ftell(file) > STL_MAX_BYTES;
    if (can_seek && fseek(file, 0, SEEK_SET) != 0) {
        return REFUSE(surface, "%s.", strerror(errno));
    }
    /* One piece is read in any case: a folder claims a huge size, and fails only then. */
    size_t room = SNIFFED_BYTES;
    do {
        room = room < STL_MAX_BYTES / 2 ? 2 * room : STL_MAX_BYTES + 1;
        unsigned char *larger = realloc(*bytes, room);
        if (larger == NULL) {
            return REFUSE(surface, "There is no memory for %zu bytes.", room);
        }
        *bytes = larger;
        *length += fread(larger + *length, 1, room - *length, file);
        if (ferror(file)) {
            return REFUSE(surface, "%s.", strerror(errno));
        }
        is_too_large = is_too_large || *length > STL_MAX_BYTES;
    } while (*length == room && !is_too_large);
    return !is_too_large ||
           REFUSE(surface, "It is too large: the limit is %d bytes.", STL_MAX_BYTES);
}

bool read_stl(const char *path, stl_surface *surface)
{
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        return REFUSE(surface, "%s.", strerror(errno));
    }
    unsigned char *bytes = NULL;
    size_t length = 0;
    const bool is_read = read_bytes(file, &bytes, &length, surface);
    (void)fclose(file);
    const bool is_parsed = is_read && parse_stl(bytes, length, surface);
    free(bytes);
    return is_parsed;
}
