#include "pattern/regex/analysis.h"

#include "pattern/query/spellings.h"
#include "pattern/regex/facts.h"
#include "pattern/regex/lexer.h"

#include <string.h>

struct analysis {
    struct memory *memory;
    struct regex *regex;
    struct lexer lexer;
    struct lexeme next;
    struct byte_set everything; /* the bytes that any part of the pattern reads */
    bool cases_known, any_caseless;
    bool unsure, failed;
    double probability[MOST_CLASSES];
    /* With `last_first`, a cache of one class, since classes often repeat. */
    struct lexeme last_set;
    struct byte_set last_first;
    struct byte_set preceding; /* the bytes that may come just before the next atom */
    /* How many unbounded repeats there are; and how many of them, after the first, a try can enter
     * at many offsets of one run of bytes. */
    uint32_t repeats, open_repeats;
    bool ends_with_open_repeat;
    struct facts spare[2];
};

static const struct reach ANYWHERE = {
    {{0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF,
      0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF}},
    UNBOUNDED,
    UNBOUNDED,
    false};

static struct lexeme analysis_advance(struct analysis *analysis) {
    const struct lexeme lexeme = analysis->next;
    analysis->next = lexer_next(&analysis->lexer);
    analysis->unsure |= analysis->next.kind >= REFUSED;
    analysis->any_caseless |= lexeme.options & CASELESS;
    if (analysis->unsure || analysis->failed)
        analysis->next.kind = PATTERN_END;
    return lexeme;
}

static void add_range(struct byte_set *set, unsigned first, unsigned last) {
    for (unsigned byte = first; byte <= last; byte++)
        byte_set_add(set, (uint8_t)byte);
}

static void of_class(struct analysis *analysis, struct facts *facts, struct class class) {
    struct regex *regex = analysis->regex;
    struct reach reach = {class.first, class_width(&class),
                          byte_set_has(&class.first, '\n') || byte_set_has(&class.first, '\r'),
                          false};
    if (class_is_wide(&class))
        add_range(&reach.set, 0x80, 0xBF);
    byte_set_join(&analysis->everything, &reach.set);
    uint32_t number = 0;
    for (; number < regex->class_count; number++) {
        const struct class *known = &regex->classes[number];
        if (known->code == class.code && known->caseless == class.caseless &&
            memcmp(&known->first, &class.first, sizeof class.first) == 0)
            break;
    }
    facts_of_class(facts, (uint8_t)number, reach);
    if (number == MOST_CLASSES) {
        facts_forget(facts);
    } else if (number == regex->class_count) {
        regex->classes[regex->class_count++] = class;
        analysis->probability[number] = class_probability(&class);
    }
}

static struct class class_of_character(const struct analysis *analysis, struct lexeme lexeme) {
    struct spelling cases[MOST_SPELLINGS];
    struct class class = {.code = (int32_t)lexeme.code};
    size_t count = 1;
    if (lexeme.options & CASELESS)
        count = spellings_of_cases(lexeme.code, cases);
    else
        (void)utf8_write(lexeme.code, cases[0].bytes);
    class.caseless = count > 1;
    while (count--)
        byte_set_add(&class.first, cases[count].bytes[0]);
    if (lexeme.options & CASELESS && lexeme.code >= 0x80 && !analysis->cases_known) {
        class = (struct class){class.first, NO_CODE, false};
        add_range(&class.first, 0xC2, 0xF4);
    }
    return class;
}

static struct class class_of_set(struct analysis *analysis, struct lexeme lexeme) {
    const uint8_t *pattern = analysis->lexer.pattern;
    const struct source_text source = {pattern + lexeme.from, lexeme.to - lexeme.from};
    const struct lexeme last = analysis->last_set;
    if (last.to - last.from != source.length || last.options != lexeme.options ||
        memcmp(pattern + last.from, source.bytes, source.length) != 0)
        analysis->failed |=
            !engine_first_bytes(analysis->memory, source, lexeme.options, &analysis->last_first);
    analysis->last_set = lexeme;
    if (analysis->regex->only_lf && (source.bytes[0] == '.' || source.bytes[1] == 'N'))
        byte_set_add(&analysis->last_first, '\r');
    return (struct class){analysis->last_first, NO_CODE, false};
}

static void of_line_break(struct analysis *analysis, struct facts *facts, bool only_looks) {
    struct class class = {.code = NO_CODE};
    for (const char *first = only_looks ? "\n\r" : "\n\v\f\r\xC2\xE2"; *first; first++)
        byte_set_add(&class.first, (uint8_t)*first);
    analysis->regex->has_line_end |= only_looks;
    if (only_looks)
        byte_set_add(&class.first, '\0'); /* the end of the text, or of a file of a workspace */
    const struct byte_set everything = analysis->everything;
    of_class(analysis, facts, class);
    if (!only_looks) {
        facts_repeat(facts, 1, 2, analysis->spare, analysis->probability);
        return;
    }
    const struct literal_list start = facts->start;
    analysis->everything = everything;
    facts->reach = (struct reach){0};
    facts_forget(facts);
    facts->start = start;
}

static void read_alternatives(struct analysis *analysis, struct facts *facts);

/* For the reach, what a lookaround reads counts as if it were consumed. */
static void read_group(struct analysis *analysis, struct facts *facts, enum lexeme_kind kind) {
    read_alternatives(analysis, facts);
    analysis->unsure |= analysis_advance(analysis).kind != GROUP_END;
    if (kind == GROUP)
        return;
    analysis->spare->start = facts->start;
    facts_forget(facts);
    if (kind == LOOKAHEAD)
        facts->start = analysis->spare->start;
}

static void read_atom(struct analysis *analysis, struct facts *facts) {
    const struct lexeme lexeme = analysis_advance(analysis);
    facts_of_nothing(facts);
    if (lexeme.kind == CHARACTER) {
        of_class(analysis, facts, class_of_character(analysis, lexeme));
    } else if (lexeme.kind == SET) {
        of_class(analysis, facts, class_of_set(analysis, lexeme));
    } else if (lexeme.kind == LINE_BREAK || lexeme.kind == LINE_END) {
        of_line_break(analysis, facts, lexeme.kind == LINE_END);
    } else if (lexeme.kind >= GROUP && lexeme.kind <= LOOKBEHIND) {
        read_group(analysis, facts, lexeme.kind);
    } else if (lexeme.kind != NOTHING) {
        facts->reach = lexeme.kind == BACKREFERENCE || lexeme.kind == CALL
                           ? (struct reach){.bytes = UNBOUNDED, .has_references = true}
                           : ANYWHERE;
        byte_set_join(&analysis->everything, &facts->reach.set);
        facts_forget(facts);
    }
}

static bool sets_meet(const struct byte_set *a, const struct byte_set *b) {
    uint16_t shared = 0;
    for (size_t i = 0; i < COUNT_OF(a->row); i++)
        shared |= a->row[i] & b->row[i];
    return shared != 0;
}

/* In .*user\d+ a try enters a run of digits only at its start, since r is no digit. In .*a.*b it
 * enters the second run at every a, and so may take quadratic time. */
static void note_repeat(struct analysis *analysis, const struct byte_set *preceding,
                        const struct byte_set *repeated) {
    analysis->ends_with_open_repeat = analysis->repeats++ && sets_meet(preceding, repeated);
    analysis->open_repeats += analysis->ends_with_open_repeat;
}

static void read_sequence(struct analysis *analysis, struct facts *facts, struct facts *atom) {
    facts_of_nothing(facts);
    while (analysis->next.kind != PATTERN_END && analysis->next.kind != BAR &&
           analysis->next.kind != GROUP_END) {
        const struct byte_set preceding = analysis->preceding;
        bool takes_one = analysis->next.kind == CHARACTER || analysis->next.kind == SET;
        analysis->ends_with_open_repeat = false;
        read_atom(analysis, atom);
        while (analysis->next.kind == REPEAT) {
            const struct lexeme repeat = analysis_advance(analysis);
            if (repeat.max == UNBOUNDED)
                note_repeat(analysis, &preceding, &atom->reach.set);
            takes_one &= repeat.min > 0;
            facts_repeat(atom, repeat.min, repeat.max, analysis->spare, analysis->probability);
        }
        analysis->preceding = takes_one ? atom->reach.set : ANYWHERE.set;
        facts_then(facts, atom, analysis->probability);
    }
}

static void read_alternatives(struct analysis *analysis, struct facts *facts) {
    struct facts *own = memory_alloc(analysis->memory, 2, sizeof *own);
    if (!own) {
        analysis->failed = true;
        facts_of_nothing(facts);
        return;
    }
    read_sequence(analysis, facts, &own[0]);
    while (analysis->next.kind == BAR) {
        (void)analysis_advance(analysis);
        analysis->preceding = ANYWHERE.set;
        read_sequence(analysis, &own[1], &own[0]);
        facts_or(facts, &own[1], analysis->probability);
    }
    memory_free(analysis->memory, own, 2, sizeof *own);
}

/* A backreference or a call may read whatever any part of the pattern does, and in any case if some
 * part ignores case. */
static void resolve_references(const struct analysis *analysis, struct reach *reach) {
    if (!reach->has_references)
        return;
    byte_set_join(&reach->set, &analysis->everything);
    if (byte_set_has(&reach->set, '\n') || byte_set_has(&reach->set, '\r'))
        reach->breaks = UNBOUNDED;
    if (!analysis->any_caseless)
        return;
    add_range(&reach->set, 'A', 'Z');
    add_range(&reach->set, 'a', 'z');
    add_range(&reach->set, 0x80, 0xFF);
}

bool analysis_run(struct memory *memory, struct source_text pattern, bool caseless,
                  struct regex *regex) {
    struct whole {
        struct analysis analysis;
        struct facts facts;
    } *whole = memory_alloc_zeroed(memory, 1, sizeof *whole);
    if (!whole)
        return false;
    struct analysis *analysis = &whole->analysis;
    struct facts *facts = &whole->facts;
    analysis->memory = memory;
    analysis->regex = regex;
    analysis->lexer = lexer_of(pattern.bytes, pattern.length, caseless, engine_version());
    analysis->cases_known = engine_cases_known();
    analysis->preceding = ANYWHERE.set;
    regex->class_count = 0;
    regex->has_line_end = false;
    (void)analysis_advance(analysis);
    read_alternatives(analysis, facts);
    facts_conclude(facts, analysis->probability);
    const bool sure = !analysis->unsure && analysis->next.kind == PATTERN_END && !analysis->failed;
    regex->reach = sure ? facts->reach : ANYWHERE;
    resolve_references(analysis, &regex->reach);
    regex->required_count = sure ? facts->required_count : 0;
    /* Literals that may lie anywhere after the start of a match are kept only if there are no
     * others. */
    while (regex->required_count > 1 &&
           facts->required[regex->required_count - 1].probability >= 1 &&
           facts->required->probability < 1)
        regex->required_count--;
    for (uint32_t i = 0; i < regex->required_count; i++) {
        regex->required[i] = facts->required[i];
        resolve_references(analysis, &regex->required[i].before);
    }
    /* An open repeat that ends the pattern is harmless, since no try backtracks into it, unless the
     * test for a whole word can fail after it. */
    regex->linear =
        sure && regex->skipping == SKIPS_RUNS &&
        analysis->open_repeats <= (analysis->ends_with_open_repeat && !regex->checks_word_start);
    prefilter_make(regex);
    const bool failed = analysis->failed;
    memory_free(memory, whole, 1, sizeof *whole);
    return !failed;
}
