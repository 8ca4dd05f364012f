#include "archive/identity.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static int open_identity(const char *archive, int flags) {
    struct pathname name;
    return pathname_print(&name, "%s" IDENTITY_ENDING, archive)
               ? open(name.path, flags | O_CLOEXEC | O_NOFOLLOW, S_IRUSR | S_IWUSR)
               : -1;
}

/* A failure is not reported: the file is then taken for another one of the same name. */
void identity_write(const char *archive, struct stamp stamp) {
    const int file = open_identity(archive, O_WRONLY | O_CREAT | O_TRUNC);
    if (file < 0)
        return;
    (void)dprintf(file,
                  "%" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64
                  "\n",
                  stamp.device, stamp.inode, stamp.born, stamp.size, stamp.seconds,
                  stamp.nanoseconds, stamp.changed);
    close(file);
}

struct stamp identity_read(const char *archive) {
    char line[256] = "";
    const int file = open_identity(archive, O_RDONLY);
    if (file < 0)
        return (struct stamp){0};
    (void)!read(file, line, sizeof line - 1);
    close(file);
    struct stamp stamp = {0};
    uint64_t *const fields[] = {&stamp.device,  &stamp.inode,       &stamp.born,   &stamp.size,
                                &stamp.seconds, &stamp.nanoseconds, &stamp.changed};
    char *at = line;
    for (size_t i = 0; i < LENGTH_OF(fields); i++)
        *fields[i] = strtoull(at, &at, 10);
    return *at == '\n' ? stamp : (struct stamp){0};
}
