/* Searching an index of files: the needed grams are evaluated for all columns of a shard at once,
 * on vectors with a bit for each.
 *
 * A group is the columns that a match may be spread over: those of one long line, or those of a
 * file if a match can span lines. Most groups are one column. The last column's bit stands for its
 * group. */
#include "file_index/file_index.h"
#include "pattern/grams/needed_grams.h"

#include <string.h>

/* What a search knows of one shard. */
struct shard_verdict {
    bool is_known;
    uint64_t *continuing; /* the columns that continue a line */
    uint64_t *inner;      /* the columns that are not the last of their group */
    uint64_t *passed;     /* the groups that have the needed grams */
};

enum { VERDICT_VECTORS = 3 };

/* The vectors in which the grams are combined, from a row up to a set. */
enum { OF_ROW, OF_SECOND_ROW, OF_TERM, OF_LINE, OF_LITERAL, OF_SET, WORK_VECTORS };

struct shortlist {
    const dynsa_file_index *index;
    struct needed_grams needed;
    struct shard_verdict *verdicts;
    uint64_t *work[WORK_VECTORS];
    uint8_t *scratch;
    dynsa_candidate_visitor *visitor;
    void *context;
    bool stopped, damaged;
};

static bool vector_has(const uint64_t *vector, size_t column) {
    return vector[column / 64] >> column % 64 & 1;
}

/* The first set bit from `from` on; `end` or more if there is none before that. */
static size_t vector_next(const uint64_t *vector, size_t from, size_t end) {
    for (; from < end; from += 64 - from % 64)
        if (vector[from / 64] >> from % 64)
            return from + lowest_bit(vector[from / 64] >> from % 64);
    return end;
}

static void add_gram_to_term(struct shortlist *search, const struct shard *shard, uint32_t gram) {
    const struct gram_rows rows = rows_of_gram(gram);
    uint64_t *first = search->work[OF_ROW];
    uint64_t *second = rows.second == rows.first ? first : search->work[OF_SECOND_ROW];
    search->damaged |=
        !shard_read_row(shard, rows.first, search->scratch, first) ||
        (second != first && !shard_read_row(shard, rows.second, search->scratch, second));
    for (size_t i = 0; i < shard_row_words(shard); i++)
        search->work[OF_TERM][i] |= first[i] & second[i];
}

/* A column that continues a line also passes by the column before it. False if none is left. */
static bool require_term(struct shortlist *search, const struct shard_verdict *verdict,
                         size_t words) {
    uint64_t *term = search->work[OF_TERM];
    uint64_t left = 0;
    for (size_t i = words; i-- > 0; term[i] = 0) {
        const uint64_t before = term[i] << 1 | (i ? term[i - 1] >> 63 : 0);
        search->work[OF_LINE][i] &= term[i] | (before & verdict->continuing[i]);
        left |= search->work[OF_LINE][i];
    }
    return left != 0;
}

/* A group passes if any of its columns does. Added to the inner columns, which are all ones, any
 * bit among them carries into the last column. */
static void require_line(struct shortlist *search, const struct shard_verdict *verdict,
                         size_t words) {
    uint64_t *line = search->work[OF_LINE];
    uint64_t carry = 0;
    for (size_t i = 0; i < words; line[i++] = UINT64_MAX) {
        const uint64_t inner = verdict->inner[i];
        const uint64_t sum = (line[i] & inner) + inner;
        search->work[OF_LITERAL][i] &= ((sum + carry) | line[i]) & ~inner;
        carry = sum < inner || sum + carry < sum;
    }
}

static void end_literal_of_set(struct shortlist *search, struct shard_verdict *verdict,
                               size_t words, bool ends_set) {
    uint64_t *set = search->work[OF_SET];
    for (size_t i = 0; i < words; i++) {
        set[i] |= search->work[OF_LITERAL][i];
        search->work[OF_LITERAL][i] = UINT64_MAX;
        if (ends_set) {
            verdict->passed[i] &= set[i];
            set[i] = 0;
        }
    }
}

static void judge_shard(struct shortlist *search, const struct shard *shard,
                        struct shard_verdict *verdict) {
    const size_t words = shard_row_words(shard);
    search->damaged |= !shard_read_row(shard, CONTINUES_LINE, search->scratch, verdict->continuing);
    for (size_t i = 0; i < words; i++) {
        if (!search->needed.spans_lines)
            verdict->inner[i] = verdict->continuing[i] >> 1 |
                                (i + 1 < words ? verdict->continuing[i + 1] << 63 : 0);
        search->work[OF_TERM][i] = search->work[OF_SET][i] = 0;
        search->work[OF_LINE][i] = search->work[OF_LITERAL][i] = verdict->passed[i] = UINT64_MAX;
    }
    bool has_columns = true; /* that may still have the literal's line */
    for (size_t i = 0; i < search->needed.count && !search->damaged; i++) {
        const enum gram_ending ending = search->needed.at[i].ending;
        if (has_columns)
            add_gram_to_term(search, shard, search->needed.at[i].gram);
        if (ending >= ENDS_TERM)
            has_columns = require_term(search, verdict, words) || ending >= ENDS_LINE;
        if (ending >= ENDS_LINE)
            require_line(search, verdict, words);
        if (ending >= ENDS_LITERAL)
            end_literal_of_set(search, verdict, words, ending == ENDS_SET);
    }
    verdict->is_known = true;
}

static void show_candidate(struct shortlist *search, dynsa_candidate candidate) {
    search->stopped = !search->visitor(search->context, &candidate);
}

/* Shows the group that ends with a column of a file. */
static void show_group(struct shortlist *search, const struct indexed_file *own, size_t last) {
    const struct shard *shard = &search->index->shards[own->shard];
    struct range_start start = {0, 0};
    struct range_start end = {own->file.length, 0};
    size_t first = last;
    while (first > own->first && vector_has(search->verdicts[own->shard].inner, first - 1))
        first--;
    search->damaged =
        (first > own->first && !shard_read_start(shard, first, &start)) ||
        (last + 1 < own->first + own->columns && !shard_read_start(shard, last + 1, &end)) ||
        start.offset >= end.offset || end.offset > own->file.length;
    if (!search->damaged)
        show_candidate(search, (dynsa_candidate){own->file, start.offset, end.offset - start.offset,
                                                 start.line});
}

static void show_groups(struct shortlist *search, const struct indexed_file *own) {
    struct shard_verdict *verdict = &search->verdicts[own->shard];
    const size_t end = own->first + own->columns;
    if (!verdict->is_known)
        judge_shard(search, &search->index->shards[own->shard], verdict);
    for (size_t last = vector_next(verdict->passed, own->first, end);
         last < end && !search->stopped && !search->damaged;
         last = vector_next(verdict->passed, last + 1, end))
        show_group(search, own, last);
}

static void group_by_file(struct shortlist *search) {
    for (size_t i = 0; i < search->index->file_count; i++) {
        const struct indexed_file *own = &search->index->files[i];
        for (size_t column = own->first; column + 1 < own->first + own->columns; column++)
            search->verdicts[own->shard].inner[column / 64] |= bit(column % 64);
    }
}

static void show_files(struct shortlist *search, const char *prefix) {
    const dynsa_file_index *index = search->index;
    const size_t prefix_length = strlen(prefix);
    if (search->needed.spans_lines)
        group_by_file(search);
    for (size_t i = file_index_seek(index, prefix);
         i < index->file_count && !search->stopped && !search->damaged; i++) {
        const struct indexed_file *own = &index->files[i];
        if (prefix_length && strncmp(own->file.name, prefix, prefix_length) != 0)
            return;
        if (!search->needed.count)
            show_candidate(search, (dynsa_candidate){own->file, 0, own->file.length, 0});
        else if (own->columns)
            show_groups(search, own);
    }
}

/* The sizes of a search's scratch space. */
struct shortlist_sizes {
    size_t widest, words, bytes;
};

static struct shortlist_sizes measure_shortlist(const dynsa_file_index *index) {
    struct shortlist_sizes sizes = {0, 0, 0};
    for (size_t i = 0; i < index->shard_count; i++) {
        sizes.widest = max_size(sizes.widest, shard_row_words(&index->shards[i]));
        sizes.words += VERDICT_VECTORS * shard_row_words(&index->shards[i]);
        sizes.bytes = max_size(sizes.bytes, shard_scratch_bytes(&index->shards[i]));
    }
    sizes.words += WORK_VECTORS * sizes.widest;
    return sizes;
}

static void deal_out_vectors(struct shortlist *search, uint64_t *words, size_t widest) {
    for (size_t i = 0; i < WORK_VECTORS; i++, words += widest)
        search->work[i] = words;
    for (size_t i = 0; i < search->index->shard_count; i++) {
        const size_t size = shard_row_words(&search->index->shards[i]);
        search->verdicts[i] = (struct shard_verdict){false, words, words + size, words + 2 * size};
        words += VERDICT_VECTORS * size;
    }
}

dynsa_status dynsa_file_index_search(const dynsa_file_index *index, const dynsa_query *query,
                                     const char *prefix, dynsa_candidate_visitor *visitor,
                                     void *context) {
    if (!index || !query || !visitor)
        return DYNSA_ERROR_ARGUMENT;
    struct memory memory = memory_open(index->memory.allocator);
    const struct shortlist_sizes sizes = measure_shortlist(index);
    struct shortlist search = {.index = index, .visitor = visitor, .context = context};
    uint64_t *words = memory_alloc_zeroed(&memory, sizes.words, sizeof *words);
    search.verdicts = memory_alloc(&memory, index->shard_count, sizeof *search.verdicts);
    search.scratch = memory_alloc(&memory, sizes.bytes, 1);
    dynsa_status status = DYNSA_ERROR_MEMORY;
    if (words && search.verdicts && search.scratch) {
        needed_grams_init(&search.needed, true);
        needed_grams_add(&search.needed, query);
        deal_out_vectors(&search, words, sizes.widest);
        show_files(&search, prefix ? prefix : "");
        status = search.damaged ? DYNSA_ERROR_FORMAT : DYNSA_OK;
    }
    memory_free(&memory, search.scratch, sizes.bytes, 1);
    memory_free(&memory, search.verdicts, index->shard_count, sizeof *search.verdicts);
    memory_free(&memory, words, sizes.words, sizeof *words);
    return status;
}
