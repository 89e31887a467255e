#include "common/stl_text.h"

#include <ctype.h>
#include <math.h>

enum { MAX_NUMBER_LENGTH = 400, SHOWN_LENGTH = 24 };

/* The word in hand is empty at the end of the text. */
typedef struct scanner {
    const unsigned char *word, *after, *end;
    size_t line;
} scanner;

/* Old programs end a file with Ctrl-Z, or pad a name with zeros. */
static bool is_blank(unsigned char byte)
{
    return byte <= ' ';
}

static void advance(scanner *text)
{
    const unsigned char *at = text->after;
    for (; at < text->end; ++at) {
        /* Files that have been joined have a byte order mark before each solid. */
        if (*at == 0xEF && text->end - at >= 3 && at[1] == 0xBB && at[2] == 0xBF) {
            at += 2;
        } else if (!is_blank(*at)) {
            break;
        }
        text->line += *at == '\n' || (*at == '\r' && (at + 1 == text->end || at[1] != '\n'));
    }
    text->word = at;
    while (at < text->end && !is_blank(*at)) {
        ++at;
    }
    text->after = at;
}

static bool is_word(const scanner *text, const char *keyword)
{
    const unsigned char *at = text->word;
    for (; at < text->after && *keyword != '\0' && (*at | 0x20) == *keyword; ++at) {
        ++keyword;
    }
    return at == text->after && *keyword == '\0';
}

/* Passes a keyword, which may be written as two words. */
static bool accept(scanner *text, const char *whole, const char *first, const char *second)
{
    scanner ahead = *text;
    if (!is_word(text, whole)) {
        advance(&ahead);
        if (first == NULL || !is_word(text, first) || !is_word(&ahead, second)) {
            return false;
        }
    }
    *text = ahead;
    advance(text);
    return true;
}

static bool refuse_word(const scanner *text, const char *wanted, stl_surface *surface)
{
    scanner ahead = *text;
    advance(&ahead);
    if (is_word(text, "outer") || is_word(text, "end")) {
        advance(&ahead);
    }
    if (ahead.word == ahead.end) {
        return REFUSE(surface, "It is cut short: it ends on line %zu, where %s should come.",
                      text->line, wanted);
    }
    char shown[SHOWN_LENGTH + 1] = {0};
    for (int n = 0; n < SHOWN_LENGTH && text->word + n < text->after; ++n) {
        shown[n] = (char)(isprint(text->word[n]) ? text->word[n] : '?');
    }
    return REFUSE(surface, "Line %zu has '%s' where %s should come.", text->line, shown, wanted);
}

static bool parse_coordinate(scanner *text, double *value, stl_surface *surface)
{
    char digits[MAX_NUMBER_LENGTH + 1];
    const size_t length = (size_t)(text->after - text->word);
    if (length == 0 || length > MAX_NUMBER_LENGTH) {
        return refuse_word(text, "a number", surface);
    }
    /* Some locales write a decimal comma, and Fortran a D for the exponent. */
    for (size_t n = 0; n < length; ++n) {
        const unsigned char byte = text->word[n];
        digits[n] = (char)(byte == ',' ? '.' : (byte | 0x20) == 'd' ? 'e' : byte);
    }
    digits[length] = '\0';
    char *end = NULL;
    *value = strtod(digits, &end);
    /* Windows prints 1.#INF and 1.#QNAN. */
    if (!isfinite(*value) || (end > digits && *end == '#')) {
        return REFUSE(surface, "Line %zu has a coordinate that is not finite.", text->line);
    }
    if (end != digits + length) {
        return refuse_word(text, "a number", surface);
    }
    if (fabs(*value) > PPIC_MAX_MAGNITUDE) {
        return REFUSE(surface, "Line %zu has a coordinate beyond %g.", text->line,
                      PPIC_MAX_MAGNITUDE);
    }
    advance(text);
    return true;
}

/* What follows the word "facet". */
static bool parse_facet(scanner *text, stl_surface *surface)
{
    for (int skipped = 0; !accept(text, "outerloop", "outer", "loop"); ++skipped) {
        if (skipped == 4) { /* "normal", and three numbers that may be anything. */
            return refuse_word(text, "'outer loop'", surface);
        }
        advance(text);
    }
    ppic_triangle triangle;
    for (int n = 0; n < 9; ++n) {
        if (n % 3 == 0 && !accept(text, "vertex", NULL, NULL)) {
            return refuse_word(text, "'vertex'", surface);
        }
        if (!parse_coordinate(text, &triangle.corners[n / 3][n % 3], surface)) {
            return false;
        }
    }
    if (!accept(text, "endloop", "end", "loop")) {
        return refuse_word(text, "'endloop'", surface);
    }
    return accept(text, "endfacet", "end", "facet") ? add_triangle(surface, &triangle)
                                                    : refuse_word(text, "'endfacet'", surface);
}

/* A name runs to the end of its line, unless the whole file is on that line. */
static void skip_name(scanner *text, size_t line)
{
    for (; text->word < text->end && text->line == line; advance(text)) {
        scanner ahead = *text;
        if (accept(&ahead, "facetnormal", "facet", "normal")) {
            return;
        }
    }
}

bool has_stl_vertex(const unsigned char *bytes, size_t length)
{
    scanner text = {bytes, bytes, bytes + length, 1};
    while (text.word < text.end && !is_word(&text, "vertex")) {
        advance(&text);
    }
    return text.word < text.end;
}

bool parse_stl_text(const unsigned char *bytes, size_t length, stl_surface *surface)
{
    scanner text = {bytes, bytes, bytes + length, 1};
    advance(&text);
    if (!is_word(&text, "solid")) {
        return REFUSE(surface, "It is no STL file, or is cut short: text must start with 'solid'.");
    }
    for (bool is_ended = false; text.word < text.end || !is_ended;) {
        const size_t line = text.line;
        if (accept(&text, "facet", NULL, NULL)) {
            is_ended = false;
            if (!parse_facet(&text, surface)) {
                return false;
            }
        } else if (accept(&text, "solid", NULL, NULL)) {
            is_ended = false;
            skip_name(&text, line);
        } else if (accept(&text, "endsolid", "end", "solid")) {
            is_ended = true;
            skip_name(&text, line);
        } else if (!is_ended || has_stl_vertex(text.word, (size_t)(text.end - text.word))) {
            return refuse_word(&text, is_ended ? "'solid'" : "'facet' or 'endsolid'", surface);
        } else {
            return !REFUSE(surface, "What follows its last solid, from line %zu, is ignored.",
                           line);
        }
    }
    return true;
}
