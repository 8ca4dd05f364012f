/* Bringing unsaved work that lies outside an archive into it, as kept versions. */
#ifndef DYNSA_TERMINAL_ARCHIVE_TAKEOVER_H
#define DYNSA_TERMINAL_ARCHIVE_TAKEOVER_H

#include "terminal/archive/archive.h"

/* Takes the text that a crash has left beside the archive at a path, which may be the document's
 * `own`. */
void takeover_from_crash(struct archive *archive, const struct document *document, const char *path,
                         bool own);

/* Takes the work in a subject's slots, starting at a given one. Tells whether another editor holds
 * one. */
bool takeover_from_slots(struct archive *archive, const struct document *document,
                         const char *subject, unsigned first);

#endif
