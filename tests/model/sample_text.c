#include "model/sample_text.h"

#include "base/checksum/checksum.h"
#include "pattern/query/query.h"
#include "text/text.h"

static void put_words(dynsa_text *text, size_t offset, size_t removed, size_t length,
                      uint64_t *state) {
    static const char *const WORDS[] = {"ant ", "Ant ", "banana ", "bee\n", "----", "é", "\r\n"};
    char *bytes = take(length + 8, 1);
    for (size_t at = 0; at < length; at += strlen(bytes + at)) {
        const char *word = WORDS[random_below(state, COUNT_OF(WORDS))];
        memcpy(bytes + at, word, strlen(word) + 1);
    }
    CHECK_OK(dynsa_text_replace(text, offset, removed, bytes, length));
    free(bytes);
}

int64_t sample_time(dynsa_version version) {
    return INT64_C(1700000000000000) + (int64_t)version;
}

void set_times(dynsa_text *text, int64_t (*time_of)(dynsa_version version)) {
    for (size_t i = 0; i < text->versions.block_count; i++) {
        const struct log_block *block = versions_block_at(&text->versions, i);
        for (size_t step = 0; step < block->log.step_count; step++)
            if (block->log.times[step] != TIME_AHEAD)
                block->log.times[step] = time_of(block->first + step);
    }
}

void add_keys(dynsa_text *text, size_t count) {
    uint64_t state = count;
    for (size_t key = 0, cursor = 0; key < count; key++) {
        const size_t length = dynsa_text_length(text);
        const size_t kind = key / 5 % 7;
        if (key % 5 == 0 && kind % 2)
            cursor = random_below(&state, length + 1);
        cursor = min_size(cursor, length);
        if (kind == 2 && cursor)
            CHECK_OK(dynsa_text_replace(text, --cursor, 1, NULL, 0));
        else if (kind == 5 && cursor < length)
            CHECK_OK(dynsa_text_replace(text, cursor, 1, NULL, 0));
        else
            CHECK_OK(dynsa_text_replace(text, cursor++, 0, &"banana bee "[key % 11], 1));
        CHECK_OK(key % 47 == 46 ? dynsa_text_undo(text) : dynsa_text_commit(text, NULL));
    }
    set_times(text, sample_time);
}

dynsa_text *make_sample(size_t length, size_t stride) {
    const dynsa_options options = {
        .size = sizeof options, .flags = DYNSA_NO_THREADS, .index_stride = stride};
    dynsa_text *text = NULL;
    uint64_t state = 1;
    CHECK_OK(dynsa_text_new(&options, NULL, 0, &text));
    put_words(text, 0, 0, length, &state);
    for (size_t step = 1; step <= 6; step++) {
        CHECK_OK(step % 3 ? dynsa_text_commit(text, NULL) : dynsa_text_undo(text));
        put_words(text, length / 8 * step, step % 2 * length / 10, length / 20, &state);
        put_words(text, length / 16, 3, step, &state);
        if (step % 2)
            CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    }
    CHECK_OK(dynsa_text_commit(text, NULL));
    CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    CHECK_OK(dynsa_text_set_note(text, "a note", 6));
    set_times(text, sample_time);
    return text;
}

struct inquiry {
    dynsa_text *text;
    dynsa_status status;
    uint64_t sum;
};

/* `answer` is read only after the call has filled it in. */
static void note(struct inquiry *inquiry, dynsa_status status, const size_t *answer) {
    if (inquiry->status == DYNSA_OK && status > DYNSA_NOT_FOUND)
        inquiry->status = status;
    inquiry->sum = inquiry->sum * 1000003 + (status == DYNSA_OK && answer ? *answer : status);
}

static void ask_for(struct inquiry *inquiry, dynsa_query *query) {
    dynsa_text *text = inquiry->text;
    dynsa_match matches[4] = {{0}};
    dynsa_past_match lost[2] = {{0}};
    size_t count = 0;
    query->route = BY_INDEX;
    note(inquiry, dynsa_text_count(text, query, 0, DYNSA_END, &count), &count);
    note(inquiry, dynsa_text_find(text, query, 0, DYNSA_END, matches, 4, &count),
         &matches[3].offset);
    note(inquiry, dynsa_text_find_last(text, query, 0, DYNSA_END, matches), &matches->offset);
    note(inquiry, dynsa_text_count_history(text, query, &count), &count);
    note(inquiry, dynsa_text_find_history(text, query, lost, 2, &count), &lost[1].offset);
    dynsa_query_free(query);
}

static void search(struct inquiry *inquiry) {
    static const struct {
        const char *pattern;
        unsigned flags;
    } QUERIES[] = {{"banana bee", 0},
                   {"--------", 0},
                   {"ant ant", DYNSA_IGNORE_CASE | DYNSA_WHOLE_WORD},
                   {"banana banana ant ", DYNSA_OVERLAPPING}};
    dynsa_query *query = NULL;
    for (size_t i = 0; i < COUNT_OF(QUERIES); i++) {
        CHECK_OK(dynsa_query_new(NULL, QUERIES[i].pattern, strlen(QUERIES[i].pattern),
                                 QUERIES[i].flags, &query));
        ask_for(inquiry, query);
    }
    CHECK_OK(dynsa_query_new_regex(NULL, "Ant banana \\w+", 14, 0, NULL, &query));
    ask_for(inquiry, query);
}

static void read_all(struct inquiry *inquiry) {
    dynsa_text *text = inquiry->text;
    const size_t length = dynsa_text_length(text);
    size_t answer = 0;
    for (size_t part = 0; part < 4; part++) {
        note(inquiry,
             dynsa_text_line_at(text, dynsa_text_line_count(text) * part / 4, NULL, &answer),
             &answer);
        note(inquiry, dynsa_text_line_of(text, length * part / 4, &answer), &answer);
        note(inquiry, dynsa_text_to_units(text, length * part / 4, DYNSA_UNIT_UTF16, &answer),
             &answer);
        note(inquiry, dynsa_text_from_units(text, answer, DYNSA_UNIT_UTF16, &answer), &answer);
    }
    uint8_t *bytes = take(length, 1);
    const dynsa_status status = dynsa_text_read(text, 0, length, bytes);
    answer = (uint32_t)checksum_digest(bytes, length).low;
    note(inquiry, status, &answer);
    free(bytes);
}

dynsa_status query_everything(dynsa_text *text, uint64_t *sum) {
    struct inquiry inquiry = {.text = text};
    dynsa_version_info versions[12];
    size_t count = 0;
    for (dynsa_version from = 0, found = 1; found; from = versions[0].version + 1) {
        const dynsa_status status = dynsa_text_versions(text, from, versions, 1, &count);
        if (status != DYNSA_OK || (count && versions[0].length > 1 << 20))
            return status == DYNSA_OK ? DYNSA_ERROR_LIMIT : status;
        found = count;
    }
    CHECK_OK(dynsa_text_versions(text, 0, versions, COUNT_OF(versions), &count));
    search(&inquiry);
    note(&inquiry, dynsa_text_replace(text, 0, dynsa_text_length(text) / 3, "bee", 3), NULL);
    note(&inquiry, dynsa_text_index(text, DYNSA_UNTIL_DONE), NULL);
    search(&inquiry);
    for (size_t i = 0; i < count; i++) {
        note(&inquiry, dynsa_text_checkout(text, versions[i].version),
             &(size_t){(uint32_t)versions[i].time + (uint32_t)versions[i].parent});
        read_all(&inquiry);
    }
    note(&inquiry, dynsa_text_index(text, DYNSA_UNTIL_DONE), NULL);
    search(&inquiry);
    *sum = inquiry.sum;
    return inquiry.status;
}

dynsa_workspace *make_workspace_sample(size_t length) {
    const dynsa_options options = {.size = sizeof options, .flags = DYNSA_NO_THREADS};
    dynsa_text *source = make_sample(length, 1);
    length = dynsa_text_length(source);
    uint8_t *bytes = take(length, 1);
    CHECK_OK(dynsa_text_read(source, 0, length, bytes));
    dynsa_text_free(source);
    dynsa_workspace *workspace = NULL;
    CHECK_OK(dynsa_workspace_new(&options, &workspace));
    for (size_t i = 0; i < 6; i++) {
        const char name[] = {"cafebd"[i], '\0'};
        CHECK_OK(
            dynsa_workspace_put(workspace, name, bytes + length / 8 * i, length / 8 * (i % 4)));
        CHECK_OK(dynsa_workspace_set_tag(workspace, name, i << 20));
    }
    CHECK_OK(dynsa_workspace_index(workspace, DYNSA_UNTIL_DONE));
    dynsa_text *text = NULL;
    CHECK_OK(dynsa_workspace_text(workspace, "f", &text));
    CHECK_OK(dynsa_text_replace(text, 3, 20, "anew", 4));
    CHECK_OK(dynsa_text_commit(text, NULL));
    CHECK_OK(dynsa_workspace_remove(workspace, "d"));
    CHECK_OK(dynsa_workspace_index(workspace, DYNSA_UNTIL_DONE));
    free(bytes);
    return workspace;
}

static dynsa_status sum_up_hits(const dynsa_workspace *workspace, const dynsa_query *query,
                                uint64_t *sum) {
    dynsa_hit hits[40];
    size_t count = 0;
    size_t found = 0;
    dynsa_status status = dynsa_workspace_count(workspace, query, &count);
    if (status == DYNSA_OK)
        status = dynsa_workspace_find(workspace, query, NULL, hits, COUNT_OF(hits), &found);
    *sum = *sum * 31 + count;
    for (size_t i = 0; i < found; i++)
        *sum = *sum * 31 + hits[i].offset + (uint8_t)hits[i].name[0];
    return status;
}

static dynsa_status search_workspace(const dynsa_workspace *workspace, const dynsa_file *file,
                                     uint64_t *sum) {
    char pattern[8] = "";
    size_t line = 0;
    dynsa_status status = dynsa_workspace_read(workspace, file->name, file->length / 2,
                                               min_size(file->length / 2, 6), pattern);
    if (status == DYNSA_OK)
        status = dynsa_workspace_line(workspace, file->name, file->length, &line);
    *sum += line + file->tag;
    for (size_t kind = 0; kind < 3 && status == DYNSA_OK; kind++) {
        dynsa_query *query = NULL;
        if (kind < 2)
            CHECK_OK(dynsa_query_new(NULL, pattern, 6 + kind, 0, &query));
        else if (dynsa_query_new_regex(NULL, pattern, 6, 0, NULL, &query) != DYNSA_OK)
            break;
        query->route = BY_INDEX;
        status = sum_up_hits(workspace, query, sum);
        dynsa_query_free(query);
    }
    return status;
}

dynsa_status query_whole_workspace(dynsa_workspace *workspace, uint64_t *sum) {
    dynsa_file files[8];
    size_t count = 0;
    dynsa_status status = dynsa_workspace_files(workspace, NULL, files, COUNT_OF(files), &count);
    for (size_t i = 0; i < count && status == DYNSA_OK; i++)
        status = files[i].length < 1 << 20 ? DYNSA_OK : DYNSA_ERROR_LIMIT;
    for (size_t i = 0; i < 2 * count && status == DYNSA_OK; i++) {
        dynsa_text *text = NULL;
        status = search_workspace(workspace, &files[i % count], sum);
        if (i + 1 != count || status != DYNSA_OK)
            continue;
        status = dynsa_workspace_text(workspace, files[i].name, &text);
        status = status == DYNSA_OK ? dynsa_text_replace(text, 0, 0, "typed", 5) : status;
        status = status == DYNSA_OK ? dynsa_workspace_put(workspace, "a0", "more", 4) : status;
        status = status == DYNSA_OK ? dynsa_workspace_index(workspace, DYNSA_UNTIL_DONE) : status;
        status = status == DYNSA_OK ? dynsa_text_checkout(text, 0) : status;
        files[i].length = dynsa_text_length(text);
    }
    return status;
}
