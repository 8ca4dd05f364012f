/* tour FILE: indexes a file, edits it in memory, and finds in it and in its history. */
#include "files.h"

static void show(const char *moment, const dynsa_text *text, const dynsa_query *query) {
    size_t count = 0;
    size_t lost = 0;
    check(dynsa_text_count(text, query, 0, DYNSA_END, &count));
    check(dynsa_text_count_history(text, query, &lost));
    printf("%-28s %zu in the text, %zu in history", moment, count, lost);

    dynsa_match first[3];
    check(dynsa_text_find(text, query, 0, DYNSA_END, first, 3, &count));
    for (size_t i = 0; i < count; i++) {
        dynsa_position at;
        check(dynsa_text_position_of(text, first[i].offset, DYNSA_UNIT_CODE_POINT, &at));
        printf("%s %zu:%zu", i ? "," : "; first at", at.line + 1, at.column + 1);
    }
    puts("");
}

static void edit(dynsa_text *text, size_t removed, const char *added, size_t length) {
    check(dynsa_text_replace(text, 0, removed, added, length));
    check(dynsa_text_commit(text, NULL));
    check(dynsa_text_index(text, DYNSA_UNTIL_DONE));
}

int main(int count, char **arguments) {
    if (count != 2) {
        (void)fputs("usage: tour FILE\n", stderr);
        return 2;
    }
    size_t length = 0;
    char *bytes = read_file(arguments[1], &length);
    dynsa_text *text = NULL;
    dynsa_query *query = NULL;
    check(dynsa_text_new(NULL, bytes, length, &text));
    check(dynsa_query_new(NULL, "suffix", 6, DYNSA_IGNORE_CASE, &query));
    free(bytes);
    printf("Finding \"suffix\", in any case, in %zu bytes.\n", length);

    show("Scanned:", text, query);
    check(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    show("Indexed:", text, query);
    edit(text, 0, "SUFFIX ", 7);
    show("After typing one:", text, query);
    edit(text, 7 + length / 2, NULL, 0);
    show("After deleting half of all:", text, query);
    check(dynsa_text_undo(text));
    show("After undoing that:", text, query);

    dynsa_query_free(query);
    dynsa_text_free(text);
    return 0;
}
