#include "command/command.h"
#include "common/passages.h"

#include <stdarg.h>

enum exit_status fail(const char *format, ...) {
    struct message message = {0};
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message.text, sizeof message.text, format, arguments);
    va_end(arguments);
    (void)fflush(stdout);
    complain_as("dynsa", &message);
    return FAILED;
}

enum exit_status fail_for_path(const char *path, dynsa_status status) {
    return fail("%s: %s", path,
                status == DYNSA_NOT_FOUND ? "no history is stored" : status_words(status));
}
