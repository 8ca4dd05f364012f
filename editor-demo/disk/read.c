#include "disk/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static uint64_t in_nanoseconds(int64_t seconds, int64_t nanoseconds) {
    return (uint64_t)seconds * 1000000000 + (uint64_t)nanoseconds;
}

struct stamp disk_stamp(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return (struct stamp){0};
    return (struct stamp){.inode = status.st_ino,
                          .size = (uint64_t)status.st_size,
                          .seconds = (uint64_t)status.st_mtim.tv_sec,
                          .nanoseconds = (uint64_t)status.st_mtim.tv_nsec,
                          .changed = in_nanoseconds(status.st_ctim.tv_sec, status.st_ctim.tv_nsec),
                          .device = status.st_dev};
}

static bool too_large(struct message *problem) {
    return message_set(problem, "too large: the limit is %zu bytes", FILE_LIMIT);
}

static bool read_all(int file, bool for_editing, struct buffer *out, struct message *problem) {
    struct stat status;
    if (fstat(file, &status) != 0)
        return message_set_error(problem, "", errno);
    if (S_ISDIR(status.st_mode))
        return message_set(problem, "is a directory");
    if (!S_ISREG(status.st_mode) &&
        (for_editing || S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode)))
        return message_set(problem, "not a regular file");
    if ((uint64_t)status.st_size > FILE_LIMIT)
        return too_large(problem);
    for (size_t wanted = (size_t)status.st_size + 1; out->length <= FILE_LIMIT; wanted = 1) {
        char *room = buffer_room(out, wanted);
        if (!room)
            return message_set_error(problem, "", ENOMEM);
        const ssize_t got = read(file, room, out->capacity - out->length - 1);
        if (got == 0 || (got < 0 && errno != EINTR))
            return got == 0 || message_set_error(problem, "", errno);
        buffer_resize(out, out->length + (got < 0 ? 0 : (size_t)got));
    }
    return too_large(problem);
}

bool disk_read(const char *path, bool for_editing, struct buffer *out, struct message *problem) {
    if (!for_editing && strcmp(path, "-") == 0)
        return read_all(STDIN_FILENO, false, out, problem);
    /* Opening a pipe would otherwise wait for its writer, only to refuse it. */
    const int file = open(path, O_RDONLY | O_NOCTTY | (for_editing ? O_NONBLOCK : 0));
    if (file < 0)
        return (for_editing && errno == ENOENT) || message_set_error(problem, "", errno);
    const bool whole = read_all(file, for_editing, out, problem);
    close(file);
    return whole;
}

struct mapping disk_map(const char *path) {
    enum { WORTH_MAPPING = 1 << 18 };
    struct stat status;
    if (strcmp(path, "-") == 0 || stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        status.st_size < WORTH_MAPPING || (uint64_t)status.st_size > FILE_LIMIT)
        return (struct mapping){NULL, 0};
    const int file = open(path, O_RDONLY | O_NOCTTY | O_NONBLOCK);
    if (file < 0)
        return (struct mapping){NULL, 0};
    char *bytes = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, file, 0);
    close(file);
    return (struct mapping){bytes == MAP_FAILED ? NULL : bytes, (size_t)status.st_size};
}

void disk_unmap(struct mapping mapping) {
    if (mapping.bytes)
        munmap(mapping.bytes, mapping.length);
}
