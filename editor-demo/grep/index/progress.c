#include "grep/index/progress.h"

#include "common/seconds.h"

#include <stdio.h>
#include <unistd.h>

enum { WIDTH = 40 };

void progress_show(double share) {
    static const char FULL[WIDTH + 1] = "########################################";
    static double last;
    if (seconds_now() - last < 0.1)
        return;
    last = seconds_now();
    if (isatty(STDERR_FILENO))
        (void)fprintf(stderr, "\rindexing [%-*.*s] %3d%%", WIDTH, (int)(share * WIDTH), FULL,
                      (int)(share * 100));
}

void progress_clear(void) {
    if (isatty(STDERR_FILENO))
        (void)fprintf(stderr, "\r%*s\r", WIDTH + 16, "");
}
