/* Bringing unsaved work that lies outside an archive into it, as kept versions. */
#ifndef EDITOR_TAKEOVER_H
#define EDITOR_TAKEOVER_H

#include "archive/archive.h"

/* From beside the archive at a path, which may be the document's `own`. */
void take_over_crash(struct archive *archive, const struct document *document, const char *path,
                     bool own);

/* From the slots after the archive's. Tells whether another editor holds one. */
bool take_over_later_slots(struct archive *archive, const struct document *document);

#endif
