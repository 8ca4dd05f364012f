/* A set and a set of records, side by side, against one sorted list. */
#include "model/allocator.h"
#include "model/invariants.h"
#include "model/words.h"
#include "sbtree/array/sorted.h"

enum { MOST_ALTERNATIVES = 600, LONGEST = 300, MOST_WORK = 60000 };

struct listed {
    struct naive_string word;
    void *packed;
    dynsa_record_id id; /* 0 in the list of the set */
};

struct list {
    struct listed *rows[MOST_ALTERNATIVES];
    size_t count;
};

struct text_play {
    struct script *script;
    dynsa_alphabet alphabet;
    dynsa_set *set;
    dynsa_records *records;
    struct list keys, entries;
    dynsa_record_id stale;
};

static const void *key_of(void *context, const void *record, size_t *length) {
    (void)context;
    const struct listed *row = record;
    *length = row->word.length;
    return row->packed;
}

static struct listed *choose_row(struct text_play *play, const struct list *list) {
    const size_t index = choose(play->script, list->count + 1);
    const struct naive_string model =
        index < list->count ? list->rows[index]->word : (struct naive_string){0};
    struct listed *row = take(1, sizeof *row);
    if (one_in(play->script, 3))
        row->word = (struct naive_string){copy_of(model.symbols, 4 * model.length), model.length};
    else
        row->word = choose_word(play->script, play->alphabet, model, LONGEST);
    row->packed = word_pack(play->alphabet, row->word);
    return row;
}

static void free_row(struct listed *row) {
    free(row->word.symbols);
    free(row->packed);
    free(row);
}

/* How many rows compare below `order` with a word: 0 counts the smaller ones, 1 the equal too. */
static size_t count_below(const struct text_play *play, const struct list *list,
                          struct naive_string word, int order) {
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++)
        count += naive_compare(play->alphabet, list->rows[i]->word, word) < order;
    return count;
}

static void list_insert(struct list *list, size_t at, struct listed *row) {
    memmove(list->rows + at + 1, list->rows + at, (list->count++ - at) * sizeof(struct listed *));
    list->rows[at] = row;
}

static void list_remove(struct list *list, size_t at) {
    free_row(list->rows[at]);
    memmove(list->rows + at, list->rows + at + 1, (--list->count - at) * sizeof(struct listed *));
}

static void change_set(struct text_play *play, bool add) {
    say("%s key", add ? "add" : "remove");
    struct listed *row = choose_row(play, &play->keys);
    const size_t length = row->word.length;
    const size_t at = count_below(play, &play->keys, row->word, 0);
    const bool held = at < count_below(play, &play->keys, row->word, 1);
    size_t rank = at;
    CHECK_EQUAL(dynsa_set_find(play->set, row->packed, length, &rank),
                held ? DYNSA_OK : DYNSA_NOT_FOUND);
    CHECK_EQUAL(rank, at);
    if (!add) {
        CHECK_EQUAL(ATTEMPT(dynsa_set_remove(play->set, row->packed, length)),
                    held ? DYNSA_OK : DYNSA_NOT_FOUND);
        if (held)
            list_remove(&play->keys, at);
    } else if (!REFUSED(dynsa_set_add(play->set, row->packed, length), DYNSA_OK) && !held) {
        list_insert(&play->keys, at, row);
        return;
    }
    free_row(row);
}

static void add_record(struct text_play *play) {
    say("add record");
    struct listed *row = choose_row(play, &play->entries);
    if (REFUSED(dynsa_records_add(play->records, row, &row->id), DYNSA_OK))
        free_row(row);
    else
        list_insert(&play->entries, count_below(play, &play->entries, row->word, 1), row);
}

static void remove_record(struct text_play *play) {
    CHECK_EQUAL(dynsa_records_remove(play->records, play->stale), DYNSA_NOT_FOUND);
    if (!play->entries.count)
        return;
    const size_t at = choose(play->script, play->entries.count);
    say("remove record %zu", at);
    play->stale = play->entries.rows[at]->id;
    CHECK_OK(ATTEMPT(dynsa_records_remove(play->records, play->stale)));
    list_remove(&play->entries, at);
}

static void search(struct text_play *play, bool in_set) {
    const struct list *list = in_set ? &play->keys : &play->entries;
    say("search %s", in_set ? "set" : "records");
    struct listed *low = choose_row(play, list);
    struct listed *high = choose_row(play, list);
    const size_t length = low->word.length;
    const size_t first = count_below(play, list, low->word, 0);
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++)
        count += word_lcp(play->alphabet, list->rows[i]->word, low->word) == length;
    dynsa_range range;
    CHECK_OK(in_set ? dynsa_set_prefix(play->set, low->packed, length, &range)
                    : dynsa_records_prefix(play->records, low->packed, length, &range));
    CHECK(range.first == first && range.count == count);
    CHECK_OK(in_set ? dynsa_set_between(play->set, low->packed, length, high->packed,
                                        high->word.length, &range)
                    : dynsa_records_between(play->records, low->packed, length, high->packed,
                                            high->word.length, &range));
    CHECK_EQUAL(range.first, first);
    CHECK_EQUAL(range.count, minus(count_below(play, list, high->word, 1), first));
    free_row(low);
    free_row(high);
}

static void compare_set(const struct text_play *play) {
    check_tree(&play->set->sorted.tree);
    CHECK_EQUAL(dynsa_set_size(play->set), play->keys.count);
    dynsa_cursor cursor;
    const void *keys[2];
    size_t length = 0;
    CHECK_OK(dynsa_set_walk(play->set, (dynsa_range){0, play->keys.count}, &cursor));
    for (size_t rank = 0; rank < play->keys.count; rank++) {
        const struct listed *row = play->keys.rows[rank];
        CHECK_OK(dynsa_set_key_at(play->set, rank, &keys[0], &length));
        CHECK_OK(dynsa_set_next(play->set, &cursor, &keys[1], &length));
        CHECK(keys[0] == keys[1] && length == row->word.length);
        CHECK(memcmp(keys[0], row->packed, length * symbol_width(play->alphabet)) == 0);
    }
    CHECK_EQUAL(dynsa_set_next(play->set, &cursor, &keys[1], &length), DYNSA_NOT_FOUND);
}

static void compare_records(const struct text_play *play) {
    check_tree(&play->records->sorted.tree);
    CHECK_EQUAL(dynsa_records_size(play->records), play->entries.count);
    dynsa_cursor cursor;
    const void *records[2];
    CHECK_OK(dynsa_records_walk(play->records, (dynsa_range){0, play->entries.count}, &cursor));
    for (size_t rank = 0; rank < play->entries.count; rank++) {
        CHECK_OK(dynsa_records_at(play->records, rank, &records[0]));
        CHECK_OK(dynsa_records_next(play->records, &cursor, &records[1]));
        CHECK(records[0] == records[1] && records[0] == play->entries.rows[rank]);
    }
    CHECK_EQUAL(dynsa_records_next(play->records, &cursor, &records[1]), DYNSA_NOT_FOUND);
}

static void step(struct text_play *play) {
    const bool in_set = one_in(play->script, 2);
    const size_t kind = choose(play->script, 8);
    const bool add = kind < 4 && (in_set ? &play->keys : &play->entries)->count < MOST_ALTERNATIVES;
    allocator_maybe_fail(play->script);
    if (kind >= 6)
        search(play, in_set);
    else if (in_set)
        change_set(play, add);
    else
        (add ? add_record : remove_record)(play);
    (in_set ? compare_set : compare_records)(play);
}

void play_set(struct script *script) {
    const dynsa_options options = allocator_options();
    struct text_play play = {.script = script, .alphabet = (dynsa_alphabet)choose(script, 3)};
    say("new sets of alphabet %d", (int)play.alphabet);
    if (!REFUSED(dynsa_set_new(&options, play.alphabet, &play.set), DYNSA_OK) &&
        !REFUSED(dynsa_records_new(&options, play.alphabet, key_of, NULL, &play.records), DYNSA_OK))
        for (size_t work = 0; script->left && work < MOST_WORK; work += play.keys.count)
            step(&play);
    dynsa_set_free(play.set);
    dynsa_records_free(play.records);
    CHECK_EQUAL(allocator_state.bytes, 0);
    while (play.keys.count)
        list_remove(&play.keys, play.keys.count - 1);
    while (play.entries.count)
        list_remove(&play.entries, play.entries.count - 1);
}
