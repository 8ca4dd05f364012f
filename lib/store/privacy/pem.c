#include "store/privacy/pem.h"

#include "base/memory.h"

#include <dynsa/history.h>
#include <string.h>

/* Every header has these words. They are looked up, and the bytes around them are then read. */
static const char PEM_WORDS[] = "PRIVATE KEY";

enum { PEM_BEFORE = 160, PEM_AFTER = 120, LEAST_BASE64 = 32 };

/* The bytes around one occurrence of the words, with a NUL after them. */
struct pem_window {
    char bytes[PEM_BEFORE + PEM_AFTER + 1];
    size_t words; /* where they start */
    bool starts_text;
};

static bool pem_skip(const char **at, const char *expected) {
    const bool found = strncmp(*at, expected, strlen(expected)) == 0;
    *at += found ? strlen(expected) : 0;
    return found;
}

/* Where the header starts, or SIZE_MAX if the words are in none. */
static size_t pem_header_start(const struct pem_window *window) {
    static const char DASHES[] = "-----";
    size_t label = window->words;
    while (label && window->bytes[label - 1] &&
           strchr("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 ", window->bytes[label - 1]))
        label--;
    if (label < strlen(DASHES))
        return SIZE_MAX;
    const char *at = window->bytes + label - strlen(DASHES);
    return pem_skip(&at, DASHES) && pem_skip(&at, "BEGIN ") ? label - strlen(DASHES) : SIZE_MAX;
}

/* Whether a header starts its line. Blanks and a byte order mark may come first. */
static bool pem_starts_line(const struct pem_window *window, size_t start) {
    while (start && window->bytes[start - 1] && strchr(" \t\xEF\xBB\xBF", window->bytes[start - 1]))
        start--;
    if (!start)
        return window->starts_text;
    return window->bytes[start - 1] == '\n' || window->bytes[start - 1] == '\r';
}

/* Whether base64 follows a header. It passes over line breaks, their escapes, and what joins string
 * literals. */
static bool pem_has_body(const char *at) {
    do
        at += strspn(at, " \t\r\n\"'`+,");
    while (pem_skip(&at, "\\n") || pem_skip(&at, "\\r") || pem_skip(&at, "\\"));
    return strspn(at, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/") >=
               LEAST_BASE64 ||
           pem_skip(&at, "Proc-Type:");
}

static bool pem_is_key(const struct pem_window *window) {
    const size_t start = pem_header_start(window);
    const char *end = window->bytes + window->words + strlen(PEM_WORDS);
    (void)pem_skip(&end, " BLOCK"); /* as OpenPGP has it */
    return start != SIZE_MAX && pem_skip(&end, "-----") &&
           (pem_starts_line(window, start) || pem_has_body(end));
}

/* Finds out whether an occurrence of the words is in a key. DYNSA_NO_VERSION stands for the current
 * text. */
static dynsa_status pem_examine(const dynsa_text *text, dynsa_version version, size_t offset,
                                bool *found) {
    dynsa_version_info info = {.length = dynsa_text_length(text)};
    if (version != DYNSA_NO_VERSION)
        (void)dynsa_text_versions(text, version, &info, 1, &(size_t){0});
    const size_t from = minus(offset, PEM_BEFORE);
    const size_t length = min_size(offset + PEM_AFTER, info.length) - from;
    struct pem_window window = {.words = offset - from, .starts_text = !from};
    const dynsa_status status =
        version == DYNSA_NO_VERSION
            ? dynsa_text_read(text, from, length, window.bytes)
            : dynsa_text_read_version(text, version, from, length, window.bytes);
    *found = status == DYNSA_OK && pem_is_key(&window);
    return status;
}

static dynsa_status pem_find_in_text(const dynsa_text *text, const dynsa_query *query,
                                     bool *found) {
    dynsa_match page[256];
    dynsa_status status = DYNSA_OK;
    for (size_t from = 0, count = COUNT_OF(page);
         count == COUNT_OF(page) && status == DYNSA_OK && !*found;) {
        status = dynsa_text_find(text, query, from, DYNSA_END, page, COUNT_OF(page), &count);
        for (size_t i = 0; status == DYNSA_OK && i < count && !*found; i++) {
            status = pem_examine(text, DYNSA_NO_VERSION, page[i].offset, found);
            from = page[i].offset + 1;
        }
    }
    return status;
}

static dynsa_status pem_find_in_history(const dynsa_text *text, const dynsa_query *query,
                                        dynsa_allocator allocator, bool *found) {
    size_t capacity = 0;
    dynsa_status status = dynsa_text_count_history(text, query, &capacity);
    if (status != DYNSA_OK || !capacity)
        return status;
    struct memory memory = memory_open(allocator);
    dynsa_past_match *lost = memory_alloc(&memory, capacity, sizeof *lost);
    if (!lost)
        return DYNSA_ERROR_MEMORY;
    size_t count = 0;
    status = dynsa_text_find_history(text, query, lost, capacity, &count);
    for (size_t i = 0; status == DYNSA_OK && i < count && !*found; i++)
        status = pem_examine(text, lost[i].version, lost[i].offset, found);
    memory_free(&memory, lost, capacity, sizeof *lost);
    return status;
}

dynsa_status pem_find_key(const dynsa_text *text, dynsa_allocator allocator, bool *found) {
    dynsa_query *query = NULL;
    *found = false;
    dynsa_status status = dynsa_query_new(&(dynsa_options){.allocator = allocator}, PEM_WORDS,
                                          strlen(PEM_WORDS), 0, &query);
    if (status == DYNSA_OK)
        status = pem_find_in_text(text, query, found);
    if (status == DYNSA_OK && !*found)
        status = pem_find_in_history(text, query, allocator, found);
    dynsa_query_free(query);
    return status;
}
