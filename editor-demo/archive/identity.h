/* Which file an archive is about, whatever its name is now.
 *
 * The stamp that the file last had is kept beside the archive as one line of numbers, so that the
 * archive of a renamed file is found without opening every archive. */
#ifndef EDITOR_IDENTITY_H
#define EDITOR_IDENTITY_H

#include "file/disk.h"

#define IDENTITY_ENDING ".identity"

/* These take the path of the archive. A stamp that cannot be read is all zero. */
void identity_write(const char *archive, struct stamp stamp);
struct stamp identity_read(const char *archive);

#endif
