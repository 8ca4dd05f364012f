/* A workspace and dynsa-grep on a whole source tree, beside ripgrep. */
#include "bench/bench.h"
#include "bench/searches.h"

#include <ctype.h>
#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { ROUNDS = 3, IDENTIFIERS = 1001, RACED_IDENTIFIERS = 5, LONGEST = 64 };

static struct path grep, cache, no_cache;
static struct corpus tree = {"linux-source-6.1", NULL, 0};

static double time_grep(const char *home, const char *const *options, const char *pattern,
                        uint64_t *digest) {
    const char *command[12] = {home ? grep.text : "rg", "-n"};
    size_t count = 2;
    for (; *options; options++)
        command[count++] = *options;
    if (strstr(pattern, "\\n"))
        command[count++] = "-U";
    command[count++] = "-e";
    command[count++] = pattern;
    command[count] = ".";
    CHECK(!home || setenv("XDG_CACHE_HOME", home, 1) == 0);
    return time_command(command, digest);
}

enum way { TRUSTING, CHECKING, UNINDEXED, RIPGREP, RIPGREP_PCRE, WAYS };

/* By turns. ripgrep's own engine has no backreferences. */
static void race_ways(const char *pattern, double *medians) {
    static const char *const OPTIONS[WAYS][2] = {
        {"--no-refresh"}, {0}, {0}, {"--engine=auto"}, {"-P"}};
    const char *const homes[WAYS] = {cache.text, cache.text, no_cache.text};
    double times[WAYS][ROUNDS];
    uint64_t digests[WAYS];
    for (size_t round = 0; round < ROUNDS; round++)
        for (size_t way = 0; way < WAYS; way++)
            times[way][round] = time_grep(homes[way], OPTIONS[way], pattern, &digests[way]);
    for (size_t way = 0; way < WAYS; way++)
        medians[way] = median(times[way], ROUNDS);
    CHECK(digests[TRUSTING] == digests[CHECKING] && digests[CHECKING] == digests[UNINDEXED]);
    if (digests[TRUSTING] != digests[RIPGREP] && digests[TRUSTING] != digests[RIPGREP_PCRE])
        (void)fprintf(stderr, "%s: ripgrep prints other lines\n", pattern);
}

static void bench_searches(void) {
    double logs[WAYS] = {0};
    for (size_t i = 0; i < SEARCH_COUNT; i++) {
        double times[WAYS];
        const struct corpus row = {SEARCHES[i], NULL, tree.length};
        race_ways(SEARCHES[i], times);
        report(row, "--no-refresh", times[TRUSTING], "rg -P", times[RIPGREP_PCRE]);
        report(row, "checking the tree", times[CHECKING], "rg -P", times[RIPGREP_PCRE]);
        report(row, "no index", times[UNINDEXED], "rg -P", times[RIPGREP_PCRE]);
        for (size_t way = 0; i < FIRST_GROUP && way < WAYS; way++)
            logs[way] += log(times[way]) / FIRST_GROUP;
    }
    CHECK(puts("# project") >= 0);
    report(tree, "first group, --no-refresh", exp(logs[TRUSTING]), "rg", exp(logs[RIPGREP]));
    report(tree, "first group, checking the tree", exp(logs[CHECKING]), "rg", exp(logs[RIPGREP]));
}

static bool is_in_identifier(char byte) {
    return isalnum((unsigned char)byte) || byte == '_';
}

/* The first one of 8 bytes or more after a random place of a random file. */
static void draw_identifier(const dynsa_workspace *workspace, const dynsa_file *files, size_t count,
                            uint64_t *state, char *out) {
    for (;;) {
        char bytes[1024] = "";
        CHECK(count > 0);
        const dynsa_file file = files[random_below(state, count)];
        const size_t from = random_below(state, file.length + 1);
        CHECK_OK(dynsa_workspace_read(workspace, file.name, from,
                                      min_size(file.length - from, sizeof bytes - 1), bytes));
        for (size_t at = 1, length = 0; bytes[at]; at += length + !length) {
            for (length = 0; is_in_identifier(bytes[at + length]);)
                length++;
            if (length >= 8 && length < LONGEST && bytes[at + length] &&
                !is_in_identifier(bytes[at - 1]) && !isdigit((unsigned char)bytes[at])) {
                (void)snprintf(out, LONGEST, "%.*s", (int)length, bytes + at);
                return;
            }
        }
    }
}

/* Gives the time of a scan by ripgrep. */
static double bench_identifiers(const char *saved) {
    enum { MOST_FILES = 1 << 20 };
    static double own[IDENTIFIERS];
    double scans[2][RACED_IDENTIFIERS];
    dynsa_workspace *workspace = NULL;
    dynsa_file *files = take(MOST_FILES, sizeof *files);
    size_t count = 0;
    uint64_t state = 1;
    CHECK_OK(dynsa_workspace_open(NULL, saved, &workspace));
    CHECK_OK(dynsa_workspace_files(workspace, NULL, files, MOST_FILES, &count));
    for (size_t i = 0; i < count; i++)
        tree.length += files[i].length;
    for (size_t i = 0; i < IDENTIFIERS; i++) {
        char name[LONGEST];
        dynsa_hit hits[100];
        dynsa_query *query = NULL;
        size_t found = 0;
        draw_identifier(workspace, files, count, &state, name);
        const double start = seconds();
        CHECK_OK(dynsa_query_new(NULL, name, strlen(name), 0, &query));
        CHECK_OK(dynsa_workspace_find(workspace, query, NULL, hits, COUNT_OF(hits), &found));
        dynsa_query_free(query);
        own[i] = seconds() - start;
        CHECK(found > 0);
        uint64_t digests[2];
        for (size_t peer = 0; i < RACED_IDENTIFIERS && peer < 2; peer++)
            scans[peer][i] = time_grep(peer ? NULL : no_cache.text, (const char *[]){NULL}, name,
                                       &digests[peer]);
        CHECK(i >= RACED_IDENTIFIERS || digests[0] == digests[1]);
    }
    const double scan = median(scans[1], RACED_IDENTIFIERS);
    report(tree, "the library: first 100 hits", median(own, IDENTIFIERS), "rg", scan);
    report(tree, "an identifier, no index", median(scans[0], RACED_IDENTIFIERS), "rg", scan);
    dynsa_workspace_free(workspace);
    free(files);
    return scan;
}

void bench_project(void) {
    struct path folder;
    CHECK(realpath(path_in(programs, "dynsa-grep").text, grep.text) &&
          realpath(corpora, folder.text));
    cache = path_in(folder.text, "cache");
    no_cache = path_in(folder.text, "no-cache");
    CHECK(chdir(path_in(folder.text, tree.name).text) == 0);
    uint64_t digest = 0;
    (void)time_grep(NULL, (const char *[]){NULL}, SEARCHES[0], &digest); /* into the page cache */
    CHECK(setenv("XDG_CACHE_HOME", cache.text, 1) == 0);
    glob_t saved;
    if (glob(path_in(cache.text, "dynsa/*.index").text, 0, NULL, &saved) == 0)
        CHECK(remove(saved.gl_pathv[0]) == 0);
    globfree(&saved);
    const double build = time_command((const char *[]){grep.text, "--index", NULL}, &digest);
    struct rusage usage;
    struct stat status;
    CHECK(getrusage(RUSAGE_CHILDREN, &usage) == 0 &&
          glob(path_in(cache.text, "dynsa/*.index").text, 0, NULL, &saved) == 0 &&
          stat(saved.gl_pathv[0], &status) == 0);
    const double scan = bench_identifiers(saved.gl_pathv[0]);
    report(tree, "--index", build, "rg", scan);
    report(tree, "--index, peak bytes", 1024 * (double)usage.ru_maxrss, "the files",
           (double)tree.length);
    report(tree, "bytes of the cache", (double)status.st_size, "the files", (double)tree.length);
    globfree(&saved);
    CHECK(puts("# grep") >= 0);
    bench_searches();
}
