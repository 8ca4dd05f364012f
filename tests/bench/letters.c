/* A search that is typed one letter at a time. Times are given beside a pass: one
 * memchr over the text, in huge pages, for a byte that it lacks. */
#include "bench/bench.h"

#include <stdio.h>
#include <sys/mman.h>
#include <utf8proc.h>

enum { WORDS = 30, LETTERS = 10, HUGE_PAGE = 2 << 20 };

/* The first letters of a word: `ends[i]` bytes are i + 1 of them. */
struct word_start {
    const uint8_t *bytes;
    size_t ends[LETTERS];
};

static double pass_time(struct corpus corpus) {
    void *copy = NULL;
    double times[21];
    CHECK(posix_memalign(&copy, HUGE_PAGE, corpus.length) == 0);
    (void)madvise(copy, corpus.length, MADV_HUGEPAGE);
    memcpy(copy, corpus.bytes, corpus.length);
    int lacking = 0xFF;
    while (lacking && memchr(copy, lacking, corpus.length))
        lacking--;
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        const double start = seconds();
        CHECK(!memchr(copy, lacking, corpus.length - i));
        times[i] = seconds() - start;
    }
    free(copy);
    return median(times, COUNT_OF(times));
}

/* The length of the word character at an offset, or 0. */
static size_t letter_at(struct corpus corpus, size_t at, utf8proc_int32_t *code) {
    const utf8proc_ssize_t length = utf8proc_iterate(corpus.bytes + at, 4, code);
    const utf8proc_category_t category = utf8proc_category(*code);
    return length > 0 && category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_PC
               ? (size_t)length
               : 0;
}

/* The word at a random place, if it has ten letters. In world.txt the words are by turns Russian,
 * Greek and Japanese. */
static struct word_start draw_word(struct corpus corpus, size_t index) {
    static const utf8proc_int32_t SCRIPTS[][2] = {{0x410, 0x44F}, {0x386, 0x3CE}, {0x3041, 0x9FFF}};
    const utf8proc_int32_t *script =
        strcmp(corpus.name, "world.txt") == 0 ? SCRIPTS[index % 3] : NULL;
    for (uint64_t state = index;;) {
        const size_t start = 1 + random_below(&state, corpus.length - 100);
        struct word_start word = {corpus.bytes + start, {0}};
        utf8proc_int32_t code = 0;
        if (corpus.bytes[start - 1] >= 0x80 || letter_at(corpus, start - 1, &code) ||
            !letter_at(corpus, start, &code) || (script && (code < script[0] || code > script[1])))
            continue;
        size_t letters = 0;
        for (size_t at = 0, length = 0;
             letters < LETTERS && (length = letter_at(corpus, start + at, &code));)
            word.ends[letters++] = at += length;
        if (letters == LETTERS)
            return word;
    }
}

static size_t k_and_n(dynsa_text *text, struct pattern pattern, unsigned flags) {
    dynsa_query *query = NULL;
    dynsa_search *search = NULL;
    size_t k = 0;
    size_t n = 0;
    CHECK_OK(dynsa_query_new(NULL, pattern.bytes, pattern.length, flags, &query));
    CHECK_OK(dynsa_search_new(text, query, &search));
    CHECK_OK(dynsa_search_advance(search, DYNSA_UNTIL_DONE));
    CHECK_OK(dynsa_search_count(search, 0, dynsa_text_length(text) / 2, &k));
    CHECK_OK(dynsa_search_count(search, 0, DYNSA_END, &n));
    dynsa_search_free(search);
    dynsa_query_free(query);
    return n;
}

struct typing {
    const char *measure;
    unsigned flags;
    bool live, worst; /* it reports the worst length, and otherwise the mean over the lengths */
};

/* Each answer is then compared with that of a text without an index. */
static void type_words(struct corpus corpus, dynsa_text *text, struct typing typing) {
    static size_t counts[WORDS][LETTERS];
    double means[LETTERS] = {0};
    double worst = 0;
    const double pass = pass_time(corpus);
    for (size_t i = 0; i < WORDS; i++) {
        const struct word_start word = draw_word(corpus, i);
        for (size_t letter = 0; letter < LETTERS; letter++) {
            const struct pattern pattern = {word.bytes, word.ends[letter]};
            const double start = seconds();
            counts[i][letter] = typing.live ? k_and_n(text, pattern, typing.flags)
                                            : count_matches(text, pattern, typing.flags);
            means[letter] += (seconds() - start) / WORDS;
            worst = means[letter] > worst ? means[letter] : worst;
        }
    }
    report(corpus, typing.measure, typing.worst ? worst : mean(means, LETTERS), "a pass", pass);
    dynsa_text *plain = borrow_text(corpus);
    for (size_t i = 0; stride > 1 && i < WORDS; i++) {
        const struct word_start word = draw_word(corpus, i);
        for (size_t letter = i % 2; letter < LETTERS; letter += 2)
            CHECK_EQUAL(
                count_matches(plain, (struct pattern){word.bytes, word.ends[letter]}, typing.flags),
                counts[i][letter]);
    }
    dynsa_text_free(plain);
}

static double bytes_of(const dynsa_text *text) {
    return (double)statistics_of(text).memory;
}

void bench_letters(struct corpus corpus) {
    dynsa_text *text = copy_text(corpus);
    type_words(corpus, text,
               (struct typing){"no index, any case, worst length", DYNSA_IGNORE_CASE, false, true});
    type_words(corpus, text,
               (struct typing){"the same, whole words", DYNSA_IGNORE_CASE | DYNSA_WHOLE_WORD, false,
                               true});
    dynsa_text_free(text);
    stride = 4;
    text = build_text(corpus, &(double){0});
    report(corpus, "bytes", bytes_of(text), "text", (double)corpus.length);
    type_words(corpus, text,
               (struct typing){"k and n, any case, worst length", DYNSA_IGNORE_CASE, true, true});
    type_words(corpus, text, (struct typing){"n, mean length", 0, false, false});
    type_words(corpus, text,
               (struct typing){"n, any case, mean length", DYNSA_IGNORE_CASE, false, false});
    dynsa_text_free(text);
}
