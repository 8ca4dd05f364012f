/* What the command line asks for.
 *
 * flags.c has the table of flags, command_line.c reads arguments by it, and help.c prints it.
 */
#ifndef DYNSA_GREP_OPTIONS_REQUEST_H
#define DYNSA_GREP_OPTIONS_REQUEST_H

#include "grep/files/encoding.h"
#include "grep/options/colours.h"
#include "grep/options/types.h"
#include "tree/walk.h"

enum task {
    SEARCHING,
    LISTING_FILES,
    LISTING_TYPES,
    INDEXING,
    WATCHING,
    LISTING_INDEXES,
    REMOVING_INDEXES,
    GENERATING,
    HELPING,
    TELLING_VERSION
};

enum report { LINES, JSON, LINE_COUNTS, MATCH_COUNTS, NAMES_WITH_MATCHES, NAMES_WITHOUT_MATCHES };
enum casing { EXACT_CASE, ANY_CASE, SMART_CASE };
enum boundary { ANYWHERE, WHOLE_WORDS, WHOLE_LINES };
enum order { AS_WALKED, BY_PATH, BY_MODIFIED, BY_ACCESSED, BY_CREATED };

/* What is done with a file that has a NUL. One that is named is never skipped. */
enum binary { SKIP_BINARY, REPORT_BINARY, BINARY_AS_TEXT };

/* A switch that the terminal decides unless it is given. */
enum setting { BY_DEFAULT, OFF, ON };

/* Strings that lie elsewhere. A zeroed struct has none. */
struct strings {
    struct buffer list;
};

static inline size_t strings_count(const struct strings *strings) {
    return strings->list.length / sizeof(char *);
}

static inline const char *strings_at(const struct strings *strings, size_t index) {
    return ((const char *const *)(const void *)strings->list.bytes)[index];
}

static inline void strings_add(struct strings *strings, const char *string) {
    buffer_add(&strings->list, (const void *)&string, sizeof string);
}

struct request {
    enum task task;
    bool as_ripgrep; /* it was run under the name rg */
    bool lacks_flag; /* the command line has something that only ripgrep may know */
    struct strings patterns, paths;
    const char *generated; /* the value of --generate */

    bool fixed, multiline, dot_all, crlf, inverts, names_pcre2;
    bool bytewise; /* --no-unicode */
    enum casing casing;
    enum boundary boundary;
    bool loose, turkic, unspaced; /* for a pattern that is plain text */
    unsigned edits;               /* the typing errors that such a pattern may have */

    struct choice choice;
    struct types types;
    enum binary binary;
    /* Whether ripgrep would map the files. It then looks for a NUL only at the start of each, and
     * in the lines that it prints. */
    enum setting maps;
    struct encoding encoding;
    bool decompresses, no_refresh, unsaved;
    enum order order;
    bool reverses;
    size_t threads; /* 0 for one on each core */

    enum report report;
    bool quiet, statistics, zero_counts, debugs;
    bool only_matching, vimgrep, offsets, null, trims, passes_through, previews, line_buffered;
    enum setting numbers, names, heading, colour, column;
    size_t most, before, after;
    size_t widest; /* of a line that is printed, in bytes; 0 for no limit */
    const char *replacement;
    const char *context_break; /* null for none */
    const char *match_separator, *context_separator, *path_separator;
    struct colours colours;
    bool to_terminal;
    bool read_input; /* patterns came from the standard input */

    struct buffer kept; /* pointers to the blocks that its strings lie in */
};

/* Reads the command line. It leaves `names`, `numbers` and `maps` undecided, since they depend on
 * the paths. Free the request either way. */
bool request_read(struct request *request, int count, char **arguments, struct message *problem);
void request_free(struct request *request);

/* Whether lines are printed for which the pattern has no match. */
static inline bool request_needs_all_lines(const struct request *request) {
    return request->inverts || request->passes_through;
}

/* Whether a file with no match adds to the output. */
static inline bool request_needs_all_files(const struct request *request) {
    return request->statistics || request->zero_counts || request->report == NAMES_WITHOUT_MATCHES;
}

/* Whether ripgrep would search one file after another. It then counts the separators between files
 * as printed, and puts none before a note about a binary file. */
static inline bool request_is_sequential(const struct request *request) {
    return request->order != AS_WALKED || request->threads == 1;
}

static inline const char *request_line_break(const struct request *request) {
    return request->crlf ? "\r\n" : "\n";
}

/* The length of a line without its line break. */
static inline size_t request_without_break(const struct request *request, const char *line,
                                           size_t length) {
    if (!length || line[length - 1] != '\n')
        return length;
    return length - 1 - (request->crlf && length > 1 && line[length - 2] == '\r');
}

#endif
