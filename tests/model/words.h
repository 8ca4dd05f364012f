/* Strings of any alphabet, compared the slow way. */
#ifndef MODEL_WORDS_H
#define MODEL_WORDS_H

#include "model/play.h"

/* Symbols are held 32 bits wide, and parameters as the caller wrote them. */
struct naive_string {
    uint32_t *symbols;
    size_t length;
};

static inline struct naive_string word_from(struct naive_string word, size_t offset) {
    return (struct naive_string){word.symbols + offset, word.length - offset};
}

size_t word_lcp(dynsa_alphabet alphabet, struct naive_string a, struct naive_string b);
int naive_compare(dynsa_alphabet alphabet, struct naive_string a, struct naive_string b);

/* A new word, which may borrow from `model`: part of it, with changes. Free its symbols. */
struct naive_string choose_word(struct script *script, dynsa_alphabet alphabet,
                                struct naive_string model, size_t longest);

/* The word in the alphabet's own width, in a block of just that size. Free it. */
void *word_pack(dynsa_alphabet alphabet, struct naive_string word);

#endif
