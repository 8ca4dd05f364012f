#include "grep/grammar.h"

static const char LITERALS[] =
    "a`a`a`b`b`c`k`s`A`B`1`_` "
    "`-`é`É`ß`σ`Σ`ς`ж`म`े`か`字`😀`İ`ı`\\.`\\-`\\t`\\x61`\\u{e9}`\\u00df`\\x{301}`\\&`]`}`#";
static const char CLASSES[] =
    "\\w`\\w`\\W`\\d`\\D`\\s`\\S`\\pL`\\p{Lu}`\\p{Ll}`\\P{Lu}`\\p{Han}`\\p{Greek}`\\p{scx=Han}`\\P{"
    "Letter}`"
    "\\p{Mark}`\\pN`\\p{gc=Nd}`\\p{Alphabetic}`\\p{Uppercase}`\\p{sc:Deva}`\\p{Emoji}`\\p{Any}`\\p{"
    "ASCII}`\\p{Is_Hiragana}`\\p{Punctuation}";
static const char MEMBERS[] = "a-c`a-z`A-Z`0-9`j-l`α-ω`\\x00-\\x7f`[:alpha:]`[:^print:]`[:upper:]`["
                              ":space:]`[:punct:]`[:word:]`[:^digit:]`\\n`\\r`^";
static const char ASSERTIONS[] =
    "^`$`^`$`\\b`\\b`\\b`\\B`\\<`\\>`\\b{start}`\\b{end}`\\b{start-half}`\\b{end-half}`\\A`\\z";
static const char OPENINGS[] = "(`(`(`(?:`(?:`(?i:`(?-i:`(?s:`(?U:`(?-m:`(?R:`(?x: `(?P<name>";
static const char BYTEWISE[] = "(?-u:\\w)`(?-u:\\W)`(?-u:.)`(?-u:\\b)`(?-u:\\B)`(?-u:\\xff)`(?-u:[^"
                               "a])`(?-u:\\s)`(?i-u:k)`(?-u:[\\x80-\\xff])";
static const char QUANTIFIERS[] = "*`*`+`+`?`?`*?`+?`??`{2}`{0}`{1,2}`{0,2}?`{2,}`*+`{ 1, 3 }";
static const char WORDS[] =
    "a`a`a`b`b`ab`abc`c`k`K`\xE2\x84\xAA`s`ſ`A`B`1`٣`²`_`‿` ` ` "
    "`-`.`&`]`#`\t`é`É`e\xCC\x81`ß`ẞ`σ`Σ`ς`ж`Ж`मेरा`"
    "かな`、`字`😀`İ`ı`Ⅷ`ⓐ`\xE2\x80\x8D`\xC2\xA0`\xE1\xA0\x8E`\r`\n`\n`\n`\n`\n`\n`\r\n";

static void add_bytes(struct phrase *phrase, const char *bytes, size_t length) {
    if (phrase->length + length >= sizeof phrase->text)
        return;
    memcpy(phrase->text + phrase->length, bytes, length);
    phrase->length += length;
    phrase->text[phrase->length] = '\0';
}

void phrase_add(struct phrase *phrase, const char *string) {
    add_bytes(phrase, string, strlen(string));
}

void phrase_add_any(struct phrase *phrase, const char *words, uint64_t *state) {
    size_t count = 1;
    for (const char *at = words; *at; at++)
        count += *at == '`';
    for (size_t left = random_below(state, count); left; left--)
        words += strcspn(words, "`") + 1;
    add_bytes(phrase, words, strcspn(words, "`"));
}

static void add_class(struct phrase *phrase, size_t depth, uint64_t *state) {
    phrase_add_any(phrase, "[`[`[^", state);
    for (size_t left = 1 + random_below(state, 3); left; left--) {
        const size_t kind = random_below(state, 8);
        if (kind == 0 && depth)
            add_class(phrase, depth - 1, state);
        else
            phrase_add_any(phrase, kind < 3 ? LITERALS : kind < 5 ? CLASSES : MEMBERS, state);
        if (left > 1 && !random_below(state, 3))
            phrase_add_any(phrase, "&&`--`~~", state);
    }
    phrase_add(phrase, "]");
}

static void add_alternatives(struct phrase *phrase, size_t depth, uint64_t *state);

static void add_atom(struct phrase *phrase, size_t depth, uint64_t *state) {
    const size_t kind = random_below(state, 32);
    if (kind < 6 && depth) {
        phrase_add_any(phrase, OPENINGS, state);
        add_alternatives(phrase, depth - 1, state);
        phrase_add(phrase, ")");
    } else if (kind < 17) {
        phrase_add_any(phrase, LITERALS, state);
    } else if (kind < 21) {
        phrase_add_any(phrase, CLASSES, state);
    } else if (kind < 24) {
        add_class(phrase, 2, state);
    } else if (kind < 28) {
        phrase_add_any(phrase, ASSERTIONS, state);
    } else {
        phrase_add_any(phrase, kind < 31 ? ".`.`.`.`.`\\n`(?i)a" : BYTEWISE, state);
    }
    if (!random_below(state, 3))
        phrase_add_any(phrase, QUANTIFIERS, state);
}

static void add_alternatives(struct phrase *phrase, size_t depth, uint64_t *state) {
    for (bool more = true; more;) {
        for (size_t left = random_below(state, 16) ? 1 + random_below(state, 3) : 0; left; left--)
            add_atom(phrase, depth, state);
        more = !random_below(state, 5);
        phrase_add(phrase, more ? "|" : "");
    }
}

void grammar_add_pattern(struct phrase *phrase, uint64_t *state) {
    add_alternatives(phrase, 2, state);
}

/* The first line is long enough that ripgrep has the whole text in one buffer, whose start it takes
 * for that of the text. */
void grammar_add_text(struct phrase *phrase, bool is_broken, uint64_t *state) {
    phrase_add(phrase, "ab ");
    for (size_t left = 150; left; left--)
        phrase_add_any(phrase,
                       is_broken && !random_below(state, 12) ? "\xFF`\xE9`\xE5\xAD`a\xA9` \xA9"
                                                             : WORDS,
                       state);
    phrase_add(phrase, is_broken ? "" : "\n");
}
