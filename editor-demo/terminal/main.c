/* dynsa-edit: a small terminal editor, and an example of how to embed dynsa.
 *
 * A key goes from terminal.c, which reads it, to edit/, which changes a dynsa_text; view/ then
 * draws what is on screen. Between keys, terminal.c calls dynsa_text_index.
 *
 *     encoding/    between a file's bytes and UTF-8
 *     file/        reading and saving the file
 *     history/     the library's store: history, unsaved work and deleted text
 *     edit/        what each key does; it knows nothing of a terminal
 *     view/        drawing the text, the panels and the bars
 *     listing.c    --find, and stored.c --history, which need no terminal
 */
#include "common/characters.h"
#include "terminal/edit/prompts.h"
#include "terminal/listing.h"
#include "terminal/stored.h"
#include "terminal/terminal.h"

#include <getopt.h>
#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char USAGE[] =
    "Usage: dynsa-edit [OPTION]... [+LINE] [FILE]\n"
    "       dynsa-edit [OPTION]... --find PATTERN FILE\n"
    "       dynsa-edit [OPTION]... --history PATTERN [PATH]...\n"
    "       dynsa-edit --stored | --forget FILE | --purge\n"
    "Edit FILE, with live find-all and search through everything that was deleted.\n"
    "Deleted text and unsaved work are stored in ~/.local/state/dynsa.\n"
    "In the editor, Ctrl-K lists the keys and Ctrl-Q quits.\n"
    "\n"
    "      --find PATTERN    print line:column:text for each match, and exit with\n"
    "                        0 if there is one, 1 if not, or 2 on an error\n"
    "      --history PATTERN print name:date:text for each line of the deleted\n"
    "                        passages that have all its words, from the files under\n"
    "                        each PATH or from any; exit as --find does\n"
    "      --line-number     with that, print name:date:line:text, as on a terminal\n"
    "  -c, --count           with those, print only the number of matches or passages\n"
    "      --encoding NAME   read and save FILE in this encoding (see iconv -l)\n"
    "      --no-history      store nothing in the state folder\n"
    "      --keep-history    store history also for a private file, such as\n"
    "                        .env, and in spite of DYNSA_NO_HISTORY=1\n"
    "      --history-cap N   keep that folder under N bytes, or NK, NM or NG (4G)\n"
    "      --stored          list what that folder has\n"
    "      --forget FILE     erase what is stored about FILE\n"
    "      --purge           erase all that is stored, unsaved work too\n"
    "  -E, --regex           take patterns as regular expressions (PCRE2)\n"
    "  -i, --ignore-case     match any case\n"
    "  -w, --word            match only whole words\n"
    "  -a, --ignore-accents  match letters with any accents\n"
    "  -n, --normalize       match composed and decomposed forms alike\n"
    "  -s, --full-fold       match any case, with sharp s as ss\n"
    "  -o, --overlapping     keep matches that overlap\n"
    "  -l, --loose           match what looks alike, as a browser does\n"
    "  -z, --typos           forgive one to three typing errors, by the length\n"
    "  -t, --turkic          with -i or -s, pair I with dotless i\n"
    "  -u, --unspaced-words  with -w, find words in Chinese, Japanese and Thai\n"
    "  -h, --help            show this help\n"
    "      --version         show the version\n";

struct request {
    const char *pattern, *encoding, *path;
    char *const *paths; /* of --history */
    size_t path_count;
    const char *place; /* after the plus */
    unsigned flags;
    uint64_t history_cap;
    bool finds, in_history, count_only, numbers_lines, help, version, no_history, keep_history,
        stored, forget, purge;
};

enum {
    FIND = 256,
    HISTORY,
    LINE_NUMBER,
    ENCODING,
    VERSION,
    NO_HISTORY,
    KEEP_HISTORY,
    HISTORY_CAP,
    STORED,
    FORGET,
    PURGE
};

static bool read_size(const char *words, uint64_t *out) {
    static const char UNITS[] = "KMG";
    const size_t digits = strspn(words, "0123456789");
    const char *unit = words[digits] ? strchr(UNITS, words[digits] & ~0x20) : NULL;
    const unsigned shift = unit && *unit ? 10 * (unsigned)(unit - UNITS + 1) : 0;
    const uint64_t number = strtoull(words, NULL, 10);
    *out = number << shift;
    return number && number < UINT64_MAX >> shift && !words[digits + (shift > 0)];
}

static const struct option OWN_OPTIONS[] = {{"find", required_argument, NULL, FIND},
                                            {"history", required_argument, NULL, HISTORY},
                                            {"line-number", no_argument, NULL, LINE_NUMBER},
                                            {"encoding", required_argument, NULL, ENCODING},
                                            {"version", no_argument, NULL, VERSION},
                                            {"no-history", no_argument, NULL, NO_HISTORY},
                                            {"keep-history", no_argument, NULL, KEEP_HISTORY},
                                            {"history-cap", required_argument, NULL, HISTORY_CAP},
                                            {"forget", no_argument, NULL, FORGET},
                                            {"stored", no_argument, NULL, STORED},
                                            {"purge", no_argument, NULL, PURGE},
                                            {"count", no_argument, NULL, 'c'},
                                            {"help", no_argument, NULL, 'h'}};

static bool read_options(int count, char **arguments, struct request *request,
                         struct message *problem) {
    enum { OWN = LENGTH_OF(OWN_OPTIONS) };
    struct option options[OWN + TOGGLE_COUNT + 1] = {{0}};
    memcpy(options, OWN_OPTIONS, sizeof OWN_OPTIONS);
    char letters[4 + TOGGLE_COUNT] = ":ch";
    for (size_t i = 0; i < TOGGLE_COUNT; i++) {
        options[OWN + i] = (struct option){TOGGLES[i].option, no_argument, NULL, TOGGLES[i].letter};
        letters[3 + i] = TOGGLES[i].letter;
    }
    for (int option = 0; (option = getopt_long(count, arguments, letters, options, NULL)) != -1;) {
        if (option == '?' && optopt && optopt < FIND && !strchr(letters + 1, optopt))
            return message_set(problem, "unknown option -%c; try --help", optopt);
        if (option == '?' || option == ':')
            return message_set(problem, "%s %s; try --help",
                               option == '?' ? "unknown option" : "no value for",
                               arguments[optind - 1]);
        if (option == HISTORY_CAP && !read_size(optarg, &request->history_cap))
            return message_set(problem, "%s is no size; try 500M", optarg);
        request->no_history |= option == NO_HISTORY;
        request->keep_history |= option == KEEP_HISTORY;
        request->stored |= option == STORED;
        request->purge |= option == PURGE;
        request->forget |= option == FORGET;
        request->finds |= option == FIND;
        request->numbers_lines |= option == LINE_NUMBER;
        request->in_history |= option == HISTORY;
        request->pattern = option == FIND || option == HISTORY ? optarg : request->pattern;
        request->encoding = option == ENCODING ? optarg : request->encoding;
        request->count_only |= option == 'c';
        request->help |= option == 'h';
        request->version |= option == VERSION;
        for (size_t i = 0; i < TOGGLE_COUNT; i++)
            request->flags |= option == TOGGLES[i].letter ? TOGGLES[i].flag : 0;
    }
    for (int at = optind; count - optind == 2 && !request->pattern && at < count; at++) {
        const char *own = arguments[at];
        if (own[0] != '+' || !own[1] || own[1 + strspn(own + 1, "0123456789,:")])
            continue;
        request->place = own + 1;
        arguments[at] = arguments[optind++];
    }
    request->path = arguments[optind];
    request->paths = arguments + optind;
    request->path_count = (size_t)(count - optind);
    if (request->in_history)
        return !request->finds || message_set(problem, "--find and --history do not go together");
    return count - optind <= 1 || message_set(problem, "one file at a time; try --help");
}

static enum history_output history_output_for(const struct request *request) {
    if (request->count_only)
        return ONLY_THE_COUNT;
    return request->numbers_lines || isatty(STDOUT_FILENO) ? NUMBERED_LINES : PLAIN_LINES;
}

static int fail(const struct message *problem) {
    complain(problem);
    return 2;
}

static void end_for_cut_file(int number) {
    static const char WORDS[] = "dynsa-edit: the file was cut short while it was searched\n";
    (void)number;
    (void)!write(STDERR_FILENO, WORDS, sizeof WORDS - 1);
    _exit(2);
}

static int find(const struct request *request) {
    (void)signal(SIGBUS, end_for_cut_file);
    struct document document;
    struct message message;
    const bool opened = document_open(&document, request->path, request->encoding, false, &message);
    if (opened && document.encoding.guessed) {
        message_set(&message, "%s: the encoding %s is a guess; --encoding chooses another",
                    request->path, document.encoding.name);
        complain(&message);
    }
    if (opened && document.encoding.bad_bytes && !document.encoding.guessed) {
        message_set(&message, "%s: %zu of its bytes are not valid %s", request->path,
                    document.encoding.bad_bytes, document.encoding.name);
        complain(&message);
    }
    const int status = opened ? listing_print_matches(document.text, request->pattern,
                                                      request->flags, request->count_only)
                              : fail(&message);
    document_close(&document);
    return status;
}

static struct history_policy policy_of(const struct request *request) {
    if (request->no_history)
        return (struct history_policy){.why_not = "of --no-history"};
    if (dynsa_history_is_turned_off() && !request->keep_history)
        return (struct history_policy){.why_not = "DYNSA_NO_HISTORY is set"};
    return (struct history_policy){.cap = request->history_cap,
                                   .keeps_private = request->keep_history};
}

static int edit(const struct request *request) {
    /* The plain locale knows only ASCII, but the terminals that come with it do not. */
    const char *locale = setlocale(LC_CTYPE, "");
    if (!locale || strcmp(locale, "C") == 0)
        (void)setlocale(LC_CTYPE, "C.UTF-8");
    struct editor editor;
    const bool has_terminal = isatty(STDIN_FILENO) && isatty(STDOUT_FILENO);
    const bool ready =
        editor_open(&editor, request->path, request->encoding,
                    has_terminal ? policy_of(request) : (struct history_policy){0}) &&
        (has_terminal || message_set(&editor.message, "editing needs a terminal; --find does not"));
    editor.finder.flags = request->flags;
    if (ready && request->place)
        (void)prompt_go_to_place(&editor, request->place);
    const int status = ready ? terminal_run(&editor) : fail(&editor.message);
    editor_close(&editor);
    return status;
}

int main(int count, char **arguments) {
    struct request request = {.history_cap = DYNSA_USUAL_CAP};
    struct message problem;
    if (!read_options(count, arguments, &request, &problem))
        return fail(&problem);
    if (request.help)
        return fputs(USAGE, stdout) < 0;
    if (request.version)
        return printf("dynsa-edit %s\n", dynsa_library_version()) < 0;
    if ((request.stored || request.purge) &&
        (request.path || request.pattern || request.forget || request.stored == request.purge)) {
        message_set(&problem, "--stored and --purge go with no file and no other task");
        return fail(&problem);
    }
    if (request.stored)
        return stored_print_files();
    if (request.purge)
        return stored_erase(NULL);
    if (request.forget && (!request.path || request.pattern)) {
        message_set(&problem, "--forget needs a file, and no --find");
        return fail(&problem);
    }
    if (request.forget)
        return stored_erase(request.path);
    if (request.in_history)
        return stored_print_deleted(request.pattern, request.flags, history_output_for(&request),
                                    request.paths, request.path_count);
    if (request.pattern ? !request.path : request.count_only) {
        message_set(&problem, request.pattern ? "--find needs a file, or - for the input"
                                              : "--count needs --find");
        return fail(&problem);
    }
    return request.pattern ? find(&request) : edit(&request);
}
