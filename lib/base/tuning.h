/* Compile-time sizes. None changes an answer. DYNSA_TINY shrinks the thresholds, so that the
 * short inputs of tests and fuzzers cross them all the time. */
#ifndef DYNSA_BASE_TUNING_H
#define DYNSA_BASE_TUNING_H

#ifdef DYNSA_TINY
#define TUNED(usual, tiny) (tiny)
#else
#define TUNED(usual, tiny) (usual)
#endif

/* The most slots in a node of the String B-tree. At 3 it is a 2-3 tree. */
#ifndef DYNSA_FANOUT
#define DYNSA_FANOUT 64
#endif

/* K: a key stands for a position of the text only if the two agree in this many bytes. */
#ifndef DYNSA_CONTEXT
#define DYNSA_CONTEXT TUNED(32, 10)
#endif

enum { FANOUT = DYNSA_FANOUT, KEY_BYTES = DYNSA_CONTEXT };

_Static_assert(FANOUT >= 3 && FANOUT <= 64, "a set of slots is one 64-bit mask");
_Static_assert(KEY_BYTES >= 2 && KEY_BYTES < 64, "the bytes of a key, and its end, fit one mask");

#endif
