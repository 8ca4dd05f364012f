/* Which file an archive is about, whatever its name is now.
 *
 * The stamp that the file last had is kept beside the archive as one line of numbers, so that the
 * archive of a renamed file is found without opening every archive. When another file takes the
 * name, the stamp of the former one is kept too, since that may turn up under a new name later. */
#ifndef DYNSA_TERMINAL_ARCHIVE_IDENTITY_H
#define DYNSA_TERMINAL_ARCHIVE_IDENTITY_H

#include "disk/disk.h"

#define IDENTITY_ENDING ".identity"
#define FORMER_ENDING ".former"

struct identity {
    struct stamp stamp;
    dynsa_version version; /* that the file held */
};

/* These take the path of the archive, and one of those endings. An identity that cannot be read is
 * all zeroes. */
void identity_write(const char *archive, const char *ending, struct identity identity);
struct identity identity_read(const char *archive, const char *ending);

#endif
