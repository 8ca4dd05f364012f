#include "bench/bench.h"

#include <libgen.h>
#include <stdio.h>

static const char *const CORPORA[] = {"source.txt",  "english.txt", "world.txt",
                                      "minified.js", "lines.json",  "base64.txt"};
enum { INDEX_CORPORA = 3 }; /* the others are for long tries alone */

static const char USAGE[] =
    "usage: bench CORPORA [PART [CORPUS [BYTES]]]\n"
    "parts: index sparse letters typos shapes habits regex tries saving history "
    "positions counts sets project\n";

static void run(void (*part)(struct corpus), const char *folder, const char *name, size_t length) {
    static struct corpus known[COUNT_OF(CORPORA)];
    size_t i = 0;
    while (CORPORA[i] != name)
        i++;
    if (!known[i].bytes)
        known[i] = read_corpus(folder, name);
    run_apart(part, (struct corpus){name, known[i].bytes, min_size(known[i].length, length)});
}

/* The start of source.txt stands for smaller texts. */
static void run_index(const char *folder, const char *name, const char *length) {
    for (size_t size = MEGABYTE / 100; !name && size <= (size_t)10 * MEGABYTE; size *= 10)
        run(bench_index, folder, CORPORA[0], size);
    for (size_t i = 0; i < INDEX_CORPORA; i++)
        if (!name || strcmp(name, CORPORA[i]) == 0)
            run(bench_index, folder, CORPORA[i], length ? strtoul(length, NULL, 10) : SIZE_MAX);
}

static void run_on_each(void (*part)(struct corpus), const char *folder, const char *name) {
    for (size_t i = 0; i < INDEX_CORPORA; i++)
        if (!name || strcmp(name, CORPORA[i]) == 0)
            run(part, folder, CORPORA[i], SIZE_MAX);
}

/* Prints a heading if the part is to run. report.py finds rows by it. */
static bool begins(const char *asked, const char *part, const char *table) {
    if (asked && strcmp(asked, part) != 0)
        return false;
    CHECK(printf("# %s\n", table) > 0 && fflush(stdout) == 0);
    return true;
}

int main(int count, char **arguments) {
    const char *part = count > 2 ? arguments[2] : NULL;
    if (count < 2 || (part && !strstr(strchr(USAGE, '\n'), part))) {
        (void)fputs(USAGE, stderr);
        return 2;
    }
    const char *folder = arguments[1];
    corpora = folder;
    programs = dirname(arguments[0]);
    if (begins(part, "index", "index"))
        run_index(folder, count > 3 ? arguments[3] : NULL, count > 4 ? arguments[4] : NULL);
    if (begins(part, "sparse", "sparse")) {
        run(bench_sparse, folder, CORPORA[0], SIZE_MAX);
        run(bench_sparse, folder, CORPORA[2], SIZE_MAX);
    }
    if (begins(part, "letters", "letters"))
        run_on_each(bench_letters, folder, count > 3 ? arguments[3] : NULL);
    if (begins(part, "typos", "typos"))
        run_on_each(bench_typos, folder, count > 3 ? arguments[3] : NULL);
    if (begins(part, "shapes", "shapes"))
        run(bench_shapes, folder, CORPORA[0], SIZE_MAX);
    if (begins(part, "habits", "habits"))
        run(bench_habits, folder, CORPORA[0], SIZE_MAX);
    if (begins(part, "regex", "regex"))
        run(bench_regex, folder, CORPORA[0], SIZE_MAX);
    if (begins(part, "tries", "tries"))
        for (size_t i = 0; i < COUNT_OF(CORPORA); i++)
            if ((!i || i >= INDEX_CORPORA) && (count < 4 || strcmp(arguments[3], CORPORA[i]) == 0))
                run(bench_long_tries, folder, CORPORA[i], SIZE_MAX);
    if (begins(part, "saving", "saving"))
        run(bench_saving, folder, CORPORA[0], SIZE_MAX);
    if (begins(part, "history", "history")) {
        run(bench_deletions, folder, CORPORA[0], SIZE_MAX);
        run(bench_small_steps, folder, CORPORA[0], (size_t)10 * MEGABYTE);
    }
    if (begins(part, "positions", "positions")) {
        run(bench_positions, folder, CORPORA[0], SIZE_MAX);
        run(bench_positions, folder, CORPORA[2], SIZE_MAX);
    }
    if (part && begins(part, "counts", "counts"))
        run(bench_counts, folder, CORPORA[0], (size_t)10 * MEGABYTE);
    if (begins(part, "sets", "sets")) {
        run(bench_sets, folder, CORPORA[0], SIZE_MAX);
        bench_alphabets();
    }
    if (part && begins(part, "project", "project"))
        bench_project();
    return 0;
}
