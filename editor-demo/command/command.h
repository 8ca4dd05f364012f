/* What the parts of the dynsa command share: the request, and the reporting of failures. */
#ifndef DYNSA_COMMAND_COMMAND_H
#define DYNSA_COMMAND_COMMAND_H

#include "common/characters.h"

/* The exit statuses, which are those of grep. */
enum exit_status { SUCCEEDED, FOUND_NOTHING, FAILED };

/* A time is in microseconds since 1970, or 0 if it was not given. */
struct request {
    dynsa_store *store;
    char *const *operands;
    size_t operand_count;
    const char **within; /* the paths of --in */
    size_t within_count;
    const char *matching;
    int64_t since, until, at;
    bool is_regex, forgives_typos, counts, prints_json, is_dry_run, is_confirmed, forgets_private,
        forgets_all;
};

enum exit_status command_search(const struct request *request);
enum exit_status command_log(const struct request *request);
enum exit_status command_show(const struct request *request);
enum exit_status command_diff(const struct request *request);
enum exit_status command_restore(const struct request *request);
enum exit_status command_forget(const struct request *request);
enum exit_status command_status(const struct request *request);
enum exit_status command_watch(const struct request *request);

/* words.c: a query for a word, which matches any case unless it has a capital. `flags` are added
 * to those of plain text. False after a message. */
bool word_query(const char *word, bool is_regex, unsigned flags, dynsa_query **out);

/* failure.c. These print a message on the standard error, and give FAILED. */
enum exit_status fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Reports a status about a path. NOT_FOUND means that the path has no history. */
enum exit_status fail_for_path(const char *path, dynsa_status status);

#endif
