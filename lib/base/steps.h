/* Counts of work done on this thread. Tests use them to prove bounds, and to see whether the index
 * or a scan answered a query. They exist only in builds with DYNSA_COUNT_STEPS. */
#ifndef DYNSA_BASE_STEPS_H
#define DYNSA_BASE_STEPS_H

#include <stdint.h>

struct steps {
    uint64_t nodes;      /* tree nodes visited */
    uint64_t keys;       /* keys compared with a pattern */
    uint64_t symbols;    /* symbols compared in them */
    uint64_t inserted;   /* suffixes inserted one by one */
    uint64_t sorted;     /* suffixes sorted in bulk */
    uint64_t merged;     /* those of them that came from a merge of induced lists */
    uint64_t swept;      /* leaf slots passed by a sweep of marks */
    uint64_t checked;    /* keys of sparse trees whose strings were read */
    uint64_t histograms; /* histograms of sparse trees that were searched */
    uint64_t word_pages; /* leaves of a word list that were read */
    uint64_t scanned;    /* positions given to a scanner */
    uint64_t batched;    /* those of them that were tested a block at a time, as a short pattern */
    uint64_t subject;    /* bytes in the windows that were opened for PCRE2 */
    uint64_t calls;      /* calls of PCRE2 on those windows */
    uint64_t tried;      /* starts that those calls got past */
    uint64_t compared;   /* bytes compared by the exact scanner */
    uint64_t diffed;     /* work charged to the budget of a diff */
    uint64_t decoded;    /* code points decoded */
    uint64_t measured;   /* bytes read to count their code points */
    uint64_t encoded;    /* numbers written to a manifest */
    uint64_t mapped;     /* runs of the log that were passed, and parts that were mapped */
    uint64_t passages;   /* passages that a search has read from their versions */
    uint64_t rope_nodes; /* nodes of a piece tree visited */
};

#ifdef DYNSA_COUNT_STEPS
extern _Thread_local struct steps steps;
#define COUNT_STEPS(kind, count) ((void)(steps.kind += (count)))
#else
#define COUNT_STEPS(kind, count) ((void)0)
#endif

#endif
