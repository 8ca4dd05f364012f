#include "model/play.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

_Thread_local struct steps steps;
bool narrate, with_workers;
void (*on_failure)(void);

size_t choose(struct script *script, size_t count) {
    size_t value = 0;
    for (size_t range = count - 1; range && script->left; range >>= 8, script->left--)
        value = value << 8 | *script->bytes++;
    return value % count;
}

size_t choose_length(struct script *script, size_t most) {
    static const size_t CAPS[] = {2, 4, 4, 12, 12, 80, 600, SIZE_MAX};
    return choose(script, min_size(most, CAPS[choose(script, COUNT_OF(CAPS))]) + 1);
}

uint64_t random_next(uint64_t *state) {
    *state = *state * UINT64_C(6364136223846793005) + 1;
    const uint64_t mixed = (*state ^ *state >> 32) * UINT64_C(0x9E3779B97F4A7C15);
    return mixed ^ mixed >> 29;
}

void say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (narrate) {
        (void)vfprintf(stderr, format, arguments);
        (void)fputc('\n', stderr);
    }
    va_end(arguments);
}

void say_bytes(const char *label, const void *bytes, size_t length) {
    if (!narrate)
        return;
    (void)fprintf(stderr, "  %s \"", label);
    for (const uint8_t *at = bytes; length--; at++)
        (void)fprintf(stderr, *at >= ' ' && *at < 0x7F && *at != '\\' ? "%c" : "\\x%02X", *at);
    (void)fputs("\"\n", stderr);
}

void check_failed(const char *file, int line, const char *condition) {
    (void)fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
    if (on_failure)
        on_failure();
    abort();
}

void check_equal(const char *file, int line, const char *condition, uint64_t a, uint64_t b) {
    if (a == b)
        return;
    (void)fprintf(stderr, "%" PRIu64 " is not %" PRIu64 "\n", a, b);
    check_failed(file, line, condition);
}

dynsa_statistics statistics_of(const dynsa_text *text) {
    dynsa_statistics statistics;
    CHECK_OK(dynsa_text_statistics(text, &statistics, sizeof statistics));
    return statistics;
}

void *take(size_t count, size_t size) {
    void *block = calloc(count + 1, size);
    CHECK(block);
    return block;
}

void *copy_of(const void *bytes, size_t size) {
    return splice(NULL, 1, 0, 0, 0, bytes, size);
}

void *splice(void *items, size_t size, size_t count, size_t at, size_t removed,
             const void *new_items, size_t added) {
    char *result = take(count - removed + added, size);
    if (items) {
        memcpy(result, items, at * size);
        memcpy(result + (at + added) * size, (char *)items + (at + removed) * size,
               (count - at - removed) * size);
    }
    if (new_items)
        memcpy(result + at * size, new_items, added * size);
    free(items);
    return result;
}

const char *temporary_folder(void) {
    const char *named = getenv("TEMP"); /* as Windows has it */
    return named ? named : "/tmp";
}

const char *scratch_path(void) {
    static char path[PATH_BYTES];
    (void)snprintf(path, sizeof path, "%s/dynsa-play-%ld",
                   access("/dev/shm", W_OK) == 0 ? "/dev/shm" : temporary_folder(), (long)getpid());
    return path;
}
