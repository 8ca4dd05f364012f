/* Which vector code is compiled in, and whether this CPU can run it. DYNSA_PORTABLE leaves it
 * all out. */
#ifndef DYNSA_BASE_SYSTEM_CPU_H
#define DYNSA_BASE_SYSTEM_CPU_H

#include <stdbool.h>

#if !defined(DYNSA_PORTABLE) && (defined(__x86_64__) || defined(__i386__))
#define HAVE_AVX2 1
#define HAVE_VECTOR 1
#define VECTOR_CODE __attribute__((target("avx2,bmi,bmi2,popcnt")))

static inline bool cpu_has_vector(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
}

#elif !defined(DYNSA_PORTABLE) && defined(__AARCH64EL__)
#define HAVE_NEON 1
#define HAVE_VECTOR 1
#define VECTOR_CODE

static inline bool cpu_has_vector(void) {
    return true;
}
#endif

#endif
