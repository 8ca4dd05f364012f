/* What the command line asks for. */
#ifndef DYNSA_GREP_OPTIONS_REQUEST_H
#define DYNSA_GREP_OPTIONS_REQUEST_H

#include "grep/files/walk.h"

enum task { SEARCHING, INDEXING, LISTING_INDEXES, REMOVING_INDEXES, HELPING, TELLING_VERSION };
enum report { LINES, LINE_COUNTS, MATCH_COUNTS, NAMES, NOTHING };
enum casing { EXACT_CASE, ANY_CASE, SMART_CASE };

/* A switch that the terminal decides unless it is given. */
enum setting { BY_DEFAULT, OFF, ON };

struct request {
    enum task task;
    const char **patterns; /* free the array */
    size_t pattern_count;
    char **paths;
    size_t path_count;

    bool fixed, words, multiline;
    enum casing casing;
    unsigned flags; /* the library's, for a pattern that is plain text */
    struct choice choice;
    bool no_refresh, unsaved;

    enum report report;
    bool only_matching, vimgrep, column, null;
    enum setting numbers, names, heading, colour;
    size_t most, before, after;
    bool to_terminal;
};

extern const char USAGE[];

/* It leaves `names` and `numbers` undecided, since they depend on the paths. Free the request
 * either way. */
bool request_read(struct request *request, int count, char **arguments, struct message *problem);
void request_free(struct request *request);

/* Prints an error, after which the exit status is 2. Any thread may call these. */
void errors_report(const struct message *message);
void errors_report_path(const char *path, int error);
bool errors_were_reported(void);

#endif
