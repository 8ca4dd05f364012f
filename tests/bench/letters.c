/* A search that is typed one letter at a time, and completion. */
#include "bench/bench.h"

#include <stdio.h>
#include <utf8proc.h>

enum { WORDS = 30, LETTERS = 10, PREFIX_LETTERS = 6, BEST = 10 };

/* The first letters of a word: `ends[i]` bytes are i + 1 of them. */
struct word_start {
    const uint8_t *bytes;
    size_t ends[LETTERS];
};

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

static size_t count_live(dynsa_text *text, struct pattern pattern, unsigned flags, bool with_k) {
    dynsa_query *query = NULL;
    dynsa_search *search = NULL;
    size_t k = 0;
    size_t n = 0;
    CHECK_OK(dynsa_query_new(NULL, pattern.bytes, pattern.length, flags, &query));
    CHECK_OK(dynsa_search_new(text, query, &search));
    CHECK_OK(dynsa_search_advance(search, DYNSA_UNTIL_DONE));
    CHECK_OK(dynsa_search_count(search, 0, with_k ? dynsa_text_length(text) / 2 : 0, &k));
    CHECK_OK(dynsa_search_count(search, 0, DYNSA_END, &n));
    dynsa_search_free(search);
    dynsa_query_free(query);
    return n;
}

struct typing {
    const char *measure;
    unsigned flags;
    enum { BY_COUNT, LIVE_N, LIVE_K_AND_N } method;
    bool worst; /* it reports the worst length, and otherwise the mean over the lengths */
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
            counts[i][letter] =
                typing.method != BY_COUNT
                    ? count_live(text, pattern, typing.flags, typing.method == LIVE_K_AND_N)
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

/* Types the first letters of words at random places, and asks for completions after each key. It
 * catches up only between the words. */
static void complete_words(struct corpus corpus, dynsa_text *text, unsigned flags) {
    enum { PLACES = 200, KEYS = PLACES * PREFIX_LETTERS };
    static double times[KEYS];
    uint64_t state = flags;
    for (size_t place = 0; place < PLACES; place++) {
        const struct word_start word = draw_word(corpus, place);
        const size_t offset = random_below(&state, corpus.length);
        CHECK_OK(dynsa_text_replace(text, offset, 0, "  ", 2));
        CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
        for (size_t letter = 0, typed = 0; letter < PREFIX_LETTERS; typed = word.ends[letter++]) {
            dynsa_completion out[BEST];
            size_t found = 0;
            const double start = seconds();
            CHECK_OK(dynsa_text_replace(text, offset + 1 + typed, 0, word.bytes + typed,
                                        word.ends[letter] - typed));
            CHECK_OK(
                dynsa_text_complete(text, word.bytes, word.ends[letter], flags, out, BEST, &found));
            times[place * PREFIX_LETTERS + letter] = seconds() - start;
        }
    }
    const double pass = pass_time(corpus);
    report(corpus, flags ? "completion, any case, median" : "completion, median",
           median(times, KEYS), "a pass", pass);
    report(corpus, flags ? "completion, any case, 99th" : "completion, 99th percentile",
           times[KEYS * 99 / 100], "a pass", pass);
}

static void bench_word_list(struct corpus corpus, double bytes_without, double time_without) {
    const dynsa_options options = {
        .size = sizeof options, .flags = DYNSA_INDEX_WORDS, .index_stride = stride};
    dynsa_text *text = NULL;
    CHECK_OK(dynsa_text_new(&options, corpus.bytes, corpus.length, &text));
    const double start = seconds();
    CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    report(corpus, "build with the word list", seconds() - start, "without", time_without);
    report(corpus, "bytes of the word list", bytes_of(text) - bytes_without, "text",
           (double)corpus.length);
    type_words(corpus, text,
               (struct typing){"n, whole words, mean length", DYNSA_WHOLE_WORD, BY_COUNT, false});
    type_words(corpus, text,
               (struct typing){"the same, any case", DYNSA_WHOLE_WORD | DYNSA_IGNORE_CASE, BY_COUNT,
                               false});
    complete_words(corpus, text, 0);
    complete_words(corpus, text, DYNSA_IGNORE_CASE);
    dynsa_text_free(text);
}

void bench_letters(struct corpus corpus) {
    dynsa_text *text = copy_text(corpus);
    type_words(
        corpus, text,
        (struct typing){"no index, any case, worst length", DYNSA_IGNORE_CASE, BY_COUNT, true});
    type_words(corpus, text,
               (struct typing){"the same, whole words", DYNSA_IGNORE_CASE | DYNSA_WHOLE_WORD,
                               BY_COUNT, true});
    dynsa_text_free(text);
    stride = 4;
    double time = 0;
    text = build_text(corpus, &time);
    const double bytes = bytes_of(text);
    report(corpus, "bytes", bytes, "text", (double)corpus.length);
    type_words(
        corpus, text,
        (struct typing){"k and n, any case, worst length", DYNSA_IGNORE_CASE, LIVE_K_AND_N, true});
    type_words(
        corpus, text,
        (struct typing){"k and n, any case, mean length", DYNSA_IGNORE_CASE, LIVE_K_AND_N, false});
    type_words(corpus, text,
               (struct typing){"live n, any case, mean length", DYNSA_IGNORE_CASE, LIVE_N, false});
    type_words(corpus, text, (struct typing){"n, mean length", 0, BY_COUNT, false});
    type_words(corpus, text,
               (struct typing){"n, any case, mean length", DYNSA_IGNORE_CASE, BY_COUNT, false});
    dynsa_text_free(text);
    bench_word_list(corpus, bytes, time);
}
