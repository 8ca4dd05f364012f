/* Types of files, such as c or python: names for sets of globs. */
#ifndef DYNSA_GREP_OPTIONS_TYPES_H
#define DYNSA_GREP_OPTIONS_TYPES_H

#include "tree/glob.h"

/* A zeroed struct has the built-in types, and selects none. It keeps the names that it is given. */
struct types {
    struct buffer definitions; /* empty until it is first needed */
    struct buffer selections;
};

/* Reads NAME:GLOB or NAME:include:TYPE,TYPE. False if it is not well formed. */
bool types_define(struct types *types, const char *definition);
void types_clear(struct types *types, const char *name);

/* The name "all" stands for every type. */
void types_select(struct types *types, const char *name, bool wanted);

/* Adds the globs of the selected types, and negated ones for those that are not wanted. */
bool types_make_globs(struct types *types, struct globs *out, struct message *problem);

void types_print(struct types *types);
void types_free(struct types *types);

/* known_types.c: a name, and its globs with spaces between. */
extern const char *const KNOWN_TYPES[][2];
extern const size_t KNOWN_TYPE_COUNT;

#endif
