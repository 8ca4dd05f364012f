#include "grep/files/walk.h"

#include "grep/files/ignore.h"
#include "grep/files/names.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The current path in three forms: absolute, as printed, and as a key. Between folders, each is
 * empty or ends with a slash. */
struct walker {
    struct walk *walk;
    struct buffer real, shown, key;
    size_t unglobbed; /* bytes at the start of `shown` that -g does not see */
    bool failed;
};

/* Each name follows a byte that tells its type. */
struct listing {
    struct buffer names;
    size_t count;
    bool has_rules;
};

static unsigned char type_of(DIR *stream, const struct dirent *entry) {
    struct stat status;
    if (entry->d_type != DT_UNKNOWN ||
        fstatat(dirfd(stream), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return entry->d_type;
    return S_ISREG(status.st_mode) ? DT_REG : S_ISDIR(status.st_mode) ? DT_DIR : DT_UNKNOWN;
}

/* Gives 0 or an errno. */
static int list_folder(const char *path, struct listing *out) {
    DIR *stream = opendir(path);
    if (!stream)
        return errno;
    for (const struct dirent *entry = NULL; (errno = 0, entry = readdir(stream));) {
        const unsigned char type = type_of(stream, entry);
        const char *name = entry->d_name;
        out->has_rules |= rules_reads_name(name);
        if ((type != DT_REG && type != DT_DIR) || strcmp(name, ".") == 0 || strcmp(name, "..") == 0)
            continue;
        buffer_add(&out->names, &type, 1);
        buffer_add(&out->names, name, strlen(name) + 1);
        out->count++;
    }
    const int error = errno;
    closedir(stream);
    return error;
}

static int compare_names(const void *first, const void *second) {
    return strcmp(*(const char *const *)first, *(const char *const *)second);
}

static bool is_taken(const struct walker *walker, const struct rules *rules, const char *name,
                     bool is_folder) {
    const struct choice *choice = walker->walk->choice;
    const enum verdict asked =
        globs_judge(&choice->globs, walker->shown.bytes + walker->unglobbed, is_folder);
    if (asked != UNDECIDED || (choice->globs.affirms && !is_folder))
        return asked == MATCHED;
    const enum verdict ruled = rules_judge(rules, walker->real.bytes, is_folder);
    return ruled == UNDECIDED ? name[0] != '.' || choice->hidden : ruled == NEGATED;
}

static void walk_folder(struct walker *walker, const struct rules *rules);

static void visit(struct walker *walker, const struct rules *rules, const char *name) {
    const bool is_folder = name[-1] == DT_DIR;
    const size_t lengths[] = {walker->real.length, walker->shown.length, walker->key.length};
    buffer_add(&walker->real, name, strlen(name));
    buffer_add(&walker->shown, name, strlen(name));
    names_add_key(&walker->key, name);
    walker->failed |= walker->real.failed || walker->shown.failed || walker->key.failed;
    const bool taken = !walker->failed && is_taken(walker, rules, name, is_folder);
    if (taken && is_folder) {
        buffer_add(&walker->real, "/", 1);
        buffer_add(&walker->shown, "/", 1);
        names_add_key(&walker->key, "/");
        walk_folder(walker, rules);
    } else if (taken) {
        buffer_add(&walker->walk->keys, walker->key.bytes, walker->key.length + 1);
        walker->walk->count++;
    }
    buffer_resize(&walker->real, lengths[0]);
    buffer_resize(&walker->shown, lengths[1]);
    buffer_resize(&walker->key, lengths[2]);
}

/* The system's limit on a path bounds the recursion. */
static void walk_folder(struct walker *walker, const struct rules *rules) {
    struct listing listing = {0};
    struct rules own = {0};
    const int error = list_folder(walker->real.bytes, &listing);
    if (error && error != ENOENT)
        walker->walk->complain(walker->shown.length ? walker->shown.bytes : ".", error);
    if (listing.has_rules && !walker->walk->choice->no_ignore) {
        rules_read(&own, rules, walker->real.bytes);
        rules = rules_matter(&own) ? &own : rules;
    }
    const char **names = (const char **)calloc(listing.count + 1, sizeof *names);
    walker->failed |= !names || listing.names.failed;
    if (names && !walker->failed) {
        for (size_t i = 0, at = 1; i < listing.count; at += strlen(names[i++]) + 2)
            names[i] = listing.names.bytes + at;
        qsort((void *)names, listing.count, sizeof *names, compare_names);
        for (size_t i = 0; i < listing.count && !walker->failed; i++)
            visit(walker, rules, names[i]);
    }
    free((void *)names);
    rules_free(&own);
    buffer_free(&listing.names);
}

/* Reads the rules of the parents on the way down. */
static void descend(struct walker *walker, const struct rules *rules, const char *rest) {
    if (!*rest || walker->real.failed) {
        if (!walker->real.failed)
            walk_folder(walker, rules);
        return;
    }
    struct rules own = {0};
    if (!walker->walk->choice->no_ignore)
        rules_read(&own, rules, walker->real.bytes);
    const size_t length = strcspn(rest, "/");
    buffer_print(&walker->real, "%.*s/", (int)length, rest);
    descend(walker, rules_matter(&own) ? &own : rules, rest + length + (rest[length] == '/'));
    rules_free(&own);
}

/* Globs are relative to the working folder. */
static size_t unglobbed_start(const char *shown) {
    char folder[PATH_MAX];
    if (strncmp(shown, "./", 2) == 0)
        return 2;
    const size_t length = shown[0] == '/' && getcwd(folder, sizeof folder) ? strlen(folder) : 0;
    return length && strncmp(shown, folder, length) == 0 && shown[length] == '/' ? length + 1 : 0;
}

bool walk_tree(struct walk *walk) {
    struct walker walker = {.walk = walk, .unglobbed = unglobbed_start(walk->shown)};
    buffer_add(&walker.real, "/", 1);
    buffer_print(&walker.shown, "%s", walk->shown);
    buffer_print(&walker.key, "%s", walk->prefix);
    descend(&walker, NULL, walk->real + 1);
    const bool whole = !walker.failed && !walker.real.failed && !walk->keys.failed;
    buffer_free(&walker.real);
    buffer_free(&walker.shown);
    buffer_free(&walker.key);
    return whole;
}
