#include "tree/ignore.h"

#include "common/home.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const NAMES[] = {".rgignore", ".ignore", ".gitignore", ".git", ".jj"};

unsigned rules_name_bit(const char *name) {
    for (size_t i = 0; name[0] == '.' && i < LENGTH_OF(NAMES); i++)
        if (strcmp(name, NAMES[i]) == 0)
            return 1U << i;
    return 0;
}

/* Reads a small file. The result is empty unless it is a regular file. */
static struct buffer read_small(const char *folder, const char *name) {
    enum { LARGEST = 16 << 20 };
    struct buffer bytes = {0};
    struct pathname path;
    struct stat status;
    const int file = pathname_print(&path, "%s%s", folder, name)
                         ? open(path.path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC)
                         : -1;
    if (file < 0)
        return bytes;
    if (fstat(file, &status) == 0 && S_ISREG(status.st_mode) && status.st_size <= LARGEST &&
        buffer_room(&bytes, (size_t)status.st_size)) {
        const ssize_t got = read(file, bytes.bytes, (size_t)status.st_size);
        buffer_resize(&bytes, got > 0 ? (size_t)got : 0);
    }
    close(file);
    return bytes;
}

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return line + (*line != '\0');
}

void rules_add_lines(struct globs *globs, const char *line) {
    for (line += strncmp(line, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0; *line; line = next_line(line))
        (void)globs_add(globs, line, strcspn(line, "\n"), false);
}

static void read_globs(struct globs *globs, const char *folder, const char *name) {
    struct buffer bytes = read_small(folder, name);
    rules_add_lines(globs, buffer_string(&bytes));
    buffer_free(&bytes);
}

/* Follows a file whose first line names a folder, after a label. */
static void follow_pointer(struct pathname *folder, const char *base, const char *name,
                           const char *label) {
    struct buffer bytes = read_small(base, name);
    const char *line = buffer_string(&bytes);
    struct pathname target;
    if (*line && strncmp(line, label, strlen(label)) == 0) {
        line += strlen(label);
        if (pathname_print(&target, "%s%.*s/", *line == '/' ? "" : base, (int)strcspn(line, "\r\n"),
                           line))
            *folder = target;
    }
    buffer_free(&bytes);
}

/* In a submodule or a work tree, .git is a file that names the real folder. */
static void read_excludes(struct globs *globs, const char *folder) {
    struct pathname git;
    if (!pathname_print(&git, "%s.git/", folder))
        return;
    follow_pointer(&git, folder, ".git", "gitdir: ");
    follow_pointer(&git, git.path, "commondir", "");
    read_globs(globs, git.path, "info/exclude");
}

static bool find_excludes_file(const char *folder, const char *name, const char *home,
                               struct pathname *out) {
    static const char KEY[] = "excludesfile";
    struct buffer bytes = read_small(folder, name);
    bool found = false;
    for (const char *line = buffer_string(&bytes); *line; line = next_line(line)) {
        const char *at = line + strspn(line, " \t");
        if (strncasecmp(at, KEY, strlen(KEY)) != 0)
            continue;
        at += strlen(KEY) + strspn(at + strlen(KEY), " \t=\"");
        size_t length = strcspn(at, "\"\r\n");
        while (length && at[length - 1] == ' ')
            length--;
        const size_t tilde = *at == '~';
        found = pathname_print(out, "%s%.*s", tilde ? home : "", (int)(length - tilde), at + tilde);
    }
    buffer_free(&bytes);
    return found;
}

/* Git is not run, since a repository's settings can make it run anything. */
void rules_read_global(struct rules *rules) {
    struct globs *globs = &rules->globs[GIT_GLOBAL];
    const char *chosen = getenv("GIT_CONFIG_GLOBAL");
    const char *home = getenv("HOME");
    const char *named = getenv("XDG_CONFIG_HOME");
    struct pathname settings;
    struct pathname file;
    home = home ? home : "";
    if (!(named && *named ? pathname_print(&settings, "%s/git/", named)
                          : pathname_print(&settings, "%s/.config/git/", home)))
        return;
    if (chosen && *chosen ? find_excludes_file("", chosen, home, &file)
                          : find_excludes_file(home, "/.gitconfig", home, &file) ||
                                find_excludes_file(settings.path, "config", home, &file))
        read_globs(globs, "", file.path);
    else
        read_globs(globs, settings.path, "ignore");
}

static bool has_entry(const char *folder, unsigned names, const char *name) {
    struct pathname path;
    return names & rules_name_bit(name) && pathname_print(&path, "%s%s", folder, name) &&
           access(path.path, F_OK) == 0;
}

void rules_read(struct rules *rules, const struct rules *parent, const char *folder, unsigned names,
                bool without_git) {
    *rules = (struct rules){.parent = parent, .base = strlen(folder)};
    rules->is_repository = has_entry(folder, names, ".git") || has_entry(folder, names, ".jj");
    rules->in_repository = rules->is_repository || (parent && parent->in_repository);
    for (size_t kind = 0; kind < (rules->in_repository || without_git ? GIT_EXCLUDE : GIT_IGNORE);
         kind++)
        if (names & rules_name_bit(NAMES[kind]))
            read_globs(&rules->globs[kind], folder, NAMES[kind]);
    if (rules->is_repository) {
        read_excludes(&rules->globs[GIT_EXCLUDE], folder);
        rules_read_global(rules);
    }
}

void rules_free(struct rules *rules) {
    for (size_t kind = 0; kind < RULE_FILES; kind++)
        globs_free(&rules->globs[kind]);
}

bool rules_matter(const struct rules *rules) {
    bool any = rules->is_repository;
    for (size_t kind = 0; kind < RULE_FILES; kind++)
        any |= rules->globs[kind].list.length > 0;
    return any;
}

enum verdict rules_judge(const struct rules *rules, const struct policy *policy, size_t start,
                         struct judged judged) {
    const char *absolute = judged.path;
    judged.caseless = policy->caseless;
    for (size_t kind = 0; rules && kind < RULE_FILES; kind++) {
        const bool needs_git = kind >= GIT_IGNORE && !policy->no_require_git;
        if (policy->skips[kind] || (kind >= GIT_IGNORE && policy->no_git))
            continue;
        for (const struct rules *own = rules; own && (own->in_repository || !needs_git);
             own = own->parent) {
            if (policy->no_parents && own->base < start && kind != GIT_GLOBAL)
                break;
            judged.path = absolute + own->base;
            const enum verdict verdict =
                own->globs[kind].list.length ? globs_judge(&own->globs[kind], judged) : UNDECIDED;
            if (verdict != UNDECIDED)
                return verdict;
            if (needs_git && own->is_repository)
                break;
        }
    }
    return UNDECIDED;
}
