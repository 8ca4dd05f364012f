/* <windows.h>, with as few of its names as will do. */
#ifndef DYNSA_BASE_WINDOWS_API_H
#define DYNSA_BASE_WINDOWS_API_H

#ifdef _WIN32
#ifndef WIN32_LEAN_AND_MEAN
#define WIN32_LEAN_AND_MEAN
#endif
#ifndef NOGDI
#define NOGDI
#endif
#ifndef NOUSER
#define NOUSER
#endif
#include <windows.h>
#undef near
#undef far

/* Microseconds since 1970. A FILETIME counts tenths of one since 1601. */
static inline long long windows_unix_time(FILETIME time) {
    return ((long long)time.dwHighDateTime << 32 | time.dwLowDateTime) / 10 - 11644473600000000;
}
#endif

#endif
