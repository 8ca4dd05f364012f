/* A text against a copy of each of its versions: edits, the undo tree and a part-paid index. */
#include "buffer/batch.h"
#include "model/game.h"
#include "model/invariants.h"
#include "model/ledger.h"
#include "model/oracle.h"
#include "model/prose.h"
#include "model/referee.h"
#include "text/text.h"

#include <unistd.h>

enum { LONGEST = TUNED(24000, 1200), MOST_WORK = TUNED(600000, 60000) };

static struct bytes current(const struct game *game) {
    return game->annals.draft.text;
}

static void replace(struct game *game, size_t offset, size_t old_length, struct bytes bytes) {
    say("replace %zu bytes at %zu", old_length, offset);
    say_bytes("with", bytes.data, bytes.length);
    if (!REFUSED(dynsa_text_replace(game->text, offset, old_length, bytes.data, bytes.length),
                 DYNSA_OK)) {
        if (old_length) {
            free(game->removed.data);
            game->removed =
                (struct bytes){copy_of(current(game).data + offset, old_length), old_length};
        }
        annals_replace(&game->annals, offset, old_length, bytes);
        game->cursor = offset + bytes.length;
    }
    free(bytes.data);
}

static void edit(struct game *game) {
    const size_t offset = choose(game->script, current(game).length + 1);
    const size_t kind = choose(game->script, 4);
    const size_t old_length = kind ? choose_length(game->script, current(game).length - offset) : 0;
    const size_t longest =
        kind != 1 && current(game).length < 2 * game->longest ? game->longest : 0;
    replace(game, offset, old_length,
            kind == 3 ? choose_excerpt(game->script, game->palette, current(game), longest)
                      : choose_prose(game->script, game->palette, longest));
}

static void type(struct game *game) {
    const size_t cursor = min_size(game->cursor, current(game).length);
    const size_t back = one_in(game->script, 3) ? min_size(cursor, 1 + choose(game->script, 3)) : 0;
    replace(game, cursor - back, back, choose_prose(game->script, game->palette, back ? 0 : 2));
}

/* Many cursors, or a language server's edits. */
static void apply(struct game *game) {
    const size_t length = current(game).length;
    dynsa_edit edits[24];
    const size_t count = choose(game->script, COUNT_OF(edits) + 1);
    const struct bytes shared = choose_prose(game->script, game->palette, (size_t)2 * CLOSE);
    for (size_t i = 0, at = 0; i < count; i++) {
        at += choose_length(game->script, (length - at) / (count - i));
        const size_t removed = choose_length(game->script, min_size(length - at, 6));
        const size_t added =
            one_in(game->script, 2) ? min_size(shared.length, i % 4) : shared.length;
        edits[i] = (dynsa_edit){at, removed, shared.data, length < 2 * game->longest ? added : 0};
        say("apply: %zu bytes at %zu become %zu", removed, at, edits[i].new_length);
        at += removed;
    }
    if (!REFUSED(dynsa_text_apply(game->text, edits, count), DYNSA_OK))
        for (size_t i = count; i-- > 0;)
            annals_replace(&game->annals, edits[i].offset, edits[i].old_length,
                           (struct bytes){shared.data, edits[i].new_length});
    free(shared.data);
}

/* A range with a few changes, as after a reload. */
static struct bytes revise(struct game *game, size_t offset, size_t length) {
    struct bytes bytes = {copy_of(current(game).data + offset, length), length};
    for (size_t left = choose_length(game->script, 12); left--;) {
        const size_t at = choose(game->script, bytes.length + 1);
        const size_t removed =
            choose_length(game->script, min_size(bytes.length - at, game->longest / 4));
        const struct bytes added = choose_excerpt(game->script, game->palette, bytes,
                                                  length < game->longest ? game->longest / 4 : 0);
        bytes.data = splice(bytes.data, 1, bytes.length, at, removed, added.data, added.length);
        bytes.length += added.length - removed;
        free(added.data);
    }
    return bytes;
}

/* Which edits an update makes is the library's choice. The model follows those that it reports, and
 * they must lead to the bytes. */
static void follow_update(struct game *game, size_t offset, size_t old_length, struct bytes bytes) {
    const struct changes changes = change_set_list(&game->text->uncommitted);
    const size_t length = current(game).length - old_length + bytes.length;
    uint8_t *expected = splice(copy_of(current(game).data, current(game).length), 1,
                               current(game).length, offset, old_length, bytes.data, bytes.length);
    CHECK(!changes.count || old_length != bytes.length ||
          memcmp(current(game).data + offset, bytes.data, old_length) != 0);
    for (size_t i = 0; i < changes.count; i++) {
        const dynsa_change change = changes_at(changes, i);
        CHECK(change.old_offset >= offset &&
              change.old_offset + change.old_length <= offset + old_length);
        annals_replace(&game->annals, change.new_offset, change.old_length,
                       (struct bytes){expected + change.new_offset, change.new_length});
    }
    CHECK(current(game).length == length && memcmp(current(game).data, expected, length) == 0);
    free(expected);
}

static void reload(struct game *game) {
    const bool updates = !one_in(game->script, 3);
    if (updates)
        game_commit(game);
    const size_t offset = choose_length(game->script, current(game).length);
    const size_t length =
        current(game).length - offset - choose_length(game->script, current(game).length - offset);
    const struct bytes bytes = revise(game, offset, length);
    if (!updates || game->annals.edited) {
        replace(game, offset, length, bytes);
        return;
    }
    say("update %zu bytes at %zu", length, offset);
    say_bytes("with", bytes.data, bytes.length);
    if (!REFUSED(dynsa_text_update(game->text, offset, length, bytes.data, bytes.length), DYNSA_OK))
        follow_update(game, offset, length, bytes);
    free(bytes.data);
}

static void put_back(struct game *game) {
    const size_t length = current(game).length;
    const size_t offset =
        one_in(game->script, 2) ? choose(game->script, length + 1) : min_size(game->cursor, length);
    const struct bytes removed = game->removed;
    replace(game, offset, 0, (struct bytes){copy_of(removed.data, removed.length), removed.length});
}

/* Which versions a history limit drops is the library's choice, but not how many. */
static void follow_limit(struct game *game) {
    struct annals *annals = &game->annals;
    const size_t limit = game->options.history_limit;
    size_t before = 0;
    size_t kept = 0;
    for (size_t version = annals->count; limit && version-- > 0;) {
        if (annals->versions[version].gone)
            continue;
        before++;
        if (dynsa_text_read_version(game->text, version, 0, 0, NULL) == DYNSA_OK)
            kept++;
        else
            annals_drop(annals, version);
    }
    CHECK_EQUAL(kept, min_size(before, limit + 1));
}

void game_commit(struct game *game) {
    dynsa_version version = 0;
    say("commit");
    if (REFUSED(dynsa_text_commit(game->text, &version), DYNSA_OK))
        return;
    annals_commit(&game->annals);
    CHECK_EQUAL(version, game->annals.current);
    follow_limit(game);
}

static void follow_move(struct game *game, dynsa_status status, dynsa_version target) {
    CHECK_EQUAL(status, target == DYNSA_NO_VERSION ? DYNSA_NOT_FOUND : DYNSA_OK);
    if (status == DYNSA_OK)
        annals_move(&game->annals, target);
    follow_limit(game);
}

static void undo_or_redo(struct game *game) {
    const bool undo = !one_in(game->script, 3);
    say(undo ? "undo" : "redo");
    const dynsa_status status =
        undo ? ATTEMPT(dynsa_text_undo(game->text)) : ATTEMPT(dynsa_text_redo(game->text));
    if (status == DYNSA_ERROR_MEMORY)
        return;
    annals_commit(&game->annals);
    const struct copy *from = &game->annals.versions[game->annals.current];
    follow_move(game, status, undo ? from->parent : from->redo);
}

static void checkout(struct game *game) {
    const struct annals *annals = &game->annals;
    const size_t target = choose(game->script, annals->count + 2);
    const bool known = target < annals->count ? !annals->versions[target].gone
                                              : target == annals->count && annals->edited;
    say("check out %zu", target);
    if (REFUSED(dynsa_text_checkout(game->text, target), known ? DYNSA_OK : DYNSA_NOT_FOUND) ||
        !known)
        return;
    annals_commit(&game->annals);
    follow_move(game, DYNSA_OK, target);
}

static void forget(struct game *game) {
    struct annals *annals = &game->annals;
    if (!one_in(game->script, 3))
        return;
    say("forget");
    if (REFUSED(dynsa_text_forget(game->text), DYNSA_OK))
        return;
    annals_commit(annals);
    for (size_t version = annals->count; version-- > 0;)
        if (version != annals->current)
            annals_drop(annals, version);
}

static void catch_up(struct game *game) {
    if (one_in(game->script, 24)) {
        game->options.index_memory_limit = 1 + choose(game->script, (size_t)12 * LONGEST);
        say("shrink the index to %zu", game->options.index_memory_limit);
        CHECK_OK(dynsa_text_shrink_index(game->text, game->options.index_memory_limit));
    }
    size_t calls = choose_length(game->script, 2000);
    const uint64_t budget = one_in(game->script, 3) ? DYNSA_UNTIL_DONE : 0;
    say(budget ? "index until done" : "index %zu steps", calls);
    dynsa_status status = DYNSA_PENDING;
    while (status == DYNSA_PENDING && calls-- + !!budget)
        status = ATTEMPT(dynsa_text_index(game->text, budget));
    CHECK(status == DYNSA_OK || status == DYNSA_ERROR_MEMORY ||
          (status == DYNSA_PENDING && !budget));
    const dynsa_statistics statistics = statistics_of(game->text);
    if (status == DYNSA_OK && !statistics.limited)
        CHECK(statistics.owed_bytes <= TUNED(2048, 6) && !statistics.owed_marks &&
              !statistics.owed_steps && statistics.progress == 1 && !statistics.building);
    CHECK(!statistics.limited || game->options.index_memory_limit);
}

static struct bytes choose_pattern(struct game *game, struct bytes source, size_t longest) {
    return game->choose_regex ? game->choose_regex(game->script, source)
                              : choose_excerpt(game->script, game->palette, source, longest);
}

static unsigned choose_flags(struct game *game) {
    if (game->choose_regex) {
        static const unsigned CHOICES[] = {0, 0, DYNSA_FEWER_EMPTY, DYNSA_IGNORE_CASE};
        return REGEX | CHOICES[choose(game->script, COUNT_OF(CHOICES))];
    }
    const unsigned flags = (unsigned)choose(game->script, ALL_FLAGS + 1) & game->flags;
    return one_in(game->script, 2) ? flags : flags & (unsigned)choose(game->script, ALL_FLAGS + 1);
}

static void find(struct game *game) {
    const struct bytes pattern = choose_pattern(game, current(game), 400);
    compare_finding(game->script, game->text, current(game), pattern, choose_flags(game));
    free(pattern.data);
}

static void watch(struct game *game) {
    struct watch *chosen = &game->watches[choose(game->script, COUNT_OF(game->watches))];
    if (!chosen->search || one_in(game->script, 8)) {
        const struct bytes pattern = choose_pattern(game, current(game), 40);
        watch_begin(chosen, game->text, pattern, choose_flags(game));
    }
    watch_compare(chosen, game->script, current(game));
    if (one_in(game->script, 2)) {
        watch_compare_history(chosen, game->script, &game->annals);
        game->work += game->annals.count * current(game).length / 4;
    }
}

static void find_lost(struct game *game) {
    const struct annals *annals = &game->annals;
    const struct bytes source = one_in(game->script, 3)
                                    ? game->removed
                                    : annals->versions[choose(game->script, annals->count)].text;
    const struct bytes pattern = choose_pattern(game, source, 400);
    compare_history(game->script, game->text, annals, pattern, choose_flags(game));
    game->work += annals->count * current(game).length / 4;
    free(pattern.data);
}

/* Returns how many it replaced. */
static size_t replace_in_model(struct game *game, struct matches all, size_t from,
                               struct bytes bytes) {
    size_t count = 0;
    bool changed = false;
    for (size_t i = 0, grown = 0; i < all.count; i++) {
        if (all.at[i].offset < from)
            continue;
        count++;
        if (!changed && (changed = all.at[i].length || bytes.length))
            annals_commit(&game->annals);
        annals_replace(&game->annals, all.at[i].offset + grown, all.at[i].length, bytes);
        grown += bytes.length - all.at[i].length;
        from = all.at[i].offset + all.at[i].length;
    }
    if (changed) {
        annals_commit(&game->annals);
        follow_limit(game);
    }
    return count;
}

static void replace_all(struct game *game) {
    const struct bytes pattern = choose_pattern(game, current(game), 12);
    const struct bytes bytes = choose_prose(game->script, game->palette, 6);
    const unsigned flags = choose_flags(game);
    const size_t length = current(game).length;
    const size_t from = length - choose(game->script, min_size(length, 600) + 1);
    const struct matches all = naive_matches(current(game), pattern, flags);
    size_t count = 0;
    say("replace all from %zu", from);
    say_bytes("with", bytes.data, bytes.length);
    dynsa_query *query = make_query(pattern, flags, NULL);
    if (query && !all.unknown &&
        !REFUSED(dynsa_text_replace_all(game->text, query, from, DYNSA_END, bytes.data,
                                        bytes.length, &count),
                 DYNSA_OK))
        CHECK_EQUAL(count, replace_in_model(game, all, from, bytes));
    dynsa_query_free(query);
    free(all.at);
    free(bytes.data);
    free(pattern.data);
}

static void look_around(struct game *game) {
    compare_position(game->text, current(game), choose(game->script, current(game).length + 1));
    compare_versions(game->script, game->text, &game->annals);
}

static void compare(struct game *game) {
    const struct bytes expected = current(game);
    uint8_t *bytes = take(expected.length, 1);
    CHECK_EQUAL(dynsa_text_length(game->text), expected.length);
    CHECK_OK(dynsa_text_read(game->text, 0, expected.length, bytes));
    CHECK(memcmp(bytes, expected.data, expected.length) == 0);
    free(bytes);
    bool edited = false;
    CHECK_EQUAL(dynsa_text_version(game->text, &edited), game->annals.current);
    CHECK_EQUAL(edited, game->annals.edited);
    const dynsa_statistics statistics = statistics_of(game->text);
    CHECK_EQUAL(statistics.memory, ledger.bytes);
    CHECK(statistics.progress >= 0 && statistics.progress <= 1);
    check_text(game->text);
    game->work += expected.length + statistics.index_memory / 64;
}

typedef void operation(struct game *game);

static void play(struct game *game, struct bytes first, operation *const *operations,
                 size_t count) {
    say("new text: history limit %zu, index memory limit %zu, stride %zu, flags %u",
        game->options.history_limit, game->options.index_memory_limit, game->options.index_stride,
        game->options.flags);
    say_bytes("bytes", first.data, first.length);
    if (!REFUSED(dynsa_text_new(&game->options, first.data, first.length, &game->text), DYNSA_OK)) {
        annals_init(&game->annals, first);
        while (game->script->left && game->work < MOST_WORK) {
            ledger_maybe_fail(game->script);
            operation *const chosen = operations[choose(game->script, count)];
            chosen(game);
            if (chosen != find && chosen != find_lost && chosen != look_around)
                compare(game);
            game->work += current(game).length / 2;
        }
        game_finish_saving(game);
        (void)unlink(scratch_path());
        annals_free(&game->annals);
        watch_end(&game->watches[0]);
        watch_end(&game->watches[1]);
    }
    dynsa_text_free(game->text);
    CHECK_EQUAL(ledger.bytes, 0);
    free(game->removed.data);
    free(first.data);
}

static struct bytes set_up(struct game *game, size_t palettes) {
    struct script *script = game->script;
    static const size_t LENGTHS[] = {12, 60, 60, 300, 300, LONGEST / 4, LONGEST / 4, LONGEST};
    game->longest = LENGTHS[choose(script, COUNT_OF(LENGTHS))];
    game->palette = choose(script, palettes);
    game->options = ledger_options();
    game->options.flags = one_in(script, 4) ? DYNSA_BORROW : 0;
    game->options.flags |= with_workers ? 0 : DYNSA_NO_THREADS;
    game->options.index_stride = one_in(script, 2) ? choose(script, DYNSA_STRIDE_LIMIT + 1) : 0;
    game->options.history_limit = one_in(script, 3) ? 1 + choose(script, 8) : 0;
    game->options.index_memory_limit =
        one_in(script, 6) ? 1 + choose(script, (size_t)(one_in(script, 2) ? 60 : 12) * LONGEST) : 0;
    struct bytes first = {take(0, 1), 0};
    for (size_t parts = choose(script, 12); parts-- && first.length < game->longest;) {
        const struct bytes part = choose_prose(script, game->palette, game->longest);
        first.data = splice(first.data, 1, first.length, first.length, 0, part.data, part.length);
        first.length += part.length;
        free(part.data);
    }
    return first;
}

void play_text(struct script *script) {
    static operation *const OPERATIONS[] = {
        edit,         edit,        edit,        edit,        type,        type,
        type,         put_back,    game_commit, game_commit, game_commit, undo_or_redo,
        undo_or_redo, checkout,    forget,      replace_all, catch_up,    catch_up,
        catch_up,     catch_up,    find,        find,        find,        find_lost,
        find_lost,    look_around, apply,       apply,       reload,      reload,
        watch,        watch,       watch,       game_save,   game_save,   game_start_saving};
    struct game game = {.script = script};
    game.flags = one_in(script, 4) ? ALL_FLAGS : DYNSA_OVERLAPPING | DYNSA_WHOLE_WORD;
    const struct bytes first = set_up(&game, game.flags == ALL_FLAGS ? PALETTES : ASCII_PALETTES);
    play(&game, first, OPERATIONS, COUNT_OF(OPERATIONS));
}

void play_query(struct script *script) {
    static operation *const OPERATIONS[] = {
        find,        find,      find,      find,        find,     find,     edit,
        edit,        find_lost, find_lost, game_commit, catch_up, catch_up, replace_all,
        look_around, watch,     watch,     watch,       game_save};
    struct game game = {.script = script, .flags = ALL_FLAGS};
    play(&game, set_up(&game, PALETTES), OPERATIONS, COUNT_OF(OPERATIONS));
}

static void play_patterns(struct game *game) {
    static operation *const OPERATIONS[] = {
        find,        find,  find,      find,        find,         find,     edit,     edit,
        type,        apply, find_lost, game_commit, undo_or_redo, catch_up, catch_up, catch_up,
        replace_all, watch, watch,     watch,       watch,        game_save};
    play(game, set_up(game, PALETTES), OPERATIONS, COUNT_OF(OPERATIONS));
}

void play_regex(struct script *script) {
    play_patterns(&(struct game){.script = script, .choose_regex = choose_regex});
}

void play_raw_regex(struct script *script) {
    play_patterns(&(struct game){.script = script, .choose_regex = take_regex});
}
