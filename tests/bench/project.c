/* dynsa-grep on a whole source tree, beside ripgrep and csearch. */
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

enum { ROUNDS = 3, QUIET_ROUNDS = 11, IDENTIFIERS = 20, LONGEST = 64, MOST_RARE = 100 };

/* The cache folders: with an index, with a watcher, and with none. */
static struct path grep, cache, watched_cache, no_cache;
static struct corpus tree = {"linux-source-6.1", NULL, 0};

/* A way to search. The first of each list is ripgrep's, whose lines dynsa-grep must print. */
struct way {
    const char *name;
    const struct path *home; /* dynsa-grep's; null if the name is that of another program */
    const char *option;      /* or null */
};

enum { MOST_WAYS = 5 };

/* Ripgrep's own engine has no backreferences. */
#define RIPGREP \
    { "rg", NULL, "--engine=auto" }

static double time_way(struct way way, bool is_quiet, const char *pattern, uint64_t *digest) {
    const char *command[16] = {way.home ? grep.text : way.name, is_quiet ? "-q" : "-n"};
    size_t count = 2;
    if (strcmp(way.name, "csearch") == 0)
        return time_command((const char *[]){way.name, "-n", pattern, NULL}, digest);
    if (way.option)
        command[count++] = way.option;
    if (strstr(pattern, "\\n"))
        command[count++] = "-U";
    command[count++] = "-e";
    command[count++] = pattern;
    command[count] = ".";
    CHECK(!way.home || setenv("XDG_CACHE_HOME", way.home->text, 1) == 0);
    return time_command(command, digest);
}

/* By turns. A search that takes ripgrep seconds is timed once. */
static void race_ways(const struct way *ways, size_t count, bool is_quiet, const char *pattern,
                      double *medians) {
    double times[MOST_WAYS][QUIET_ROUNDS];
    uint64_t digests[MOST_WAYS];
    size_t rounds = 0;
    do {
        for (size_t way = 0; way < count; way++)
            times[way][rounds] = time_way(ways[way], is_quiet, pattern, &digests[way]);
    } while (++rounds < (is_quiet && times[0][0] < 0.1 ? QUIET_ROUNDS : ROUNDS) && times[0][0] < 3);
    for (size_t way = 0; way < count; way++) {
        medians[way] = median(times[way], rounds);
        if (ways[way].home && digests[way] != digests[0])
            (void)fprintf(stderr, "%s, %s: ripgrep prints other lines\n", pattern, ways[way].name);
    }
}

/* Some searches, each of which is run in some ways. */
struct workload {
    const char *name;
    const struct way *ways;
    size_t way_count;
    const char *const *patterns;
    size_t count;
    size_t averaged; /* how many of the first patterns count for the mean */
    double slowest;  /* with -q: the most that ripgrep takes for an early match; or else 0 */
};

static void report_way(const char *summary, const char *way, double own, double peer) {
    char name[128];
    (void)snprintf(name, sizeof name, "%s: %s", summary, way);
    report(tree, name, own, "rg", peer);
}

/* Reports each search, their geometric means, and the worst. It gives ripgrep's mean. */
static double bench_workload(struct workload load) {
    double logs[MOST_WAYS] = {0};
    double worst[MOST_WAYS][2] = {{0}};
    char name[64];
    CHECK(puts("# grep") >= 0);
    for (size_t i = 0; i < load.count; i++) {
        double times[MOST_WAYS];
        race_ways(load.ways, load.way_count, load.slowest > 0, load.patterns[i], times);
        for (size_t way = 0; way < load.way_count; way++) {
            const bool counts = load.slowest <= 0 || times[0] <= load.slowest;
            logs[way] += i < load.averaged ? log(times[way]) / (double)load.averaged : 0;
            if (counts && times[way] * worst[way][1] >= worst[way][0] * times[0])
                memcpy(worst[way], (double[]){times[way], times[0]}, sizeof worst[way]);
            if (way)
                report((struct corpus){load.patterns[i], NULL, tree.length}, load.ways[way].name,
                       times[way], "rg", times[0]);
        }
    }
    CHECK(puts("# project") >= 0);
    (void)snprintf(name, sizeof name, "%s, the worst", load.name);
    for (size_t way = 1; way < load.way_count; way++) {
        report_way(load.name, load.ways[way].name, exp(logs[way]), exp(logs[0]));
        report_way(name, load.ways[way].name, worst[way][0], worst[way][1]);
    }
    return exp(logs[0]);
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

static void bench_listing(void) {
    enum { LISTINGS = 11 };
    CHECK(setenv("XDG_CACHE_HOME", watched_cache.text, 1) == 0);
    const struct race race = race_commands((const char *[]){grep.text, "--files", NULL},
                                           (const char *[]){"rg", "--files", NULL}, LISTINGS);
    CHECK(race.agree);
    report(tree, "watched --files", race.own, "rg", race.peer);
}

/* A folder in the lock's place keeps the index from being refreshed, so each search is the first
 * after the change. */
static void bench_after_checkout(void) {
    static const struct way WAYS[] = {RIPGREP, {"no watcher", &cache, NULL}};
    char name[sizeof cache.text + sizeof ".lock"];
    (void)time_shell(&no_cache, "\"$0\" --files | awk 'NR % 2' | xargs -d '\\n' touch");
    (void)snprintf(name, sizeof name, "%s.lock", index_in(&cache).text);
    CHECK(mkdir(name, S_IRWXU) == 0);
    (void)bench_workload((struct workload){"half changed", WAYS, COUNT_OF(WAYS), SEARCHES,
                                           FIRST_GROUP, FIRST_GROUP, 0});
    CHECK(rmdir(name) == 0);
    (void)time_shell(&cache, "\"$0\" --remove-index");
}

static bool is_in_identifier(char byte) {
    return isalnum((unsigned char)byte) || byte == '_';
}

/* The first one of 8 bytes or more after a random place of a file. False if there is none near. */
static bool draw_identifier(dynsa_file file, uint64_t *state, char *out) {
    char bytes[1024] = "";
    struct path path = path_in(".", file.name);
    for (char *slash = path.text; (slash = strchr(slash, '\x01'));) /* as it is in a key */
        *slash = '/';
    FILE *stream = fopen(path.text, "rb");
    CHECK(stream && fseek(stream, (long)random_below(state, file.length + 1), SEEK_SET) == 0);
    const size_t size = fread(bytes, 1, sizeof bytes - 1, stream);
    CHECK(fclose(stream) == 0);
    for (size_t at = 1, length = 0; at < size; at += length + !length) {
        for (length = 0; is_in_identifier(bytes[at + length]);)
            length++;
        if (length >= 8 && length < LONGEST && bytes[at + length] &&
            !is_in_identifier(bytes[at - 1]) && !isdigit((unsigned char)bytes[at]))
            return snprintf(out, LONGEST, "%.*s", (int)length, bytes + at) > 0;
    }
    return false;
}

static bool is_rare(const char *identifier) {
    char line[2 * LONGEST];
    uint64_t digests[2];
    (void)snprintf(line, sizeof line, "\"$0\" %s . | sed -n %dp", identifier, MOST_RARE + 1);
    CHECK(setenv("XDG_CACHE_HOME", cache.text, 1) == 0);
    (void)time_command((const char *[]){"sh", "-c", line, grep.text, NULL}, &digests[0]);
    (void)time_command((const char *[]){"true", NULL}, &digests[1]);
    return digests[0] == digests[1];
}

/* It also sets the length of the tree. */
static void draw_identifiers(char names[IDENTIFIERS][LONGEST]) {
    enum { MOST_FILES = 1 << 20 };
    dynsa_file_index *index = NULL;
    dynsa_file *files = take(MOST_FILES, sizeof *files);
    size_t count = 0;
    uint64_t state = 1;
    CHECK_OK(dynsa_file_index_open(NULL, index_in(&cache).text, &index));
    CHECK_OK(dynsa_file_index_files(index, NULL, files, MOST_FILES, &count));
    CHECK(count > 0);
    for (size_t i = 0; i < count; i++)
        tree.length += files[i].length;
    for (size_t i = 0; i < IDENTIFIERS;)
        i += draw_identifier(files[random_below(&state, count)], &state, names[i]) &&
             is_rare(names[i]);
    dynsa_file_index_free(index);
    free(files);
}

/* Gives the time of a scan by ripgrep. */
static double bench_searches(void) {
    static const struct way WAYS[MOST_WAYS] = {RIPGREP,
                                               {"watched", &watched_cache, NULL},
                                               {"no watcher", &cache, NULL},
                                               {"no index", &no_cache, NULL},
                                               {"csearch", NULL, NULL}};
    enum { INDEXED_WAYS = 3 };
    char names[IDENTIFIERS][LONGEST];
    const char *identifiers[IDENTIFIERS];
    draw_identifiers(names);
    for (size_t i = 0; i < IDENTIFIERS; i++)
        identifiers[i] = names[i];
    const pid_t watcher = start_watcher();
    const double scan = bench_workload((struct workload){"identifiers", WAYS, MOST_WAYS,
                                                         identifiers, IDENTIFIERS, IDENTIFIERS, 0});
    (void)bench_workload(
        (struct workload){"searches", WAYS, INDEXED_WAYS, SEARCHES, SEARCH_COUNT, FIRST_GROUP, 0});
    (void)bench_workload((struct workload){"-q", WAYS, INDEXED_WAYS, SEARCHES, SEARCH_COUNT,
                                           FIRST_GROUP, scan / 10});
    bench_listing();
    CHECK(kill(watcher, SIGTERM) == 0 && waitpid(watcher, NULL, 0) == watcher);
    return scan;
}

static double size_on_disk(struct path path) {
    struct stat status;
    CHECK(stat(path.text, &status) == 0);
    return (double)status.st_size;
}

void bench_project(void) {
    struct path folder;
    struct rusage usage;
    CHECK(realpath(path_in(programs, "dynsa-grep").text, grep.text) &&
          realpath(corpora, folder.text));
    cache = path_in(folder.text, "cache");
    watched_cache = path_in(folder.text, "watched-cache");
    no_cache = path_in(folder.text, "no-cache");
    const struct path trigrams = path_in(folder.text, "csearchindex");
    CHECK(chdir(path_in(folder.text, tree.name).text) == 0 &&
          setenv("CSEARCHINDEX", trigrams.text, 1) == 0);
    (void)time_shell(&no_cache, "\"$0\" -c x . >/dev/null"); /* into the page cache */
    (void)remove(index_in(&watched_cache).text);
    double builds[ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++) {
        (void)time_shell(&cache, "rm -rf \"$XDG_CACHE_HOME\"");
        builds[round] = time_shell(&cache, "exec \"$0\" --index");
    }
    const double build = median(builds, ROUNDS);
    CHECK(getrusage(RUSAGE_CHILDREN, &usage) == 0);
    const double size = size_on_disk(index_in(&cache));
    const double trigram_build = time_shell(&no_cache, "exec cindex -reset . 2>/dev/null");
    const double scan = bench_searches();
    report(tree, "--index", build, "rg", scan);
    report(tree, "--index", build, "csearch", trigram_build);
    report(tree, "--index, peak bytes", 1024 * (double)usage.ru_maxrss, "the files",
           (double)tree.length);
    report(tree, "bytes of the index", size, "the files", (double)tree.length);
    report(tree, "bytes of the index", size, "csearch", size_on_disk(trigrams));
    bench_after_checkout();
}
