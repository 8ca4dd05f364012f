/* The array against a plain sorted list of suffixes. */
#include "model/invariants.h"
#include "model/ledger.h"
#include "model/words.h"
#include "sbtree/array/array.h"

enum { STRINGS = 12, LONGEST = TUNED(900, 120), MOST_WORK = 40000 };

struct listed {
    dynsa_suffix suffix;
    struct word word;
    bool live;
};

struct game {
    struct script *script;
    dynsa_alphabet alphabet;
    dynsa_array *array;
    struct word strings[STRINGS]; /* without symbols where there is none */
    dynsa_string_id ids[STRINGS]; /* stale after a removal */
    struct listed *rows;
    size_t count;
};

static void add_row(struct game *game, struct listed row) {
    size_t low = 0;
    for (size_t high = game->count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (word_compare(game->alphabet, game->rows[middle].word, row.word) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    memmove(game->rows + low + 1, game->rows + low, (game->count++ - low) * sizeof row);
    game->rows[low] = row;
}

static void insert(struct game *game, size_t slot) {
    const struct word model = game->strings[choose(game->script, STRINGS)];
    const struct word word = choose_word(game->script, game->alphabet, model, LONGEST);
    say("insert string %zu", slot);
    void *packed = word_pack(game->alphabet, word);
    dynsa_string_id id = 0;
    if (REFUSED(dynsa_array_insert(game->array, packed, word.length, &id), DYNSA_OK)) {
        free(word.symbols);
    } else {
        for (size_t i = 0; i < STRINGS; i++)
            CHECK(id != game->ids[i]);
        game->strings[slot] = word;
        game->ids[slot] = id;
        for (size_t at = 0; at < word.length; at++)
            add_row(game, (struct listed){{id, at}, word_from(word, at), true});
    }
    free(packed);
}

static void remove_string(struct game *game, size_t slot) {
    say("remove string %zu", slot);
    CHECK_EQUAL(ATTEMPT(dynsa_array_remove(game->array, game->ids[slot])),
                game->strings[slot].symbols ? DYNSA_OK : DYNSA_NOT_FOUND);
    size_t kept = 0;
    for (size_t i = 0; i < game->count; i++)
        if (game->rows[i].suffix.string != game->ids[slot])
            game->rows[kept++] = game->rows[i];
    game->count = kept;
    free(game->strings[slot].symbols);
    game->strings[slot] = (struct word){0};
}

static void mark(struct game *game, size_t slot, bool live) {
    const struct word word = game->strings[slot];
    const dynsa_suffix first = {game->ids[slot], choose(game->script, word.length + 2)};
    const size_t count = one_in(game->script, 2) ? 1 : choose(game->script, word.length + 1);
    say("%s %zu suffixes of string %zu from %zu", live ? "undelete" : "delete", count, slot,
        first.offset);
    const dynsa_status status =
        count == 1
            ? (live ? dynsa_array_undelete : dynsa_array_delete)(game->array, first)
            : (live ? dynsa_array_undelete_run : dynsa_array_delete_run)(game->array, first, count);
    CHECK_EQUAL(status, !word.symbols                        ? DYNSA_NOT_FOUND
                        : first.offset + count > word.length ? DYNSA_ERROR_RANGE
                                                             : DYNSA_OK);
    for (struct listed *row = game->rows; status == DYNSA_OK && row < game->rows + game->count;
         row++)
        if (row->suffix.string == first.string && row->suffix.offset - first.offset < count)
            row->live = live;
}

static void search(struct game *game, size_t slot) {
    const struct word pattern = choose_word(game->script, game->alphabet, game->strings[slot], 400);
    dynsa_range expected = {0, 0};
    for (const struct listed *row = game->rows; row < game->rows + game->count; row++) {
        expected.first += row->live && word_compare(game->alphabet, row->word, pattern) < 0;
        expected.count +=
            row->live && word_lcp(game->alphabet, row->word, pattern) == pattern.length;
    }
    say("search");
    void *packed = word_pack(game->alphabet, pattern);
    dynsa_range range;
    if (!REFUSED(dynsa_array_search(game->array, packed, pattern.length, &range), DYNSA_OK)) {
        CHECK_EQUAL(range.first, expected.first);
        CHECK_EQUAL(range.count, expected.count);
    }
    free(packed);
    free(pattern.symbols);
}

static void compare_rank(const struct game *game, const struct listed *row, size_t rank,
                         size_t lcp) {
    dynsa_suffix suffix;
    size_t value = 0;
    CHECK_EQUAL(dynsa_array_rank_of(game->array, row->suffix, &value),
                row->live ? DYNSA_OK : DYNSA_NOT_FOUND);
    if (!row->live)
        return;
    CHECK_EQUAL(value, rank);
    CHECK_OK(dynsa_array_suffix_at(game->array, rank, &suffix));
    CHECK(suffix.string == row->suffix.string && suffix.offset == row->suffix.offset);
    CHECK_OK(dynsa_array_lcp_at(game->array, rank, &value));
    CHECK_EQUAL(value, lcp);
}

/* Walks the whole array, and asks for one row in `stride` by its rank. */
static void compare(const struct game *game, size_t stride) {
    check_tree(&game->array->suffixes.tree);
    dynsa_cursor cursor;
    const dynsa_range all = {0, dynsa_array_size(game->array)};
    CHECK_OK(dynsa_array_walk(game->array, all, &cursor));
    struct word previous = {0};
    size_t rank = 0;
    for (size_t i = 0; i < game->count; i++) {
        const struct listed *row = &game->rows[i];
        size_t lcp = 0;
        if (row->live) {
            dynsa_suffix suffix;
            CHECK_OK(dynsa_array_next(game->array, &cursor, &suffix, &lcp));
            CHECK(suffix.string == row->suffix.string && suffix.offset == row->suffix.offset);
            CHECK_EQUAL(lcp, word_lcp(game->alphabet, previous, row->word));
            previous = row->word;
        }
        if (i % stride == 0)
            compare_rank(game, row, rank, lcp);
        rank += row->live;
    }
    CHECK_EQUAL(all.count, rank);
    CHECK_EQUAL(dynsa_array_next(game->array, &cursor, NULL, NULL), DYNSA_NOT_FOUND);
}

static void step(struct game *game) {
    const size_t slot = choose(game->script, STRINGS);
    const size_t kind = choose(game->script, 10);
    ledger_maybe_fail(game->script);
    if (kind >= 6) {
        search(game, slot);
        return;
    }
    if (kind < 3 && !game->strings[slot].symbols)
        insert(game, slot);
    else if (kind == 3)
        remove_string(game, slot);
    else
        mark(game, slot, kind == 4);
    compare(game, 1 + choose(game->script, 16));
}

void play_array(struct script *script) {
    const dynsa_options options = ledger_options();
    struct game game = {.script = script, .alphabet = (dynsa_alphabet)choose(script, 4)};
    say("new array of alphabet %d", (int)game.alphabet);
    if (REFUSED(dynsa_array_new(&options, game.alphabet, &game.array), DYNSA_OK))
        return;
    game.rows = take((size_t)STRINGS * LONGEST, sizeof *game.rows);
    for (size_t work = 0; script->left && work < MOST_WORK; work += game.count)
        step(&game);
    dynsa_array_free(game.array);
    CHECK_EQUAL(ledger.bytes, 0);
    for (size_t i = 0; i < STRINGS; i++)
        free(game.strings[i].symbols);
    free(game.rows);
}
