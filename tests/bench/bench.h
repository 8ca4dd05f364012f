/* The benchmark. It uses the public API alone, and gives each figure beside a peer's from the same
 * run. README.md in this folder describes the method. */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

#include "model/play.h"

enum { MEGABYTE = 1000000 };

struct corpus {
    const char *name;
    const uint8_t *bytes;
    size_t length;
};

struct pattern {
    const uint8_t *bytes;
    size_t length;
};

/* The parts. */
void bench_index(struct corpus corpus);
void bench_sparse(struct corpus corpus);
void bench_shapes(struct corpus corpus);
void bench_habits(struct corpus corpus);
void bench_regex(struct corpus corpus);
void bench_long_tries(struct corpus corpus);
void bench_saving(struct corpus corpus);
void bench_positions(struct corpus corpus);
void bench_counts(struct corpus corpus);
void bench_letters(struct corpus corpus);
void bench_typos(struct corpus corpus);
void bench_project(void);
void bench_deletions(struct corpus corpus);
void bench_small_steps(struct corpus corpus);
void bench_sets(struct corpus corpus);
void bench_alphabets(void);

/* The stride of the part that is running. */
extern size_t stride;

/* These take a text that is indexed at that stride. The last one edits it. */
void bench_finding(struct corpus corpus, const dynsa_text *text, const int32_t *order);
void bench_flags(struct corpus corpus, const dynsa_text *text);
void bench_editing(struct corpus corpus, dynsa_text *text);

/* Runs a part in a process of its own, so that it inherits no freed memory and no peak. */
void run_apart(void (*part)(struct corpus), struct corpus corpus);

/* commands.c */
extern const char *programs, *corpora; /* folders */

struct path {
    char text[4096];
};
struct path path_in(const char *folder, const char *name);

/* The digest is of the lines of its output, in any order. */
double time_command(const char *const *command, uint64_t *digest);

/* Runs two commands by turns, and gives their medians. */
enum { MOST_ROUNDS = 15 };
struct race {
    double own, peer;
    bool agree;
};
struct race race_commands(const char *const *own, const char *const *peer, size_t rounds);

/* "VmRSS:" for now, "VmHWM:" for the peak, or "RssAnon:" for what no file backs. */
double resident_bytes(const char *field);
double written_bytes(void);

double seconds(void);
double mean(const double *values, size_t count);
double median(double *values, size_t count);

/* One row of the output, in seconds unless the measure names another unit. */
void report(struct corpus corpus, const char *measure, double own, const char *peer, double peers);

/* A NUL follows the bytes. They last as long as the process. */
struct corpus read_corpus(const char *folder, const char *name);

/* Pattern number `index`: 4 to 32 bytes from a random place. */
struct pattern draw_pattern(struct corpus corpus, size_t index);

/* A text that reads the corpus in place, and so is scanned until it is indexed. */
dynsa_text *borrow_text(struct corpus corpus);

/* A copy of the corpus at the stride, not indexed yet. */
dynsa_text *copy_text(struct corpus corpus);

/* The same, indexed in so much time. */
dynsa_text *build_text(struct corpus corpus, double *time);

/* These include the making of the query. */
size_t count_matches(const dynsa_text *text, struct pattern pattern, unsigned flags);
size_t list_matches(const dynsa_text *text, struct pattern pattern, unsigned flags,
                    dynsa_match *out, size_t capacity);

/* A memmem loop, which writes its matches if `out` is not null. */
size_t memmem_loop(struct corpus corpus, struct pattern pattern, unsigned flags, dynsa_match *out);

/* Reports the mean count in an edited text against that in a fresh one. */
void compare_counts(struct corpus corpus, const char *measure, const dynsa_text *text,
                    const dynsa_text *fresh);

/* "A pass": one memchr over the text, in huge pages, for a byte that it lacks. */
double pass_time(struct corpus corpus);

/* "A scan": the mean time of that loop over drawn patterns. */
double scan_time(struct corpus corpus);

#endif
