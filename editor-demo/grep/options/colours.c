#include "grep/options/colours.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char *const PART_NAMES[] = {"path", "line", "column", "match", "highlight"};
static const char *const ATTRIBUTE_NAMES[] = {"bold", "italic", "underline", "intense"};
static const char *const COLOUR_NAMES[] = {"black", "red",     "green", "yellow",
                                           "blue",  "magenta", "cyan",  "white"};

/* The index of the name that a field of a value has; `count` if there is none. */
static size_t index_of(const char *const *names, size_t count, const char *field) {
    const size_t length = strcspn(field, ":");
    size_t i = 0;
    while (i < count && (strlen(names[i]) != length || strncasecmp(names[i], field, length) != 0))
        i++;
    return i;
}

static bool read_colour_value(const char *value, struct colour *out) {
    size_t count = 0;
    *out =
        (struct colour){NAMED, {(unsigned)index_of(COLOUR_NAMES, LENGTH_OF(COLOUR_NAMES), value)}};
    if (out->values[0] < LENGTH_OF(COLOUR_NAMES))
        return true;
    for (char *end = NULL; count < LENGTH_OF(out->values); value = end + 1) {
        const unsigned long number = strtoul(value, &end, strncmp(value, "0x", 2) == 0 ? 16 : 10);
        if (end == value || number > UINT8_MAX || (*end && *end != ','))
            return false;
        out->values[count++] = (unsigned)number;
        out->kind = count == 1 ? NUMBERED : RGB;
        if (!*end)
            return count != 2;
    }
    return false;
}

/* `ground` is 3 for the foreground and 4 for the background. */
static void add_colour_code(struct style *style, struct colour colour, int ground) {
    char *end = style->code + strlen(style->code);
    const size_t room = sizeof style->code - strlen(style->code);
    const unsigned *values = colour.values;
    if (colour.kind == RGB)
        (void)snprintf(end, room, "\x1B[%d8;2;%u;%u;%um", ground, values[0], values[1], values[2]);
    else if (colour.kind == NAMED && !style->has[INTENSE])
        (void)snprintf(end, room, "\x1B[%d%um", ground, values[0]);
    else if (colour.kind != NO_COLOUR)
        (void)snprintf(end, room, "\x1B[%d8;5;%um", ground,
                       values[0] + (colour.kind == NAMED ? 8 : 0));
}

static bool read_style(struct style *style, const char *setting) {
    if (strcasecmp(setting, "none") == 0) {
        *style = (struct style){0};
        return true;
    }
    if (strncasecmp(setting, "fg:", 3) == 0 || strncasecmp(setting, "bg:", 3) == 0)
        return read_colour_value(setting + 3,
                                 strchr("fF", *setting) ? &style->front : &style->back);
    if (strncasecmp(setting, "style:", strlen("style:")) != 0)
        return false;
    setting += strlen("style:");
    const bool off = strncasecmp(setting, "no", 2) == 0;
    const size_t attribute = index_of(ATTRIBUTE_NAMES, ATTRIBUTES, setting + (off ? 2 : 0));
    if (attribute < ATTRIBUTES)
        style->has[attribute] = !off;
    return attribute < ATTRIBUTES;
}

bool colours_read(struct colours *colours, const char *value) {
    const size_t part = index_of(PART_NAMES, PARTS, value);
    const char *setting = strchr(value, ':');
    if (part == PARTS || !setting || !read_style(&colours->of[part], setting + 1))
        return false;
    struct style *style = &colours->of[part];
    (void)snprintf(style->code, sizeof style->code, "%s%s%s", style->has[BOLD] ? "\x1B[1m" : "",
                   style->has[ITALIC] ? "\x1B[3m" : "", style->has[UNDERLINE] ? "\x1B[4m" : "");
    add_colour_code(style, style->front, 3);
    add_colour_code(style, style->back, 4);
    return true;
}

struct colours colours_usual(void) {
    static const char *const USUAL[] = {"path:fg:magenta", "line:fg:green", "match:fg:red",
                                        "match:style:bold"};
    struct colours colours = {0};
    for (size_t i = 0; i < LENGTH_OF(USUAL); i++)
        (void)colours_read(&colours, USUAL[i]);
    return colours;
}
