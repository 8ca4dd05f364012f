/* Comparing the versions of two texts, and copying them from one into the other. */
#ifndef DYNSA_STORE_HISTORY_COPYING_H
#define DYNSA_STORE_HISTORY_COPYING_H

#include "base/memory.h"

#include <dynsa/history.h>

/* Describes a version. The result's `version` is DYNSA_NO_VERSION if the text has no such one. */
INTERNAL dynsa_version_info version_info_of(const dynsa_text *text, dynsa_version version);
INTERNAL dynsa_version_info oldest_version_of(const dynsa_text *text);

/* All versions of a text, by rising number. */
struct version_list {
    dynsa_version_info *at;
    size_t count, capacity;
};

INTERNAL dynsa_status version_list_make(const dynsa_text *text, struct memory *memory,
                                        struct version_list *out);
INTERNAL void version_list_free(struct version_list *list, struct memory *memory);

/* A fingerprint names a version also after a merge has given it another number. It is never 0. */
INTERNAL uint64_t version_fingerprint(const dynsa_text *text, dynsa_version version);

/* The fingerprint of any version with this time and length. */
INTERNAL uint64_t fingerprint_of_time(int64_t time, size_t length);

/* The version that has a fingerprint, or DYNSA_NO_VERSION. O(versions). */
INTERNAL dynsa_version version_with_fingerprint(const dynsa_text *text, uint64_t fingerprint);

INTERNAL int64_t newest_time_of(const dynsa_text *text);

/* Whether versions of two texts are equal. False also if one cannot be read. */
INTERNAL bool versions_have_same_bytes(const dynsa_text *text, dynsa_version version,
                                       const dynsa_text *other, dynsa_version other_version);

/* Dates the only version of a text. */
INTERNAL void text_set_first_time(dynsa_text *text, int64_t time);

/* These make a committed text equal to some bytes, or to a version of another, in one step. */
INTERNAL dynsa_status text_step_to_bytes(dynsa_text *text, const void *bytes, size_t length,
                                         int64_t time);
INTERNAL dynsa_status text_step_to_version(dynsa_text *text, struct memory *memory,
                                           const dynsa_text *source, dynsa_version version,
                                           int64_t time);

/* Adds a step that changes no byte. */
INTERNAL dynsa_status text_step_in_place(dynsa_text *text, int64_t time);

/* The versions of a source, and what each has become. */
struct version_map {
    struct version_list from;
    dynsa_version *to;
};

/* What a version of the source has become; DYNSA_NO_VERSION if it was not copied. */
INTERNAL dynsa_version version_map_get(const struct version_map *map, dynsa_version version);
INTERNAL void version_map_free(struct version_map *map, struct memory *memory);

/* Adds the versions of a source that a committed text lacks, with their times. If the two have none
 * in common, the source's oldest follows the text's current one. The text ends at any version. Free
 * the map even after an error. */
INTERNAL dynsa_status text_merge(dynsa_text *text, struct memory *memory, const dynsa_text *source,
                                 struct version_map *map);

/* Makes a text of a source's version `root` and all up to `last` that descend from it. */
INTERNAL dynsa_status text_copy_from(const dynsa_options *options, struct memory *memory,
                                     const dynsa_text *source, dynsa_version root,
                                     dynsa_version last, struct version_map *map, dynsa_text **out);

#endif
