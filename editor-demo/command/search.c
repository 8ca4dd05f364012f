/* dynsa search. */
#include "command/command.h"
#include "command/output.h"
#include "command/when.h"
#include "common/passages.h"

#include <string.h>

static void print_as_json(const dynsa_lost_passage *lost) {
    printf("{\"id\":\"%s\",\"path\":", lost->id);
    output_json(lost->path, strlen(lost->path));
    printf(",\"time\":\"%s\",\"line\":%zu,\"removed\":%s,\"text\":",
           when_text(lost->time, true).text, lost->line + 1, lost->is_removed ? "true" : "false");
    output_json(lost->bytes, lost->length);
    puts("}");
}

static size_t clamped(size_t offset, size_t from, size_t to) {
    return larger(from, smaller(offset, to));
}

static void print_for_people(const dynsa_lost_passage *lost, bool is_first) {
    const char *bytes = lost->bytes;
    if (!is_first)
        putchar('\n');
    output_string(OF_ID, lost->id);
    printf("  %s  ", when_text(lost->time, false).text);
    output_string(OF_PATH, lost->path);
    printf(":%zu%s\n", lost->line + 1, lost->is_removed ? "  (removed)" : "");
    for (size_t at = 0, end = 0; at < lost->length;) {
        for (end = at; end < lost->length && bytes[end] != '\n' && bytes[end] != '\r';)
            end++;
        const size_t from = clamped(lost->match.offset, at, end);
        const size_t to = clamped(lost->match.offset + lost->match.length, at, end);
        output_safely(NO_COLOUR, bytes + at, from - at);
        output_safely(OF_MATCH, bytes + from, to - from);
        output_safely(NO_COLOUR, bytes + to, end - to);
        putchar('\n');
        at = end + 1 + (end + 1 < lost->length && bytes[end] == '\r' && bytes[end + 1] == '\n');
    }
}

/* A heading, if there is one, comes before the first passage. */
static enum exit_status print_passages(const struct request *request, const char *heading,
                                       dynsa_store_search *search) {
    dynsa_lost_passage lost;
    dynsa_status status = DYNSA_OK;
    size_t count = 0;
    for (; !ferror(stdout) &&
           (status = dynsa_store_search_next(search, DYNSA_UNTIL_DONE, &lost)) == DYNSA_OK;
         count++) {
        if (request->counts)
            continue;
        if (heading && !count) {
            output_string(OF_HEADING, heading);
            printf("\n\n");
        }
        if (request->prints_json)
            print_as_json(&lost);
        else
            print_for_people(&lost, !count);
    }
    if (status > DYNSA_NOT_FOUND)
        return fail("cannot search: %s", status == DYNSA_ERROR_LIMIT ? "this pattern takes too long"
                                                                     : status_words(status));
    if (request->counts)
        printf("%zu\n", count);
    if (dynsa_store_search_unread(search))
        return fail("%zu of the stored histories could not be read; \"dynsa status\" names them",
                    dynsa_store_search_unread(search));
    return count ? SUCCEEDED : FOUND_NOTHING;
}

static enum exit_status search_with(const struct request *request, const char *heading,
                                    dynsa_query **queries, size_t count) {
    const dynsa_store_filter filter = {request->within, request->within_count, request->since,
                                       request->until, false};
    dynsa_store_search *search = NULL;
    const dynsa_status status = dynsa_store_search_new(
        request->store, (const dynsa_query *const *)queries, count, &filter, &search);
    const enum exit_status result = status == DYNSA_OK
                                        ? print_passages(request, heading, search)
                                        : fail("cannot search: %s", status_words(status));
    dynsa_store_search_free(search);
    return result;
}

static enum exit_status search_words(const struct request *request, unsigned flags,
                                     const char *heading) {
    dynsa_query *queries[DYNSA_PASSAGE_QUERY_LIMIT];
    size_t count = 0;
    bool is_made = true;
    if (request->operand_count > LENGTH_OF(queries))
        return fail("a search has at most %zu words", LENGTH_OF(queries));
    for (size_t i = 0; is_made && i < request->operand_count; i++) {
        if (!*request->operands[i])
            continue;
        is_made = word_query(request->operands[i], request->is_regex, flags, &queries[count]);
        count += is_made;
    }
    const enum exit_status result =
        is_made ? search_with(request, heading, queries, count) : FAILED;
    while (count)
        dynsa_query_free(queries[--count]);
    return result;
}

/* If nothing matches exactly, a terminal is shown near matches. The exit status still says that
 * nothing was found. */
enum exit_status command_search(const struct request *request) {
    if (request->is_regex && request->forgives_typos)
        return fail("--typos does not go with --regex");
    const enum exit_status result =
        search_words(request, request->forgives_typos ? DYNSA_TYPOS : 0, NULL);
    if (result != FOUND_NOTHING || !output_is_terminal() || !request->operand_count ||
        request->is_regex || request->forgives_typos || request->counts || request->prints_json)
        return result;
    const enum exit_status near = search_words(request, DYNSA_TYPOS | DYNSA_IGNORE_CASE,
                                               "Nothing has exactly that. These are near matches:");
    return near == FAILED ? near : result;
}
