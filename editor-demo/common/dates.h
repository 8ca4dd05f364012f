#ifndef DYNSA_COMMON_DATES_H
#define DYNSA_COMMON_DATES_H

#include <stdint.h>
#include <time.h>

struct date {
    char text[32];
};

/* Formats seconds since 1970 as local time, to the minute. */
static inline struct date date_of(int64_t seconds) {
    const time_t time = (time_t)seconds;
    struct tm local;
    struct date date;
    if (!localtime_r(&time, &local) ||
        !strftime(date.text, sizeof date.text, "%Y-%m-%d %H:%M", &local))
        return (struct date){"?"};
    return date;
}

#endif
