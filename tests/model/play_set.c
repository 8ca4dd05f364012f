/* A set and a set of records, side by side, against one sorted list. */
#include "model/invariants.h"
#include "model/ledger.h"
#include "model/words.h"
#include "sbtree/array/sorted.h"

enum { MOST_ALTERNATIVES = 600, LONGEST = 300, MOST_WORK = 60000 };

struct listed {
    struct word word;
    void *packed;
    dynsa_record_id id; /* 0 in the list of the set */
};

struct list {
    struct listed *rows[MOST_ALTERNATIVES];
    size_t count;
};

struct game {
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

static struct listed *choose_row(struct game *game, const struct list *list) {
    const size_t index = choose(game->script, list->count + 1);
    const struct word model = index < list->count ? list->rows[index]->word : (struct word){0};
    struct listed *row = take(1, sizeof *row);
    if (one_in(game->script, 3))
        row->word = (struct word){copy_of(model.symbols, 4 * model.length), model.length};
    else
        row->word = choose_word(game->script, game->alphabet, model, LONGEST);
    row->packed = word_pack(game->alphabet, row->word);
    return row;
}

static void free_row(struct listed *row) {
    free(row->word.symbols);
    free(row->packed);
    free(row);
}

/* How many rows compare below `order` with a word: 0 counts the smaller ones, 1 the equal too. */
static size_t count_below(const struct game *game, const struct list *list, struct word word,
                          int order) {
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++)
        count += word_compare(game->alphabet, list->rows[i]->word, word) < order;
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

static void change_set(struct game *game, bool add) {
    say("%s key", add ? "add" : "remove");
    struct listed *row = choose_row(game, &game->keys);
    const size_t length = row->word.length;
    const size_t at = count_below(game, &game->keys, row->word, 0);
    const bool held = at < count_below(game, &game->keys, row->word, 1);
    size_t rank = at;
    CHECK_EQUAL(dynsa_set_find(game->set, row->packed, length, &rank),
                held ? DYNSA_OK : DYNSA_NOT_FOUND);
    CHECK_EQUAL(rank, at);
    if (!add) {
        CHECK_EQUAL(ATTEMPT(dynsa_set_remove(game->set, row->packed, length)),
                    held ? DYNSA_OK : DYNSA_NOT_FOUND);
        if (held)
            list_remove(&game->keys, at);
    } else if (!REFUSED(dynsa_set_add(game->set, row->packed, length), DYNSA_OK) && !held) {
        list_insert(&game->keys, at, row);
        return;
    }
    free_row(row);
}

static void add_record(struct game *game) {
    say("add record");
    struct listed *row = choose_row(game, &game->entries);
    if (REFUSED(dynsa_records_add(game->records, row, &row->id), DYNSA_OK))
        free_row(row);
    else
        list_insert(&game->entries, count_below(game, &game->entries, row->word, 1), row);
}

static void remove_record(struct game *game) {
    CHECK_EQUAL(dynsa_records_remove(game->records, game->stale), DYNSA_NOT_FOUND);
    if (!game->entries.count)
        return;
    const size_t at = choose(game->script, game->entries.count);
    say("remove record %zu", at);
    game->stale = game->entries.rows[at]->id;
    CHECK_OK(ATTEMPT(dynsa_records_remove(game->records, game->stale)));
    list_remove(&game->entries, at);
}

static void search(struct game *game, bool in_set) {
    const struct list *list = in_set ? &game->keys : &game->entries;
    say("search %s", in_set ? "set" : "records");
    struct listed *low = choose_row(game, list);
    struct listed *high = choose_row(game, list);
    const size_t length = low->word.length;
    const size_t first = count_below(game, list, low->word, 0);
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++)
        count += word_lcp(game->alphabet, list->rows[i]->word, low->word) == length;
    dynsa_range range;
    CHECK_OK(in_set ? dynsa_set_prefix(game->set, low->packed, length, &range)
                    : dynsa_records_prefix(game->records, low->packed, length, &range));
    CHECK(range.first == first && range.count == count);
    CHECK_OK(in_set ? dynsa_set_between(game->set, low->packed, length, high->packed,
                                        high->word.length, &range)
                    : dynsa_records_between(game->records, low->packed, length, high->packed,
                                            high->word.length, &range));
    CHECK_EQUAL(range.first, first);
    CHECK_EQUAL(range.count, minus(count_below(game, list, high->word, 1), first));
    free_row(low);
    free_row(high);
}

static void compare_set(const struct game *game) {
    check_tree(&game->set->sorted.tree);
    CHECK_EQUAL(dynsa_set_size(game->set), game->keys.count);
    dynsa_cursor cursor;
    const void *keys[2];
    size_t length = 0;
    CHECK_OK(dynsa_set_walk(game->set, (dynsa_range){0, game->keys.count}, &cursor));
    for (size_t rank = 0; rank < game->keys.count; rank++) {
        const struct listed *row = game->keys.rows[rank];
        CHECK_OK(dynsa_set_key_at(game->set, rank, &keys[0], &length));
        CHECK_OK(dynsa_set_next(game->set, &cursor, &keys[1], &length));
        CHECK(keys[0] == keys[1] && length == row->word.length);
        CHECK(memcmp(keys[0], row->packed, length * symbol_width(game->alphabet)) == 0);
    }
    CHECK_EQUAL(dynsa_set_next(game->set, &cursor, &keys[1], &length), DYNSA_NOT_FOUND);
}

static void compare_records(const struct game *game) {
    check_tree(&game->records->sorted.tree);
    CHECK_EQUAL(dynsa_records_size(game->records), game->entries.count);
    dynsa_cursor cursor;
    const void *records[2];
    CHECK_OK(dynsa_records_walk(game->records, (dynsa_range){0, game->entries.count}, &cursor));
    for (size_t rank = 0; rank < game->entries.count; rank++) {
        CHECK_OK(dynsa_records_at(game->records, rank, &records[0]));
        CHECK_OK(dynsa_records_next(game->records, &cursor, &records[1]));
        CHECK(records[0] == records[1] && records[0] == game->entries.rows[rank]);
    }
    CHECK_EQUAL(dynsa_records_next(game->records, &cursor, &records[1]), DYNSA_NOT_FOUND);
}

static void step(struct game *game) {
    const bool in_set = one_in(game->script, 2);
    const size_t kind = choose(game->script, 8);
    const bool add = kind < 4 && (in_set ? &game->keys : &game->entries)->count < MOST_ALTERNATIVES;
    ledger_maybe_fail(game->script);
    if (kind >= 6)
        search(game, in_set);
    else if (in_set)
        change_set(game, add);
    else
        (add ? add_record : remove_record)(game);
    (in_set ? compare_set : compare_records)(game);
}

void play_set(struct script *script) {
    const dynsa_options options = ledger_options();
    struct game game = {.script = script, .alphabet = (dynsa_alphabet)choose(script, 3)};
    say("new sets of alphabet %d", (int)game.alphabet);
    if (!REFUSED(dynsa_set_new(&options, game.alphabet, &game.set), DYNSA_OK) &&
        !REFUSED(dynsa_records_new(&options, game.alphabet, key_of, NULL, &game.records), DYNSA_OK))
        for (size_t work = 0; script->left && work < MOST_WORK; work += game.keys.count)
            step(&game);
    dynsa_set_free(game.set);
    dynsa_records_free(game.records);
    CHECK_EQUAL(ledger.bytes, 0);
    while (game.keys.count)
        list_remove(&game.keys, game.keys.count - 1);
    while (game.entries.count)
        list_remove(&game.entries, game.entries.count - 1);
}
