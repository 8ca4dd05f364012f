/* Reading versions and their changes, and bringing them from one text into another. */
#ifndef DYNSA_COMMON_VERSIONS_H
#define DYNSA_COMMON_VERSIONS_H

#include "common/buffer.h"

/* The first version with this number or a higher one. If there is none, its `version` is
 * DYNSA_NO_VERSION. */
dynsa_version_info text_version_info(const dynsa_text *text, dynsa_version version);

/* Reads all of a version into an empty buffer. */
dynsa_status text_read_whole_version(const dynsa_text *text, dynsa_version version,
                                     struct buffer *out);

struct listed_changes {
    dynsa_change *at;
    size_t count;
};

/* Lists all changes between two versions. The caller frees `out->at`. After an error the list is
 * empty. */
dynsa_status text_list_changes(const dynsa_text *text, dynsa_version from, dynsa_version to,
                               struct listed_changes *out);

/* Makes a text equal to a version of any text, in one undo step, and gives the version made. */
dynsa_status text_take_version(dynsa_text *text, const dynsa_text *source, dynsa_version version,
                               dynsa_version *out);

/* Gives a text these bytes, as one step. */
dynsa_status text_take_bytes(dynsa_text *text, const struct buffer *bytes, dynsa_version *out);

/* Gives a text another version of the source, as one step. The text is committed, and equals the
 * source's version `from`, so this costs only what differs. */
dynsa_status text_take_changes(dynsa_text *text, const dynsa_text *source, dynsa_version from,
                               dynsa_version to, dynsa_version *out);

#endif
