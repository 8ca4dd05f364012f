#include "grep/errors.h"

#include "common/characters.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <string.h>

static atomic_bool reported, hidden;

void errors_report(const struct message *message) {
    atomic_store(&reported, true);
    complain_as("dynsa-grep", message);
}

void errors_report_file(const struct message *message) {
    atomic_store(&reported, true);
    if (!atomic_load(&hidden))
        errors_report(message);
}

void errors_report_path(const char *path, int error) {
    struct message message;
    char cause[256] = "";
    (void)strerror_r(error, cause, sizeof cause);
    message_set(&message, "%s: %s", path, cause);
    errors_report_file(&message);
}

void errors_hide_those_of_files(void) {
    atomic_store(&hidden, true);
}

bool errors_were_reported(void) {
    return atomic_load(&reported);
}

void errors_note(const char *format, ...) {
    struct message message;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message.text, sizeof message.text, format, arguments);
    va_end(arguments);
    complain_as("dynsa-grep", &message);
}
