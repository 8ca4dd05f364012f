#include "text/words/word_list.h"

#include "text/words/word_counts.h"

#include <dynsa/text.h>

enum { STEP_STARTS = TUNED(24 << 10, 150), QUICK_STEPS = 8 };

/* The starts on one side whose words a change can affect. The bytes between two changes are the
 * same on both sides, and are divided between the two. */
static struct range starts_around(const struct word_changes *all, size_t index, enum side side) {
    const dynsa_match own = change_side(changes_at(all->changes, index), side);
    size_t floor = 0;
    size_t ceiling = all->sides[side].length;
    if (index > 0) {
        const dynsa_match before = change_side(changes_at(all->changes, index - 1), side);
        floor = min_size(before.offset + before.length + WORD_READS_BEFORE, own.offset);
    }
    if (index + 1 < all->changes.count)
        ceiling = change_side(changes_at(all->changes, index + 1), side).offset;
    return (struct range){max_size(minus(own.offset, WORD_READS_AFTER), floor),
                          min_size(own.offset + own.length + WORD_READS_BEFORE, ceiling)};
}

size_t word_changes_advance(struct word_changes *changes, size_t most, word_range_visitor *visit,
                            void *context) {
    size_t shown = 0;
    for (; changes->next < changes->changes.count && shown < most;
         changes->next++, changes->done = 0) {
        size_t skipped = changes->done;
        for (enum side side = OLD_SIDE; side <= NEW_SIDE; side++) {
            const struct range all = starts_around(changes, changes->next, side);
            const size_t from = all.from + min_size(skipped, all.to - all.from);
            const size_t count = min_size(all.to - from, most - shown);
            skipped -= from - all.from;
            if (visit && count)
                visit(context, &changes->sides[side], (struct range){from, from + count},
                      side == NEW_SIDE ? 1 : -1);
            shown += count;
            changes->done += count;
            if (from + count < all.to)
                return shown;
        }
    }
    return shown;
}

static struct word_changes rest_of_round(const struct word_list *list) {
    return (struct word_changes){
        {reader_of_rope(list->round.ropes[OLD_SIDE]), reader_of_rope(list->round.ropes[NEW_SIDE])},
        change_set_list(&list->round.changes),
        list->round.next,
        list->round.done};
}

static struct word_changes edits_since_round(const struct word_list *list,
                                             const struct rope *rope) {
    return (struct word_changes){{reader_of_rope(list->edits.old), reader_of_rope(rope)},
                                 change_set_list(&list->edits.changes),
                                 0,
                                 0};
}

static void end_round(struct word_list *list) {
    rope_release(list->rope_memory, list->round.ropes[OLD_SIDE]);
    rope_release(list->rope_memory, list->round.ropes[NEW_SIDE]);
    change_set_clear(&list->round.changes, list->memory);
    memset(&list->round, 0, sizeof list->round);
}

/* The edits so far become the round. */
static void begin_round(struct word_list *list, struct rope *rope) {
    ASSERT(!list->round.changes.count);
    end_round(list);
    list->round.ropes[OLD_SIDE] = list->edits.old;
    list->round.ropes[NEW_SIDE] = rope_retain(rope);
    list->round.changes = list->edits.changes;
    memset(&list->edits, 0, sizeof list->edits);
}

void word_list_clear(struct word_list *list) {
    if (list->state == WORDS_UNWANTED)
        return;
    end_round(list);
    begin_round(list, NULL);
    end_round(list);
    word_tree_free(&list->tree, list->memory);
    list->state = WORDS_NOT_BEGUN;
}

void word_list_edit(struct word_list *list, size_t offset, size_t old_length, size_t new_length) {
    if (list->state != WORDS_LISTED)
        return;
    if (change_set_reserve(&list->edits.changes, list->memory, 1))
        change_set_edit(&list->edits.changes, list->memory, offset, old_length, new_length);
    else
        word_list_clear(list);
}

void word_list_keep_rope(struct word_list *list, struct rope *rope) {
    if (list->state != WORDS_LISTED || list->edits.any)
        return;
    list->edits.any = true;
    list->edits.old = rope_retain(rope);
}

size_t word_list_lag(const struct word_list *list, const struct rope *rope) {
    if (list->state != WORDS_LISTED)
        return SIZE_MAX;
    struct word_changes round = rest_of_round(list);
    struct word_changes edits = edits_since_round(list, rope);
    const size_t most = rope_length(rope) + 1;
    return word_changes_advance(&round, most, NULL, NULL) +
           word_changes_advance(&edits, most, NULL, NULL);
}

const struct word_tree *word_list_read(const struct word_list *list, const struct rope *rope,
                                       word_range_visitor *visit, void *context) {
    if (word_list_lag(list, rope) > TUNED(1, 3) * rope_length(rope)) {
        struct reader reader = reader_of_rope(rope);
        visit(context, &reader, (struct range){0, reader.length}, 1);
        return NULL;
    }
    struct word_changes round = rest_of_round(list);
    struct word_changes edits = edits_since_round(list, rope);
    (void)word_changes_advance(&round, SIZE_MAX, visit, context);
    (void)word_changes_advance(&edits, SIZE_MAX, visit, context);
    return &list->tree;
}

struct signed_counts {
    struct word_counts counts;
    const dynsa_words *rule;
    int sign;
};

static void count_word(void *context, struct word word) {
    struct signed_counts *batch = context;
    word_counts_add(&batch->counts, word, batch->sign);
}

static void count_words_in(void *context, struct reader *reader, struct range starts, int sign) {
    struct signed_counts *batch = context;
    batch->sign = sign;
    words_visit(batch->rule, reader, starts, count_word, context);
}

/* Adds up the words of a step first, since most of them come many times. Such scratch space does
 * not count against the limit. */
static bool continue_round(struct word_list *list) {
    struct memory scratch = memory_open(list->memory->allocator);
    struct signed_counts batch = {.counts.memory = &scratch, .rule = list->rule};
    struct word_changes round = rest_of_round(list);
    (void)word_changes_advance(&round, STEP_STARTS, count_words_in, &batch);
    bool added = !batch.counts.failed;
    for (size_t i = 0; added && i < batch.counts.count; i++)
        added = !batch.counts.words[i].count ||
                word_tree_add(&list->tree, list->memory, word_counts_word(&batch.counts, i),
                              batch.counts.words[i].count);
    word_counts_free(&batch.counts);
    list->round.next = round.next;
    list->round.done = round.done;
    if (round.next == round.changes.count)
        end_round(list);
    return added;
}

static dynsa_status refuse_words(struct word_list *list, bool by_limit, size_t length) {
    word_list_clear(list);
    list->state = by_limit ? WORDS_OVER_LIMIT : WORDS_TOO_MANY;
    list->refused_at = by_limit ? SIZE_MAX : length; /* the next step sees the room without it */
    return DYNSA_OK;
}

static dynsa_status begin_word_list(struct word_list *list, size_t length) {
    if (!change_set_reserve(&list->edits.changes, list->memory, 1))
        return list->memory->capped ? refuse_words(list, true, length) : DYNSA_ERROR_MEMORY;
    change_set_edit(&list->edits.changes, list->memory, 0, 0, length);
    list->edits.any = true;
    list->state = WORDS_LISTED;
    return DYNSA_OK;
}

/* The most memory for the list of a text. Few texts but lists of distinct words need as much. */
static size_t most_word_bytes(size_t length) {
    return TUNED(length / 2 + (256 << 10), 4 * length + 30000);
}

dynsa_status word_list_step(struct word_list *list, struct rope *rope, size_t room) {
    const size_t length = rope_length(rope);
    if (list->state == WORDS_OVER_LIMIT && list->refused_at == SIZE_MAX)
        list->refused_at = room;
    if (list->state == WORDS_OVER_LIMIT && room / 2 <= list->refused_at)
        return DYNSA_ERROR_LIMIT;
    if (list->state == WORDS_UNWANTED ||
        (list->state == WORDS_TOO_MANY && length / 2 <= list->refused_at &&
         length >= list->refused_at / 2))
        return DYNSA_NOT_FOUND;
    if (list->state != WORDS_LISTED)
        return begin_word_list(list, length);
    if (length > DYNSA_INDEX_LIMIT || list->tree.bytes > most_word_bytes(length))
        return refuse_words(list, false, length);
    if (!list->round.changes.count && !list->edits.any)
        return DYNSA_NOT_FOUND;
    if (!list->round.changes.count) {
        if (list->tree.bytes && word_list_lag(list, rope) > length + STEP_STARTS) {
            word_list_clear(list); /* starting again is less work */
            return DYNSA_OK;
        }
        begin_round(list, rope);
    }
    const size_t before = list->tree.bytes;
    const bool added = continue_round(list);
    if (added ? list->tree.bytes > before && !room : list->memory->capped)
        return refuse_words(list, true, length);
    if (!added)
        word_list_clear(list);
    return added ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

void word_list_release_ropes(struct word_list *list, struct rope *rope) {
    for (size_t i = 0; list->round.changes.count || list->edits.any; i++)
        if (i == QUICK_STEPS || word_list_step(list, rope, SIZE_MAX / 2) != DYNSA_OK)
            word_list_clear(list);
}
