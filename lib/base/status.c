#include <dynsa/base.h>

const char *dynsa_library_version(void) {
    return DYNSA_VERSION_STRING;
}

const char *dynsa_status_text(dynsa_status status) {
    switch (status) {
    case DYNSA_OK:
        return "success";
    case DYNSA_PENDING:
        return "more work is pending";
    case DYNSA_NOT_FOUND:
        return "not found";
    case DYNSA_ERROR_MEMORY:
        return "out of memory";
    case DYNSA_ERROR_RANGE:
        return "out of range";
    case DYNSA_ERROR_ARGUMENT:
        return "invalid argument";
    case DYNSA_ERROR_LIMIT:
        return "past a limit of the library";
    case DYNSA_ERROR_PATTERN:
        return "invalid pattern";
    case DYNSA_ERROR_IO:
        return "input or output failed";
    case DYNSA_ERROR_FORMAT:
        return "the saved file is damaged, foreign or of a newer format";
    }
    return "unknown status";
}
