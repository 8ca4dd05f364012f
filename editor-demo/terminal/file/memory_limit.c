#include "terminal/file/memory_limit.h"

#include "common/home.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* Bytes that are set aside for the stacks of threads, the screen and the like. */
enum { RESERVE = 48 << 20 };

static uint64_t least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

/* The number that a file starts with, or all ones. */
static uint64_t number_in(const char *path) {
    char line[64] = "";
    FILE *file = fopen(path, "r");
    if (file && !fgets(line, sizeof line, file))
        line[0] = '\0';
    if (file)
        (void)fclose(file);
    return line[0] >= '0' && line[0] <= '9' ? strtoull(line, NULL, 10) : UINT64_MAX;
}

/* The lowest limit of a group and its parents. */
static uint64_t limit_of_group(const char *mount, char *group, const char *name) {
    uint64_t limit = UINT64_MAX;
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        struct pathname path;
        *end = '\0';
        if (pathname_print(&path, "%s%s/%s", mount, group, name))
            limit = least(limit, number_in(path.path));
    }
    return limit;
}

static uint64_t limit_of_groups(void) {
    static const char OLD[] = ":memory:";
    uint64_t limit = UINT64_MAX;
    char line[PATH_MAX];
    FILE *groups = fopen("/proc/self/cgroup", "r");
    while (groups && fgets(line, sizeof line, groups)) {
        char *old = strstr(line, OLD);
        if (strncmp(line, "0::", 3) == 0)
            limit = least(limit, limit_of_group("/sys/fs/cgroup", line + 3, "memory.max"));
        else if (old)
            limit = least(limit, limit_of_group("/sys/fs/cgroup/memory", old + strlen(OLD),
                                                "memory.limit_in_bytes"));
    }
    if (groups)
        (void)fclose(groups);
    return limit;
}

size_t memory_limit_for_index(size_t length) {
    const uint64_t page = (uint64_t)sysconf(_SC_PAGESIZE);
    uint64_t limit = least((uint64_t)sysconf(_SC_PHYS_PAGES) * page, limit_of_groups());
    struct rlimit own;
    if (getrlimit(RLIMIT_AS, &own) == 0)
        limit = least(limit, own.rlim_cur);
    if (getrlimit(RLIMIT_DATA, &own) == 0)
        limit = least(limit, own.rlim_cur);
    limit = least(limit, SIZE_MAX);
    return (size_t)((limit - least(limit, 2 * (uint64_t)length + RESERVE)) / 2 + 1);
}
