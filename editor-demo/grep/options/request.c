#include "grep/options/request.h"

#include "common/characters.h"

#include <getopt.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char USAGE[] =
    "Usage: dynsa-grep [OPTION]... PATTERN [PATH]...\n"
    "       dynsa-grep --index [DIR]... | --remove-index [DIR]... | --list-indexes\n"
    "Search as ripgrep does, through an index where a folder has one.\n"
    "\n"
    "  -e, --regexp PATTERN       a pattern (PCRE2); it may be given again\n"
    "  -F, --fixed-strings        take patterns as plain text\n"
    "  -i, --ignore-case          -S, --smart-case        -s, --case-sensitive\n"
    "  -w, --word-regexp          -U, --multiline\n"
    "      --loose                --turkic                --unspaced-words\n"
    "  -g, --glob GLOB            search only such files; with ! first, skip them\n"
    "      --hidden               --no-ignore             search what is skipped\n"
    "      --no-refresh           trust the index, and do not check the tree\n"
    "\n"
    "  -n, --line-number          -N, --no-line-number    --column    --vimgrep\n"
    "  -H, --with-filename        -I, --no-filename       --heading   --no-heading\n"
    "  -c, --count                --count-matches         -l, --files-with-matches\n"
    "  -o, --only-matching        -q, --quiet             -m, --max-count LINES\n"
    "  -A, --after-context LINES  -B, --before-context LINES    -C, --context LINES\n"
    "  -0, --null                 --color never|auto|always|ansi\n"
    "  -h, --help                 -V, --version\n"
    "\n"
    "Exits with 0 if there is a match, 1 if not, or 2 on an error.\n";

enum {
    COLUMN = 256,
    VIMGREP,
    COUNT_MATCHES,
    HIDDEN,
    NO_IGNORE,
    COLOUR,
    HEADING,
    NO_HEADING,
    NO_REFRESH,
    LOOSE,
    TURKIC,
    UNSPACED_WORDS,
    UNSAVED_FILES,
    INDEX,
    LIST_INDEXES,
    REMOVE_INDEX
};

static const char LETTERS[] = ":e:FiSswnNHIcloqm:A:B:C:g:U0hV";
static const struct option OPTIONS[] = {{"regexp", required_argument, NULL, 'e'},
                                        {"fixed-strings", no_argument, NULL, 'F'},
                                        {"ignore-case", no_argument, NULL, 'i'},
                                        {"smart-case", no_argument, NULL, 'S'},
                                        {"case-sensitive", no_argument, NULL, 's'},
                                        {"word-regexp", no_argument, NULL, 'w'},
                                        {"line-number", no_argument, NULL, 'n'},
                                        {"no-line-number", no_argument, NULL, 'N'},
                                        {"with-filename", no_argument, NULL, 'H'},
                                        {"no-filename", no_argument, NULL, 'I'},
                                        {"count", no_argument, NULL, 'c'},
                                        {"files-with-matches", no_argument, NULL, 'l'},
                                        {"only-matching", no_argument, NULL, 'o'},
                                        {"quiet", no_argument, NULL, 'q'},
                                        {"max-count", required_argument, NULL, 'm'},
                                        {"after-context", required_argument, NULL, 'A'},
                                        {"before-context", required_argument, NULL, 'B'},
                                        {"context", required_argument, NULL, 'C'},
                                        {"glob", required_argument, NULL, 'g'},
                                        {"multiline", no_argument, NULL, 'U'},
                                        {"null", no_argument, NULL, '0'},
                                        {"help", no_argument, NULL, 'h'},
                                        {"version", no_argument, NULL, 'V'},
                                        {"column", no_argument, NULL, COLUMN},
                                        {"vimgrep", no_argument, NULL, VIMGREP},
                                        {"count-matches", no_argument, NULL, COUNT_MATCHES},
                                        {"hidden", no_argument, NULL, HIDDEN},
                                        {"no-ignore", no_argument, NULL, NO_IGNORE},
                                        {"color", required_argument, NULL, COLOUR},
                                        {"heading", no_argument, NULL, HEADING},
                                        {"no-heading", no_argument, NULL, NO_HEADING},
                                        {"no-refresh", no_argument, NULL, NO_REFRESH},
                                        {"loose", no_argument, NULL, LOOSE},
                                        {"turkic", no_argument, NULL, TURKIC},
                                        {"unspaced-words", no_argument, NULL, UNSPACED_WORDS},
                                        {"unsaved", no_argument, NULL, UNSAVED_FILES},
                                        {"index", no_argument, NULL, INDEX},
                                        {"list-indexes", no_argument, NULL, LIST_INDEXES},
                                        {"remove-index", no_argument, NULL, REMOVE_INDEX},
                                        {NULL, 0, NULL, 0}};

/* What is only known once all options are read. */
struct reading {
    struct request *request;
    struct message *problem;
    bool names_only, quiet, both_sides;
};

static bool read_number(const char *words, size_t *out, struct message *problem) {
    const uint64_t number = strtoull(words, NULL, 10);
    *out = number < SIZE_MAX ? (size_t)number : SIZE_MAX;
    return (*words && !words[strspn(words, "0123456789")]) ||
           message_set(problem, "\"%s\" is not a number", words);
}

/* -C overrules an earlier -A or -B, and they overrule it. */
static bool read_context(struct reading *reading, int option) {
    struct request *request = reading->request;
    size_t lines = 0;
    if (!read_number(optarg, &lines, reading->problem))
        return false;
    if (reading->both_sides)
        request->before = request->after = 0;
    request->before = option == 'A' ? request->before : lines;
    request->after = option == 'B' ? request->after : lines;
    reading->both_sides = option == 'C';
    return true;
}

static bool read_colour(struct reading *reading) {
    const bool always = strcmp(optarg, "always") == 0 || strcmp(optarg, "ansi") == 0;
    reading->request->colour = always ? ON : strcmp(optarg, "never") == 0 ? OFF : BY_DEFAULT;
    return reading->request->colour || strcmp(optarg, "auto") == 0 ||
           message_set(reading->problem, "--color takes never, auto, always or ansi");
}

static bool read_option(struct reading *reading, int option) {
    struct request *request = reading->request;
    /* clang-format off */
    switch (option) {
    case 'e':           request->patterns[request->pattern_count++] = optarg; break;
    case 'F':           request->fixed = true; break;
    case 'i':           request->casing = ANY_CASE; break;
    case 'S':           request->casing = SMART_CASE; break;
    case 's':           request->casing = EXACT_CASE; break;
    case 'w':           request->words = true; break;
    case 'U':           request->multiline = true; break;
    case 'n':           request->numbers = ON; break;
    case 'N':           request->numbers = OFF; break;
    case 'H':           request->names = ON; break;
    case 'I':           request->names = OFF; break;
    case HEADING:       request->heading = ON; break;
    case NO_HEADING:    request->heading = OFF; break;
    case 'c':           request->report = LINE_COUNTS; break;
    case COUNT_MATCHES: request->report = MATCH_COUNTS; break;
    case 'l':           reading->names_only = true; break;
    case 'q':           reading->quiet = true; break;
    case 'o':           request->only_matching = true; break;
    case '0':           request->null = true; break;
    case COLUMN:        request->column = true; break;
    case VIMGREP:       request->vimgrep = true; break;
    case HIDDEN:        request->choice.hidden = true; break;
    case NO_IGNORE:     request->choice.no_ignore = true; break;
    case NO_REFRESH:    request->no_refresh = true; break;
    case UNSAVED_FILES: request->unsaved = true; break;
    case LOOSE:         request->flags |= DYNSA_LOOSE; break;
    case TURKIC:        request->flags |= DYNSA_TURKIC; break;
    case UNSPACED_WORDS: request->flags |= DYNSA_UNSPACED_WORDS; break;
    case INDEX:         request->task = INDEXING; break;
    case LIST_INDEXES:  request->task = LISTING_INDEXES; break;
    case REMOVE_INDEX:  request->task = REMOVING_INDEXES; break;
    case 'h':           request->task = HELPING; break;
    case 'V':           request->task = TELLING_VERSION; break;
    case COLOUR:        return read_colour(reading);
    case 'm':           return read_number(optarg, &request->most, reading->problem);
    case 'g':           return globs_add(&request->choice.globs, optarg, strlen(optarg)) ||
                               message_set(reading->problem, "the glob %s is not well formed", optarg);
    default:            return read_context(reading, option);
    }
    /* clang-format on */
    return true;
}

static void settle(enum setting *setting, bool on) {
    if (*setting == BY_DEFAULT)
        *setting = on ? ON : OFF;
}

static void settle_output(const struct reading *reading) {
    struct request *request = reading->request;
    const char *terminal = getenv("TERM");
    request->to_terminal = isatty(STDOUT_FILENO);
    if (request->report == LINE_COUNTS && request->only_matching)
        request->report = MATCH_COUNTS;
    if (reading->quiet || (reading->names_only && request->report == LINES))
        request->report = reading->quiet ? NOTHING : NAMES;
    request->column |= request->vimgrep;
    if (request->vimgrep) {
        request->heading = OFF;
        settle(&request->names, true);
    }
    if (request->column)
        settle(&request->numbers, true);
    settle(&request->heading, request->to_terminal);
    settle(&request->colour, request->to_terminal && !request->vimgrep && terminal &&
                                 strcmp(terminal, "dumb") != 0 && !getenv("NO_COLOR"));
}

/* getopt accepts an abbreviated name, but in ripgrep that may be another option. So abbreviations
 * are refused. */
static bool is_spelled_out(const char *argument, const struct option *option) {
    return strcspn(argument + 2, "=") == strlen(option->name);
}

bool request_read(struct request *request, int count, char **arguments, struct message *problem) {
    *request = (struct request){
        .patterns = (const char **)calloc((size_t)count + 1, sizeof(char *)), .most = SIZE_MAX};
    struct reading reading = {.request = request, .problem = problem};
    if (!request->patterns)
        return message_set(problem, "out of memory");
    for (int option = 0, which = -1;
         (option = getopt_long(count, arguments, LETTERS, OPTIONS, &which)) != -1; which = -1) {
        const char *argument =
            arguments[optind - 1 - (which >= 0 && optarg == arguments[optind - 1])];
        if (option == '?' && optopt && optopt < COLUMN && !strchr(LETTERS + 1, optopt))
            return message_set(problem, "unknown option -%c; try --help", optopt);
        if (option == '?' || option == ':' ||
            (which >= 0 && !is_spelled_out(argument, &OPTIONS[which])))
            return message_set(problem, "%s %s; try --help",
                               option == ':' ? "no value for" : "unknown option", argument);
        if (!read_option(&reading, option))
            return false;
    }
    if (request->task == SEARCHING && !request->pattern_count && optind == count)
        return message_set(problem, "no pattern; try --help");
    if (request->task == SEARCHING && !request->pattern_count)
        request->patterns[request->pattern_count++] = arguments[optind++];
    request->paths = arguments + optind;
    request->path_count = (size_t)(count - optind);
    settle_output(&reading);
    return true;
}

void request_free(struct request *request) {
    free((void *)request->patterns);
    globs_free(&request->choice.globs);
}

static atomic_bool reported;

void errors_report(const struct message *message) {
    atomic_store(&reported, true);
    complain_as("dynsa-grep", message);
}

void errors_report_path(const char *path, int error) {
    struct message message;
    char cause[256] = "";
    (void)strerror_r(error, cause, sizeof cause);
    message_set(&message, "%s: %s", path, cause);
    errors_report(&message);
}

bool errors_were_reported(void) {
    return atomic_load(&reported);
}
