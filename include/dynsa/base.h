/* Status codes, options and the library's version. */
#ifndef DYNSA_BASE_H
#define DYNSA_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* DYNSA_BUILDING_DLL is for compiling the library itself. A host of the DLL needs no macro. */
#ifndef DYNSA_API
#if defined(_WIN32) && defined(DYNSA_BUILDING_DLL)
#define DYNSA_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define DYNSA_API __attribute__((visibility("default")))
#else
#define DYNSA_API
#endif
#endif

#define DYNSA_VERSION_MAJOR 0
#define DYNSA_VERSION_MINOR 3
#define DYNSA_VERSION_PATCH 0
#define DYNSA_VERSION_STRING "0.3.0"

/* The DYNSA_VERSION_STRING of the library that is running. Static storage; O(1). */
DYNSA_API const char *dynsa_library_version(void);

typedef enum {
    DYNSA_OK = 0,
    DYNSA_PENDING,        /* work is left: call again */
    DYNSA_NOT_FOUND,      /* no such match, version, key or string */
    DYNSA_ERROR_MEMORY,   /* the allocator returned null */
    DYNSA_ERROR_RANGE,    /* an offset, rank or line lies outside the object */
    DYNSA_ERROR_ARGUMENT, /* a null pointer, an unknown flag or the like */
    DYNSA_ERROR_LIMIT,    /* past a DYNSA_*_LIMIT, or a regular expression ran away */
    DYNSA_ERROR_PATTERN,  /* a regular expression or a replacement is not well formed */
    DYNSA_ERROR_IO,       /* the system refused, and errno says why */
    DYNSA_ERROR_FORMAT    /* a saved file is damaged, foreign or of a newer format */
} dynsa_status;

/* A short English phrase for any value. Static storage; O(1). */
DYNSA_API const char *dynsa_status_text(dynsa_status status);

/* Set both functions, or neither to get malloc and free. They run only on threads that are inside
 * a dynsa call, never on the library's workers, so they need a lock only if you share one object
 * between readers. `context` must outlive every object made with it. */
typedef struct {
    void *(*allocate)(void *context, size_t size); /* aligned as malloc; size is never 0 */
    void (*release)(void *context, void *block, size_t size);
    void *context;
} dynsa_allocator;

/* Each family of flags has bits of its own, so that a flag of the wrong family is
 * DYNSA_ERROR_ARGUMENT: queries have bits 0 to 15, options 16 to 21, saving 22 and 23, and
 * replacing 24 to 30. These are the flags of dynsa_options. */

/* Start no thread: big strings are sorted in slices, inside dynsa_text_index. */
#define DYNSA_NO_THREADS 0x10000U
/* dynsa_text_new reads your bytes in place. They must not change or go until the text is freed. */
#define DYNSA_BORROW 0x20000U
/* dynsa_text_open reads and checks the bytes of all versions at once, and only the index on demand.
 * No later call then meets damage to the text. */
#define DYNSA_READ_WHOLE 0x40000U
/* dynsa_text_index also keeps a list of the words, for completion and for counts of whole words. */
#define DYNSA_INDEX_WORDS 0x80000U
/* As DYNSA_READ_WHOLE, and the index is read at once too. The file is then closed. */
#define DYNSA_NO_MAPPING 0x100000U

typedef struct dynsa_pool dynsa_pool;   /* see pool.h */
typedef struct dynsa_words dynsa_words; /* see words.h */

#define DYNSA_STRIDE_LIMIT 8

/* Zero means the default in every field, and a null pointer means all defaults. Start from
 * DYNSA_OPTIONS_INIT, or name just the fields that you set, as in {.index_stride = 8}. */
typedef struct {
    size_t
        size; /* sizeof(dynsa_options), or 0. A binding that declares another size gets ARGUMENT */
    dynsa_allocator allocator;
    size_t index_memory_limit; /* of a text, in bytes; what does not fit is scanned */
    size_t history_limit;      /* undo steps that a text keeps; the oldest go first */
    unsigned flags;            /* of those above */
    /* The index holds one suffix in this many, up to DYNSA_STRIDE_LIMIT. Answers do not depend on
     * it. 0 chooses 1, or a sparser index if index_memory_limit needs that. */
    size_t index_stride;
    size_t thread_limit; /* the most workers for one build, or in a new pool; 0 for one per core */
    dynsa_pool *pool;    /* whose workers sort for a text; with none, each build starts its own */
    const dynsa_words
        *words; /* what a word is to a text, a workspace or a query; it is not copied */
} dynsa_options;

/* clang-format off */
#define DYNSA_OPTIONS_INIT {sizeof(dynsa_options), {NULL, NULL, NULL}, 0, 0, 0, 0, 0, NULL, NULL}
/* clang-format on */

#ifdef __cplusplus
}
#endif

#endif
