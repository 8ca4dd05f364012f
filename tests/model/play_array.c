/* The array against a plain sorted list of suffixes. */
#include "model/allocator.h"
#include "model/invariants.h"
#include "model/words.h"
#include "sbtree/array/array.h"

enum { STRINGS = 12, LONGEST = TUNED(900, 120), MOST_WORK = 40000 };

struct listed {
    dynsa_suffix suffix;
    struct naive_string word;
    bool live;
};

struct text_play {
    struct script *script;
    dynsa_alphabet alphabet;
    dynsa_array *array;
    struct naive_string strings[STRINGS]; /* without symbols where there is none */
    dynsa_string_id ids[STRINGS];         /* stale after a removal */
    struct listed *rows;
    size_t count;
};

static void add_row(struct text_play *play, struct listed row) {
    size_t low = 0;
    for (size_t high = play->count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (naive_compare(play->alphabet, play->rows[middle].word, row.word) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    memmove(play->rows + low + 1, play->rows + low, (play->count++ - low) * sizeof row);
    play->rows[low] = row;
}

static void insert(struct text_play *play, size_t slot) {
    const struct naive_string model = play->strings[choose(play->script, STRINGS)];
    const struct naive_string word = choose_word(play->script, play->alphabet, model, LONGEST);
    say("insert string %zu", slot);
    void *packed = word_pack(play->alphabet, word);
    dynsa_string_id id = 0;
    if (REFUSED(dynsa_array_insert(play->array, packed, word.length, &id), DYNSA_OK)) {
        free(word.symbols);
    } else {
        for (size_t i = 0; i < STRINGS; i++)
            CHECK(id != play->ids[i]);
        play->strings[slot] = word;
        play->ids[slot] = id;
        for (size_t at = 0; at < word.length; at++)
            add_row(play, (struct listed){{id, at}, word_from(word, at), true});
    }
    free(packed);
}

static void remove_string(struct text_play *play, size_t slot) {
    say("remove string %zu", slot);
    CHECK_EQUAL(ATTEMPT(dynsa_array_remove(play->array, play->ids[slot])),
                play->strings[slot].symbols ? DYNSA_OK : DYNSA_NOT_FOUND);
    size_t kept = 0;
    for (size_t i = 0; i < play->count; i++)
        if (play->rows[i].suffix.string != play->ids[slot])
            play->rows[kept++] = play->rows[i];
    play->count = kept;
    free(play->strings[slot].symbols);
    play->strings[slot] = (struct naive_string){0};
}

static void mark(struct text_play *play, size_t slot, bool live) {
    const struct naive_string word = play->strings[slot];
    const dynsa_suffix first = {play->ids[slot], choose(play->script, word.length + 2)};
    const size_t count = one_in(play->script, 2) ? 1 : choose(play->script, word.length + 1);
    say("%s %zu suffixes of string %zu from %zu", live ? "undelete" : "delete", count, slot,
        first.offset);
    const dynsa_status status =
        count == 1
            ? (live ? dynsa_array_undelete : dynsa_array_delete)(play->array, first)
            : (live ? dynsa_array_undelete_run : dynsa_array_delete_run)(play->array, first, count);
    CHECK_EQUAL(status, !word.symbols                        ? DYNSA_NOT_FOUND
                        : first.offset + count > word.length ? DYNSA_ERROR_RANGE
                                                             : DYNSA_OK);
    for (struct listed *row = play->rows; status == DYNSA_OK && row < play->rows + play->count;
         row++)
        if (row->suffix.string == first.string && row->suffix.offset - first.offset < count)
            row->live = live;
}

static void search(struct text_play *play, size_t slot) {
    const struct naive_string pattern =
        choose_word(play->script, play->alphabet, play->strings[slot], 400);
    dynsa_range expected = {0, 0};
    for (const struct listed *row = play->rows; row < play->rows + play->count; row++) {
        expected.first += row->live && naive_compare(play->alphabet, row->word, pattern) < 0;
        expected.count +=
            row->live && word_lcp(play->alphabet, row->word, pattern) == pattern.length;
    }
    say("search");
    void *packed = word_pack(play->alphabet, pattern);
    dynsa_range range;
    if (!REFUSED(dynsa_array_search(play->array, packed, pattern.length, &range), DYNSA_OK)) {
        CHECK_EQUAL(range.first, expected.first);
        CHECK_EQUAL(range.count, expected.count);
    }
    free(packed);
    free(pattern.symbols);
}

static void compare_rank(const struct text_play *play, const struct listed *row, size_t rank,
                         size_t lcp) {
    dynsa_suffix suffix;
    size_t value = 0;
    CHECK_EQUAL(dynsa_array_rank_of(play->array, row->suffix, &value),
                row->live ? DYNSA_OK : DYNSA_NOT_FOUND);
    if (!row->live)
        return;
    CHECK_EQUAL(value, rank);
    CHECK_OK(dynsa_array_suffix_at(play->array, rank, &suffix));
    CHECK(suffix.string == row->suffix.string && suffix.offset == row->suffix.offset);
    CHECK_OK(dynsa_array_lcp_at(play->array, rank, &value));
    CHECK_EQUAL(value, lcp);
}

/* Walks the whole array, and asks for one row in `stride` by its rank. */
static void compare(const struct text_play *play, size_t stride) {
    check_tree(&play->array->suffixes.tree);
    dynsa_cursor cursor;
    const dynsa_range all = {0, dynsa_array_size(play->array)};
    CHECK_OK(dynsa_array_walk(play->array, all, &cursor));
    struct naive_string previous = {0};
    size_t rank = 0;
    for (size_t i = 0; i < play->count; i++) {
        const struct listed *row = &play->rows[i];
        size_t lcp = 0;
        if (row->live) {
            dynsa_suffix suffix;
            CHECK_OK(dynsa_array_next(play->array, &cursor, &suffix, &lcp));
            CHECK(suffix.string == row->suffix.string && suffix.offset == row->suffix.offset);
            CHECK_EQUAL(lcp, word_lcp(play->alphabet, previous, row->word));
            previous = row->word;
        }
        if (i % stride == 0)
            compare_rank(play, row, rank, lcp);
        rank += row->live;
    }
    CHECK_EQUAL(all.count, rank);
    CHECK_EQUAL(dynsa_array_next(play->array, &cursor, NULL, NULL), DYNSA_NOT_FOUND);
}

static void step(struct text_play *play) {
    const size_t slot = choose(play->script, STRINGS);
    const size_t kind = choose(play->script, 10);
    allocator_maybe_fail(play->script);
    if (kind >= 6) {
        search(play, slot);
        return;
    }
    if (kind < 3 && !play->strings[slot].symbols)
        insert(play, slot);
    else if (kind == 3)
        remove_string(play, slot);
    else
        mark(play, slot, kind == 4);
    compare(play, 1 + choose(play->script, 16));
}

void play_array(struct script *script) {
    const dynsa_options options = allocator_options();
    struct text_play play = {.script = script, .alphabet = (dynsa_alphabet)choose(script, 4)};
    say("new array of alphabet %d", (int)play.alphabet);
    if (REFUSED(dynsa_array_new(&options, play.alphabet, &play.array), DYNSA_OK))
        return;
    play.rows = take((size_t)STRINGS * LONGEST, sizeof *play.rows);
    for (size_t work = 0; script->left && work < MOST_WORK; work += play.count)
        step(&play);
    dynsa_array_free(play.array);
    CHECK_EQUAL(allocator_state.bytes, 0);
    for (size_t i = 0; i < STRINGS; i++)
        free(play.strings[i].symbols);
    free(play.rows);
}
