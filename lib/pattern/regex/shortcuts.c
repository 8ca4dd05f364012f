#include "pattern/regex/shortcuts.h"

#include "pattern/regex/lexer.h"

#include <string.h>

enum {
    /* The JIT's own limits. It looks through four levels of groups, of which the rewriting may add
     * two. */
    MOST_REMEMBERED = 3,
    DEEPEST_REMEMBERED = 2,
    /* For a try to count as short, the rest of the pattern may have at most so many paths, and
     * characters. */
    MOST_WAYS = 256,
    MOST_CHARACTERS = 512
};

struct open_group {
    uint32_t repeats_before; /* how many unbounded repeats the pattern had by then */
    uint32_t lexemes_before;
    bool atomic, has_alternatives;
    bool after_repeat; /* the reading's `after_repeat` where the group opens */
};

struct shortcut_reading {
    struct lexer lexer;
    struct shortcuts result;
    unsigned version;
    struct lexeme last;
    struct open_group groups[COUNT_OF(((struct lexer *)NULL)->options)]; /* by the lexer's depth */
    uint32_t lexemes, repeats;
    uint64_t ways, characters;
    bool simple; /* so far it has only constructs in which the JIT looks for repeats to remember */
    bool costly; /* a try may take long, in spite of what the JIT remembers */
    bool may_be_first;       /* the next lexeme may be at the start of the match */
    bool after_repeat;       /* an unbounded repeat comes before, in this alternative */
    bool after_alternatives; /* a group with alternatives comes before, in this one */
};

static bool is_written(const struct shortcut_reading *reading, struct lexeme lexeme,
                       const char *start) {
    return lexeme.to - lexeme.from >= strlen(start) &&
           memcmp(reading->lexer.pattern + lexeme.from, start, strlen(start)) == 0;
}

static bool is_one_character(struct lexeme lexeme) {
    return lexeme.kind == CHARACTER || lexeme.kind == SET;
}

static void add_ways(struct shortcut_reading *reading, uint64_t factor) {
    reading->ways = min_size((size_t)(reading->ways * factor), MOST_WAYS + 1);
}

static void read_opening(struct shortcut_reading *reading, struct lexeme lexeme) {
    const size_t depth = reading->lexer.depth;
    const bool atomic = is_written(reading, lexeme, "(?>");
    reading->groups[depth] = (struct open_group){.repeats_before = reading->repeats,
                                                 .lexemes_before = reading->lexemes,
                                                 .atomic = atomic,
                                                 .after_repeat = reading->after_repeat};
    reading->simple &= lexeme.kind == GROUP && !atomic && depth <= DEEPEST_REMEMBERED;
    reading->costly |= is_written(reading, lexeme, "(?(");
    /* PCRE2 takes a match's first byte from such a lookahead, and then misses (?=a)b?a in "a". */
    reading->result.unsound |= lexeme.kind == LOOKAHEAD && reading->may_be_first;
    /* In a lookaround that is not atomic, the JIT can loop past any limit. */
    reading->result.without_jit |=
        is_written(reading, lexeme, "(?*") || is_written(reading, lexeme, "(?<*");
}

/* Before 10.43, a remembered repeat makes an atomic group go on to a branch that it should not
 * take. It is safe only where it is all that the group holds. */
static void note_atomic(struct shortcut_reading *reading, const struct open_group *group) {
    enum { ONE_REPEAT = 3 }; /* lexemes after the opening: a character, its repeat and the end */
    reading->result.unsound |= reading->version < PCRE2_10_43 &&
                               reading->repeats > group->repeats_before &&
                               reading->lexemes - group->lexemes_before > ONE_REPEAT;
}

static void read_closing(struct shortcut_reading *reading) {
    const struct open_group *group = &reading->groups[reading->lexer.depth + 1];
    if (group->atomic)
        note_atomic(reading, group);
    reading->after_alternatives |= group->has_alternatives;
    reading->may_be_first |= !reading->simple;
}

static void read_bar(struct shortcut_reading *reading) {
    struct open_group *group = &reading->groups[reading->lexer.depth];
    group->has_alternatives = true;
    reading->after_repeat = group->after_repeat;
    reading->after_alternatives &= reading->lexer.depth > 0;
    reading->may_be_first = true;
    add_ways(reading, 2);
}

static void read_repeated_character(struct shortcut_reading *reading, struct lexeme repeat) {
    if (repeat.max != UNBOUNDED) {
        add_ways(reading, repeat.max - repeat.min + 1);
        reading->characters += repeat.max;
        /* 10.45 to 10.47 miss (CHAN|LINE)[ab]{0,2} in "LINE". */
        reading->result.unsound |= reading->version >= PCRE2_10_45 &&
                                   reading->version <= PCRE2_10_47 && reading->last.kind == SET &&
                                   !repeat.min && repeat.max > 1 && !reading->after_repeat;
        return;
    }
    /* Before 10.43, the JIT assumes that tries get to the first repeat at rising offsets. After
     * alternatives they do not, and so (a|)a*a misses "a". */
    reading->result.needs_ranges |=
        reading->version < PCRE2_10_43 && reading->after_alternatives && !reading->after_repeat;
    reading->result.starts_with_dot_star |=
        reading->lexemes == 2 && !repeat.min && is_written(reading, reading->last, ".");
    reading->repeats++;
    reading->costly |= !reading->simple || repeat.min > 1 || reading->repeats > MOST_REMEMBERED;
    reading->after_repeat = true;
}

static void read_repeat(struct shortcut_reading *reading, struct lexeme repeat) {
    reading->may_be_first |= !repeat.max;
    if (is_one_character(reading->last)) {
        read_repeated_character(reading, repeat);
        return;
    }
    const struct open_group *group = &reading->groups[reading->lexer.depth + 1];
    const bool after_group = reading->last.kind == GROUP_END || reading->last.kind == REPEAT;
    /* A repeat that follows another is the + or ? of that one, after a blank or a comment. */
    const bool possessive =
        reading->last.kind == REPEAT ||
        (repeat.to - repeat.from > 1 && reading->lexer.pattern[repeat.to - 1] == '+');
    if (after_group && possessive)
        note_atomic(reading, group);
    reading->costly |= repeat.max > 1 || (after_group && reading->repeats > group->repeats_before);
    reading->simple = false;
    add_ways(reading, 2);
}

static void read_lexeme(struct shortcut_reading *reading, struct lexeme lexeme) {
    reading->lexemes++;
    if (is_one_character(lexeme) || lexeme.kind == LINE_BREAK) {
        reading->characters++;
        reading->may_be_first = false;
    } else if (lexeme.kind >= GROUP && lexeme.kind <= LOOKBEHIND) {
        read_opening(reading, lexeme);
    } else if (lexeme.kind == GROUP_END) {
        read_closing(reading);
    } else if (lexeme.kind == BAR) {
        read_bar(reading);
    } else if (lexeme.kind == REPEAT) {
        read_repeat(reading, lexeme);
    } else if (lexeme.kind ==
               NOTHING) { /* a callout, or [[:<:]], which PCRE2 writes as a lookahead */
        reading->costly |= is_written(reading, lexeme, "(?C") || is_written(reading, lexeme, "[");
    } else {
        reading->costly |= lexeme.kind != LINE_END;
    }
    reading->last = lexeme;
}

struct shortcuts shortcuts_of(struct source_text pattern) {
    const unsigned version = engine_version();
    struct shortcut_reading reading = {.lexer =
                                           lexer_of(pattern.bytes, pattern.length, false, version),
                                       .version = version,
                                       .ways = 1,
                                       .simple = true,
                                       .may_be_first = true};
    for (struct lexeme next;
         (next = lexer_next(&reading.lexer)).kind != PATTERN_END && next.kind != UNKNOWN;)
        read_lexeme(&reading, next);
    reading.result.remembered = reading.repeats && !reading.costly && !reading.result.unsound &&
                                reading.ways <= MOST_WAYS && reading.characters <= MOST_CHARACTERS;
    return reading.result;
}
