/* renamed FRAGMENT FILE...: prints FILE:LINE for each copy of a piece of C in which names may be
 * others, as long as they are renamed one to one. Layout and comments do not count.
 *
 * A name becomes a parameter, and any other token a fixed symbol. */
#include "files.h"

#include <string.h>

static const char KEYWORDS[] =
    " auto bool break case char const continue default do double else enum extern float for goto"
    " if inline int long register restrict return short signed sizeof static struct switch typedef"
    " union unsigned void volatile while NULL true false ";

struct token {
    const char *start;
    size_t length, line;
};

struct source {
    char *bytes;
    struct token *tokens;
    size_t count;
    dynsa_string_id id;
};

static const char *skip_blanks(const char *at) {
    for (;;) {
        const char *end = strncmp(at, "/*", 2) == 0 ? strstr(at + 2, "*/") : NULL;
        const size_t blanks =
            strncmp(at, "//", 2) == 0 ? strcspn(at, "\n") : strspn(at, " \t\r\n\f\v\\");
        if (!end && !blanks)
            return at;
        at = end ? end + 2 : at + blanks;
    }
}

static size_t token_length(const char *at) {
    size_t length = 1;
    if (*at == '"' || *at == '\'') {
        while (at[length] && at[length] != *at && at[length] != '\n')
            length += at[length] == '\\' && at[length + 1] ? 2 : 1;
        return length + (at[length] == *at);
    }
    while (is_in_name(*at) && is_in_name(at[length]))
        length++;
    return length;
}

static struct source split(char *bytes, size_t length) {
    struct source source = {bytes, allocate(length, sizeof(struct token)), 0, 0};
    const char *counted = bytes;
    size_t line = 1;
    for (size_t i = 0; i < length; i++)
        if (!bytes[i])
            bytes[i] = ' ';
    for (const char *at = skip_blanks(bytes); *at; at = skip_blanks(at + token_length(at))) {
        while (counted < at)
            line += *counted++ == '\n';
        source.tokens[source.count++] = (struct token){at, token_length(at), line};
    }
    return source;
}

static bool is_name(struct token token) {
    char spaced[16];
    (void)snprintf(spaced, sizeof spaced, " %.*s ", token.length < 12 ? (int)token.length : 12,
                   token.start);
    return is_in_name(*token.start) && *token.start > '9' && !strstr(KEYWORDS, spaced);
}

/* A token's number is its rank among all distinct tokens. */
static uint32_t *symbols_of(const struct source *source, const dynsa_set *all) {
    uint32_t *symbols = allocate(source->count, sizeof *symbols);
    for (size_t i = 0, rank = 0; i < source->count; i++) {
        check(dynsa_set_find(all, source->tokens[i].start, source->tokens[i].length, &rank));
        symbols[i] = is_name(source->tokens[i]) ? DYNSA_PARAMETER(rank) : (uint32_t)rank;
    }
    return symbols;
}

static int compare_places(const void *left, const void *right) {
    const dynsa_suffix *a = left;
    const dynsa_suffix *b = right;
    if (a->string != b->string)
        return a->string < b->string ? -1 : 1;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

/* The array has the copies in suffix order. They are printed by file and line. */
static void print_copies(const dynsa_array *array, dynsa_range range, const struct source *sources,
                         char *const *paths) {
    dynsa_suffix *places = allocate(range.count, sizeof *places);
    dynsa_cursor cursor;
    check(dynsa_array_walk(array, range, &cursor));
    for (size_t i = 0; i < range.count; i++) {
        check(dynsa_array_next(array, &cursor, &places[i], NULL));
        size_t file = 1;
        while (sources[file].id != places[i].string)
            file++;
        places[i].string = file;
    }
    qsort(places, range.count, sizeof *places, compare_places);
    for (const dynsa_suffix *place = places; place < places + range.count; place++)
        printf("%s:%zu\n", paths[place->string], sources[place->string].tokens[place->offset].line);
    free(places);
}

int main(int count, char **arguments) {
    if (count < 3) {
        (void)fputs("usage: renamed FRAGMENT FILE...\n", stderr);
        return 2;
    }
    const size_t total = (size_t)count - 1; /* the fragment is source 0 */
    struct source *sources = allocate(total, sizeof *sources);
    dynsa_set *all = NULL;
    check(dynsa_set_new(NULL, DYNSA_SYMBOLS_8, &all));
    for (size_t i = 0; i < total; i++) {
        size_t length = strlen(arguments[1]);
        char *bytes = i ? read_file(arguments[i + 1], &length)
                        : memcpy(allocate(length, 1), arguments[1], length);
        sources[i] = split(bytes, length);
        for (size_t t = 0; t < sources[i].count; t++)
            check(dynsa_set_add(all, sources[i].tokens[t].start, sources[i].tokens[t].length));
    }

    dynsa_array *array = NULL;
    dynsa_range range = {0, 0};
    check(dynsa_array_new(NULL, DYNSA_SYMBOLS_PARAMETERIZED, &array));
    for (size_t i = total; i-- > 0;) {
        uint32_t *symbols = symbols_of(&sources[i], all);
        if (i)
            check(dynsa_array_insert(array, symbols, sources[i].count, &sources[i].id));
        else if (sources[0].count)
            check(dynsa_array_search(array, symbols, sources[0].count, &range));
        free(symbols);
    }
    print_copies(array, range, sources, arguments + 1);

    for (size_t i = 0; i < total; i++) {
        free(sources[i].tokens);
        free(sources[i].bytes);
    }
    free(sources);
    dynsa_array_free(array);
    dynsa_set_free(all);
    return range.count ? 0 : 1;
}
