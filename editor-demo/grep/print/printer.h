/* Printing the matches of one file as ripgrep does. */
#ifndef DYNSA_GREP_PRINT_PRINTER_H
#define DYNSA_GREP_PRINT_PRINTER_H

#include "grep/options/request.h"
#include "grep/print/output.h"
#include "grep/print/subject.h"

#define NO_NUL SIZE_MAX

struct printer {
    const struct request *request;
    bool may_span; /* see pattern.h */
    struct channel *channel;
    struct subject subject;
    bool minds_nul; /* a line with a NUL is not printed, and ends the file */
    size_t nul;     /* the offset of a NUL that makes the file binary, or NO_NUL */
    size_t dropped; /* bytes of a stream that were discarded before the subject's start */

    size_t groups, matches;
    size_t last_end;     /* of the last match, counting the dropped bytes too */
    size_t from, to;     /* the matching lines that are being gathered; equal if there are none */
    struct buffer spans; /* its matches */
    size_t printed;      /* where the last line that was printed ends */
    size_t after_left;   /* lines of context that are still to be printed after it */
    bool begun, skipped; /* a line has been printed; lines were dropped since then */
    bool done;
};

/* Starts a file. The request, the channel and the buffers stay from the last one. */
void printer_begin(struct printer *printer, struct subject subject);

/* A dynsa_visitor. */
bool printer_take(void *printer, dynsa_match match);

/* For a stream, once all matches in its subject have been taken: prints what it can, and returns
 * how many bytes the caller must drop from the subject's start. */
size_t printer_catch_up(struct printer *printer);

/* Prints the lines that are left. For a subject in a workspace, nothing is written before
 * printer_end, so the caller can discard the output if the index was damaged. */
void printer_finish_lines(struct printer *printer);

/* Does that too, and tells whether there was a match. */
bool printer_end(struct printer *printer);

#endif
