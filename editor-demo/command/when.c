#include "command/when.h"

#include "common/buffer.h"

#include <stdlib.h>
#include <string.h>

static const int64_t SECOND = 1000000;

static bool read_age(const char *words, int64_t *out) {
    static const char UNITS[] = "smhdw";
    static const int64_t SECONDS[] = {1, 60, 3600, 86400, 604800};
    const size_t digits = strspn(words, "0123456789");
    const char *unit = words[digits] ? strchr(UNITS, words[digits]) : NULL;
    struct timespec now;
    if (!digits || digits > 6 || !unit || words[digits + 1] || !timespec_get(&now, TIME_UTC))
        return false;
    *out = (now.tv_sec - strtol(words, NULL, 10) * SECONDS[unit - UNITS]) * SECOND +
           now.tv_nsec / 1000;
    return true;
}

bool when_read(const char *words, bool takes_end, int64_t *out) {
    static const char *const FORMATS[] = {"%Y-%m-%d", "%Y-%m-%d %H:%M", "%Y-%m-%d %H:%M:%S",
                                          "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M:%S%z"};
    for (size_t i = 0; i < LENGTH_OF(FORMATS); i++) {
        struct tm given = {.tm_isdst = -1};
        const char *end = strptime(words, FORMATS[i], &given);
        if (!end || *end)
            continue;
        struct tm checked = given;
        (void)timegm(&checked);
        if (checked.tm_mday != given.tm_mday || strspn(words, "0123456789") != 4)
            return false;
        const long offset = given.tm_gmtoff;
        int *const last = i == 0 ? &given.tm_mday : i == 1 ? &given.tm_min : &given.tm_sec;
        *last += takes_end;
        const time_t seconds = strchr(FORMATS[i], 'z') ? timegm(&given) - offset : mktime(&given);
        *out = (int64_t)seconds * SECOND - takes_end;
        *out -= !*out; /* 0 stands for no time */
        return true;
    }
    return read_age(words, out);
}

struct date when_text(int64_t time, bool is_iso) {
    const time_t seconds = (time_t)(time / SECOND);
    struct tm local;
    struct date date;
    if (!localtime_r(&seconds, &local))
        return (struct date){"?"};
    const size_t length =
        is_iso ? strftime(date.text, sizeof date.text - 1, "%Y-%m-%dT%H:%M:%S%z", &local)
               : strftime(date.text, sizeof date.text, "%Y-%m-%d %H:%M:%S", &local);
    if (!length)
        return (struct date){"?"};
    if (is_iso) {
        memmove(date.text + length - 1, date.text + length - 2, 3);
        date.text[length - 2] = ':';
    }
    return date;
}
