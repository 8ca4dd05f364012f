/* Adding the history of one text to that of another, for when one file takes another's place. */
#ifndef DYNSA_TERMINAL_ARCHIVE_MERGING_H
#define DYNSA_TERMINAL_ARCHIVE_MERGING_H

#include "terminal/archive/note.h"

/* For each version of the source, by its number, the one that it has become. */
struct version_map {
    dynsa_version *to;
    size_t count;
};

/* Repeats every step of a committed source after the text's current version, and ends at the copy
 * of the source's current one. The copies have today's date. The note gets the source's first
 * versions. Free `out->to` whether or not this succeeds. */
dynsa_status merging_add_history(dynsa_text *text, struct note *note, const dynsa_text *source,
                                 const struct note *source_note, struct version_map *out);

/* DYNSA_NO_VERSION if the source had none of that number. */
static inline dynsa_version version_mapped(struct version_map map, dynsa_version version) {
    return version < map.count ? map.to[version] : DYNSA_NO_VERSION;
}

#endif
