/* A host that was compiled against the first release. It declares what it uses as that release's
 * headers did, and has garbage in the padding of its options and after them. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

struct options {
    size_t size;
    void *allocator[3];
    size_t index_memory_limit, history_limit;
    unsigned flags;
};

struct statistics {
    size_t memory, index_memory, indexed_bytes, owed_bytes, owed_marks, owed_steps, versions;
    double progress;
    bool building, limited;
};

int dynsa_text_new(const struct options *options, const void *bytes, size_t length, void **out);
int dynsa_text_index(void *text, uint64_t microseconds);
int dynsa_text_statistics(const void *text, struct statistics *out, size_t size);
int dynsa_query_new(const struct options *options, const void *pattern, size_t length,
                    unsigned flags, void **out);
int dynsa_text_count(const void *text, const void *query, size_t from, size_t to, size_t *count);
void dynsa_query_free(void *query);
void dynsa_text_free(void *text);

static int run(size_t size) {
    static char bytes[100000];
    struct options options[2];
    struct statistics statistics;
    void *text = NULL;
    void *query = NULL;
    size_t count = 0;
    for (size_t at = 0; at < sizeof bytes; at++)
        bytes[at] = "a cat sat "[at % 10];
    memset(options, 0xA5, sizeof options);
    memset(options, 0, (size_t)((char *)(&options->flags + 1) - (char *)options));
    options->size = size;
    const bool failed = dynsa_text_new(options, bytes, sizeof bytes, &text) ||
                        dynsa_text_index(text, UINT64_MAX) ||
                        dynsa_text_statistics(text, &statistics, sizeof statistics) ||
                        dynsa_query_new(options, "CAT", 3, 2, &query) ||
                        dynsa_text_count(text, query, 0, SIZE_MAX, &count);
    dynsa_query_free(query);
    dynsa_text_free(text);
    return failed || printf("%zu in %zu\n", count, statistics.indexed_bytes) < 0;
}

int main(void) {
    return run(sizeof(struct options)) || run(0);
}
