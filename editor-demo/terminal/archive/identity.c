#include "terminal/archive/identity.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static int open_identity(const char *archive, const char *ending, int flags) {
    struct pathname name;
    return pathname_print(&name, "%s%s", archive, ending)
               ? open(name.path, flags | O_CLOEXEC | O_NOFOLLOW, S_IRUSR | S_IWUSR)
               : -1;
}

enum { FIELD_COUNT = 8 };

static uint64_t *field_of(struct identity *identity, size_t index) {
    struct stamp *stamp = &identity->stamp;
    uint64_t *const fields[FIELD_COUNT] = {&stamp->device,  &stamp->inode,     &stamp->born,
                                           &stamp->size,    &stamp->seconds,   &stamp->nanoseconds,
                                           &stamp->changed, &identity->version};
    return fields[index];
}

/* A failure is not reported: the file is then taken for another one of the same name. */
void identity_write(const char *archive, const char *ending, struct identity identity) {
    const int file = open_identity(archive, ending, O_WRONLY | O_CREAT | O_TRUNC);
    if (file < 0)
        return;
    for (size_t i = 0; i < FIELD_COUNT; i++)
        (void)dprintf(file, "%" PRIu64 "%c", *field_of(&identity, i),
                      i + 1 < FIELD_COUNT ? ' ' : '\n');
    close(file);
}

struct identity identity_read(const char *archive, const char *ending) {
    char line[256] = "";
    struct identity identity = {0};
    const int file = open_identity(archive, ending, O_RDONLY);
    if (file < 0)
        return identity;
    (void)!read(file, line, sizeof line - 1);
    close(file);
    char *at = line;
    for (size_t i = 0; i < FIELD_COUNT; i++)
        *field_of(&identity, i) = strtoull(at, &at, 10);
    return *at == '\n' ? identity : (struct identity){0};
}
