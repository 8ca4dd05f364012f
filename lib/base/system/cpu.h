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

/* A few scans also have code for vectors of 64 bytes. It is used only on CPUs with VBMI2, since
 * earlier ones slow their clock for it. */
#define HAVE_AVX512 1
#define AVX512_FEATURES "avx2,bmi,bmi2,popcnt,avx512f,avx512bw,avx512vl"

/* These releases of clang have a feature of its own for that width, which `zig cc` turns off. */
#if defined(__clang__) && !defined(__apple_build_version__) && __clang_major__ >= 18 && \
    __clang_major__ <= 21
#define AVX512_CODE __attribute__((target(AVX512_FEATURES ",evex512")))
#else
#define AVX512_CODE __attribute__((target(AVX512_FEATURES)))
#endif

enum cpu_vectors { NOT_ASKED, NO_VECTORS, AVX2_VECTORS, AVX512_VECTORS };

/* __builtin_cpu_supports would need a part of libgcc that some toolchains lack. */
__attribute__((cold)) static inline enum cpu_vectors cpu_report_vectors(void) {
    const unsigned saves_avx = 0x06;
    const unsigned saves_avx512 = 0xE6;
    const unsigned avx2 = bit_AVX2 | bit_BMI | bit_BMI2;
    const unsigned avx512 = bit_AVX512F | bit_AVX512BW | bit_AVX512VL;
    unsigned saved = 0;
    unsigned eax = 0;
    unsigned ebx = 0;
    unsigned ecx = 0;
    unsigned edx = 0;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) || !(ecx & bit_OSXSAVE))
        return NO_VECTORS;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(edx) : "c"(0));
    if ((saved & saves_avx) != saves_avx || !__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) ||
        (ebx & avx2) != avx2)
        return NO_VECTORS;
    if ((saved & saves_avx512) != saves_avx512 || (ebx & avx512) != avx512 ||
        !(ecx & bit_AVX512VBMI2))
        return AVX2_VECTORS;
    return AVX512_VECTORS;
}

static inline enum cpu_vectors cpu_vectors(void) {
    static atomic_uint cached;
    unsigned answer = atomic_load_explicit(&cached, memory_order_relaxed);
    if (answer == NOT_ASKED) {
        answer = cpu_report_vectors();
        atomic_store_explicit(&cached, answer, memory_order_relaxed);
    }
    return (enum cpu_vectors)answer;
}

static inline bool cpu_has_vector(void) {
    return cpu_vectors() >= AVX2_VECTORS;
}

static inline bool cpu_has_avx512(void) {
    return cpu_vectors() == AVX512_VECTORS;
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
