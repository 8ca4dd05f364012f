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

struct bytes play_choose_pattern(struct text_play *play, struct bytes source, size_t longest) {
    return play->choose_regex ? play->choose_regex(play->script, source)
                              : choose_excerpt(play->script, play->palette, source, longest);
}

unsigned play_choose_flags(struct text_play *play) {
    if (play->choose_regex == choose_misspelt)
        return choose_approximate_flags(play->script);
    if (play->choose_regex) {
        static const unsigned CHOICES[] = {0, 0, DYNSA_FEWER_EMPTY, DYNSA_IGNORE_CASE};
        return REGEX | CHOICES[choose(play->script, COUNT_OF(CHOICES))];
    }
    const unsigned flags = (unsigned)choose(play->script, ALL_FLAGS + 1) & play->flags;
    return one_in(play->script, 2) ? flags : flags & (unsigned)choose(play->script, ALL_FLAGS + 1);
}

static void choose_kind_of_pattern(struct text_play *play) {
    const size_t kind = choose(play->script, 6);
    play->choose_regex = kind == 5 ? choose_regex : kind == 4 ? choose_misspelt : NULL;
}

static void find(struct text_play *play) {
    const struct bytes pattern = play_choose_pattern(play, current(play), 400);
    compare_finding(play->script, play->text, current(play), pattern, play_choose_flags(play));
    free(pattern.data);
}

/* A search that is typed: its first one to four letters, mostly with the flags that people use. */
static void find_letters(struct text_play *play) {
    const struct bytes text = current(play);
    const size_t start = choose(play->script, text.length + 1);
    const unsigned flags =
        play_choose_flags(play) &
        (one_in(play->script, 3) ? ALL_FLAGS
                                 : DYNSA_IGNORE_CASE | DYNSA_OVERLAPPING | DYNSA_WHOLE_WORD);
    for (size_t end = start, letters = 0, length = 0; end < text.length && letters < 4; letters++) {
        (void)naive_decode(text, end, &length);
        end += length;
        compare_finding(play->script, play->text, text,
                        (struct bytes){text.data + start, end - start}, flags);
    }
    play->work += 2 * text.length;
}

static void live(struct text_play *play) {
    struct live_searches *chosen =
        &play->live_searches[choose(play->script, COUNT_OF(play->live_searches))];
    if (!chosen->search || one_in(play->script, 8)) {
        const struct bytes pattern = play_choose_pattern(play, current(play), 40);
        live_searches_begin(chosen, play->text, pattern, play_choose_flags(play));
    }
    live_searches_compare(chosen, play->script, current(play));
    if (one_in(play->script, 2)) {
        live_searches_compare_history(chosen, play->script, &play->model);
        play->work += play->model.count * current(play).length / 4;
    }
}

static void find_lost(struct text_play *play) {
    const struct history_model *model = &play->model;
    const struct bytes source = one_in(play->script, 3)
                                    ? play->removed
                                    : model->versions[choose(play->script, model->count)].text;
    const struct bytes pattern = play_choose_pattern(play, source, 400);
    compare_history(play->script, play->text, model, pattern, play_choose_flags(play));
    play->work += model->count * current(play).length / 4;
    free(pattern.data);
}

/* Returns how many it replaced. */
static size_t replace_in_model(struct text_play *play, struct matches all, size_t from,
                               struct bytes bytes) {
    size_t count = 0;
    bool changed = false;
    for (size_t i = 0, grown = 0; i < all.count; i++) {
        if (all.at[i].offset < from)
            continue;
        count++;
        if (!changed && (changed = all.at[i].length || bytes.length))
            history_model_commit(&play->model);
        history_model_replace(&play->model, all.at[i].offset + grown, all.at[i].length, bytes);
        grown += bytes.length - all.at[i].length;
        from = all.at[i].offset + all.at[i].length;
    }
    if (changed) {
        history_model_commit(&play->model);
        play_follow_limit(play);
    }
    return count;
}

static void replace_all(struct text_play *play) {
    const struct bytes pattern = play_choose_pattern(play, current(play), 12);
    const struct bytes bytes = choose_text(play->script, play->palette, 6);
    const unsigned flags = play_choose_flags(play);
    const size_t length = current(play).length;
    const size_t from = length - choose(play->script, min_size(length, 600) + 1);
    const struct matches all = naive_matches(current(play), pattern, flags);
    size_t count = 0;
    say("replace all from %zu", from);
    say_bytes("with", bytes.data, bytes.length);
    dynsa_query *query = make_query(pattern, flags, NULL);
    if (query && !all.unknown &&
        !REFUSED(dynsa_text_replace_all(play->text, query, from, DYNSA_END, bytes.data,
                                        bytes.length, &count),
                 DYNSA_OK))
        CHECK_EQUAL(count, replace_in_model(play, all, from, bytes));
    else
        play_follow_refusal(play);
    dynsa_query_free(query);
    free(all.at);
    free(bytes.data);
    free(pattern.data);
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
            if (chosen != find && chosen != play_complete && chosen != find_letters &&
                chosen != find_lost && chosen != look_around)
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
                                            replace_all,
                                            catch_up,
                                            catch_up,
                                            catch_up,
                                            catch_up,
                                            find,
                                            find,
                                            find,
                                            find_lost,
                                            find_lost,
                                            look_around,
                                            apply,
                                            apply,
                                            reload,
                                            reload,
                                            live,
                                            live,
                                            live,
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
                                            find_lost,
                                            find_lost,
                                            find_lost,
                                            look_around,
                                            look_around,
                                            live,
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
    static operation *const OPERATIONS[] = {
        find_letters, find_letters, find_letters, find_letters,      find,     edit,
        type,         put_back,     play_commit,  play_undo_or_redo, catch_up, catch_up,
        catch_up,     catch_up,     live,         play_save};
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
                                            replace_all,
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
        find,        find,      find,      find,        find,     find,     edit,
        edit,        find_lost, find_lost, play_commit, catch_up, catch_up, replace_all,
        look_around, live,      live,      live,        play_save};
    struct text_play play = {.script = script, .flags = ALL_FLAGS};
    run_play(&play, set_up(&play, PALETTES), OPERATIONS, COUNT_OF(OPERATIONS));
}

static void play_patterns(struct text_play *play) {
    static operation *const OPERATIONS[] = {find,
                                            find,
                                            find,
                                            find,
                                            find,
                                            find,
                                            edit,
                                            edit,
                                            type,
                                            apply,
                                            find_lost,
                                            play_commit,
                                            play_undo_or_redo,
                                            catch_up,
                                            catch_up,
                                            catch_up,
                                            replace_all,
                                            live,
                                            live,
                                            live,
                                            live,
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
