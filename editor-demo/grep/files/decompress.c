#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "grep/files/decompress.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const struct {
    const char *ending, *program;
} FORMATS[] = {{".gz", "gzip"},    {".tgz", "gzip"},  {".Z", "gzip"},   {".bz2", "bzip2"},
               {".tbz2", "bzip2"}, {".xz", "xz"},     {".txz", "xz"},   {".lzma", "xz"},
               {".lz4", "lz4"},    {".br", "brotli"}, {".zst", "zstd"}, {".zstd", "zstd"}};

const char *decompress_program(const char *name) {
    const char *ending = strrchr(name, '.');
    for (size_t i = 0; ending && i < LENGTH_OF(FORMATS); i++)
        if (strcmp(ending, FORMATS[i].ending) == 0)
            return FORMATS[i].program;
    return NULL;
}

/* The file is the program's standard input, so that its name is never an argument. */
pid_t decompress_start(const char *program, struct source *source) {
    char name[16];
    char flags[] = "-dc";
    char *const arguments[] = {name, flags, NULL};
    posix_spawn_file_actions_t actions;
    int ends[2];
    pid_t process = 0;
    (void)snprintf(name, sizeof name, "%s", program);
    if (pipe2(ends, O_CLOEXEC) != 0)
        return 0;
    if (posix_spawn_file_actions_init(&actions) == 0) {
        if (posix_spawn_file_actions_adddup2(&actions, source->file, STDIN_FILENO) != 0 ||
            posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO) != 0 ||
            posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0) !=
                0 ||
            posix_spawnp(&process, name, &actions, NULL, arguments, environ) != 0)
            process = 0;
        (void)posix_spawn_file_actions_destroy(&actions);
    }
    close(ends[1]);
    close(process ? source->file : ends[0]);
    if (process) {
        source->file = ends[0];
        source->status.st_mode = S_IFIFO;
    }
    return process;
}

bool decompress_finish(pid_t process) {
    int status = 0;
    return waitpid(process, &status, 0) != process || status == 0;
}
