/* Timing whole processes. */
#include "bench/bench.h"

#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

const char *programs, *corpora;

double time_command(const char *const *command, uint64_t *digest) {
    int ends[2];
    CHECK(pipe(ends) == 0);
    const double start = seconds();
    char *arguments[16] = {NULL};
    for (size_t i = 0; command[i]; i++)
        memcpy((void *)&arguments[i], (const void *)&command[i], sizeof *arguments);
    posix_spawn_file_actions_t actions;
    pid_t child = 0;
    CHECK(posix_spawn_file_actions_init(&actions) == 0 &&
          posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO) == 0);
    CHECK(arguments[0] &&
          posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ) == 0 &&
          close(ends[1]) == 0);
    uint8_t bytes[1 << 16];
    uint64_t line = 0;
    *digest = 0;
    for (ssize_t got = 0; (got = read(ends[0], bytes, sizeof bytes)) > 0;)
        for (ssize_t i = 0; i < got; i++) {
            *digest += bytes[i] == '\n' ? random_next(&line) : 0;
            line = bytes[i] == '\n' ? 0 : line * 31 + bytes[i];
        }
    int status = 0;
    /* With PCRE2, ripgrep reports each file that is not UTF-8 as an error. */
    const int worst = strcmp(command[0], "rg") == 0 ? 2 : 1;
    CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) <= worst);
    const double time = seconds() - start;
    CHECK(close(ends[0]) == 0 && posix_spawn_file_actions_destroy(&actions) == 0);
    return time;
}

struct race race_commands(const char *const *own, const char *const *peer, size_t rounds) {
    double times[2][MOST_ROUNDS];
    uint64_t digests[2] = {0, 0};
    for (size_t i = 0; i < rounds; i++) {
        times[0][i] = time_command(own, &digests[0]);
        times[1][i] = time_command(peer, &digests[1]);
    }
    return (struct race){median(times[0], rounds), median(times[1], rounds),
                         digests[0] == digests[1]};
}

struct path path_in(const char *folder, const char *name) {
    struct path path;
    (void)snprintf(path.text, sizeof path.text, "%s/%s", folder, name);
    return path;
}
