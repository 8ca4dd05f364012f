/* Making history and unsaved work follow a file that was renamed outside the editor. */
#ifndef DYNSA_TERMINAL_ARCHIVE_RENAMING_H
#define DYNSA_TERMINAL_ARCHIVE_RENAMING_H

#include "terminal/archive/archive.h"

/* If the document's file has an archive under an earlier name, this writes that into the archive
 * that is held, which has not been read yet. The old archive is erased, unless another file has
 * taken that name. True, with the name, if it was erased. */
bool renaming_follow(const struct archive *archive, const struct document *document,
                     struct pathname *old_subject);

#endif
