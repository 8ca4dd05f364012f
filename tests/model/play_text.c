/* A text against a copy of each of its versions: edits, undo and partial indexing. */
#include "model/play_text.h"
#include "buffer/batch.h"
#include "model/allocator.h"
#include "model/compare.h"
#include "model/invariants.h"
#include "model/oracle.h"
#include "model/random_text.h"
#include "text/text.h"

enum { LONGEST = TUNED(24000, 1200), MOST_WORK = TUNED(600000, 60000) };

void play_replace(struct text_play *play, size_t offset, size_t old_length, struct bytes bytes) {
    say("replace %zu bytes at %zu", old_length, offset);
    say_bytes("with", bytes.data, bytes.length);
    if (!REFUSED(dynsa_text_replace(play->text, offset, old_length, bytes.data, bytes.length),
                 DYNSA_OK)) {
        if (old_length) {
            free(play->removed.data);
            play->removed =
                (struct bytes){copy_of(current(play).data + offset, old_length), old_length};
        }
        history_model_replace(&play->model, offset, old_length, bytes);
        play->cursor = offset + bytes.length;
    }
    free(bytes.data);
}

static void edit(struct text_play *play) {
    const size_t offset = choose(play->script, current(play).length + 1);
    const size_t kind = choose(play->script, 4);
    const size_t old_length = kind ? choose_length(play->script, current(play).length - offset) : 0;
    const size_t longest =
        kind != 1 && current(play).length < 2 * play->longest ? play->longest : 0;
    play_replace(play, offset, old_length,
                 kind == 3 ? choose_excerpt(play->script, play->palette, current(play), longest)
                           : choose_text(play->script, play->palette, longest));
}

static void type(struct text_play *play) {
    const size_t cursor = min_size(play->cursor, current(play).length);
    const size_t back = one_in(play->script, 3) ? min_size(cursor, 1 + choose(play->script, 3)) : 0;
    play_replace(play, cursor - back, back, choose_text(play->script, play->palette, back ? 0 : 2));
}

/* Many cursors, or a language server's edits. */
static void apply(struct text_play *play) {
    const size_t length = current(play).length;
    dynsa_edit edits[24];
    const size_t count = choose(play->script, COUNT_OF(edits) + 1);
    const struct bytes shared = choose_text(play->script, play->palette, (size_t)2 * CLOSE);
    for (size_t i = 0, at = 0; i < count; i++) {
        at += choose_length(play->script, (length - at) / (count - i));
        const size_t removed = choose_length(play->script, min_size(length - at, 6));
        const size_t added =
            one_in(play->script, 2) ? min_size(shared.length, i % 4) : shared.length;
        edits[i] = (dynsa_edit){at, removed, shared.data, length < 2 * play->longest ? added : 0};
        say("apply: %zu bytes at %zu become %zu", removed, at, edits[i].new_length);
        at += removed;
    }
    if (!REFUSED(dynsa_text_apply(play->text, edits, count), DYNSA_OK))
        for (size_t i = count; i-- > 0;)
            history_model_replace(&play->model, edits[i].offset, edits[i].old_length,
                                  (struct bytes){shared.data, edits[i].new_length});
    free(shared.data);
}

/* A range with a few changes, as after a reload. */
static struct bytes revise(struct text_play *play, size_t offset, size_t length) {
    struct bytes bytes = {copy_of(current(play).data + offset, length), length};
    for (size_t left = choose_length(play->script, 12); left--;) {
        const size_t at = choose(play->script, bytes.length + 1);
        const size_t removed =
            choose_length(play->script, min_size(bytes.length - at, play->longest / 4));
        const struct bytes added = choose_excerpt(play->script, play->palette, bytes,
                                                  length < play->longest ? play->longest / 4 : 0);
        bytes.data = splice(bytes.data, 1, bytes.length, at, removed, added.data, added.length);
        bytes.length += added.length - removed;
        free(added.data);
    }
    return bytes;
}

/* Which edits an update makes is the library's choice. The model follows those that it reports, and
 * they must lead to the bytes. */
static void follow_update(struct text_play *play, size_t offset, size_t old_length,
                          struct bytes bytes) {
    const struct changes changes = change_set_list(&play->text->uncommitted);
    const size_t length = current(play).length - old_length + bytes.length;
    uint8_t *expected = splice(copy_of(current(play).data, current(play).length), 1,
                               current(play).length, offset, old_length, bytes.data, bytes.length);
    CHECK(!changes.count || old_length != bytes.length ||
          memcmp(current(play).data + offset, bytes.data, old_length) != 0);
    for (size_t i = 0; i < changes.count; i++) {
        const dynsa_change change = changes_at(changes, i);
        CHECK(change.old_offset >= offset &&
              change.old_offset + change.old_length <= offset + old_length);
        history_model_replace(&play->model, change.new_offset, change.old_length,
                              (struct bytes){expected + change.new_offset, change.new_length});
    }
    CHECK(current(play).length == length && memcmp(current(play).data, expected, length) == 0);
    free(expected);
}

static void reload(struct text_play *play) {
    const bool updates = !one_in(play->script, 3);
    if (updates)
        play_commit(play);
    const size_t offset = choose_length(play->script, current(play).length);
    const size_t length =
        current(play).length - offset - choose_length(play->script, current(play).length - offset);
    const struct bytes bytes = revise(play, offset, length);
    if (!updates || play->model.edited) {
        play_replace(play, offset, length, bytes);
        return;
    }
    say("update %zu bytes at %zu", length, offset);
    say_bytes("with", bytes.data, bytes.length);
    if (!REFUSED(dynsa_text_update(play->text, offset, length, bytes.data, bytes.length), DYNSA_OK))
        follow_update(play, offset, length, bytes);
    free(bytes.data);
}

static void put_back(struct text_play *play) {
    const size_t length = current(play).length;
    const size_t offset =
        one_in(play->script, 2) ? choose(play->script, length + 1) : min_size(play->cursor, length);
    const struct bytes removed = play->removed;
    play_replace(play, offset, 0,
                 (struct bytes){copy_of(removed.data, removed.length), removed.length});
}

static void catch_up(struct text_play *play) {
    if (one_in(play->script, 24)) {
        play->options.index_memory_limit = 1 + choose(play->script, (size_t)12 * LONGEST);
        say("shrink the index to %zu", play->options.index_memory_limit);
        CHECK_OK(dynsa_text_shrink_index(play->text, play->options.index_memory_limit));
    }
    size_t calls = choose_length(play->script, 2000);
    const uint64_t budget = one_in(play->script, 3) ? DYNSA_UNTIL_DONE : 0;
    say(budget ? "index until done" : "index %zu steps", calls);
    dynsa_status status = DYNSA_PENDING;
    while (status == DYNSA_PENDING && calls-- + !!budget)
        status = ATTEMPT(dynsa_text_index(play->text, budget));
    CHECK(status == DYNSA_OK || status == DYNSA_ERROR_MEMORY ||
          (status == DYNSA_PENDING && !budget));
    const dynsa_statistics statistics = statistics_of(play->text);
    if (status == DYNSA_OK && !statistics.limited)
        CHECK(statistics.owed_bytes <= TUNED(2048, 6) && !statistics.owed_marks &&
              !statistics.owed_steps && statistics.progress == 1 && !statistics.building);
    CHECK(!statistics.limited || play->options.index_memory_limit);
}

static void choose_kind_of_pattern(struct text_play *play) {
    const size_t kind = choose(play->script, 6);
    play->choose_regex = kind == 5 ? choose_regex : kind == 4 ? choose_misspelt : NULL;
}

static void look_around(struct text_play *play) {
    compare_position(play->text, current(play), choose(play->script, current(play).length + 1));
    compare_versions(play->script, play->text, &play->model);
}

static void compare(struct text_play *play) {
    const struct bytes expected = current(play);
    uint8_t *bytes = take(expected.length, 1);
    CHECK_EQUAL(dynsa_text_length(play->text), expected.length);
    CHECK_OK(dynsa_text_read(play->text, 0, expected.length, bytes));
    CHECK(memcmp(bytes, expected.data, expected.length) == 0);
    free(bytes);
    bool edited = false;
    CHECK_EQUAL(dynsa_text_version(play->text, &edited), play->model.current);
    CHECK_EQUAL(edited, play->model.edited);
    const dynsa_statistics statistics = statistics_of(play->text);
    CHECK_EQUAL(statistics.memory, allocator_state.bytes);
    CHECK(statistics.progress >= 0 && statistics.progress <= 1);
    check_text(play->text);
    play->work += expected.length + statistics.index_memory / 64;
}

typedef void operation(struct text_play *play);

static void run_play(struct text_play *play, struct bytes first, operation *const *operations,
                     size_t count) {
    say("new text: history limit %zu, index memory limit %zu, stride %zu, flags %u",
        play->options.history_limit, play->options.index_memory_limit, play->options.index_stride,
        play->options.flags);
    say_bytes("bytes", first.data, first.length);
    if (!REFUSED(dynsa_text_new(&play->options, first.data, first.length, &play->text), DYNSA_OK)) {
        history_model_init(&play->model, first);
        while (play->script->left && play->work < MOST_WORK) {
            allocator_maybe_fail(play->script);
            operation *const chosen = operations[choose(play->script, count)];
            chosen(play);
            if (chosen != play_find && chosen != play_complete && chosen != play_find_letters &&
                chosen != play_find_lost && chosen != look_around)
                compare(play);
            play->work += current(play).length / 2;
        }
        play_finish_saving(play);
        (void)system_remove(scratch_path());
        history_model_free(&play->model);
        live_searches_end(&play->live_searches[0]);
        live_searches_end(&play->live_searches[1]);
    }
    dynsa_text_free(play->text);
    CHECK_EQUAL(allocator_state.bytes, 0);
    free(play->removed.data);
    free(first.data);
}

static struct bytes set_up(struct text_play *play, size_t palettes) {
    struct script *script = play->script;
    static const size_t LENGTHS[] = {12, 60, 60, 300, 300, LONGEST / 4, LONGEST / 4, LONGEST};
    play->longest = LENGTHS[choose(script, COUNT_OF(LENGTHS))];
    play->palette = choose(script, palettes);
    play->options = allocator_options();
    play->options.flags = one_in(script, 4) ? DYNSA_BORROW : 0;
    play->options.flags |= one_in(script, 3) ? DYNSA_INDEX_WORDS : 0;
    play->options.flags |= with_workers ? 0 : DYNSA_NO_THREADS;
    play->options.index_stride = one_in(script, 2) ? choose(script, DYNSA_STRIDE_LIMIT + 1) : 0;
    play->options.history_limit = one_in(script, 3) ? 1 + choose(script, 8) : 0;
    play->options.index_memory_limit =
        one_in(script, 6) ? 1 + choose(script, (size_t)(one_in(script, 2) ? 60 : 12) * LONGEST) : 0;
    struct bytes first = {take(0, 1), 0};
    for (size_t parts = choose(script, 12); parts-- && first.length < play->longest;) {
        const struct bytes part = choose_text(script, play->palette, play->longest);
        first.data = splice(first.data, 1, first.length, first.length, 0, part.data, part.length);
        first.length += part.length;
        free(part.data);
    }
    return first;
}

void play_text(struct script *script) {
    static operation *const OPERATIONS[] = {edit,
                                            edit,
                                            edit,
                                            edit,
                                            type,
                                            type,
                                            type,
                                            put_back,
                                            play_commit,
                                            play_commit,
                                            play_commit,
                                            play_undo_or_redo,
                                            play_undo_or_redo,
                                            play_checkout,
                                            play_forget,
                                            play_replace_all,
                                            catch_up,
                                            catch_up,
                                            catch_up,
                                            catch_up,
                                            play_find,
                                            play_find,
                                            play_find,
                                            play_find_lost,
                                            play_find_lost,
                                            look_around,
                                            apply,
                                            apply,
                                            reload,
                                            reload,
                                            play_live,
                                            play_live,
                                            play_live,
                                            play_save,
                                            play_save,
                                            play_start_saving,
                                            play_export,
                                            play_complete,
                                            play_undo_by_editing,
                                            play_undo_by_editing};
    struct text_play play = {.script = script};
    play.flags = one_in(script, 4) ? ALL_FLAGS : DYNSA_OVERLAPPING | DYNSA_WHOLE_WORD;
    const struct bytes first = set_up(&play, play.flags == ALL_FLAGS ? PALETTES : ASCII_PALETTES);
    run_play(&play, first, OPERATIONS, COUNT_OF(OPERATIONS));
}

/* Many small steps in a short text, so that the log has many blocks and branches. */
void play_history(struct script *script) {
    static operation *const OPERATIONS[] = {play_keys,
                                            play_keys,
                                            play_keys,
                                            play_keys,
                                            edit,
                                            apply,
                                            play_undo_or_redo_often,
                                            play_undo_or_redo_often,
                                            play_checkout,
                                            play_undo_by_editing,
                                            play_find_lost,
                                            play_find_lost,
                                            play_find_lost,
                                            look_around,
                                            look_around,
                                            play_live,
                                            catch_up,
                                            catch_up,
                                            play_save,
                                            play_start_saving,
                                            play_export,
                                            play_passages,
                                            play_passages,
                                            play_passages,
                                            play_forget};
    struct text_play play = {.script = script};
    play.flags = one_in(script, 2) ? ALL_FLAGS : DYNSA_IGNORE_CASE | DYNSA_WHOLE_WORD;
    choose_kind_of_pattern(&play);
    struct bytes first = set_up(&play, PALETTES);
    play.longest = min_size(play.longest, one_in(script, 4) ? 200 : 30);
    play.options.history_limit *= one_in(script, 2) ? TUNED(90, 6) : 1;
    first.length = min_size(first.length, 2 * play.longest);
    run_play(&play, first, OPERATIONS, COUNT_OF(OPERATIONS));
}

/* Edits of short lines, with blank ones among them. */
static void edit_lines(struct text_play *play) {
    static const char *const PARTS[] = {"\n",  "\n", "\n",       "\n\n",     "\r\n",
                                        " ",   "  ", "ab",       "b_1",      "a",
                                        "}\n", "(",  "\xC3\xA9", "\xE2\x82", "abababababab"};
    for (size_t left = 1 + choose_length(play->script, 4); left--;) {
        const size_t offset = choose(play->script, current(play).length + 1);
        const size_t removed = choose_length(play->script, current(play).length - offset);
        const size_t parts =
            one_in(play->script, 3) ? 0 : 1 + (current(play).length < 100 ? 4U : 0);
        play_replace(play, offset, removed, (struct bytes){take(0, 1), 0});
        for (size_t i = 0; i < parts; i++)
            play_replace(play, min_size(offset, current(play).length), 0,
                         play_choose_parts(play, PARTS, COUNT_OF(PARTS)));
    }
    if (!one_in(play->script, 4))
        play_commit(play);
}

void play_deleted(struct script *script) {
    static operation *const OPERATIONS[] = {
        edit_lines,        edit_lines,    edit_lines,    edit_lines,
        edit_lines,        play_keys,     put_back,      reload,
        play_undo_or_redo, play_checkout, play_passages, play_passages,
        play_passages,     play_passages, catch_up,      play_export};
    struct text_play play = {.script = script, .flags = ALL_FLAGS};
    choose_kind_of_pattern(&play);
    struct bytes first = set_up(&play, PALETTES);
    play.longest = min_size(play.longest, 300);
    play.options.history_limit *= 5;
    first.length = min_size(first.length, play.longest);
    run_play(&play, first, OPERATIONS, COUNT_OF(OPERATIONS));
}

/* Edits that cut and join characters and CRLFs, with positions compared at their seams. */
static void cut_and_join(struct text_play *play) {
    static const char *const PARTS[] = {
        "\r",   "\n",   "\U0001F600", "\xF0",     "\x9F", "\x98\x80",     "\xF0\x9F\x98", "\u20AC",
        "\xE2", "\x82", "\xAC",       "\xC3\xA9", "\xC3", "\xED\xA0\x80", "\xF4\x90",     "a"};
    const struct bytes bytes = play_choose_parts(play, PARTS, COUNT_OF(PARTS));
    const size_t offset = choose(play->script, current(play).length + 1);
    const size_t ends[] = {offset, offset + bytes.length};
    play_replace(play, offset, choose_length(play->script, current(play).length - offset), bytes);
    for (size_t i = 0; i < 6; i++)
        compare_position(play->text, current(play),
                         min_size(minus(ends[i / 3] + i % 3, 1), current(play).length));
    play->work += 6 * current(play).length;
}

void play_positions(struct script *script) {
    static operation *const OPERATIONS[] = {
        cut_and_join, cut_and_join, cut_and_join, cut_and_join,      look_around, look_around,
        put_back,     apply,        play_commit,  play_undo_or_redo, catch_up,    play_save};
    struct text_play play = {.script = script};
    run_play(&play, set_up(&play, PALETTES), OPERATIONS, COUNT_OF(OPERATIONS));
}

void play_letters(struct script *script) {
    static operation *const OPERATIONS[] = {play_find_letters,
                                            play_find_letters,
                                            play_find_letters,
                                            play_find_letters,
                                            play_find,
                                            edit,
                                            type,
                                            put_back,
                                            play_commit,
                                            play_undo_or_redo,
                                            catch_up,
                                            catch_up,
                                            catch_up,
                                            catch_up,
                                            play_live,
                                            play_save};
    struct text_play play = {.script = script, .flags = ALL_FLAGS};
    const struct bytes first = set_up(&play, PALETTES);
    if (!one_in(script, 4))
        play.options.index_stride = 2 + choose(script, 3);
    run_play(&play, first, OPERATIONS, COUNT_OF(OPERATIONS));
}

void play_words(struct script *script) {
    static operation *const OPERATIONS[] = {play_complete,
                                            play_complete,
                                            play_complete,
                                            play_complete,
                                            play_complete,
                                            play_edit_words,
                                            play_edit_words,
                                            play_edit_words,
                                            edit,
                                            type,
                                            apply,
                                            put_back,
                                            play_commit,
                                            play_undo_or_redo,
                                            play_checkout,
                                            play_undo_by_editing,
                                            play_replace_all,
                                            play_forget,
                                            catch_up,
                                            catch_up,
                                            catch_up,
                                            catch_up,
                                            play_save};
    struct text_play play = {.script = script, .flags = DYNSA_IGNORE_CASE};
    const struct bytes first = set_up(&play, PALETTES);
    play.options.flags |= one_in(script, 8) ? 0 : DYNSA_INDEX_WORDS;
    run_play(&play, first, OPERATIONS, COUNT_OF(OPERATIONS));
}

void play_query(struct script *script) {
    static operation *const OPERATIONS[] = {
        play_find,   play_find, play_find, play_find,        play_find,
        play_find,   edit,      edit,      play_find_lost,   play_find_lost,
        play_commit, catch_up,  catch_up,  play_replace_all, look_around,
        play_live,   play_live, play_live, play_save};
    struct text_play play = {.script = script, .flags = ALL_FLAGS};
    run_play(&play, set_up(&play, PALETTES), OPERATIONS, COUNT_OF(OPERATIONS));
}

static void play_patterns(struct text_play *play) {
    static operation *const OPERATIONS[] = {play_find,
                                            play_find,
                                            play_find,
                                            play_find,
                                            play_find,
                                            play_find,
                                            edit,
                                            edit,
                                            type,
                                            apply,
                                            play_find_lost,
                                            play_commit,
                                            play_undo_or_redo,
                                            catch_up,
                                            catch_up,
                                            catch_up,
                                            play_replace_all,
                                            play_live,
                                            play_live,
                                            play_live,
                                            play_live,
                                            play_save};
    run_play(play, set_up(play, PALETTES), OPERATIONS, COUNT_OF(OPERATIONS));
}

void play_regex(struct script *script) {
    play_patterns(&(struct text_play){.script = script, .choose_regex = choose_regex});
}

void play_raw_regex(struct script *script) {
    play_patterns(&(struct text_play){.script = script, .choose_regex = take_regex});
}

void play_typos(struct script *script) {
    play_patterns(&(struct text_play){.script = script, .choose_regex = choose_misspelt});
}
