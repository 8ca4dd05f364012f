#include "grep/options/values.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

char *reading_keep(struct reading *reading, char *block) {
    struct buffer *kept = &reading->request.kept;
    if (block && buffer_room(kept, sizeof block)) {
        buffer_add(kept, (const void *)&block, sizeof block);
        return block;
    }
    free(block);
    message_set(reading->problem, "out of memory");
    return NULL;
}

bool read_number(struct reading *reading, const char *value, size_t *out) {
    const uint64_t number = strtoull(value, NULL, 10);
    *out = number < SIZE_MAX ? (size_t)number : SIZE_MAX;
    return (*value && !value[strspn(value, DIGITS)]) ||
           message_set(reading->problem, "\"%s\" is not a number", value);
}

/* -A and -B overrule -C wherever they stand. */
static bool read_side(struct reading *reading, const char *value, size_t *lines, bool *given) {
    reading->request.passes_through = false;
    *given = true;
    return read_number(reading, value, lines);
}

bool read_after(struct reading *reading, const char *value) {
    return read_side(reading, value, &reading->request.after, &reading->has_after);
}

bool read_before(struct reading *reading, const char *value) {
    return read_side(reading, value, &reading->request.before, &reading->has_before);
}

bool read_context(struct reading *reading, const char *value) {
    reading->request.passes_through = false;
    return read_number(reading, value, &reading->context);
}

bool read_passthru(struct reading *reading, const char *value) {
    (void)value;
    reading->has_before = reading->has_after = false;
    reading->context = 0;
    return reading->request.passes_through = true;
}

/* Reads \t, \n, \r, \\ and \xFF. A NUL cannot be a part of a string, and is left to ripgrep. */
static bool read_escaped(struct reading *reading, const char *value, const char **out) {
    char *end = reading_keep(reading, strdup(value));
    for (*out = end; end && *value; end++) {
        const char *named = value[0] == '\\' && value[1] ? strchr("t\tn\nr\r\\\\", value[1]) : NULL;
        const bool hex = value[0] == '\\' && value[1] == 'x' && isxdigit((uint8_t)value[2]) &&
                         isxdigit((uint8_t)value[3]);
        const bool nul = value[0] == '\\' && value[1] == '0';
        *end = (char)(hex                     ? strtol((char[]){value[2], value[3], '\0'}, NULL, 16)
                      : nul                   ? 0
                      : named && *named > ' ' ? named[1]
                                              : *value);
        value += hex ? 4 : named && *named > ' ' ? 2 : 1;
        reading->request.lacks_flag |= !*end;
        if (!*end)
            return message_set(reading->problem, "a separator cannot have a NUL");
    }
    if (end)
        *end = '\0';
    return end != NULL;
}

bool read_context_break(struct reading *reading, const char *value) {
    reading->request.context_break = NULL;
    return !value || read_escaped(reading, value, &reading->request.context_break);
}

bool read_match_separator(struct reading *reading, const char *value) {
    return read_escaped(reading, value, &reading->request.match_separator);
}

bool read_context_separator(struct reading *reading, const char *value) {
    return read_escaped(reading, value, &reading->request.context_separator);
}

bool read_path_separator(struct reading *reading, const char *value) {
    const char **separator = &reading->request.path_separator;
    return read_escaped(reading, value, separator) &&
           (strlen(*separator) < 2 ||
            message_set(reading->problem, "a path separator is one byte"));
}

bool read_colour(struct reading *reading, const char *value) {
    const bool always = strcmp(value, "always") == 0 || strcmp(value, "ansi") == 0;
    reading->request.colour = always ? ON : strcmp(value, "never") == 0 ? OFF : BY_DEFAULT;
    return reading->request.colour || strcmp(value, "auto") == 0 ||
           message_set(reading->problem, "--color takes never, auto, always or ansi");
}

bool read_colours(struct reading *reading, const char *value) {
    return colours_read(&reading->request.colours, value) ||
           message_set(reading->problem,
                       "\"%s\" is not like match:fg:red, line:style:bold or path:none", value);
}

bool read_pretty(struct reading *reading, const char *value) {
    (void)value;
    reading->request.colour = reading->request.heading = reading->request.numbers = ON;
    return true;
}

bool read_json(struct reading *reading, const char *value) {
    if (value || reading->request.report == JSON)
        reading->request.report = value ? JSON : LINES;
    return true;
}

bool read_encoding(struct reading *reading, const char *value) {
    const bool known = encoding_of_label(value ? value : "auto", &reading->request.encoding);
    reading->request.lacks_flag |= !known;
    return known || message_set(reading->problem, "unknown encoding %s", value);
}

bool read_engine(struct reading *reading, const char *value) {
    reading->request.names_pcre2 = strcmp(value, "pcre2") == 0;
    return reading->request.names_pcre2 || strcmp(value, "auto") == 0 ||
           strcmp(value, "default") == 0 ||
           message_set(reading->problem, "--engine takes default, pcre2 or auto");
}

bool read_fuzzy(struct reading *reading, const char *value) {
    reading->request.edits = *value ? (unsigned)(*value - '0') : 1;
    return (reading->request.edits <= DYNSA_EDIT_LIMIT && strlen(value) <= 1) ||
           message_set(reading->problem, "--fuzzy takes a number from 0 to %d", DYNSA_EDIT_LIMIT);
}

bool read_unrestricted(struct reading *reading, const char *value) {
    (void)value;
    const size_t times = ++reading->unrestricted;
    reading->no_ignore |= times == 1;
    reading->request.choice.hidden |= times == 2;
    if (times == 3)
        reading->request.binary = REPORT_BINARY;
    return times <= 3 || message_set(reading->problem, "-u may be given three times at most");
}

bool read_depth(struct reading *reading, const char *value) {
    size_t *end = &reading->request.choice.depth_end;
    const bool read = read_number(reading, value, end);
    ++*end;
    return read;
}

bool read_size(struct reading *reading, const char *value) {
    static const char UNITS[] = "KMG";
    const char *unit = value + strspn(value, DIGITS);
    const char *known = *unit ? strchr(UNITS, *unit) : NULL;
    const unsigned shift = known ? 10 * (unsigned)(known - UNITS + 1) : 0;
    const uint64_t number = strtoull(value, NULL, 10);
    reading->request.choice.size_end = ((size_t)number << shift) + 1;
    return (unit > value && number < SIZE_MAX >> shift && !unit[known != NULL]) ||
           message_set(reading->problem, "\"%s\" is not a size like 500, 20K or 1G", value);
}

bool read_sort(struct reading *reading, const char *value) {
    static const char *const NAMES[] = {"none", "path", "modified", "accessed", "created"};
    reading->request.reverses = false;
    for (size_t i = 0; i < LENGTH_OF(NAMES); i++) {
        reading->request.order = (enum order)i;
        if (strcmp(value, NAMES[i]) == 0)
            return true;
    }
    return message_set(reading->problem,
                       "files are sorted by path, modified, accessed, created or none");
}

bool read_reverse_sort(struct reading *reading, const char *value) {
    const bool read = read_sort(reading, value);
    reading->request.reverses = reading->request.order != AS_WALKED;
    return read;
}

bool read_sort_files(struct reading *reading, const char *value) {
    return read_sort(reading, value ? "path" : "none");
}

bool read_generate(struct reading *reading, const char *value) {
    reading->request.task = GENERATING;
    reading->request.generated = value;
    return true;
}

bool read_type(struct reading *reading, const char *value) {
    types_select(&reading->request.types, value, true);
    return true;
}

bool read_type_not(struct reading *reading, const char *value) {
    types_select(&reading->request.types, value, false);
    return true;
}

bool read_type_add(struct reading *reading, const char *value) {
    const bool added = types_define(&reading->request.types, value);
    reading->request.lacks_flag |= !added;
    return added || message_set(reading->problem,
                                "\"%s\" is not like NAME:GLOB or NAME:include:TYPE,TYPE", value);
}

bool read_type_clear(struct reading *reading, const char *value) {
    types_clear(&reading->request.types, value);
    return true;
}
