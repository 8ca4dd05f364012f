#include "search/words/completer.h"

#include "base/heapsort.h"
#include "search/words/listed.h"

dynsa_status completer_open(struct completer *completer, dynsa_allocator allocator,
                            const dynsa_words *rule, const void *prefix, size_t length,
                            unsigned flags) {
    if (flags & ~(DYNSA_IGNORE_CASE | DYNSA_WHOLE_WORD))
        return DYNSA_ERROR_ARGUMENT;
    /* No word is longer than this part of a longer prefix. */
    length = min_size(length, (size_t)4 * (LONGEST_WORD + 1));
    const dynsa_status status =
        dynsa_query_new(&(dynsa_options){.allocator = allocator, .words = rule}, prefix, length,
                        (flags & DYNSA_IGNORE_CASE) | DYNSA_OVERLAPPING, &completer->query);
    if (status != DYNSA_OK)
        return status;
    completer->memory = memory_open(allocator);
    completer->corrections = (struct word_counts){.memory = &completer->memory};
    completer->least_added = !(flags & DYNSA_WHOLE_WORD);
    completer->trees = NULL;
    completer->tree_count = completer->tree_capacity = 0;
    if (scanner_open(&completer->scanner, completer->query, allocator))
        return DYNSA_OK;
    dynsa_query_free(completer->query);
    return DYNSA_ERROR_MEMORY;
}

struct correcting {
    struct word_counts *corrections;
    size_t least_length;
    int sign;
};

static void correct_count(void *context, struct word word) {
    const struct correcting *correcting = context;
    if (word.length >= correcting->least_length)
        word_counts_add(correcting->corrections, word, correcting->sign);
}

void completer_add_range(void *context, struct reader *reader, struct range starts, int sign) {
    struct completer *completer = context;
    const dynsa_words *rule = completer->query->words;
    struct correcting correcting = {&completer->corrections, 0, sign};
    if (!completer->query->length) {
        words_visit(rule, reader, starts, correct_count, &correcting);
        return;
    }
    scanner_use(&completer->scanner, *reader);
    while (starts.from < starts.to && !completer->corrections.failed) {
        dynsa_match batch[TUNED(512, 2)];
        struct collector found = {.out = batch, .capacity = COUNT_OF(batch)};
        scanner_scan(&completer->scanner, starts.from, starts.to, &found);
        for (const dynsa_match *match = batch; match < batch + found.count; match++) {
            correcting.least_length = match->length + completer->least_added;
            if (rule || !match->offset ||
                !words_is_ascii_word(reader_byte(reader, match->offset - 1)))
                words_visit(rule, reader, (struct range){match->offset, match->offset + 1},
                            correct_count, &correcting);
        }
        starts.from = collector_full(&found) ? found.last.offset + 1 : starts.to;
    }
}

void completer_add_text(struct completer *completer, const dynsa_text *text) {
    const struct word_list none = {0};
    const struct word_tree *tree =
        word_list_read(listed_can_spell(completer->query) ? &text->words : &none, text->rope,
                       completer_add_range, completer);
    if (!tree)
        return;
    const struct word_tree **grown =
        memory_grow(&completer->memory, completer->trees, &completer->tree_capacity,
                    completer->tree_count + 1, sizeof(const struct word_tree *));
    completer->corrections.failed |= !grown;
    if (grown) {
        completer->trees = grown;
        grown[completer->tree_count++] = tree;
    }
}

/* The best words so far. Once `out` is full, it is a heap with the worst on top. */
struct ranking {
    const struct completer *completer;
    dynsa_completion *out;
    size_t count, capacity;
    size_t tree;          /* that is being searched */
    size_t prefix_length; /* of the spelling that it is searched for */
};

static bool ranks_before(size_t count, struct word word, const dynsa_completion *other) {
    return count != other->count
               ? count > other->count
               : word_compare(word, (struct word){(const uint8_t *)other->word, other->length}) < 0;
}

static bool completion_precedes(const void *first, const void *second) {
    const dynsa_completion *own = first;
    return ranks_before(own->count, (struct word){(const uint8_t *)own->word, own->length}, second);
}

static void rank_word(struct ranking *ranking, struct word word, size_t count) {
    const bool full = ranking->count == ranking->capacity;
    if (full && !ranks_before(count, word, ranking->out))
        return;
    dynsa_completion *place = &ranking->out[full ? 0 : ranking->count++];
    *place = (dynsa_completion){count, word.length, ""};
    memcpy(place->word, word.bytes, word.length);
    if (ranking->count == ranking->capacity)
        for (size_t at = full ? 1 : ranking->count / 2; at-- > 0;)
            sift_item((uint8_t *)ranking->out, at, ranking->count, sizeof *place,
                      completion_precedes);
}

static bool could_rank(void *context, uint32_t count, struct word first) {
    const struct ranking *ranking = context;
    const uint64_t bound = (uint64_t)count * ranking->completer->tree_count;
    return ranking->count < ranking->capacity || bound > SIZE_MAX / 2 ||
           ranks_before((size_t)bound, first, ranking->out);
}

/* A word is ranked from the first of the trees that have it most often. */
static void rank_listed_word(void *context, struct word word, uint32_t count) {
    struct ranking *ranking = context;
    const struct completer *completer = ranking->completer;
    const ptrdiff_t correction = word_counts_of(&completer->corrections, word);
    size_t total = count;
    if (word.length < ranking->prefix_length + completer->least_added || correction > 0)
        return;
    for (size_t i = 0; i < completer->tree_count; i++) {
        const uint32_t other = i == ranking->tree ? 0 : word_tree_count(completer->trees[i], word);
        if (other > count || (other == count && i < ranking->tree))
            return;
        total += other;
    }
    if (total > (size_t)-correction)
        rank_word(ranking, word, total - (size_t)-correction);
}

static void seek_spelling(void *context, struct word prefix) {
    struct ranking *ranking = context;
    ranking->prefix_length = prefix.length;
    word_tree_seek(ranking->completer->trees[ranking->tree], prefix,
                   &(struct word_seeker){could_rank, rank_listed_word, ranking});
}

static size_t rank_all(const struct completer *completer, dynsa_completion *out, size_t capacity) {
    const struct word_counts *corrections = &completer->corrections;
    struct ranking ranking = {.completer = completer, .out = out, .capacity = capacity};
    for (size_t i = 0; i < corrections->count; i++) {
        const struct word word = word_counts_word(corrections, i);
        size_t total = (size_t)corrections->words[i].count;
        if (corrections->words[i].count <= 0)
            continue;
        for (size_t tree = 0; tree < completer->tree_count; tree++)
            total += word_tree_count(completer->trees[tree], word);
        rank_word(&ranking, word, total);
    }
    for (; ranking.tree < completer->tree_count; ranking.tree++)
        listed_visit_spellings(completer->trees[ranking.tree], completer->query, seek_spelling,
                               &ranking);
    heapsort_items(out, ranking.count, sizeof *out, completion_precedes);
    return ranking.count;
}

dynsa_status completer_finish(struct completer *completer, dynsa_status status,
                              dynsa_completion *out, size_t capacity, size_t *found) {
    if (status == DYNSA_OK && completer->corrections.failed)
        status = DYNSA_ERROR_MEMORY;
    if (status == DYNSA_OK)
        *found = capacity ? rank_all(completer, out, capacity) : 0;
    memory_free(&completer->memory, completer->trees, completer->tree_capacity,
                sizeof(const struct word_tree *));
    word_counts_free(&completer->corrections);
    scanner_close(&completer->scanner);
    dynsa_query_free(completer->query);
    return status;
}

dynsa_status dynsa_text_complete(const dynsa_text *text, const void *prefix, size_t length,
                                 unsigned flags, dynsa_completion *out, size_t capacity,
                                 size_t *found) {
    struct completer completer;
    dynsa_status status =
        text && found && (out || !capacity) ? text_status(text) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        status = completer_open(&completer, text->memory.allocator, text->words.rule, prefix,
                                length, flags);
    if (status != DYNSA_OK)
        return status;
    completer_add_text(&completer, text);
    return completer_finish(&completer, text_final_status(text, DYNSA_OK), out, capacity, found);
}

dynsa_status dynsa_text_set_words(dynsa_text *text, const dynsa_words *words) {
    if (!text)
        return DYNSA_ERROR_ARGUMENT;
    if (words != text->words.rule)
        word_list_clear(&text->words);
    text->words.rule = words;
    return DYNSA_OK;
}
