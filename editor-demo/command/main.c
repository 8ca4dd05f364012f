/* dynsa: searches and restores what any editor's history has, from a shell.
 *
 *     search.c, log.c, show.c, restore.c, forget.c, status.c, watch.c    one for each command
 *     changes.c   what inotify and the ignore files tell of a watched folder
 *     files.c     the stored files that a command names, and their versions
 *     output.c    the pager, colours, and text that is safe for a terminal
 *     when.c      reading and writing times
 */
#include "command/command.h"
#include "command/output.h"
#include "command/when.h"
#include "common/passages.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

static const char USAGE[] =
    "Usage: dynsa COMMAND [OPTION]...\n"
    "Find what was deleted from your files, by any program, and get it back.\n"
    "\n"
    "  search [WORD]...      the deleted passages that have all the words, newest\n"
    "                        first; a word without capitals matches any case\n"
    "      --in PATH         only from this file or folder\n"
    "      --since WHEN, --until WHEN\n"
    "      -E, --regex       the words are regular expressions (PCRE2)\n"
    "      --typos           forgive typing errors; a terminal gets that by itself\n"
    "                        if nothing else is found\n"
    "      -c, --count       print only how many there are\n"
    "      --json            print an object for each, on one line\n"
    "  log [PATH]            the versions of a file, or the changes in a folder\n"
    "  show ID | PATH        print a passage, or a file\n"
    "  diff ID | PATH        compare it with the file as it is\n"
    "  restore ID | PATH     put a passage back, or bring a file or a folder back\n"
    "      --at WHEN         with those three: as the path was then\n"
    "      -n, --dry-run     only tell what would be restored\n"
    "      -y, --yes         do not ask before restoring a folder\n"
    "  forget PATH...        erase histories; or those with --matching WORD, those\n"
    "                        of --private files, or --all\n"
    "  status                what is stored, where, and how large it is\n"
    "  watch DIR             record what other programs do to the files in a folder\n"
    "\n"
    "WHEN is 2026-12-22 or '2026-12-22 16:02:05', or an age: 90s, 15m, 2h or 3d.\n"
    "The exit status is 0, or 1 if a search finds nothing, or 2 after an error.\n";

static const struct option OPTIONS[] = {{"in", required_argument, NULL, 'I'},
                                        {"since", required_argument, NULL, 'S'},
                                        {"until", required_argument, NULL, 'U'},
                                        {"at", required_argument, NULL, 'T'},
                                        {"regex", no_argument, NULL, 'E'},
                                        {"count", no_argument, NULL, 'c'},
                                        {"json", no_argument, NULL, 'J'},
                                        {"dry-run", no_argument, NULL, 'n'},
                                        {"yes", no_argument, NULL, 'y'},
                                        {"matching", required_argument, NULL, 'M'},
                                        {"private", no_argument, NULL, 'P'},
                                        {"all", no_argument, NULL, 'A'},
                                        {"help", no_argument, NULL, 'h'},
                                        {"typos", no_argument, NULL, 'Z'},
                                        {NULL, 0, NULL, 0}};

static const struct command {
    const char *name;
    enum exit_status (*run)(const struct request *request);
    const char *options; /* by their letters above */
    size_t least_operands, most_operands;
    bool pages;
} COMMANDS[] = {
    {"search", command_search, "ISUEcJZ", 0, SIZE_MAX, true},
    {"log", command_log, "SU", 0, 1, true},
    {"show", command_show, "T", 1, 1, true},
    {"diff", command_diff, "T", 1, 1, true},
    {"restore", command_restore, "Tny", 1, 1, false},
    {"forget", command_forget, "MEPA", 0, SIZE_MAX, false},
    {"status", command_status, "", 0, 0, false},
    {"watch", command_watch, "", 1, 1, false},
};

static enum exit_status take_option(int letter, struct request *request) {
    int64_t *const time = letter == 'S'   ? &request->since
                          : letter == 'U' ? &request->until
                                          : &request->at;
    if (strchr("SUT", letter) && !when_read(optarg, letter != 'S', time))
        return fail(
            "cannot read the time \"%s\"; try 2026-12-22, \"2026-12-22 16:02:05\", 15m or 3d",
            optarg);
    if (letter == 'I')
        request->within[request->within_count++] = optarg;
    if (letter == 'M')
        request->matching = optarg;
    request->is_regex |= letter == 'E';
    request->forgives_typos |= letter == 'Z';
    request->counts |= letter == 'c';
    request->prints_json |= letter == 'J';
    request->is_dry_run |= letter == 'n';
    request->is_confirmed |= letter == 'y';
    request->forgets_private |= letter == 'P';
    request->forgets_all |= letter == 'A';
    return SUCCEEDED;
}

/* Reads a command's options and operands. Gives FOUND_NOTHING if they ask for the help. */
static enum exit_status read_request(const struct command *command, int count, char **arguments,
                                     struct request *request) {
    for (int letter = 0; (letter = getopt_long(count, arguments, ":Ecnyh", OPTIONS, NULL)) != -1;) {
        if (letter == 'h')
            return FOUND_NOTHING;
        if (letter == ':')
            return fail("no value for %s; try --help", arguments[optind - 1]);
        if (letter == '?' || !strchr(command->options, letter))
            return fail("%s does not take %s; try --help", command->name,
                        arguments[optind - 1 - (optarg == arguments[optind - 1])]);
        if (take_option(letter, request) != SUCCEEDED)
            return FAILED;
    }
    request->operands = arguments + optind;
    request->operand_count = (size_t)(count - optind);
    if (request->operand_count < command->least_operands)
        return fail("%s needs one operand; try --help", command->name);
    if (request->operand_count > command->most_operands)
        return fail("too many operands for %s; try --help", command->name);
    return SUCCEEDED;
}

static enum exit_status run(const struct command *command, struct request *request) {
    const dynsa_status status = dynsa_store_new(NULL, NULL, &request->store);
    if (status != DYNSA_OK)
        return fail("cannot use the store: %s", status_words(status));
    if (!*dynsa_store_folder(request->store))
        return fail("there is no store, because neither HOME nor XDG_STATE_HOME is set");
    output_begin(command->pages && !request->counts && !request->prints_json);
    const enum exit_status result = command->run(request);
    return output_end() ? result : fail("cannot print: %s", status_words(DYNSA_ERROR_IO));
}

static const struct command *command_named(const char *name) {
    for (size_t i = 0; i < LENGTH_OF(COMMANDS); i++)
        if (strcmp(name, COMMANDS[i].name) == 0)
            return &COMMANDS[i];
    return NULL;
}

int main(int count, char **arguments) {
    if (count < 2) {
        (void)fputs(USAGE, stderr);
        return FAILED;
    }
    const char *name = arguments[1];
    const struct command *command = command_named(name);
    if (strcmp(name, "--version") == 0)
        return printf("dynsa %s\n", dynsa_library_version()) < 0;
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0)
        return fputs(USAGE, stdout) < 0;
    if (!command)
        return (int)fail("unknown command %s; try --help", name);
    struct request request = {.within = calloc((size_t)count, sizeof *request.within)};
    enum exit_status result = request.within
                                  ? read_request(command, count - 1, arguments + 1, &request)
                                  : fail("out of memory");
    if (result == FOUND_NOTHING)
        result = fputs(USAGE, stdout) < 0 ? FAILED : SUCCEEDED;
    else if (result == SUCCEEDED)
        result = run(command, &request);
    dynsa_store_free(request.store);
    free(request.within);
    return (int)result;
}
