/* The first number of a saved run: its shape times four, plus two flags. It fits one byte. */
#ifndef DYNSA_TEXT_MANIFEST_RUN_CODES_H
#define DYNSA_TEXT_MANIFEST_RUN_CODES_H

enum {
    CODE_JUMPS = 1,   /* it does not start at the cursor */
    CODE_REPEATS = 2, /* it has more than one step */
    CODE_SHAPES = 4
};

enum {
    SHAPE_INSERTS = 0,   /* plus the length, less one */
    SHAPE_REMOVES = 20,  /* plus the length, less one */
    SHAPE_REPLACES = 28, /* any one change; both lengths follow */
    SHAPE_LIST,
    SHAPE_LIST_AND_PATCHES,
    SHAPE_MOVE,
    SHAPE_COUNT
};

/* The flags of a saved block. */
enum { BLOCK_IS_REDO = 1, BLOCK_HAS_MICROSECONDS = 2, BLOCK_FLAGS = 3 };

#endif
