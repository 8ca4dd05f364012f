#include "folder.h"

#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#include <utime.h>

static char own_folder[PATH_BYTES];

void make_folder(const char *path) {
#ifdef _WIN32
    assert_int_equal(mkdir(path), 0);
#else
    assert_int_equal(mkdir(path, S_IRWXU), 0);
#endif
}

int folder_enter(void **state) {
    static unsigned count;
    (void)state;
    (void)snprintf(own_folder, sizeof own_folder, "%s/dynsa-test-%lx-%lx-%u", temporary_folder(),
                   (unsigned long)system_process(), (unsigned long)time(NULL), count++);
    make_folder(own_folder);
    return chdir(own_folder);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void remove_name(void *context, const char *name) {
    struct file_status status;
    if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0 || !system_status_of_path(name, &status))
        return;
    if (status.kind != FOLDER) {
        assert_true(system_remove(name));
        return;
    }
    assert_int_equal(chdir(name), 0);
    (void)system_list_folder(".", remove_name, context);
    assert_true(chdir("..") == 0 && rmdir(name) == 0);
}

int folder_leave(void **state) {
    (void)state;
    (void)system_list_folder(".", remove_name, NULL);
    return chdir("..") || rmdir(own_folder);
}

enum { MOST_NAMES = 16, NAME_BYTES = 4 * LONGEST_NAME };

struct names {
    char at[MOST_NAMES][NAME_BYTES];
    size_t count;
};

static void note_name(void *context, const char *name) {
    struct names *names = context;
    CHECK(names->count < MOST_NAMES);
    if (name[0] != '.')
        (void)snprintf(names->at[names->count++], NAME_BYTES, "%s\n", name);
}

static int compare_names(const void *a, const void *b) {
    return strcmp(a, b);
}

const char *folder_names(void) {
    static char all[MOST_NAMES * NAME_BYTES];
    struct names names = {.count = 0};
    (void)system_list_folder(".", note_name, &names);
    qsort(names.at, names.count, NAME_BYTES, compare_names);
    all[0] = 0;
    for (size_t i = 0; i < names.count; i++)
        memcpy(all + strlen(all), names.at[i], strlen(names.at[i]) + 1);
    return all;
}

void write_file(const char *path, const void *bytes, size_t length) {
    FILE *file = fopen(path, "wb");
    CHECK(file && fwrite(bytes, 1, length, file) == length && fclose(file) == 0);
}

void copy_file(const char *from, const char *to) {
    const struct bytes bytes = read_file(from);
    write_file(to, bytes.data, bytes.length);
    free(bytes.data);
}

void patch_file(const char *path, size_t offset, const void *bytes, size_t length) {
    FILE *file = fopen(path, "r+b");
    CHECK(file && fseek(file, (long)offset, SEEK_SET) == 0);
    CHECK(fwrite(bytes, 1, length, file) == length && fclose(file) == 0);
}

void age_file(const char *path) {
    const time_t yesterday = time(NULL) - 86400;
    assert_int_equal(utime(path, &(struct utimbuf){yesterday, yesterday}), 0);
}

void write_private_file(const char *path, const void *bytes, size_t length) {
    CHECK(system_remove(path) || errno == ENOENT);
    system_close(system_open(path, TO_CREATE));
    patch_file(path, 0, bytes, length);
}

struct file_status status_of(const char *path) {
    struct file_status status;
    assert_true(system_status_of_path(path, &status));
    return status;
}

size_t size_of(const char *path) {
    return (size_t)status_of(path).size;
}

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool file_has(const char *path, const char *needle) {
    const struct bytes file = read_file(path);
    bool found = false;
    for (size_t at = 0; !found && at + strlen(needle) <= file.length; at++)
        found =
            file.data[at] == (uint8_t)*needle && !memcmp(file.data + at, needle, strlen(needle));
    free(file.data);
    return found;
}

void assert_file(const char *path, const void *bytes, size_t length) {
    const struct bytes file = read_file(path);
    assert_int_equal(file.length, length);
    assert_memory_equal(file.data, bytes, length);
    free(file.data);
}

void assert_same_files(const char *path, const char *other) {
    const struct bytes bytes = read_file(other);
    assert_file(path, bytes.data, bytes.length);
    free(bytes.data);
}

void assert_private(const char *path) {
    const system_file file = system_open(path, TO_READ);
    assert_true(system_is_private(file));
    system_close(file);
#ifndef _WIN32
    struct stat status;
    assert_true(stat(path, &status) == 0 && (status.st_mode & 0777) == 0600);
#endif
}
