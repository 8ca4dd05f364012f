/* dynsa-grep against ripgrep 15, which RIPGREP names, on random patterns and random flags. CASES
 * sets how many there are of each. */
#include "grep/comparing.h"
#include "grep/grammar.h"

#include <sys/wait.h>
#include <unistd.h>

enum { MOST_ARGUMENTS = 40, MOST_SHOWN = 12 };

/* Arguments that a tab separates. */
struct command {
    struct phrase words;
};

static void add_argument(struct command *command, const char *argument) {
    phrase_add(&command->words, "\t");
    phrase_add(&command->words, argument);
}

static void add_any_argument(struct command *command, const char *choices, uint64_t *state) {
    phrase_add(&command->words, "\t");
    phrase_add_any(&command->words, choices, state);
}

/* With no PATH, so that there is no other rg to hand over to. */
static pid_t start(const char *program, const char *name, struct command command,
                   const char *result) {
    char *arguments[MOST_ARGUMENTS] = {0};
    char home[256];
    char *environment[] = {home, NULL};
    size_t count = 1;
    const pid_t child = fork();
    if (child != 0)
        return child;
    (void)snprintf(home, sizeof home, "HOME=%s", getenv("HOME"));
    arguments[0] = strdup(name);
    for (char *at = command.words.text; (at = strchr(at, '\t')) && count + 1 < MOST_ARGUMENTS;) {
        *at++ = '\0';
        arguments[count++] = at;
    }
    if (program && freopen(result, "w", stdout) && freopen("/dev/null", "w", stderr) &&
        freopen("/dev/null", "r", stdin))
        (void)execve(program, arguments, environment);
    _exit(127);
}

/* Takes out each number that follows a key of JSON for a time, or comes before "seconds". */
static void drop_times(struct bytes *bytes) {
    static const char *const KEYS[] = {"\"secs\":", "\"nanos\":", "\"human\":\""};
    const char *text = (const char *)bytes->data;
    size_t kept = 0;
    for (size_t at = 0; at < bytes->length;) {
        const size_t digits = strspn(text + at, "0123456789.");
        bool is_time = digits && strncmp(text + at + digits, " seconds", strlen(" seconds")) == 0;
        for (size_t i = 0; digits && i < COUNT_OF(KEYS); i++)
            is_time |= kept >= strlen(KEYS[i]) &&
                       memcmp(text + kept - strlen(KEYS[i]), KEYS[i], strlen(KEYS[i])) == 0;
        if (is_time)
            at += digits;
        else
            bytes->data[kept++] = bytes->data[at++];
    }
    bytes->length = kept;
}

static int exit_status(pid_t child) {
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

/* Gives ripgrep's exit status. A command that it refuses, or panics on, is not compared. */
static int compare_command(struct command command, const char *name) {
    char program[1024];
    (void)snprintf(program, sizeof program, "%s/dynsa-grep", getenv("BUILT"));
    const pid_t own = start(program, name, command, "../ours");
    const int expected = exit_status(start(getenv("RIPGREP"), "rg", command, "../theirs"));
    const int status = exit_status(own);
    struct bytes results[] = {read_file("../ours"), read_file("../theirs")};
    drop_times(&results[0]);
    drop_times(&results[1]);
    const bool is_same = status == expected && results[0].length == results[1].length &&
                         memcmp(results[0].data, results[1].data, results[0].length) == 0;
    assert_in_range(status, 0, 2);
    if (!is_same && expected <= 1 && ++differences <= MOST_SHOWN) {
        write_file("../ours", results[0].data, results[0].length);
        write_file("../theirs", results[1].data, results[1].length);
        (void)run("diff -a ../theirs ../ours | head -n 6 | cut -c -400 | cat -v");
        print_error("%s\nstatus %d, not %d\n%s\n", command.words.text, status, expected, output);
    }
    free(results[0].data);
    free(results[1].data);
    return expected;
}

static size_t case_count(size_t usual) {
    const char *count = getenv("CASES");
    return count && *count ? strtoul(count, NULL, 10) : usual;
}

/* Every other set of texts is indexed. */
static void renew_texts(bool indexes, uint64_t *state) {
    for (size_t broken = 0; broken < 2; broken++) {
        struct phrase text = {0};
        grammar_add_text(&text, broken, state);
        write_file(broken ? "broken" : "sound", text.text, text.length);
    }
    if (indexes)
        index_until_trusted();
    else
        (void)run(GREP "--remove-index");
}

TEST(a_pattern_means_what_it_means_to_ripgrep) {
    enum { CASES_PER_TEXT = 100 };
    uint64_t state = suite_seed();
    size_t matching = 0;
    if (!getenv("RIPGREP"))
        skip();
    differences = 0;
    assert_succeeds("mkdir tree");
    assert_int_equal(chdir("tree"), 0);
    for (size_t compared = 0, made = 0; compared < case_count(500); made++) {
        struct command command = {0};
        if (made % CASES_PER_TEXT == 0)
            renew_texts(made / CASES_PER_TEXT % 2, &state);
        add_argument(&command, "--sort=path");
        add_any_argument(&command,
                         "-ob`-ob`-ob`-n`--count-matches`--json`--vimgrep`-r<$1|$2|$name>", &state);
        add_any_argument(&command, "-H`-H`-H`-H`-i`-i`-S`-w`-x`-U`-U`--crlf`-v", &state);
        add_argument(&command, "--regexp=");
        grammar_add_pattern(&command.words, &state);
        const int status = compare_command(command, made % 2 ? "rg" : "dynsa-grep");
        compared += status <= 1;
        matching += status == 0;
    }
    print_message("%zu of %zu had a match\n", matching, case_count(500));
    assert_true(matching > case_count(500) / 2);
    assert_int_equal(differences, 0);
}

static const char FLAGS[] = "-i`-S`-s`-w`-x`-v`-v`-F`-U`-U`--multiline-dotall`--crlf`-n`-N`-H`-I`--"
                            "heading`--column`-b`--vimgrep`-o`-r[$0]`-r$1`-m1`-m2`"
                            "-A1`-A2`-B1`-C1`--passthru`--trim`-M20`--max-columns-preview`-0`--no-"
                            "context-separator`--color=always`-p`-c`--count-matches`"
                            "--include-zero`-l`--files-without-match`--json`-q`--stats`-a`--binary`"
                            "--hidden`-u`-g*.txt`-tc`-d1`--no-mmap`--no-unicode";
static const char PATTERNS[] = "foo`foo`Foo`bar`plain`^foo`foo$`(f)(o+)`\\w+ "
                               "foo`\\bbar\\b`o\\s+\\w`foo\\nfoo`^$`o*`é`binary`rare_needle";
static const char PATHS[] = ".`.`src`a.c`a.c\tcrlf.txt`unended.txt\tcr.txt\tinvalid.txt`binary."
                            "dat\twide.py`bom.txt\tlittle.txt`late.dat";

TEST(flags_combine_as_they_do_in_ripgrep) {
    uint64_t state = suite_seed();
    if (!getenv("RIPGREP"))
        skip();
    enter_tree();
    assert_succeeds("rm long.txt; { echo a foo; for n in $(seq 70); do printf '%0999d\\n' $n; "
                    "done; printf 'late\\0 foo\\nfoo\\n'; } >late.dat");
    for (size_t compared = 0, count = case_count(300); compared < count;) {
        struct command command = {0};
        if (compared == count / 2)
            index_until_trusted();
        add_argument(&command, "--sort=path");
        for (size_t left = 1 + random_below(&state, 5); left; left--)
            add_any_argument(&command, FLAGS, &state);
        add_any_argument(&command, PATTERNS, &state);
        add_any_argument(&command, PATHS, &state);
        compared += compare_command(command, "rg") <= 1;
    }
    assert_int_equal(differences, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(a_pattern_means_what_it_means_to_ripgrep),
        FIXTURE(flags_combine_as_they_do_in_ripgrep),
    };
    return RUN_TESTS(tests);
}
