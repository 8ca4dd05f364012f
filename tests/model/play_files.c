/* An index of files against a copy of each file, and a scan of those. */
#include "base/tuning.h"
#include "model/allocator.h"
#include "model/compare.h"
#include "model/oracle.h"
#include "model/random_text.h"

enum { LONGEST = TUNED(20000, 1500), MOST_WORK = TUNED(400000, 40000) };

/* In the order of strcmp. */
static const char *const NAMES[] = {"",      "A",  "a",   "a.c", "a/b",
                                    "a/b/c", "ab", "e e", "g\n", "\xC3\xA9"};
enum { FILES = COUNT_OF(NAMES) };

struct model_file {
    struct bytes bytes; /* its data is null if there is no such file */
    uint64_t tag;
};

struct files_play {
    struct script *script;
    dynsa_options options;
    dynsa_file_indexer *indexer;
    dynsa_file_index *index; /* null until the first is opened */
    struct model_file files[FILES];
    struct model_file indexed[FILES]; /* as they were when the index was opened */
    size_t palette, longest, work;
};

/* A palette has few grams. Random characters among its own fill a column, and so end its range. */
static struct bytes choose_contents(struct files_play *play) {
    static const char OTHERS[] = "\n\n\r \tabcdefghijklmnopqrstuvwxyzABCXYZ012_(";
    const struct bytes bytes = choose_text(play->script, play->palette, play->longest);
    const size_t every = choose(play->script, 4) * choose(play->script, 8);
    const size_t skipped = one_in(play->script, 4) ? strlen("\n\n") : 0;
    uint64_t state = choose(play->script, 256);
    for (size_t at = 0; every && at < bytes.length; at += 1 + random_below(&state, every))
        bytes.data[at] = (uint8_t)OTHERS[skipped + random_below(&state, strlen(OTHERS) - skipped)];
    return bytes;
}

static void put(struct files_play *play) {
    const size_t file = choose(play->script, FILES);
    const struct model_file own = {choose_contents(play), random_next(&(uint64_t){play->work})};
    say("put file %zu", file);
    say_bytes("bytes", own.bytes.data, own.bytes.length);
    play->work += own.bytes.length / 4 + 1;
    if (REFUSED(dynsa_file_indexer_put(play->indexer, NAMES[file], own.bytes.data, own.bytes.length,
                                       own.tag),
                DYNSA_OK)) {
        free(own.bytes.data);
        return;
    }
    free(play->files[file].bytes.data);
    play->files[file] = own;
}

static void remove_file(struct files_play *play) {
    const size_t file = choose(play->script, FILES);
    say("remove file %zu", file);
    if (REFUSED(dynsa_file_indexer_remove(play->indexer, NAMES[file]), DYNSA_OK))
        return;
    free(play->files[file].bytes.data);
    play->files[file] = (struct model_file){{NULL, 0}, 0};
}

static void compare_listing(const struct files_play *play) {
    const size_t after = choose(play->script, FILES + 1);
    dynsa_file listed[FILES];
    size_t found = 0;
    size_t count = 0;
    CHECK_OK(dynsa_file_index_files(play->index, after ? NAMES[after - 1] : NULL, listed, FILES,
                                    &found));
    for (size_t file = after; file < FILES; file++) {
        const struct model_file *own = &play->indexed[file];
        if (!own->bytes.data)
            continue;
        CHECK(count < found && strcmp(listed[count].name, NAMES[file]) == 0 &&
              listed[count].length == own->bytes.length && listed[count].tag == own->tag);
        count++;
    }
    CHECK_EQUAL(found, count);
}

static void open_index(struct files_play *play) {
    dynsa_file_index *opened = NULL;
    if (REFUSED(dynsa_file_index_open(&play->options, scratch_path(), &opened), DYNSA_OK))
        return;
    dynsa_file_index_free(play->index);
    play->index = opened;
    for (size_t file = 0; file < FILES; file++) {
        const struct bytes bytes = play->files[file].bytes;
        free(play->indexed[file].bytes.data);
        play->indexed[file] = play->files[file];
        play->indexed[file].bytes.data = bytes.data ? copy_of(bytes.data, bytes.length) : NULL;
    }
    compare_listing(play);
    if (one_in(play->script, 4))
        (void)REFUSED(dynsa_file_index_verify(play->index), DYNSA_OK);
}

static void save(struct files_play *play) {
    dynsa_file_indexer *next = NULL;
    if (one_in(play->script, 6))
        CHECK_OK(dynsa_file_indexer_forget(play->indexer));
    say("save");
    play->work += MOST_WORK / 50;
    if (REFUSED(dynsa_file_indexer_save(play->indexer), DYNSA_OK))
        return;
    if (!one_in(play->script, 4))
        open_index(play);
    if (!one_in(play->script, 4) ||
        REFUSED(dynsa_file_indexer_new(&play->options, scratch_path(), &next), DYNSA_OK))
        return;
    dynsa_file_indexer_free(play->indexer);
    play->indexer = next;
}

struct shown {
    dynsa_candidate *at;
    size_t count, most;
};

static bool keep_candidate(void *context, const dynsa_candidate *candidate) {
    struct shown *shown = context;
    CHECK(shown->count < shown->most);
    shown->at = splice(shown->at, sizeof *candidate, shown->count, shown->count, 0, candidate, 1);
    return ++shown->count < shown->most;
}

/* Checks that a file's candidates are whole lines in order, and that they have all its matches. */
static void compare_file(struct model_file own, const dynsa_candidate *ranges, size_t count,
                         struct matches matches) {
    const uint8_t *bytes = own.bytes.data;
    size_t held = 0;
    for (size_t i = 0, at = 0, line = 0; i < count; i++) {
        const size_t end = ranges[i].offset + ranges[i].length;
        CHECK(ranges[i].file.length == own.bytes.length && ranges[i].file.tag == own.tag);
        CHECK(end <= own.bytes.length &&
              (!i || ranges[i].offset >= ranges[i - 1].offset + ranges[i - 1].length));
        for (; at < ranges[i].offset; at++)
            line += bytes[at] == '\n';
        CHECK_EQUAL(ranges[i].line, line);
        CHECK((!at || bytes[at - 1] == '\n') &&
              (end == own.bytes.length || bytes[end - 1] == '\n'));
        while (held < matches.count && matches.at[held].offset >= at &&
               matches.at[held].offset + matches.at[held].length <= end)
            held++;
    }
    CHECK(matches.unknown || held == matches.count);
}

static void compare_candidates(struct files_play *play, struct shown shown, const char *prefix,
                               struct bytes pattern, unsigned flags) {
    size_t next = 0;
    for (size_t file = 0; file < FILES; file++) {
        const struct model_file own = play->indexed[file];
        const size_t first = next;
        if (!own.bytes.data || (prefix && strncmp(NAMES[file], prefix, strlen(prefix)) != 0))
            continue;
        while (next < shown.count && strcmp(shown.at[next].file.name, NAMES[file]) == 0)
            next++;
        const struct matches matches = naive_matches(own.bytes, pattern, flags);
        say("  file %zu: %zu matches, %zu candidates", file, matches.count, next - first);
        compare_file(own, shown.at + first, next - first, matches);
        play->work += own.bytes.length / 4 + 1;
        free(matches.at);
    }
    CHECK_EQUAL(next, shown.count);
}

static void find_in_files(struct files_play *play, struct bytes pattern, unsigned flags) {
    dynsa_query *query = make_query(pattern, flags, NULL);
    const char *prefix = one_in(play->script, 4) ? NAMES[choose(play->script, FILES)] : NULL;
    struct shown all = {take(0, sizeof *all.at), 0, SIZE_MAX};
    struct shown first = {take(0, sizeof *all.at), 0, 1};
    if (query && !REFUSED(dynsa_file_index_search(play->index, query, prefix, keep_candidate, &all),
                          DYNSA_OK)) {
        compare_candidates(play, all, prefix, pattern, flags);
        if (!REFUSED(dynsa_file_index_search(play->index, query, prefix, keep_candidate, &first),
                     DYNSA_OK))
            CHECK_EQUAL(first.count, min_size(all.count, 1));
    }
    dynsa_query_free(query);
    free(all.at);
    free(first.at);
    free(pattern.data);
}

static void find(struct files_play *play) {
    struct script *script = play->script;
    size_t file = choose(script, FILES);
    for (size_t left = FILES; left && !play->indexed[file].bytes.length; left--)
        file = (file + 1) % FILES;
    const struct bytes source = play->indexed[file].bytes;
    const size_t kind = choose(script, 5);
    if (!source.length)
        return;
    if (kind < 2) {
        const struct bytes pattern = choose_regex(script, source);
        const unsigned caseless = one_in(script, 4) ? DYNSA_IGNORE_CASE : 0;
        find_in_files(play, pattern, REGEX | caseless | (kind ? ONLY_LF : 0));
    } else if (kind < 4) {
        const struct bytes pattern = choose_excerpt(script, play->palette, source, 200);
        const unsigned some = (unsigned)choose(script, ALL_FLAGS + 1);
        find_in_files(play, pattern, some & (unsigned)choose(script, ALL_FLAGS + 1));
    } else {
        const struct bytes pattern = choose_misspelt(script, source);
        find_in_files(play, pattern, choose_approximate_flags(script));
    }
}

void play_files(struct script *script) {
    static void (*const OPERATIONS[])(struct files_play *) = {put,  put,  put,  remove_file, save,
                                                              save, find, find, find,        find};
    static const size_t LENGTHS[] = {12, 200, LONGEST, LONGEST};
    struct files_play play = {.script = script, .options = allocator_options()};
    play.longest = LENGTHS[choose(script, COUNT_OF(LENGTHS))];
    play.palette = choose(script, PALETTES);
    if (!HAS_FILES)
        return;
    (void)system_remove(scratch_path());
    if (REFUSED(dynsa_file_indexer_new(&play.options, scratch_path(), &play.indexer), DYNSA_OK))
        return;
    while (script->left && play.work < MOST_WORK) {
        allocator_maybe_fail(script);
        OPERATIONS[choose(script, COUNT_OF(OPERATIONS))](&play);
    }
    dynsa_file_indexer_free(play.indexer);
    dynsa_file_index_free(play.index);
    CHECK_EQUAL(allocator_state.bytes, 0);
    (void)system_remove(scratch_path());
    for (size_t file = 0; file < FILES; file++) {
        free(play.files[file].bytes.data);
        free(play.indexed[file].bytes.data);
    }
}
