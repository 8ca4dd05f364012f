#include "pattern/query/regex.h"

#include "buffer/unicode/utf8.h"

#include <string.h>

uint32_t class_width(const struct class *class) {
    uint8_t bytes[4];
    if (class->code != NO_CODE && !class->caseless)
        return utf8_write((uint32_t) class->code, bytes);
    return class_is_wide(class) ? 4 : 1;
}

double class_probability(const struct class *class) {
    struct byte_set ascii = class->first;
    memset(ascii.row + 8, 0, sizeof ascii.row / 2);
    const double probability =
        (double)byte_set_weight(&ascii) / (double)ASCII_WEIGHT + (class_is_wide(class) ? 0.01 : 0);
    /* Doubled, since characters of a class tend to come together. */
    return probability < 0.5 ? 2 * probability : 1;
}
