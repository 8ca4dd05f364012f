/* Strings of any alphabet, compared the slow way. */
#ifndef MODEL_WORDS_H
#define MODEL_WORDS_H

#include "model/play.h"

/* Symbols are held 32 bits wide, and parameters as the caller wrote them. */
struct word {
    uint32_t *symbols;
    size_t length;
};

static inline struct word word_from(struct word word, size_t offset) {
    return (struct word){word.symbols + offset, word.length - offset};
}

size_t word_lcp(dynsa_alphabet alphabet, struct word a, struct word b);
int word_compare(dynsa_alphabet alphabet, struct word a, struct word b);

/* A new word, which may borrow from `model`: part of it, with changes. Free its symbols. */
struct word choose_word(struct script *script, dynsa_alphabet alphabet, struct word model,
                        size_t longest);

/* The word in the alphabet's own width, in a block of just that size. Free it. */
void *word_pack(dynsa_alphabet alphabet, struct word word);

#endif
