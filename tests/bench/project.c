/* A workspace and dynsa-grep on a whole source tree, beside ripgrep. */
#include "bench/bench.h"
#include "bench/searches.h"

#include <ctype.h>
#include <glob.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROUNDS = 3, IDENTIFIERS = 1001, RACED_IDENTIFIERS = 5, LONGEST = 64 };

/* The cache folders: with an index, with one built in little memory, with a watcher, and with none.
 */
static struct path grep, cache, small_cache, watched_cache, no_cache;
static struct corpus tree = {"linux-source-6.1", NULL, 0};

static double time_grep(const char *home, const char *const *options, const char *pattern,
                        uint64_t *digest) {
    const char *command[16] = {home ? grep.text : "rg", "-n"};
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

/* A way to search. With a null `home`, it is ripgrep's. Its own engine has no backreferences. */
struct way {
    const char *name;
    const struct path *home;
    const char *options[5];
    size_t peer; /* the way that it is compared with, and whose lines it must print */
};

enum { RIPGREP, RIPGREP_HIDDEN, TRUSTING, MOST_WAYS = 9 };

static const struct way WAYS[MOST_WAYS] = {
    {"rg", NULL, {"--engine=auto"}, RIPGREP},
    {"rg --hidden", NULL, {"--engine=auto", "--hidden", "-g", "!.git"}, RIPGREP_HIDDEN},
    {"--no-refresh", &cache, {"--no-refresh"}, RIPGREP},
    {"checking the tree", &cache, {0}, RIPGREP},
    {"no index", &no_cache, {0}, RIPGREP},
    {"watched", &watched_cache, {0}, RIPGREP},
    {"watched, --hidden", &watched_cache, {"--hidden", "-g", "!.git"}, RIPGREP_HIDDEN},
    {"watched, beside --no-refresh", &watched_cache, {0}, TRUSTING},
    {"built in little memory", &small_cache, {"--no-refresh"}, TRUSTING}};

/* By turns. */
static void race_ways(const struct way *ways, size_t count, const char *pattern, double *medians) {
    double times[MOST_WAYS][ROUNDS];
    uint64_t digests[MOST_WAYS];
    for (size_t round = 0; round < ROUNDS; round++)
        for (size_t way = 0; way < count; way++)
            times[way][round] = time_grep(ways[way].home ? ways[way].home->text : NULL,
                                          ways[way].options, pattern, &digests[way]);
    for (size_t way = 0; way < count; way++) {
        medians[way] = median(times[way], ROUNDS);
        if (digests[way] != digests[ways[way].peer])
            (void)fprintf(stderr, "%s, %s: %s prints other lines\n", pattern, ways[way].name,
                          ways[ways[way].peer].name);
    }
}

/* Reports each search of the first group, and then their geometric means. */
static void bench_ways(const struct way *ways, size_t count) {
    double logs[MOST_WAYS] = {0};
    CHECK(puts("# grep") >= 0);
    for (size_t i = 0; i < FIRST_GROUP; i++) {
        double times[MOST_WAYS];
        race_ways(ways, count, SEARCHES[i], times);
        for (size_t way = 0; way < count; way++) {
            logs[way] += log(times[way]) / FIRST_GROUP;
            if (ways[way].home)
                report((struct corpus){SEARCHES[i], NULL, tree.length}, ways[way].name, times[way],
                       ways[ways[way].peer].name, times[ways[way].peer]);
        }
    }
    CHECK(puts("# project") >= 0);
    for (size_t way = 0; way < count; way++)
        if (ways[way].home)
            report(tree, ways[way].name, exp(logs[way]), ways[ways[way].peer].name,
                   exp(logs[ways[way].peer]));
}

static struct path index_in(const struct path *home) {
    glob_t found;
    struct path path = {""};
    if (glob(path_in(home->text, "dynsa/*.index").text, 0, NULL, &found) == 0)
        (void)snprintf(path.text, sizeof path.text, "%s", found.gl_pathv[0]);
    globfree(&found);
    return path;
}

/* Runs a line of the shell, in which $0 is dynsa-grep, with a cache folder. */
static double time_shell(const struct path *home, const char *line) {
    uint64_t digest = 0;
    CHECK(setenv("XDG_CACHE_HOME", home->text, 1) == 0);
    return time_command((const char *[]){"sh", "-c", line, grep.text, NULL}, &digest);
}

/* The watcher has a second name of the same index. This returns once it has listed the tree. */
static pid_t start_watcher(void) {
    char line[3 * sizeof cache.text];
    int ends[2];
    (void)snprintf(line, sizeof line,
                   "mkdir -p \"$XDG_CACHE_HOME/dynsa\"; ln -f '%s' \"$XDG_CACHE_HOME/dynsa\"",
                   index_in(&cache).text);
    (void)time_shell(&watched_cache, line);
    CHECK(pipe(ends) == 0);
    const pid_t watcher = fork();
    if (watcher == 0 && dup2(ends[1], STDERR_FILENO) >= 0)
        (void)execl(grep.text, grep.text, "--watch", (char *)NULL);
    CHECK(watcher > 0 && close(ends[1]) == 0 && read(ends[0], line, sizeof line) > 0);
    return watcher;
}

static void bench_with_watcher(void) {
    enum { LISTINGS = 11 };
    const pid_t watcher = start_watcher();
    bench_ways(WAYS, MOST_WAYS);
    CHECK(setenv("XDG_CACHE_HOME", watched_cache.text, 1) == 0);
    const struct race race = race_commands((const char *[]){grep.text, "--files", NULL},
                                           (const char *[]){"rg", "--files", NULL}, LISTINGS);
    CHECK(race.agree);
    report(tree, "watched --files", race.own, "rg", race.peer);
    CHECK(kill(watcher, SIGTERM) == 0 && waitpid(watcher, NULL, 0) == watcher);
}

/* A folder in the lock's place keeps the index from being refreshed, so each search is the first
 * after the change. Then the searches run beside the refresh that the first of them starts. */
static void bench_after_checkout(void) {
    static const struct way FIRST[] = {{"rg", NULL, {"--engine=auto"}, 0},
                                       {"half changed", &cache, {0}, 0},
                                       {"rg -q", NULL, {"--engine=auto", "-q"}, 2},
                                       {"half changed, -q", &cache, {"-q"}, 2}};
    static const struct way LATER[] = {{"rg", NULL, {"--engine=auto"}, 0},
                                       {"half changed, while refreshing", &cache, {0}, 0}};
    char name[sizeof cache.text + sizeof ".lock"];
    (void)time_shell(&no_cache, "\"$0\" --files | awk 'NR % 2' | xargs -d '\\n' touch");
    (void)snprintf(name, sizeof name, "%s.lock", index_in(&cache).text);
    CHECK(mkdir(name, S_IRWXU) == 0);
    bench_ways(FIRST, COUNT_OF(FIRST));
    CHECK(rmdir(name) == 0);
    bench_ways(LATER, COUNT_OF(LATER));
    (void)time_shell(&cache, "\"$0\" --remove-index");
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
    small_cache = path_in(folder.text, "small-cache");
    watched_cache = path_in(folder.text, "watched-cache");
    no_cache = path_in(folder.text, "no-cache");
    CHECK(chdir(path_in(folder.text, tree.name).text) == 0);
    uint64_t digest = 0;
    (void)time_grep(NULL, (const char *[]){NULL}, SEARCHES[0], &digest); /* into the page cache */
    (void)remove(index_in(&cache).text);
    (void)remove(index_in(&small_cache).text);
    (void)remove(index_in(&watched_cache).text);
    const double small_build = time_shell(&small_cache, "ulimit -d 1000000; exec \"$0\" --index");
    const double build = time_shell(&cache, "exec \"$0\" --index");
    struct rusage usage;
    struct stat status;
    CHECK(getrusage(RUSAGE_CHILDREN, &usage) == 0 && stat(index_in(&cache).text, &status) == 0 &&
          *index_in(&small_cache).text);
    const double scan = bench_identifiers(index_in(&cache).text);
    report(tree, "--index", build, "rg", scan);
    report(tree, "--index in 1 GB", small_build, "--index", build);
    report(tree, "--index, peak bytes", 1024 * (double)usage.ru_maxrss, "the files",
           (double)tree.length);
    report(tree, "bytes of the cache", (double)status.st_size, "the files", (double)tree.length);
    bench_with_watcher();
    bench_after_checkout();
}
