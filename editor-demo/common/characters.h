/* Reading and writing UTF-8, and showing what must not reach a terminal as it is. */
#ifndef DYNSA_COMMON_CHARACTERS_H
#define DYNSA_COMMON_CHARACTERS_H

#include "common/buffer.h"

#include <stdio.h>

/* A byte that is not valid UTF-8 reads as this plus its value. */
enum { BAD_BYTE = 0x110000 };

struct character {
    uint32_t code;
    size_t length;
};

/* Reads the first character of `length` > 0 bytes. */
struct character character_read(const char *bytes, size_t length);
void character_write(struct buffer *out, uint32_t code);

bool is_valid_utf8(const char *bytes, size_t length);

static inline bool continues_character(char byte) {
    return (byte & 0xC0) == 0x80;
}

/* How a character is named on screen: ^[ or <E9> or <202E>. */
struct stand_in {
    char text[12];
};

struct stand_in stand_in_for(uint32_t code);

/* True for control codes except the tab, for bad bytes, and for invisible characters that reorder
 * text. */
bool needs_stand_in(uint32_t code);

/* Prints bytes with stand-ins. */
void print_safely(FILE *stream, const char *bytes, size_t length);

/* Adds bytes to a buffer as print_safely would print them. */
void add_safely(struct buffer *out, const char *bytes, size_t length);

/* Prints the program's name and the message on the standard error. */
void complain_as(const char *program, const struct message *message);

static inline void complain(const struct message *message) {
    complain_as("dynsa-edit", message);
}

#endif
