/* complete PREFIX FILE...: prints, in order, the identifiers of the files that begin with a prefix.
 */
#include "files.h"

#include <string.h>

static void add_identifiers(dynsa_set *set, const char *path) {
    size_t length = 0;
    char *bytes = read_file(path, &length);
    for (size_t start = 0, end = 0; start < length; start = ++end) {
        while (is_in_name(bytes[end]))
            end++;
        if (end > start && bytes[start] > '9')
            check(dynsa_set_add(set, bytes + start, end - start));
    }
    free(bytes);
}

int main(int count, char **arguments) {
    if (count < 3) {
        (void)fputs("usage: complete PREFIX FILE...\n", stderr);
        return 2;
    }
    dynsa_set *set = NULL;
    check(dynsa_set_new(NULL, DYNSA_SYMBOLS_8, &set));
    for (int i = 2; i < count; i++)
        add_identifiers(set, arguments[i]);

    dynsa_range range;
    dynsa_cursor cursor;
    const void *key = NULL;
    size_t length = 0;
    check(dynsa_set_prefix(set, arguments[1], strlen(arguments[1]), &range));
    check(dynsa_set_walk(set, range, &cursor));
    while (dynsa_set_next(set, &cursor, &key, &length) == DYNSA_OK)
        printf("%.*s\n", (int)length, (const char *)key);
    dynsa_set_free(set);
    return range.count ? 0 : 1;
}
