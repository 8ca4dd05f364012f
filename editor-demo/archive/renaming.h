/* Making history and unsaved work follow a file that was renamed outside the editor. */
#ifndef EDITOR_RENAMING_H
#define EDITOR_RENAMING_H

#include "archive/archive.h"

/* If the document's file has an archive under an earlier name, this writes that into the archive
 * that is held, which has not been read yet, and gives the name. The old archive is erased, unless
 * another file has taken that name. */
bool follow_rename(const struct archive *archive, const struct document *document,
                   struct pathname *old_subject);

#endif
