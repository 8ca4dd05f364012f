#include "grep/options/types.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A part of a string. */
struct word {
    const char *start;
    size_t length;
};

struct definition {
    struct word name, glob;
};

struct selection {
    const char *name;
    bool wanted;
};

static struct word word_until(const char *start, const char *ends) {
    return (struct word){start, strcspn(start, ends)};
}

static int compare_words(struct word a, struct word b) {
    const int order = memcmp(a.start, b.start, smaller(a.length, b.length));
    return order ? order : (a.length > b.length) - (a.length < b.length);
}

static size_t count_of(const struct types *types) {
    return types->definitions.length / sizeof(struct definition);
}

static struct definition *definitions_of(const struct types *types) {
    return (void *)types->definitions.bytes;
}

static void define(struct types *types, struct word name, struct word glob) {
    buffer_add(&types->definitions, &(struct definition){name, glob}, sizeof(struct definition));
}

static void load_known(struct types *types) {
    for (size_t i = 0, count = types->definitions.bytes ? 0 : KNOWN_TYPE_COUNT; i < count; i++)
        for (const char *at = KNOWN_TYPES[i][1]; *at; at += strcspn(at, " "), at += *at != '\0')
            define(types, word_until(KNOWN_TYPES[i][0], ""), word_until(at, " "));
}

static bool include(struct types *types, struct word name, struct word other) {
    bool known = false;
    for (size_t i = 0, count = count_of(types); i < count; i++) {
        if (compare_words(definitions_of(types)[i].name, other) != 0)
            continue;
        define(types, name, definitions_of(types)[i].glob);
        known = true;
    }
    return known;
}

bool types_define(struct types *types, const char *definition) {
    static const char INCLUDE[] = ":include:";
    const struct word name = word_until(definition, ":");
    const char *rest = definition + name.length;
    load_known(types);
    if (!name.length || !*rest || !rest[1] || compare_words(name, word_until("all", "")) == 0)
        return false;
    if (strncmp(rest, INCLUDE, strlen(INCLUDE)) != 0) {
        define(types, name, word_until(rest + 1, ""));
        return !strchr(rest + 1, ':');
    }
    for (rest += strlen(INCLUDE); include(types, name, word_until(rest, ",")); rest++)
        if (!*(rest += strcspn(rest, ",")))
            return true;
    return false;
}

void types_clear(struct types *types, const char *name) {
    size_t kept = 0;
    load_known(types);
    for (size_t i = 0; i < count_of(types); i++)
        if (compare_words(definitions_of(types)[i].name, word_until(name, "")) != 0)
            definitions_of(types)[kept++] = definitions_of(types)[i];
    buffer_resize(&types->definitions, kept * sizeof(struct definition));
}

void types_select(struct types *types, const char *name, bool wanted) {
    buffer_add(&types->selections, &(struct selection){name, wanted}, sizeof(struct selection));
}

static bool add_selected(const struct types *types, struct selection selection, struct globs *out,
                         struct message *problem) {
    struct buffer line = {0};
    bool known = false;
    bool sound = true;
    for (size_t i = 0; sound && i < count_of(types); i++) {
        const struct definition own = definitions_of(types)[i];
        if (strcmp(selection.name, "all") != 0 &&
            compare_words(own.name, word_until(selection.name, "")) != 0)
            continue;
        buffer_resize(&line, 0);
        buffer_print(&line, "%s%s%.*s", selection.wanted ? "" : "!",
                     strchr("!#", *own.glob.start) ? "\\" : "", (int)own.glob.length,
                     own.glob.start);
        sound = !line.failed && globs_add(out, line.bytes, line.length, false);
        known = true;
    }
    buffer_free(&line);
    return (known && sound) || message_set(problem,
                                           known ? "a glob of the type %s is not well formed"
                                                 : "unknown type %s; try --type-list",
                                           selection.name);
}

bool types_make_globs(struct types *types, struct globs *out, struct message *problem) {
    const struct selection *selections = (const void *)types->selections.bytes;
    for (size_t i = 0; i < types->selections.length / sizeof *selections; i++) {
        load_known(types);
        if (!add_selected(types, selections[i], out, problem))
            return false;
    }
    return (!types->selections.failed && !types->definitions.failed) ||
           message_set(problem, "out of memory");
}

static int compare_definitions(const void *first, const void *second) {
    const struct definition *a = first;
    const struct definition *b = second;
    const int order = compare_words(a->name, b->name);
    return order ? order : compare_words(a->glob, b->glob);
}

void types_print(struct types *types) {
    load_known(types);
    struct definition *all = definitions_of(types);
    const size_t count = count_of(types);
    if (count)
        qsort(all, count, sizeof *all, compare_definitions);
    for (size_t i = 0; i < count; i++) {
        const bool is_last = i + 1 == count || compare_words(all[i].name, all[i + 1].name) != 0;
        if (!i || compare_words(all[i - 1].name, all[i].name) != 0)
            printf("%.*s: ", (int)all[i].name.length, all[i].name.start);
        printf("%.*s%s", (int)all[i].glob.length, all[i].glob.start, is_last ? "\n" : ", ");
    }
}

void types_free(struct types *types) {
    buffer_free(&types->definitions);
    buffer_free(&types->selections);
}
