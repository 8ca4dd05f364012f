#include "memory_disk.h"

struct buffer the_file;

struct stamp disk_stamp(const char *path) {
    (void)path;
    return (struct stamp){.inode = 1, .size = the_file.length};
}

bool disk_read(const char *path, bool for_editing, struct buffer *out, struct message *problem) {
    (void)path, (void)for_editing, (void)problem;
    buffer_add(out, the_file.bytes, the_file.length);
    return true;
}

struct mapping disk_map(const char *path) {
    (void)path;
    return (struct mapping){NULL, 0};
}

void disk_unmap(struct mapping mapping) {
    (void)mapping;
}

static bool add_to_file(void *file, const char *bytes, size_t length) {
    buffer_add(file, bytes, length);
    return true;
}

/* Paths that begin with "!" are on a full disk. */
bool disk_write(const char *path, struct stream stream, bool is_private, struct message *problem) {
    (void)is_private;
    if (*path == '!')
        return message_set(problem, "full");
    buffer_free(&the_file);
    return stream.produce(stream.context, (struct sink){add_to_file, &the_file});
}

bool disk_keep_text(const char *path, const dynsa_text *text) {
    (void)path, (void)text;
    return false;
}

bool disk_keep_recovery(const char *path, const dynsa_text *text, struct pathname *out) {
    (void)out;
    return disk_keep_text(path, text);
}

bool disk_keep_private_recovery(const char *path, const dynsa_text *text, struct pathname *out) {
    return disk_keep_recovery(path, text, out);
}

char *disk_find_recovery(const char *path) {
    (void)path;
    return NULL;
}

bool disk_find_cut_save(const char *path, struct cut_save *out) {
    (void)path;
    *out->old.path = *out->intended.path = '\0';
    return false;
}

void disk_remove(const char *path) {
    (void)path;
}

bool disk_make_folders(const char *path, struct message *problem) {
    (void)path, (void)problem;
    return true;
}
