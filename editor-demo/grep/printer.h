/* Printing the matches of one file as ripgrep does. */
#ifndef GREP_PRINTER_H
#define GREP_PRINTER_H

#include "grep/output.h"
#include "grep/request.h"
#include "grep/subject.h"

#define NO_NUL SIZE_MAX

struct printer {
    const struct request *request;
    bool may_span; /* see pattern.h */
    struct channel *channel;
    struct subject subject;
    bool minds_nul; /* a line with one is not printed, and ends the file */
    size_t nul;     /* where the file is known to be binary, or NO_NUL */
    size_t dropped; /* bytes of a stream that have gone from before the subject */

    size_t groups, matches;
    size_t last_end;     /* of the last match, counted with those */
    size_t from, to;     /* the group of matching lines that is being gathered, if they differ */
    struct buffer spans; /* its matches */
    size_t printed;      /* where the last line that was printed ends */
    size_t after_left;   /* lines of context that it is owed */
    bool begun, skipped; /* some line has been printed; and since then, some dropped */
    bool done;
};

/* It keeps the request, the channel and its memory from one file to the next. */
void printer_begin(struct printer *printer, struct subject subject);

/* A dynsa_visitor. */
bool printer_take(void *printer, dynsa_match match);

/* For a stream whose subject has had all its matches: prints what can be, and returns how many
 * bytes the caller is to drop from its start. */
size_t printer_catch_up(struct printer *printer);

/* Prints the lines that are left. For a subject in a workspace, nothing goes out until the end, so
 * the caller can take it back if that was damaged. */
void printer_finish_lines(struct printer *printer);

/* Does that too, and tells whether there was a match. */
bool printer_end(struct printer *printer);

#endif
