/* Bringing unsaved work that lies outside an archive into it, as kept versions. */
#ifndef EDITOR_TAKEOVER_H
#define EDITOR_TAKEOVER_H

#include "archive/archive.h"

/* From beside the archive at a path, which may be the document's `own`. */
void take_over_crash(struct archive *archive, const struct document *document, const char *path,
                     bool own);

/* From a subject's slots, from one on. Tells whether another editor holds one. */
bool take_over_slots(struct archive *archive, const struct document *document, const char *subject,
                     unsigned first);

#endif
