/* --find: printing matches, with no terminal. */
#ifndef EDITOR_LISTING_H
#define EDITOR_LISTING_H

#include "file/document.h"

/* Prints line:column:text for each match, or only their number. Returns grep's exit status. */
int list_matches(const dynsa_text *text, const char *pattern, unsigned flags, bool count_only);

#endif
