/* Comparing versions, and bringing them from one text into another. */
#ifndef DYNSA_COMMON_VERSIONS_H
#define DYNSA_COMMON_VERSIONS_H

#include "common/buffer.h"

/* The first version with this number or a higher one. If there is none, its `version` is
 * DYNSA_NO_VERSION. */
dynsa_version_info text_version_info(const dynsa_text *text, dynsa_version version);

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
