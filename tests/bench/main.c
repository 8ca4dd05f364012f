#include "bench/bench.h"

#include <stdio.h>

static const char *const CORPORA[] = {"source.txt", "english.txt", "world.txt"};

static const char USAGE[] = "usage: bench CORPORA [PART [CORPUS [BYTES]]]\n"
                            "parts: index sparse shapes deletions sets alphabets traces\n";

static void run(void (*part)(struct corpus), const char *folder, const char *name, size_t length) {
    static struct corpus corpora[COUNT_OF(CORPORA)];
    size_t i = 0;
    while (CORPORA[i] != name)
        i++;
    if (!corpora[i].bytes)
        corpora[i] = read_corpus(folder, name);
    run_apart(part, (struct corpus){name, corpora[i].bytes, min_size(corpora[i].length, length)});
}

static void run_index(const char *folder, const char *name, const char *length) {
    const size_t lengths[] = {MEGABYTE / 100, MEGABYTE / 10, MEGABYTE, (size_t)10 * MEGABYTE,
                              SIZE_MAX};
    for (size_t i = 0; i < COUNT_OF(CORPORA); i++) {
        if (name && strcmp(name, CORPORA[i]) != 0)
            continue;
        for (size_t j = 0; j < (length ? 1 : COUNT_OF(lengths)); j++)
            run(bench_index, folder, CORPORA[i], length ? strtoul(length, NULL, 10) : lengths[j]);
    }
}

static bool wanted(const char *asked, const char *part) {
    return !asked || strcmp(asked, part) == 0;
}

int main(int count, char **arguments) {
    const char *part = count > 2 ? arguments[2] : NULL;
    if (count < 2 || (part && !strstr(strchr(USAGE, '\n'), part))) {
        (void)fputs(USAGE, stderr);
        return 2;
    }
    const char *folder = arguments[1];
    const char *traces = getenv("TRACES");
    if (wanted(part, "index"))
        run_index(folder, count > 3 ? arguments[3] : NULL, count > 4 ? arguments[4] : NULL);
    for (size_t i = 0; wanted(part, "sparse") && i < COUNT_OF(CORPORA); i++)
        if (wanted(count > 3 ? arguments[3] : NULL, CORPORA[i]))
            run(bench_sparse, folder, CORPORA[i], SIZE_MAX);
    if (wanted(part, "shapes"))
        run(bench_shapes, folder, CORPORA[0], SIZE_MAX);
    if (wanted(part, "deletions"))
        run(bench_deletions, folder, CORPORA[0], SIZE_MAX);
    if (wanted(part, "sets"))
        run(bench_sets, folder, CORPORA[0], SIZE_MAX);
    if (wanted(part, "alphabets"))
        bench_alphabets();
    if (wanted(part, "traces") && traces && *traces)
        bench_traces(traces);
    else if (wanted(part, "traces"))
        (void)fputs("traces: skipped, since TRACES names no folder\n", stderr);
    return 0;
}
