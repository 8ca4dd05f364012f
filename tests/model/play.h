/* What the tests and the fuzzers share. A play reads its operations from a string of bytes, does
 * each to the library and to a naive model, and compares the two. */
#ifndef MODEL_PLAY_H
#define MODEL_PLAY_H

#include "base/base.h"
#include "base/steps.h"
#include "base/system/system.h"

#include <dynsa.h>
#include <stdlib.h>
#include <string.h>

/* The bytes that a play has not read yet. Past their end every choice is 0. */
struct script {
    const uint8_t *bytes;
    size_t left;
};

void play_array(struct script *script);
void play_set(struct script *script);
void play_text(struct script *script);
void play_history(struct script *script);
void play_deleted(struct script *script);
void play_positions(struct script *script);
void play_letters(struct script *script);
void play_words(struct script *script);
void play_query(struct script *script);
void play_regex(struct script *script);
void play_raw_regex(struct script *script);
void play_typos(struct script *script);
void play_workspace(struct script *script);
void play_files(struct script *script);

/* A number below `count`. */
size_t choose(struct script *script, size_t count);

static inline bool one_in(struct script *script, size_t count) {
    return choose(script, count) == count - 1;
}

/* A number up to `most` that is usually small. */
size_t choose_length(struct script *script, size_t most);

/* The next value of a generator whose state is any number. */
uint64_t random_next(uint64_t *state);

static inline size_t random_below(uint64_t *state, size_t count) {
    return (size_t)(random_next(state) % count);
}

/* With this set, texts sort on worker threads. A play then cannot be repeated step for step. */
extern bool with_workers;

/* With `narrate` set, plays print their operations. */
extern bool narrate;
void say(const char *format, ...) __attribute__((format(printf, 1, 2)));
void say_bytes(const char *label, const void *bytes, size_t length);

/* Called, if set, before a failed check aborts. */
extern void (*on_failure)(void);
_Noreturn void check_failed(const char *file, int line, const char *condition);
void check_equal(const char *file, int line, const char *condition, uint64_t a, uint64_t b);

#define CHECK(condition) ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, #condition))
#define CHECK_EQUAL(a, b) check_equal(__FILE__, __LINE__, #a " == " #b, (a), (b))
#define CHECK_OK(call) CHECK_EQUAL(call, DYNSA_OK)

dynsa_statistics statistics_of(const dynsa_text *text);

/* A dynsa_writer, whose context is a struct bytes. */
bool append_bytes(void *context, const void *bytes, size_t length);

#ifdef DYNSA_WITHOUT_FILES
enum { HAS_FILES = false };
#else
enum { HAS_FILES = true };
#endif

const char *temporary_folder(void);

/* A path of this process's own, in memory if the system has such a folder. */
const char *scratch_path(void);

/* Zeroed memory for the model; never null. */
void *take(size_t count, size_t size);
void *copy_of(const void *bytes, size_t size);

/* Puts `added` items in place of `removed` ones, in a new block. Null items are zeroes. */
void *splice(void *items, size_t size, size_t count, size_t at, size_t removed,
             const void *new_items, size_t added);

#endif
