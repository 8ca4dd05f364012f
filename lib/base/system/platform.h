/* Which system the library is compiled for, and which of its parts are left out. A file that needs
 * more than standard C includes this first, since it sets what the system's headers declare. */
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

#if defined(__wasm__) && !defined(DYNSA_WITHOUT_THREADS)
#define DYNSA_WITHOUT_THREADS
#endif
#if defined(__wasm__) && !defined(DYNSA_WITHOUT_FILES)
#define DYNSA_WITHOUT_FILES
#endif

#endif
