/* Deciding from the matches of one file which of its lines are printed, as ripgrep does.
 *
 * Matches that share a line, or with -U touch one another's lines, form a group. The lines of the
 * groups are selected, or with -v all others. Selected lines are counted, and go with their context
 * to a format: lines.c or json.c. output.c writes what those make. */
#ifndef DYNSA_GREP_PRINT_PRINTER_H
#define DYNSA_GREP_PRINT_PRINTER_H

#include "grep/print/replacing.h"
#include "grep/print/subject.h"

/* What starts anew with each file. Offsets are those of the subject. */
struct progress {
    bool minds_nul;   /* the lines that are printed are looked at for a NUL */
    bool ends_at_nul; /* the file was not named, and no flag asks for binary files */
    size_t nul;       /* the offset of a NUL that makes the file binary, or NO_NUL */
    size_t dropped;   /* bytes of a stream that were discarded before the subject's start */
    double began;

    size_t
        last_end; /* of the last match, counting the dropped bytes too; SIZE_MAX before the first */
    size_t from, to; /* the group that is being gathered; equal if there is none */
    size_t matches;  /* in that group */
    size_t decided;  /* all lines before this are known to be selected or not */
    size_t selections;
    size_t spanning; /* with -U, all matches so far: those are what -m counts then */
    size_t searched; /* how far ripgrep has searched, if it stops now; with the dropped bytes */

    size_t printed;      /* where the last line that was printed ends */
    size_t after_left;   /* lines of context that are still to be printed after it */
    bool begun, skipped; /* a line has been printed; lines were dropped since then */
    bool done;
};

struct printer {
    struct writer writer;
    struct finder finder;
    struct subject subject;
    struct progress file;
    struct buffer spans;        /* the matches of the group */
    struct buffer listed_spans; /* those of other lines, or the exact ones of the group */
    struct replacing replacing;
    struct statistics total; /* of the files that it has ended */
};

/* Starts a file. */
void printer_begin(struct printer *printer, struct subject subject);

/* A dynsa_visitor. */
bool printer_take(void *printer, dynsa_match match);

/* For a stream, once all matches in its subject have been taken: prints what it can, and returns
 * how many bytes the caller must drop from the subject's start. */
size_t printer_catch_up(struct printer *printer);

/* Prints the rest of the subject, and goes on with an empty one at a later line of the file. The
 * lines between have no match, and no context is asked for. */
void printer_skip_to(struct printer *printer, size_t offset, size_t line);

/* Prints the lines that are left, and tells whether the file counts as a success of the search. */
bool printer_end(struct printer *printer);

void printer_free(struct printer *printer);

#endif
