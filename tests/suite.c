#include "suite.h"

#include "model/allocator.h"

#include <inttypes.h>

static uint64_t playing;

static void fail_test(void) {
    fail_msg("the model disagrees; SEED=%" PRIu64 " NARRATE=1 shows how", playing);
}

uint64_t suite_seed(void) {
    const char *seed = getenv("SEED");
    return seed && *seed ? strtoull(seed, NULL, 10) : 1;
}

size_t suite_rounds(size_t all) {
    return getenv("QUICK") ? (all + 7) / 8 : all;
}

void skip_if_quick(void) {
    if (getenv("QUICK"))
        skip();
}

int suite_begin(void **state) {
    (void)state;
    on_failure = fail_test;
    narrate = getenv("NARRATE") != NULL;
    playing = suite_seed();
    print_message("seed %" PRIu64 "\n", playing);
    return 0;
}

void play_seed(void (*play)(struct script *script), uint64_t seed, size_t length) {
    uint8_t bytes[4096];
    CHECK(length <= sizeof bytes);
    playing = seed;
    for (size_t i = 0; i < length; i++)
        bytes[i] = (uint8_t)random_next(&seed);
    play(&(struct script){bytes, length});
}

void play_random(void (*play)(struct script *script), size_t scripts) {
    for (size_t i = 0; i < scripts; i++) {
        allocator_state = (struct allocator_state){0};
        play_seed(play, suite_seed() + i, 4096);
    }
}

struct bytes random_words(size_t length, uint64_t seed) {
    const struct bytes words = {take(length, 1), length};
    for (size_t at = 0; at < length;) {
        uint64_t word = random_below(&seed, 1 + random_below(&seed, 20000));
        for (size_t left = 2 + random_below(&word, 7); left && at < length; left--)
            words.data[at++] = (uint8_t)('a' + random_below(&word, 26));
        if (at < length)
            words.data[at++] = random_below(&seed, 10) ? ' ' : '\n';
    }
    return words;
}

struct bytes repeated(const char *unit, size_t times) {
    const size_t size = strlen(unit);
    const struct bytes bytes = {take(size * times, 1), size * times};
    for (size_t at = 0; at < bytes.length; at++)
        bytes.data[at] = at < size ? (uint8_t)unit[at] : bytes.data[at - size];
    return bytes;
}

struct bytes read_stream(FILE *stream) {
    CHECK(stream);
    struct bytes bytes = {NULL, 0};
    for (size_t room = 4096; !feof(stream); room *= 2) {
        bytes.data = splice(bytes.data, 1, bytes.length, bytes.length, 0, NULL, room);
        bytes.length += fread(bytes.data + bytes.length, 1, room, stream);
        CHECK(!ferror(stream));
    }
    return bytes;
}

struct bytes read_file(const char *path) {
    FILE *stream = fopen(path, "rb");
    if (!stream)
        fail_msg("cannot read %s", path);
    const struct bytes bytes = read_stream(stream);
    CHECK(fclose(stream) == 0);
    return bytes;
}

struct bytes contents_of(const dynsa_text *text) {
    const struct bytes bytes = {take(dynsa_text_length(text), 1), dynsa_text_length(text)};
    assert_ok(dynsa_text_read(text, 0, bytes.length, bytes.data));
    return bytes;
}

dynsa_text *text_of(const char *string) {
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_new(NULL, string, strlen(string), &text));
    return text;
}

dynsa_text *indexed_text(const void *bytes, size_t length) {
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_new(NULL, bytes, length, &text));
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    assert_int_equal(statistics_of(text).indexed_bytes, length);
    return text;
}

dynsa_text *indexed_with(dynsa_options options, struct bytes bytes) {
    dynsa_text *text = NULL;
    options.size = sizeof options;
    assert_ok(dynsa_text_new(&options, bytes.data, bytes.length, &text));
    catch_up(text);
    return text;
}

dynsa_text *opened_text(const char *path) {
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_open(NULL, path, &text));
    return text;
}

dynsa_query *query_of(const char *pattern, unsigned flags) {
    dynsa_query *query = NULL;
    assert_ok(dynsa_query_new(NULL, pattern, strlen(pattern), flags, &query));
    return query;
}

size_t count_of(const dynsa_text *text, const char *pattern, unsigned flags) {
    dynsa_query *query = query_of(pattern, flags);
    size_t count = 0;
    assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &count));
    dynsa_query_free(query);
    return count;
}

size_t history_count_of(const dynsa_text *text, const char *pattern, unsigned flags) {
    dynsa_query *query = query_of(pattern, flags);
    size_t count = 0;
    assert_ok(dynsa_text_count_history(text, query, &count));
    dynsa_query_free(query);
    return count;
}

void edit_and_commit(dynsa_text *text, size_t offset, size_t removed, const char *added) {
    assert_ok(dynsa_text_replace(text, offset, removed, added, strlen(added)));
    assert_ok(dynsa_text_commit(text, NULL));
}

void catch_up(dynsa_text *text) {
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
}

void assert_text(const dynsa_text *text, const char *expected) {
    const struct bytes bytes = contents_of(text);
    assert_int_equal(bytes.length, strlen(expected));
    assert_string_equal(bytes.data, expected);
    free(bytes.data);
}

void assert_count_agrees(const dynsa_text *text, struct bytes bytes, const void *pattern,
                         size_t length) {
    size_t expected = 0;
    for (size_t at = 0; at + length <= bytes.length; at++)
        expected += bytes.data[at] == *(const uint8_t *)pattern &&
                    memcmp(bytes.data + at, pattern, length) == 0;
    dynsa_query *query = NULL;
    size_t count = 0;
    assert_ok(dynsa_query_new(NULL, pattern, length, DYNSA_OVERLAPPING, &query));
    assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &count));
    assert_int_equal(count, expected);
    dynsa_query_free(query);
}

struct steps steps_of_a_sample(void) {
    const struct steps before = steps;
    const struct bytes words = random_words(10000, 1);
    const dynsa_options options = {.flags = DYNSA_NO_THREADS};
    dynsa_text *text = NULL;
    steps = (struct steps){0};
    assert_ok(dynsa_text_new(&options, words.data, words.length, &text));
    (void)count_of(text, "a", 0);
    catch_up(text);
    (void)count_of(text, "a", 0);
    const struct steps taken = steps;
    dynsa_text_free(text);
    free(words.data);
    steps = before;
    return taken;
}

void assert_same_bytes(const dynsa_text *a, const dynsa_text *b) {
    const struct bytes first = contents_of(a);
    const struct bytes second = contents_of(b);
    assert_int_equal(first.length, second.length);
    assert_memory_equal(first.data, second.data, first.length);
    free(first.data);
    free(second.data);
}

void assert_saved_as(const dynsa_text *text, const char *path) {
    dynsa_text *opened = opened_text(path);
    assert_same_bytes(opened, text);
    dynsa_text_free(opened);
}
