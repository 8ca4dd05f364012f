#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): memmem */
#include "bench/bench.h"

#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

size_t stride = 1;

void run_apart(void (*part)(struct corpus), struct corpus corpus) {
    const pid_t child = fork();
    if (!child) {
        part(corpus);
        _exit(0);
    }
    int status = 0;
    CHECK(child > 0 && waitpid(child, &status, 0) == child);
    if (status)
        exit(1);
}

static double read_field(const char *path, const char *field) {
    FILE *file = fopen(path, "r");
    char line[256] = "";
    while (file && fgets(line, sizeof line, file) && !strstr(line, field)) {
    }
    CHECK(strstr(line, field) && fclose(file) == 0);
    return strtod(line + strlen(field), NULL);
}

double resident_bytes(const char *field) {
    return 1024 * read_field("/proc/self/status", field);
}

double written_bytes(void) {
    return read_field("/proc/self/io", "wchar:");
}

double seconds(void) {
    struct timespec now;
    CHECK(clock_gettime(CLOCK_MONOTONIC, &now) == 0);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double mean(const double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum / (double)count;
}

static int compare_doubles(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, compare_doubles);
    return values[count / 2];
}

void report(struct corpus corpus, const char *measure, double own, const char *peer, double peers) {
    printf("%-21s | %9zu | %zu | %-36s | %9.3g | %-16s | %9.3g | %9.2fx %s\n", corpus.name,
           corpus.length, stride, measure, own, peer, peers,
           own < peers ? peers / own : own / peers, own < peers ? "less" : "more");
    CHECK(fflush(stdout) == 0);
}

struct corpus read_corpus(const char *folder, const char *name) {
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        exit(2);
    }
    CHECK(fseek(file, 0, SEEK_END) == 0);
    const size_t length = (size_t)ftell(file);
    uint8_t *bytes = take(length, 1);
    rewind(file);
    CHECK(fread(bytes, 1, length, file) == length && fclose(file) == 0);
    return (struct corpus){name, bytes, length};
}

struct pattern draw_pattern(struct corpus corpus, size_t index) {
    uint64_t state = index;
    const size_t length = 4 + random_below(&state, 29);
    return (struct pattern){corpus.bytes + random_below(&state, corpus.length - length), length};
}

dynsa_text *borrow_text(struct corpus corpus) {
    dynsa_text *text = NULL;
    CHECK_OK(dynsa_text_new(&(dynsa_options){.flags = DYNSA_BORROW}, corpus.bytes, corpus.length,
                            &text));
    return text;
}

dynsa_text *copy_text(struct corpus corpus) {
    dynsa_options options = DYNSA_OPTIONS_INIT;
    dynsa_text *text = NULL;
    options.index_stride = stride;
    CHECK_OK(dynsa_text_new(&options, corpus.bytes, corpus.length, &text));
    return text;
}

size_t list_matches(const dynsa_text *text, struct pattern pattern, unsigned flags,
                    dynsa_match *out, size_t capacity) {
    dynsa_query *query = NULL;
    size_t count = 0;
    CHECK(dynsa_query_new(NULL, pattern.bytes, pattern.length, flags, &query) == DYNSA_OK);
    CHECK((out ? dynsa_text_find(text, query, 0, DYNSA_END, out, capacity, &count)
               : dynsa_text_count(text, query, 0, DYNSA_END, &count)) == DYNSA_OK);
    dynsa_query_free(query);
    return count;
}

size_t count_matches(const dynsa_text *text, struct pattern pattern, unsigned flags) {
    return list_matches(text, pattern, flags, NULL, 0);
}

size_t memmem_loop(struct corpus corpus, struct pattern pattern, unsigned flags, dynsa_match *out) {
    const uint8_t *end = corpus.bytes + corpus.length;
    size_t count = 0;
    for (const uint8_t *at = corpus.bytes;
         (at = memmem(at, (size_t)(end - at), pattern.bytes, pattern.length)); count++) {
        if (out)
            out[count] = (dynsa_match){(size_t)(at - corpus.bytes), pattern.length};
        at += flags & DYNSA_OVERLAPPING ? 1 : pattern.length;
    }
    return count;
}

double scan_time(struct corpus corpus) {
    enum { PATTERNS = 100 };
    const double start = seconds();
    for (size_t i = 0; i < PATTERNS; i++)
        CHECK(memmem_loop(corpus, draw_pattern(corpus, i), 0, NULL) > 0);
    return (seconds() - start) / PATTERNS;
}

double pass_time(struct corpus corpus) {
    enum { HUGE_PAGE = 2 << 20 };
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
