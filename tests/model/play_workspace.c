/* A workspace against a copy of each file, and a scan of those. */
#include "model/allocator.h"
#include "model/compare.h"
#include "model/completions.h"
#include "model/invariants.h"
#include "model/oracle.h"
#include "model/random_text.h"
#include "model/sample_text.h"
#include "pattern/query/query.h"
#include "workspace/workspace.h"

enum { LONGEST = TUNED(12000, 500), MOST_WORK = TUNED(600000, 60000) };

/* In the order of strcmp. */
static const char *const NAMES[] = {"",  "A", "a",   "a.c", "a/b", "a/b/c", "ab",   "b",
                                    "c", "d", "e e", "f",   "g\n", "z",     "\x7F", "\xC3\xA9"};
enum { FILES = COUNT_OF(NAMES) };

struct text_play {
    struct script *script;
    dynsa_options options;
    dynsa_workspace *workspace;
    struct {
        struct bytes bytes; /* its data is null if there is no such file */
        uint64_t tag;
        const char *name; /* the library's, once it is known */
    } files[FILES];
    size_t palette, longest, work;
};

static struct bytes choose_contents(struct text_play *play) {
    const struct bytes other = play->files[choose(play->script, FILES)].bytes;
    struct bytes bytes = other.data && one_in(play->script, 3)
                             ? choose_excerpt(play->script, play->palette, other, play->longest)
                             : choose_text(play->script, play->palette, play->longest);
    if (bytes.length && one_in(play->script, 6))
        bytes.data[one_in(play->script, 2) ? choose(play->script, bytes.length) : 0] = '\0';
    return bytes;
}

static void put(struct text_play *play) {
    const size_t file = choose(play->script, FILES);
    struct bytes bytes = choose_contents(play);
    const struct bytes old = play->files[file].bytes;
    if (old.data && old.length < 4 * play->longest && one_in(play->script, 2)) {
        const size_t at = choose(play->script, old.length + 1);
        uint8_t *grown =
            splice(copy_of(old.data, old.length), 1, old.length, at, 0, bytes.data, bytes.length);
        free(bytes.data);
        bytes = (struct bytes){grown, old.length + bytes.length};
    }
    say("put file %zu", file);
    say_bytes("bytes", bytes.data, bytes.length);
    if (REFUSED(dynsa_workspace_put(play->workspace, NAMES[file], bytes.data, bytes.length),
                DYNSA_OK)) {
        free(bytes.data);
        return;
    }
    free(old.data);
    play->files[file].bytes = bytes;
    if (one_in(play->script, 2)) {
        play->files[file].tag = random_next(&(uint64_t){play->work});
        CHECK_OK(dynsa_workspace_set_tag(play->workspace, NAMES[file], play->files[file].tag));
    }
}

static void remove_file(struct text_play *play) {
    const size_t file = choose(play->script, FILES);
    say("remove file %zu", file);
    if (REFUSED(dynsa_workspace_remove(play->workspace, NAMES[file]),
                play->files[file].bytes.data ? DYNSA_OK : DYNSA_NOT_FOUND))
        return;
    free(play->files[file].bytes.data);
    memset(&play->files[file], 0, sizeof play->files[file]);
}

/* The texts have their own model, so this one takes their word after a move through history. */
static void edit(struct text_play *play) {
    const size_t file = choose(play->script, FILES / 2) * 2;
    struct bytes *bytes = &play->files[file].bytes;
    dynsa_text *text = NULL;
    say("open file %zu", file);
    if (REFUSED(dynsa_workspace_text(play->workspace, NAMES[file], &text),
                bytes->data ? DYNSA_OK : DYNSA_NOT_FOUND) ||
        !text)
        return;
    for (size_t left = choose(play->script, 4); left--;) {
        const size_t at = choose(play->script, bytes->length + 1);
        const size_t removed = choose_length(play->script, bytes->length - at);
        const struct bytes added = choose_text(
            play->script, play->palette, bytes->length < 4 * play->longest ? play->longest : 0);
        say("replace %zu bytes at %zu by %zu", removed, at, added.length);
        if (!REFUSED(dynsa_text_replace(text, at, removed, added.data, added.length), DYNSA_OK)) {
            bytes->data =
                splice(bytes->data, 1, bytes->length, at, removed, added.data, added.length);
            bytes->length += added.length - removed;
        }
        free(added.data);
    }
    const size_t move = choose(play->script, 12);
    if (move > 3)
        return;
    say("move %zu", move);
    (void)ATTEMPT((move < 2    ? dynsa_text_undo
                   : move == 2 ? dynsa_text_redo
                               : dynsa_text_forget)(text));
    free(bytes->data);
    *bytes = (struct bytes){take(dynsa_text_length(text), 1), dynsa_text_length(text)};
    CHECK_OK(dynsa_text_read(text, 0, bytes->length, bytes->data));
}

static dynsa_statistics workspace_statistics(const struct text_play *play) {
    dynsa_statistics statistics;
    CHECK_OK(dynsa_workspace_statistics(play->workspace, &statistics, sizeof statistics));
    return statistics;
}

static void catch_up(struct text_play *play) {
    size_t calls = choose_length(play->script, 2000);
    const uint64_t budget = one_in(play->script, 2) ? DYNSA_UNTIL_DONE : 0;
    say(budget ? "index until done" : "index %zu steps", calls);
    dynsa_status status = DYNSA_PENDING;
    while (status == DYNSA_PENDING && calls-- + !!budget)
        status = ATTEMPT(dynsa_workspace_index(play->workspace, budget));
    CHECK(status == DYNSA_OK || status == DYNSA_ERROR_MEMORY ||
          (status == DYNSA_PENDING && !budget));
    const dynsa_statistics statistics = workspace_statistics(play);
    if (status == DYNSA_OK && !statistics.limited)
        CHECK(!statistics.owed_bytes && statistics.progress == 1 && !statistics.building);
    CHECK(!statistics.limited || play->options.index_memory_limit);
}

/* The clock's times would make each run of a play differ. */
static bool stop_clock(dynsa_text *text) {
    if (REFUSED(dynsa_text_commit(text, NULL), DYNSA_OK))
        return false;
    set_times(text, sample_time);
    return true;
}

static void save(struct text_play *play) {
    if (!HAS_FILES)
        return;
    for (const struct volume *volume = play->workspace->volumes; volume; volume = volume->next)
        CHECK(stop_clock(volume->text));
    const struct link *all = &play->workspace->open_files;
    for (struct link *link = all->next; link != all; link = link->next)
        if (!stop_clock(open_file_among_all(link)->text))
            return;
    if (one_in(play->script, 8))
        CHECK_OK(dynsa_workspace_forget(play->workspace));
    say("save");
    if (REFUSED(dynsa_workspace_save(play->workspace, scratch_path()), DYNSA_OK) ||
        one_in(play->script, 3))
        return;
    const size_t versions = workspace_statistics(play).versions;
    dynsa_options options = play->options;
    dynsa_workspace *opened = NULL;
    options.flags |= one_in(play->script, 4) ? DYNSA_READ_WHOLE : 0;
    const bool offloads =
        !(play->workspace->options.flags & DYNSA_READ_WHOLE) && one_in(play->script, 3);
    say(offloads ? "offload" : "open with flags %u", options.flags);
    if (offloads ? REFUSED(dynsa_workspace_offload(&play->workspace, scratch_path()), DYNSA_OK)
                 : REFUSED(dynsa_workspace_open(&options, scratch_path(), &opened), DYNSA_OK))
        return;
    if (!offloads) {
        dynsa_workspace_free(play->workspace);
        play->workspace = opened;
    }
    CHECK_EQUAL(workspace_statistics(play).versions, versions);
    for (size_t file = 0; file < FILES; file++)
        play->files[file].name = NULL;
}

struct hits {
    dynsa_hit *at;
    size_t count;
    bool unknown;
};

static struct hits scan_each_file(const struct text_play *play, struct bytes pattern,
                                  unsigned flags) {
    struct hits hits = {take(0, sizeof *hits.at), 0, false};
    for (size_t file = 0; file < FILES; file++) {
        if (!play->files[file].bytes.data)
            continue;
        const struct matches own = naive_matches(play->files[file].bytes, pattern, flags);
        hits.at = splice(hits.at, sizeof *hits.at, hits.count, hits.count, 0, NULL, own.count);
        for (size_t i = 0; i < own.count; i++)
            hits.at[hits.count++] = (dynsa_hit){NAMES[file], own.at[i].offset, own.at[i].length};
        hits.unknown |= own.unknown;
        free(own.at);
    }
    return hits;
}

/* `hits` are those after `after`. */
static void compare_page(const struct text_play *play, const dynsa_query *query,
                         const dynsa_hit *after, const char *end, struct hits hits,
                         size_t capacity) {
    dynsa_hit *page = take(capacity, sizeof *page);
    size_t found = 0;
    while (end && hits.count && strcmp(hits.at[hits.count - 1].name, end) >= 0)
        hits.count--;
    say("  %zu hits after %zu", capacity, after ? after->offset : 0);
    if (!REFUSED(
            dynsa_workspace_find_until(play->workspace, query, after, end, page, capacity, &found),
            DYNSA_OK))
        CHECK_EQUAL(found, min_size(capacity, hits.count));
    for (size_t i = 0; i < found; i++)
        CHECK(strcmp(page[i].name, hits.at[i].name) == 0 && page[i].offset == hits.at[i].offset &&
              page[i].length == hits.at[i].length);
    free(page);
}

static void compare_hits(const struct text_play *play, dynsa_query *query, struct hits hits) {
    CHECK(hits.at);
    struct script *script = play->script;
    const size_t capacity = choose_length(script, hits.count + 1);
    const size_t passed = choose(script, hits.count + 1);
    const char *end = one_in(script, 3) ? NAMES[choose(script, FILES)] : NULL;
    const dynsa_hit bound = {NAMES[choose(script, FILES)], DYNSA_END, 0};
    struct hits later = hits;
    for (; later.count && strcmp(later.at->name, bound.name) <= 0; later.count--)
        later.at++;
    for (enum route route = CHEAPEST; route <= BY_SCAN; route++) {
        size_t count = 0;
        say("  route %d", (int)route);
        query->route = route;
        if (!REFUSED(dynsa_workspace_count(play->workspace, query, &count), DYNSA_OK))
            CHECK_EQUAL(count, hits.count);
        compare_page(play, query, NULL, NULL, hits, hits.count + 1);
        compare_page(play, query, passed ? &hits.at[passed - 1] : NULL, end,
                     (struct hits){hits.at + passed, hits.count - passed, false}, capacity);
        compare_page(play, query, &bound, end, later, capacity);
    }
}

static void find_in_files(struct text_play *play, struct bytes pattern, unsigned flags) {
    dynsa_query *query = make_query(pattern, flags, NULL);
    const struct hits hits = scan_each_file(play, pattern, flags);
    if (query && !hits.unknown)
        compare_hits(play, query, hits);
    play->work += 10 * hits.count;
    dynsa_query_free(query);
    free(hits.at);
    free(pattern.data);
}

static void find(struct text_play *play) {
    struct script *script = play->script;
    const struct bytes file = play->files[choose(script, FILES)].bytes;
    const struct bytes source = file.data ? file : (struct bytes){(uint8_t[]){"a\0\0a"}, 4};
    const bool regex = one_in(script, 2);
    const unsigned some = (unsigned)choose(script, ALL_FLAGS + 1);
    struct bytes pattern =
        regex ? choose_regex(script, source) : choose_excerpt(script, play->palette, source, 60);
    const unsigned flags = regex ? REGEX | (one_in(script, 4) ? DYNSA_IGNORE_CASE : 0) |
                                       (one_in(script, 3) ? ONLY_LF : 0)
                                 : some & (unsigned)choose(script, ALL_FLAGS + 1);
    if (!regex && pattern.length && one_in(script, 6))
        pattern.data[choose(script, pattern.length)] = '\0';
    find_in_files(play, pattern, flags);
    if (one_in(script, 3)) {
        pattern = choose_misspelt(script, source);
        find_in_files(play, pattern, choose_approximate_flags(script));
    }
}

static void complete(struct text_play *play) {
    struct bytes all = {take(0, 1), 0};
    for (size_t file = 0; file < FILES; file++) {
        const struct bytes own = play->files[file].bytes;
        all.data = splice(all.data, 1, all.length, all.length, 0, own.data, own.length);
        all.length += own.length + 1; /* splice leaves a NUL at the end */
    }
    compare_completions(play->script, NULL, play->workspace, all);
    play->work += all.length / 2;
    free(all.data);
}

static void compare_file(struct text_play *play, size_t file, dynsa_file listed) {
    const struct bytes expected = play->files[file].bytes;
    CHECK(strcmp(listed.name, NAMES[file]) == 0 && listed.length == expected.length &&
          listed.tag == play->files[file].tag);
    CHECK(!play->files[file].name || play->files[file].name == listed.name);
    play->files[file].name = listed.name;
    uint8_t *bytes = take(expected.length, 1);
    CHECK_OK(dynsa_workspace_read(play->workspace, listed.name, 0, expected.length, bytes));
    CHECK(memcmp(bytes, expected.data, expected.length) == 0);
    size_t breaks = 0;
    size_t line = 0;
    for (size_t at = 0; at < expected.length; at++)
        breaks += bytes[at] == '\r' || (bytes[at] == '\n' && (!at || bytes[at - 1] != '\r'));
    CHECK_OK(dynsa_workspace_line(play->workspace, listed.name, expected.length, &line));
    CHECK_EQUAL(line, breaks);
    free(bytes);
    play->work += expected.length / 2;
}

static void compare(struct text_play *play) {
    dynsa_file listed[FILES + 1];
    size_t found = 0;
    size_t count = 0;
    size_t total = 0;
    CHECK_OK(dynsa_workspace_files(play->workspace, NULL, listed, COUNT_OF(listed), &found));
    for (size_t file = 0; file < FILES; file++) {
        if (play->files[file].bytes.data)
            compare_file(play, file, listed[count++]);
        total += play->files[file].bytes.length;
    }
    CHECK_EQUAL(found, count);
    for (const struct volume *volume = play->workspace->volumes; volume; volume = volume->next)
        check_text(volume->text);
    const dynsa_statistics statistics = workspace_statistics(play);
    CHECK_EQUAL(statistics.memory, allocator_state.bytes);
    CHECK_EQUAL(statistics.indexed_bytes + statistics.owed_bytes, total);
    CHECK(statistics.index_memory <= play->options.index_memory_limit - 1 ||
          statistics.index_memory == play->options.index_memory_limit);
    play->work += statistics.index_memory / 64;
}

void play_workspace(struct script *script) {
    static void (*const OPERATIONS[])(struct text_play *) = {
        put,      put,      put,  put,  put,  remove_file, edit,     edit,
        catch_up, catch_up, save, find, find, find,        complete, complete};
    static const size_t LENGTHS[] = {12, 60, 300, LONGEST};
    struct text_play play = {.script = script, .options = allocator_options()};
    play.longest = LENGTHS[choose(script, COUNT_OF(LENGTHS))];
    play.palette = choose(script, PALETTES);
    play.options.flags = DYNSA_NO_THREADS | (one_in(script, 2) ? DYNSA_INDEX_WORDS : 0);
    play.options.index_stride = one_in(script, 2) ? choose(script, DYNSA_STRIDE_LIMIT + 1) : 0;
    play.options.index_memory_limit =
        one_in(script, 5) ? 1 + choose(script, (size_t)60 * LONGEST) : 0;
    say("new workspace: index memory limit %zu, stride %zu", play.options.index_memory_limit,
        play.options.index_stride);
    if (REFUSED(dynsa_workspace_new(&play.options, &play.workspace), DYNSA_OK))
        return;
    while (script->left && play.work < MOST_WORK) {
        allocator_maybe_fail(script);
        OPERATIONS[choose(script, COUNT_OF(OPERATIONS))](&play);
        compare(&play);
    }
    dynsa_workspace_free(play.workspace);
    CHECK_EQUAL(allocator_state.bytes, 0);
    (void)system_remove(scratch_path());
    for (size_t file = 0; file < FILES; file++)
        free(play.files[file].bytes.data);
}
