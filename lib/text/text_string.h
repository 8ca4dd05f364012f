/* A string of a text or of its index, with the record that each layer keeps of it. */
#ifndef DYNSA_TEXT_TEXT_STRING_H
#define DYNSA_TEXT_TEXT_STRING_H

#include "text/compaction/compaction.h"
#include "text/file/plan.h"
#include "text/index/indexed_string.h"

struct text_string {
    struct indexed_string indexed; /* begins with the struct string */
    struct saved_string saved;
    struct string_use use;
    struct range_bins *ranges; /* null unless a deletion record has one in it */
};

static inline struct text_string *text_string_of(struct string *string) {
    return (struct text_string *)string;
}

static inline const struct text_string *text_string_of_const(const struct string *string) {
    return (const struct text_string *)string;
}

#endif
