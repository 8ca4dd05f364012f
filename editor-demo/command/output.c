#include "command/output.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_terminal, has_colours;
static FILE *pager;

/* Sends the output through the user's pager, which is a shell command as for git. The default is
 * less, or cat if less is missing.
 */
static void start_pager(void) {
    const char *command = getenv("DYNSA_PAGER");
    command = command ? command : getenv("PAGER");
    command = command ? command : "command -v less >/dev/null && exec less; exec cat";
    if (!*command || setenv("LESS", "FRX", 0) != 0)
        return;
    pager = popen(command, "w"); /* NOLINT(cert-env33-c) */
    if (pager)
        (void)dup2(fileno(pager), STDOUT_FILENO);
}

void output_begin(bool pages) {
    const char *kind = getenv("TERM");
    const char *refusal = getenv("NO_COLOR");
    is_terminal = isatty(STDOUT_FILENO);
    const bool is_capable = is_terminal && kind && strcmp(kind, "dumb") != 0;
    has_colours = is_capable && (!refusal || !*refusal);
    if (is_capable && pages)
        start_pager();
}

bool output_end(void) {
    const bool is_whole = fflush(stdout) == 0 && !ferror(stdout);
    if (pager) {
        close(STDOUT_FILENO);
        (void)pclose(pager);
    }
    return is_whole;
}

bool output_is_terminal(void) {
    return is_terminal;
}

void output_safely(enum colour colour, const char *bytes, size_t length) {
    static const char *const CODES[] = {"", "33", "35", "1;31", "31", "32", "36"};
    const bool is_coloured = has_colours && colour && length;
    if (is_coloured)
        printf("\033[%sm", CODES[colour]);
    print_safely(stdout, bytes, length);
    if (is_coloured)
        (void)fputs("\033[m", stdout);
}

void output_string(enum colour colour, const char *string) {
    output_safely(colour, string, strlen(string));
}

void output_contents(enum colour colour, const char *bytes, size_t length) {
    if (!is_terminal && length)
        (void)fwrite(bytes, 1, length, stdout);
    for (size_t at = 0, end = 0; is_terminal && at < length; at = end + 1) {
        const char *feed = memchr(bytes + at, '\n', length - at);
        end = feed ? (size_t)(feed - bytes) : length;
        output_safely(colour, bytes + at, end - at - (feed && end > at && bytes[end - 1] == '\r'));
        if (feed)
            putchar('\n');
    }
}

void output_json(const char *bytes, size_t length) {
    putchar('"');
    for (size_t at = 0; at < length;) {
        const struct character next = character_read(bytes + at, length - at);
        if (next.code == '"' || next.code == '\\')
            printf("\\%c", (int)next.code);
        else if (next.code == '\n' || next.code == '\t')
            (void)fputs(next.code == '\n' ? "\\n" : "\\t", stdout);
        else if (needs_stand_in(next.code))
            printf("\\u%04x", next.code < BAD_BYTE ? next.code : 0xFFFD);
        else
            (void)fwrite(bytes + at, 1, next.length, stdout);
        at += next.length;
    }
    putchar('"');
}
