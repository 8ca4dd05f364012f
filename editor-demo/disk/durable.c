#include "disk/durable.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

static bool write_fully(void *file, const char *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        const ssize_t wrote = write(*(int *)file, bytes + done, length - done);
        if (wrote < 0 && errno != EINTR)
            return false;
        done += wrote < 0 ? 0 : (size_t)wrote;
    }
    return true;
}

bool durable_pour_file(const void *path, struct sink sink) {
    char bytes[1 << 16];
    const int file = open(path, O_RDONLY | O_NOCTTY);
    ssize_t got = -1;
    while (file >= 0 && (got = read(file, bytes, sizeof bytes)) &&
           (got < 0 ? errno == EINTR : sink.take(sink.context, bytes, (size_t)got))) {
    }
    const int error = errno;
    if (file >= 0)
        close(file);
    errno = error;
    return !got;
}

bool durable_pour_text(const void *text, struct sink sink) {
    return sink_write_text(text, 0, dynsa_text_length(text), sink);
}

int durable_fill(int file, struct stream stream) {
    errno = ENOMEM;
    if (lseek(file, 0, SEEK_SET) < 0 ||
        !stream.produce(stream.context, (struct sink){write_fully, &file}))
        return errno ? errno : EIO;
    return ftruncate(file, lseek(file, 0, SEEK_CUR)) == 0 && fsync(file) == 0 ? 0 : errno;
}

int durable_fill_and_close(int file, struct stream stream) {
    const int error = durable_fill(file, stream);
    return close(file) == 0 || error ? error : errno;
}

int durable_sync_directory(const char *path) {
    const char *slash = strrchr(path, '/');
    struct pathname name;
    const int directory = pathname_print(&name, "%.*s.", slash ? (int)(slash - path) + 1 : 0, path)
                              ? open(name.path, O_RDONLY)
                              : -1;
    if (directory < 0)
        return 0;
    const int error = fsync(directory) == 0 || errno == EINVAL ? 0 : errno;
    close(directory);
    return error;
}

int durable_create(const char *path, struct stream stream) {
    const int file = open(path, O_WRONLY | O_CREAT | O_EXCL, 0600);
    if (file < 0)
        return errno;
    int error = durable_fill_and_close(file, stream);
    error = error ? error : durable_sync_directory(path);
    if (error)
        unlink(path);
    return error;
}
