/* Which vector code is compiled in, and whether this CPU can run it. DYNSA_PORTABLE leaves it
 * all out. */
#ifndef DYNSA_BASE_SYSTEM_CPU_H
#define DYNSA_BASE_SYSTEM_CPU_H

#include <stdbool.h>

#if !defined(DYNSA_PORTABLE) && (defined(__x86_64__) || defined(__i386__))
#include <cpuid.h>
#include <stdatomic.h>

#define HAVE_AVX2 1
#define HAVE_VECTOR 1
#define VECTOR_CODE __attribute__((target("avx2,bmi,bmi2,popcnt")))

/* __builtin_cpu_supports would need a part of libgcc that some toolchains lack. */
__attribute__((cold)) static inline bool cpu_reports_avx2(void) {
    enum { SAVES_SSE_AND_AVX = 6, EXTENSIONS = bit_AVX2 | bit_BMI | bit_BMI2 };
    unsigned eax = 0;
    unsigned ebx = 0;
    unsigned ecx = 0;
    unsigned edx = 0;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || !(ecx & bit_OSXSAVE))
        return false;
    __asm__ volatile("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
    return (eax & SAVES_SSE_AND_AVX) == SAVES_SSE_AND_AVX &&
           __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) && (ebx & EXTENSIONS) == EXTENSIONS;
}

static inline bool cpu_has_vector(void) {
    enum { NOT_ASKED, LACKS_IT, HAS_IT };
    static atomic_int cached;
    int answer = atomic_load_explicit(&cached, memory_order_relaxed);
    if (answer == NOT_ASKED) {
        answer = cpu_reports_avx2() ? HAS_IT : LACKS_IT;
        atomic_store_explicit(&cached, answer, memory_order_relaxed);
    }
    return answer == HAS_IT;
}

#elif !defined(DYNSA_PORTABLE) && (defined(__AARCH64EL__) || defined(__wasm_simd128__))
#ifdef __wasm_simd128__
#define HAVE_WASM_SIMD 1
#else
#define HAVE_NEON 1
#endif
#define HAVE_VECTOR 1
#define VECTOR_CODE

static inline bool cpu_has_vector(void) {
    return true;
}
#endif

#endif
