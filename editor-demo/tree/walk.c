#include "tree/walk.h"

#include "tree/names.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

static const struct policy USUAL_POLICY = {0};

/* The current path in three forms: absolute, as printed, and as a key. Between folders, each is
 * empty or ends with a slash. */
struct walker {
    const struct walk *walk;
    struct buffer real, shown, key;
    size_t unglobbed; /* bytes at the start of `shown` that -g does not see */
    size_t start;     /* the length of `real` in the first folder */
    size_t kept;      /* the shortest that `key` has been since a file was taken */
    bool has_usual_choice, has_usual_policy, reads_rules;
    bool stopped, failed;
};

/* A folder that the walk is in. */
struct level {
    const struct level *parent;
    const struct rules *rules;
    size_t depth;
    bool is_usual;
    dev_t device; /* these two are known only where the choice needs them */
    ino_t inode;
};

static bool is_usual_policy(const struct policy *policy) {
    return memcmp(policy, &USUAL_POLICY, sizeof *policy) == 0;
}

bool choice_is_usual(const struct choice *choice) {
    return !choice->hidden && !choice->follows_links && !choice->one_file_system &&
           is_usual_policy(&choice->policy) && !choice->globs.list.length &&
           !choice->types.list.length && !choice->ignored.list.length && !choice->depth_end &&
           !choice->size_end;
}

void choice_free(struct choice *choice) {
    globs_free(&choice->globs);
    globs_free(&choice->types);
    globs_free(&choice->ignored);
}

static void report(const struct walker *walker, int error) {
    if (walker->walk->report)
        walker->walk->report(walker->shown.length ? walker->shown.bytes : ".", error);
}

static bool passes_rules(enum verdict ruled, const char *name, bool hidden) {
    return ruled == UNDECIDED ? name[0] != '.' || hidden : ruled == NEGATED;
}

/* Whether the choice takes a file or folder. `judged` has the absolute path. This clears `is_usual`
 * unless the usual choice takes it too. */
static bool is_taken(const struct walker *walker, const struct rules *rules, struct judged judged,
                     bool *is_usual) {
    const struct choice *choice = walker->walk->choice;
    if (walker->has_usual_choice)
        return passes_rules(rules ? rules_judge(rules, &USUAL_POLICY, 0, judged) : UNDECIDED,
                            judged.name, false);
    const struct judged shown = {walker->shown.bytes + walker->unglobbed, judged.name,
                                 judged.is_folder, false};
    const enum verdict asked = globs_judge(&choice->globs, shown);
    const enum verdict typed =
        judged.is_folder || asked != UNDECIDED ? UNDECIDED : globs_judge(&choice->types, shown);
    const bool unasked = asked == UNDECIDED && !judged.is_folder &&
                         (choice->globs.affirms || (typed == UNDECIDED && choice->types.affirms));
    if (asked == NEGATED || typed == NEGATED || unasked)
        return false;
    enum verdict ruled = rules_judge(rules, &choice->policy, walker->start, judged);
    if (*is_usual)
        *is_usual = passes_rules(
            walker->has_usual_policy ? ruled : rules_judge(rules, &USUAL_POLICY, 0, judged),
            judged.name, false);
    if (ruled == UNDECIDED)
        ruled =
            globs_judge(&choice->ignored, (struct judged){shown.path, shown.name, shown.is_folder,
                                                          choice->policy.caseless});
    return asked == MATCHED || passes_rules(ruled, judged.name, choice->hidden || typed == MATCHED);
}

static void take_file(struct walker *walker, const struct listed *listed, bool is_usual) {
    const struct walk *walk = walker->walk;
    const size_t size_end = walk->choice->size_end;
    struct walked file = {&walker->key,       &walker->shown, walker->kept,
                          walker->real.bytes, listed->stamp,  is_usual};
    uint64_t size = listed->size;
    struct stat status;
    const bool may_be_skipped =
        walk->skipped && (listed->inode == walk->skipped->st_ino || listed->kind == A_LINK);
    if ((may_be_skipped || (size_end && !listed->stamp)) && stat(file.real, &status) == 0) {
        if (may_be_skipped && status.st_ino == walk->skipped->st_ino &&
            status.st_dev == walk->skipped->st_dev)
            return;
        file.stamp = stamp_of(&status);
        size = (uint64_t)status.st_size;
    }
    if (size_end && size >= size_end)
        return;
    walker->stopped = !walk->take(walk->taker, &file);
    walker->kept = walker->key.length;
}

/* False if the folder is one that the walk is in already, or on another file system than is wanted.
 */
static bool may_enter(const struct walker *walker, struct level *level) {
    const struct choice *choice = walker->walk->choice;
    struct stat status;
    if (choice->depth_end && level->depth + 1 >= choice->depth_end)
        return false;
    if ((!choice->follows_links && !choice->one_file_system) ||
        stat(walker->real.bytes, &status) != 0)
        return true;
    level->device = status.st_dev;
    level->inode = status.st_ino;
    for (const struct level *above = level->parent; above && choice->follows_links;
         above = above->parent) {
        if (above->device == level->device && above->inode == level->inode) {
            report(walker, ELOOP);
            return false;
        }
    }
    return !choice->one_file_system || !level->parent || level->device == level->parent->device;
}

static void walk_folder(struct walker *walker, struct level level);

static enum kind follow_link(const struct walker *walker) {
    struct stat status;
    if (!walker->walk->choice->follows_links)
        return ANOTHER_KIND;
    if (stat(walker->real.bytes, &status) == 0)
        return kind_of(&status);
    report(walker, errno);
    return ANOTHER_KIND;
}

static void visit(struct walker *walker, const struct level *level, const struct listed *listed) {
    const size_t lengths[] = {walker->real.length, walker->shown.length, walker->key.length};
    buffer_add_inline(&walker->real, listed->name, listed->name_length);
    buffer_add_inline(&walker->shown, listed->name, listed->name_length);
    if (listed->is_plain)
        buffer_add_inline(&walker->key, listed->name, listed->name_length);
    else
        names_add_key(&walker->key, listed->name);
    walker->failed |= walker->real.failed || walker->shown.failed || walker->key.failed;
    const char *only = walker->walk->only;
    const bool is_off_way =
        only && !walker->failed && strncmp(only, walker->key.bytes, walker->key.length) != 0;
    const enum kind kind = walker->failed || is_off_way ? ANOTHER_KIND
                           : listed->kind == A_LINK     ? follow_link(walker)
                                                        : (enum kind)listed->kind;
    const struct judged judged = {walker->real.bytes, listed->name, kind == A_FOLDER, false};
    bool is_usual = level->is_usual && listed->kind != A_LINK;
    if (kind == A_FOLDER && is_taken(walker, level->rules, judged, &is_usual)) {
        buffer_add(&walker->real, "/", 1);
        buffer_add(&walker->shown, "/", 1);
        names_add_key(&walker->key, "/");
        walk_folder(walker, (struct level){level, level->rules, level->depth + 1, is_usual, 0, 0});
    } else if (kind == A_FILE && walker->walk->take &&
               is_taken(walker, level->rules, judged, &is_usual)) {
        take_file(walker, listed, is_usual);
    } else if (kind != ANOTHER_KIND && walker->walk->left_out) {
        ++*walker->walk->left_out;
    }
    buffer_resize(&walker->real, lengths[0]);
    buffer_resize(&walker->shown, lengths[1]);
    buffer_resize(&walker->key, lengths[2]);
    walker->kept = smaller(walker->kept, lengths[2]);
}

static unsigned rule_names_in(struct listing listing) {
    unsigned names = 0;
    for (const struct listed *listed = NULL;
         (listed = listing_next(listing, listed)) && (unsigned char)listed->name[0] <= '.';)
        names |= rules_name_bit(listed->name);
    return names;
}

/* The system's limit on a path bounds the recursion. */
static void walk_folder(struct walker *walker, struct level level) {
    const struct walk *walk = walker->walk;
    const bool without_git = walk->choice->policy.no_require_git;
    struct buffer read = {0};
    struct listing listing = {0};
    struct rules own = {0};
    if (!may_enter(walker, &level))
        return;
    if (!walk->list || !walk->list(walk->lister, walker->real.bytes, &listing)) {
        const int error = listing_read(walker->real.bytes, false, &read);
        listing = (struct listing){read.bytes, read.length};
        walker->failed |= error == ENOMEM;
        if (error && error != ENOENT)
            report(walker, error);
    }
    const unsigned names = level.parent ? rule_names_in(listing) : ALL_RULE_NAMES;
    if (walker->reads_rules && names) {
        rules_read(&own, level.rules, walker->real.bytes, names, without_git);
        if (without_git && !level.parent && !own.in_repository)
            rules_read_global(&own);
        level.rules = rules_matter(&own) ? &own : level.rules;
    }
    for (const struct listed *listed = NULL;
         !walker->failed && !walker->stopped && (listed = listing_next(listing, listed));)
        visit(walker, &level, listed);
    rules_free(&own);
    buffer_free(&read);
}

/* Reads the rules of the parents on the way down, and finds whether the index has the folder. */
static void descend(struct walker *walker, struct level level, const char *rest) {
    const struct walk *walk = walker->walk;
    if (!*rest || walker->real.failed) {
        walker->start = walker->real.length;
        if (!walker->real.failed)
            walk_folder(walker, level);
        return;
    }
    struct rules own = {0};
    if (walker->reads_rules)
        rules_read(&own, level.rules, walker->real.bytes, ALL_RULE_NAMES,
                   walk->choice->policy.no_require_git);
    level.rules = rules_matter(&own) ? &own : level.rules;
    const size_t length = strcspn(rest, "/");
    const size_t name = walker->real.length;
    buffer_add(&walker->real, rest, length);
    if (level.is_usual && name >= strlen(walk->indexed) && !walker->real.failed) {
        const struct judged judged = {walker->real.bytes, walker->real.bytes + name, true, false};
        level.is_usual =
            passes_rules(rules_judge(level.rules, &USUAL_POLICY, 0, judged), rest, false);
    }
    buffer_add(&walker->real, "/", 1);
    descend(walker, level, rest + length + (rest[length] == '/'));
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

bool walk_tree(const struct walk *walk) {
    const struct policy *policy = &walk->choice->policy;
    struct walker walker = {.walk = walk,
                            .unglobbed = unglobbed_start(walk->shown),
                            .has_usual_choice = choice_is_usual(walk->choice),
                            .has_usual_policy = is_usual_policy(policy),
                            .reads_rules =
                                walk->indexed || !policy->no_git || !policy->skips[DOT_IGNORE]};
    buffer_add(&walker.real, "/", 1);
    buffer_print(&walker.shown, "%s", walk->shown);
    buffer_print(&walker.key, "%s", walk->prefix);
    descend(&walker, (struct level){.is_usual = walk->indexed != NULL}, walk->real + 1);
    const bool whole = !walker.failed && !walker.real.failed;
    buffer_free(&walker.real);
    buffer_free(&walker.shown);
    buffer_free(&walker.key);
    return whole;
}
