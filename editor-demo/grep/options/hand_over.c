#include "grep/options/hand_over.h"

#include "common/home.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* An rg on the PATH may be another copy of this program, or a script that runs it. So this variable
 * tells at which byte of the PATH the search goes on. */
static const char RESUME[] = "DYNSA_GREP_PATH_OFFSET";

void hand_over(char **arguments) {
    const char *folders = getenv("PATH");
    const char *resume = getenv(RESUME);
    struct stat own;
    if (!folders || stat("/proc/self/exe", &own) != 0)
        return;
    for (size_t at = resume ? strtoul(resume, NULL, 10) : 0, length = 0; at < strlen(folders);
         at += length + 1) {
        struct pathname program;
        struct pathname next;
        struct stat status;
        length = strcspn(folders + at, ":");
        /* A relative folder would run a program from the tree that is searched. */
        if (folders[at] != '/' || !pathname_print(&program, "%.*s/rg", (int)length, folders + at) ||
            stat(program.path, &status) != 0 ||
            (status.st_dev == own.st_dev && status.st_ino == own.st_ino) ||
            !pathname_print(&next, "%zu", at + length + 1) || setenv(RESUME, next.path, 1) != 0)
            continue;
        (void)execv(program.path, arguments);
    }
}
