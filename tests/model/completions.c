#include "model/completions.h"

#include "model/allocator.h"

#include <utf8proc.h>

static bool is_word_at(struct bytes text, size_t at, size_t *length) {
    const int32_t code = naive_decode(text, at, length);
    const char *category = code < 0 ? "" : utf8proc_category_string(code);
    return *category && (strchr("LMN", *category) || strcmp(category, "Pc") == 0);
}

static int by_word(const void *a, const void *b) {
    return strcmp(((const dynsa_completion *)a)->word, ((const dynsa_completion *)b)->word);
}

static int by_rank(const void *a, const void *b) {
    const size_t first = ((const dynsa_completion *)a)->count;
    const size_t second = ((const dynsa_completion *)b)->count;
    return first != second ? (first < second) - (first > second) : by_word(a, b);
}

dynsa_completion *naive_completions(struct bytes text, struct bytes prefix, unsigned flags,
                                    size_t *count) {
    const struct matches starts = naive_matches(text, prefix, flags | DYNSA_OVERLAPPING);
    dynsa_completion *all = take(prefix.length ? starts.count : text.length / 2 + 1, sizeof *all);
    size_t words = 0;
    for (size_t start = 0, end = 0, length = 0, next = 0; start < text.length;
         start = end + length) {
        for (end = start; end < text.length && is_word_at(text, end, &length);)
            end += length;
        while (next < starts.count && starts.at[next].offset < start)
            next++;
        const bool has_prefix = next < starts.count && starts.at[next].offset == start;
        if (end - start > 127 || end - start <= (has_prefix ? starts.at[next].length : 0) ||
            (prefix.length && !has_prefix))
            continue;
        all[words] = (dynsa_completion){1, end - start, ""};
        memcpy(all[words++].word, text.data + start, end - start);
    }
    qsort(all, words, sizeof *all, by_word);
    *count = 0;
    for (size_t i = 0; i < words; i++) {
        if (*count && by_word(&all[*count - 1], &all[i]) == 0)
            all[*count - 1].count++;
        else
            all[(*count)++] = all[i];
    }
    qsort(all, *count, sizeof *all, by_rank);
    free(starts.at);
    return all;
}

void compare_completions(struct script *script, const dynsa_text *text,
                         const dynsa_workspace *workspace, struct bytes bytes) {
    size_t start = choose(script, bytes.length + 1);
    while (start && bytes.data[start - 1] > '/' && !one_in(script, 200))
        start--;
    const struct bytes prefix = {bytes.data + start,
                                 min_size(choose(script, 5), bytes.length - start)};
    const unsigned flags = one_in(script, 2) ? DYNSA_IGNORE_CASE : 0;
    const size_t capacity = choose_length(script, 100);
    size_t count = 0;
    size_t found = 0;
    say("complete with flags %u, capacity %zu", flags, capacity);
    say_bytes("prefix", prefix.data, prefix.length);
    dynsa_completion *expected = naive_completions(bytes, prefix, flags, &count);
    dynsa_completion *out = take(capacity, sizeof *out);
    if (text ? !REFUSED(dynsa_text_complete(text, prefix.data, prefix.length, flags, out, capacity,
                                            &found),
                        DYNSA_OK)
             : !REFUSED(dynsa_workspace_complete(workspace, prefix.data, prefix.length, flags, out,
                                                 capacity, &found),
                        DYNSA_OK)) {
        CHECK_EQUAL(found, min_size(count, capacity));
        for (size_t i = 0; i < found; i++)
            CHECK(by_rank(&out[i], &expected[i]) == 0 && out[i].length == expected[i].length);
    }
    CHECK(!out[found].count);
    free(out);
    free(expected);
}
