/* Which system the library is compiled for, and which of its parts are left out. This comes
 * before any of the system's headers, since it sets what they declare. */
#ifndef DYNSA_BASE_SYSTEM_PLATFORM_H
#define DYNSA_BASE_SYSTEM_PLATFORM_H

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the systems' names */
#if !defined(_GNU_SOURCE) && (defined(__linux__) || defined(__wasm__) || defined(__CYGWIN__))
#define _GNU_SOURCE
#endif
#if !defined(_DARWIN_C_SOURCE) && defined(__APPLE__)
#define _DARWIN_C_SOURCE
#endif
#ifndef _FILE_OFFSET_BITS
#define _FILE_OFFSET_BITS 64
#endif
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

/* Without these, the dependencies could only be DLLs. With them, they can be either. */
#if defined(_WIN32) && !defined(PCRE2_STATIC)
#define PCRE2_STATIC
#endif
#if defined(_WIN32) && !defined(UTF8PROC_STATIC)
#define UTF8PROC_STATIC
#endif

#if defined(__wasm__) && !defined(DYNSA_WITHOUT_THREADS)
#define DYNSA_WITHOUT_THREADS
#endif
#if defined(__wasm__) && !defined(DYNSA_WITHOUT_FILES)
#define DYNSA_WITHOUT_FILES
#endif

#endif
