/* What the cmocka programs share. */
#ifndef TESTS_SUITE_H
#define TESTS_SUITE_H

#include "model/matching.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include <cmocka.h>

#define TEST(name) static void name(void **unused_state __attribute__((unused)))
/* ONLY in the environment chooses tests by name, with * and ? as wildcards. */
#define RUN_TESTS(tests)                     \
    (cmocka_set_test_filter(getenv("ONLY")), \
     cmocka_run_group_tests_name(__FILE__, tests, suite_begin, NULL))
#define assert_ok(call) assert_int_equal(call, DYNSA_OK)

/* For a counter of steps whose right value may be 0. It also fails if that counter has stopped. */
#define assert_few_steps(kind, most) \
    (assert_true(steps_of_a_sample().kind > 0), assert_in_range(steps.kind, 0, most))

/* The steps of scanning a sample text, indexing it and searching the index. */
struct steps steps_of_a_sample(void);

/* Prints the seed, and makes the model's checks fail the running test. */
int suite_begin(void **state);

/* SEED from the environment, or 1. */
uint64_t suite_seed(void);

/* `make test` sets QUICK in the environment. A long random test then plays an eighth of its rounds,
 * and one that is slow in itself is left to `make test-all`. */
size_t suite_rounds(size_t all);
void skip_if_quick(void);

/* Plays random scripts, whose seeds count up from the suite's. NARRATE=1 prints the operations. */
void play_random(void (*play)(struct script *script), size_t scripts);
void play_seed(void (*play)(struct script *script), uint64_t seed, size_t length);

/* The data of each of these is the caller's to free. */
struct bytes random_words(size_t length, uint64_t seed);
struct bytes repeated(const char *unit, size_t times);
struct bytes read_stream(FILE *stream);
struct bytes read_file(const char *path);
struct bytes contents_of(const dynsa_text *text);

dynsa_text *text_of(const char *string);
dynsa_text *indexed_text(const void *bytes, size_t length);
dynsa_text *indexed_with(dynsa_options options, struct bytes bytes);
dynsa_text *opened_text(const char *path);
dynsa_query *query_of(const char *pattern, unsigned flags);
size_t count_of(const dynsa_text *text, const char *pattern, unsigned flags);
size_t history_count_of(const dynsa_text *text, const char *pattern, unsigned flags);
void edit_and_commit(dynsa_text *text, size_t offset, size_t removed, const char *added);
void catch_up(dynsa_text *text);
void assert_text(const dynsa_text *text, const char *expected);
void assert_same_bytes(const dynsa_text *a, const dynsa_text *b);
void assert_saved_as(const dynsa_text *text, const char *path);

/* Compares an overlapping count with that of a memcmp at each offset. */
void assert_count_agrees(const dynsa_text *text, struct bytes bytes, const void *pattern,
                         size_t length);

#endif
