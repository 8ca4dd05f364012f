/* Times as people write them. They are in microseconds since 1970. */
#ifndef DYNSA_COMMAND_WHEN_H
#define DYNSA_COMMAND_WHEN_H

#include "common/dates.h"

#include <stdbool.h>

/* Reads a local date with or without a time, or an age such as 15m. A date stands for the start of
 * its day, minute or second, or with `takes_end` for the end. */
bool when_read(const char *words, bool takes_end, int64_t *out);

/* Formats a time as local time, to the second. With `is_iso` it has its zone, as in ISO 8601. */
struct date when_text(int64_t time, bool is_iso);

#endif
