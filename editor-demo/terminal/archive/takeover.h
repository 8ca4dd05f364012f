/* Bringing unsaved work that lies outside an archive into it, as kept versions. */
#ifndef DYNSA_TERMINAL_ARCHIVE_TAKEOVER_H
#define DYNSA_TERMINAL_ARCHIVE_TAKEOVER_H

#include "terminal/archive/archive.h"

/* From beside the archive at a path, which may be the document's `own`. */
void takeover_from_crash(struct archive *archive, const struct document *document, const char *path,
                         bool own);

/* From a subject's slots, from one on. Tells whether another editor holds one. */
bool takeover_from_slots(struct archive *archive, const struct document *document,
                         const char *subject, unsigned first);

#endif
