#include "pattern/regex/engine.h"

#include "buffer/unicode/unicode.h"
#include "buffer/unicode/utf8.h"
#include "pattern/query/regex_call.h"
#include "pattern/query/spellings.h"
#include "pattern/regex/lexer.h"

#include <stdlib.h>
#include <string.h>

#define UNICODE_RULES (PCRE2_UTF | PCRE2_UCP | PCRE2_MATCH_INVALID_UTF)
#define ALWAYS (UNICODE_RULES | PCRE2_MULTILINE)
#define JIT_MODES (PCRE2_JIT_COMPLETE | PCRE2_JIT_PARTIAL_HARD)

/* The rewriting adds a few groups. */
enum { DEEPEST_NESTING = DYNSA_NESTING_LIMIT + 6 };

static dynsa_status compile_with_pcre2(struct memory *memory, struct source_text pattern,
                                       uint32_t options, uint32_t nesting, bool only_lf,
                                       pcre2_code **code, dynsa_pattern_error *error) {
    const bool final = options & PCRE2_USE_OFFSET_LIMIT;
    pcre2_general_context *general = pcre2_general_context_create(
        final ? regex_allocate_for_jit : regex_allocate, regex_release, memory);
    pcre2_compile_context *context = general ? pcre2_compile_context_create(general) : NULL;
    int problem = PCRE2_ERROR_HEAP_FAILED;
    *code = NULL;
    if (context) {
        pcre2_set_newline(context, only_lf ? PCRE2_NEWLINE_LF : PCRE2_NEWLINE_ANYCRLF);
        pcre2_set_parens_nest_limit(context, nesting);
        *code = pcre2_compile(pattern.bytes, pattern.length, options, &problem, &error->offset,
                              context);
    }
    pcre2_compile_context_free(context);
    pcre2_general_context_free(general);
    if (*code || problem == PCRE2_ERROR_HEAP_FAILED)
        return *code ? DYNSA_OK : DYNSA_ERROR_MEMORY;
    (void)pcre2_get_error_message(problem, (PCRE2_UCHAR *)error->message, sizeof error->message);
    return DYNSA_ERROR_PATTERN;
}

dynsa_status engine_check(struct memory *memory, struct source_text pattern, bool caseless,
                          dynsa_pattern_error *error) {
    pcre2_code *code = NULL;
    const dynsa_status status =
        compile_with_pcre2(memory, pattern, ALWAYS | (caseless ? PCRE2_CASELESS : 0),
                           DYNSA_NESTING_LIMIT, false, &code, error);
    pcre2_code_free(code);
    return status;
}

static uint32_t number_of(const pcre2_code *code, uint32_t what) {
    uint32_t number = 0;
    (void)pcre2_pattern_info(code, what, &number);
    return number;
}

/* Whether PCRE2 skips the rest of the line or of the subject after a failed try, as it does for ^
 * and .* at the start. */
static bool skips_lines(const pcre2_code *code) {
    return number_of(code, PCRE2_INFO_FIRSTCODETYPE) == 2 ||
           number_of(code, PCRE2_INFO_ALLOPTIONS) & PCRE2_ANCHORED;
}

/* Compiles a pattern so that it skips no lines, and keeps its other shortcuts if it can. */
static dynsa_status compile_safe(struct memory *memory, struct source_text pattern,
                                 uint32_t options, struct regex *regex, pcre2_code **code,
                                 dynsa_pattern_error *error) {
    options |= PCRE2_NO_DOTSTAR_ANCHOR;
    const dynsa_status status =
        compile_with_pcre2(memory, pattern, options, DEEPEST_NESTING, regex->only_lf, code, error);
    regex->safe_code_remembers = status == DYNSA_OK && !skips_lines(*code);
    if (status != DYNSA_OK || regex->safe_code_remembers)
        return status;
    pcre2_code_free(*code);
    return compile_with_pcre2(memory, pattern, options | PCRE2_NO_START_OPTIMIZE, DEEPEST_NESTING,
                              regex->only_lf, code, error);
}

static enum skipping skipping_of(const pcre2_code *code, struct shortcuts shortcuts) {
    if (shortcuts.remembered)
        return SKIPS_RUNS;
    if (number_of(code, PCRE2_INFO_ALLOPTIONS) & PCRE2_ANCHORED)
        return SKIPS_ALL;
    return skips_lines(code) && !shortcuts.unsound ? SKIPS_LINES : SKIPS_NOTHING;
}

dynsa_status engine_compile(struct memory *memory, struct source_text pattern, bool caseless,
                            struct shortcuts shortcuts, struct regex *regex,
                            dynsa_pattern_error *error) {
    const uint32_t options = ALWAYS | PCRE2_USE_OFFSET_LIMIT | (caseless ? PCRE2_CASELESS : 0) |
                             (shortcuts.unsound ? PCRE2_NO_START_OPTIMIZE : 0);
    pcre2_code *code = NULL;
    pcre2_code *safe = NULL;
    dynsa_status status =
        compile_with_pcre2(memory, pattern, options, DEEPEST_NESTING, regex->only_lf, &code, error);
    if (status == DYNSA_OK && skips_lines(code))
        status = compile_safe(memory, pattern, options, regex, &safe, error);
    if (status != DYNSA_OK) {
        pcre2_code_free(code);
        return status;
    }
    regex->code = code;
    regex->safe_code = safe;
    regex->ascii_code = NULL;
    regex->jit = !shortcuts.without_jit && pcre2_jit_compile(code, JIT_MODES) == 0 &&
                 (!safe || pcre2_jit_compile(safe, JIT_MODES) == 0);
    regex->skipping = skipping_of(code, shortcuts);
    regex->names_breaks = !regex->only_lf && number_of(code, PCRE2_INFO_HASCRORLF);
    regex->group_count = number_of(code, PCRE2_INFO_CAPTURECOUNT) + 1;
    regex->name_count = number_of(code, PCRE2_INFO_NAMECOUNT);
    regex->name_size = number_of(code, PCRE2_INFO_NAMEENTRYSIZE);
    regex->behind = number_of(code, PCRE2_INFO_MAXLOOKBEHIND);
    (void)pcre2_pattern_info(code, PCRE2_INFO_NAMETABLE, (void *)&regex->names);
    return DYNSA_OK;
}

bool engine_compile_ascii(struct memory *memory, struct source_text pattern, struct regex *regex) {
    const uint32_t options = number_of(regex->code, PCRE2_INFO_ARGOPTIONS) & ~UNICODE_RULES;
    pcre2_code *code = NULL;
    dynsa_pattern_error error;
    const dynsa_status status = compile_with_pcre2(memory, pattern, options, DEEPEST_NESTING,
                                                   regex->only_lf, &code, &error);
    if (code && (!regex->jit || pcre2_jit_compile(code, JIT_MODES) == 0))
        regex->ascii_code = code;
    else
        pcre2_code_free(code);
    return status != DYNSA_ERROR_MEMORY;
}

/* Finds the first bytes of a class. ASCII is tried against it. The other lead bytes come from
 * PCRE2's table of first bytes, or are all taken if there is none. */
static bool try_bytes(const pcre2_code *code, const struct regex_scratch *scratch,
                      struct byte_set *first) {
    const uint8_t *table = NULL;
    uint8_t ascii[0x80];
    (void)pcre2_pattern_info(code, PCRE2_INFO_FIRSTBITMAP, (void *)&table);
    for (unsigned byte = 0; byte <= 0xF4; byte++)
        if (byte < 0x80)
            ascii[byte] = (uint8_t)byte;
        else if (byte >= 0xC2 && (!table || table[byte / 8] >> byte % 8 & 1))
            byte_set_add(first, (uint8_t)byte);
    const size_t *run = scratch->groups;
    int result = 0;
    for (size_t at = 0; (result = pcre2_match(code, ascii, sizeof ascii, at, PCRE2_NO_UTF_CHECK,
                                              scratch->data, scratch->context)) > 0;)
        for (at = run[0]; at < run[1]; at++)
            byte_set_add(first, (uint8_t)at);
    return result == PCRE2_ERROR_NOMATCH;
}

enum { LONGEST_SETTINGS = 32 };

/* Writes the syntax that sets the options which bear on a class, and returns its length. */
static size_t write_settings(unsigned options, uint8_t out[LONGEST_SETTINGS]) {
    static const struct {
        unsigned option;
        const char *name;
    } NAMES[] = {{CASELESS, "i"},          {DOT_ALL, "s"},       {EXTENDED_MORE, "xx"},
                 {CASELESS_RESTRICT, "r"}, {ASCII_DIGITS, "aD"}, {ASCII_SPACES, "aS"},
                 {ASCII_WORDS, "aW"},      {ASCII_POSIX, "aP"},  {ASCII_POSIX_DIGITS, "aT"}};
    size_t length = 0;
    out[length++] = '(';
    out[length++] = '?';
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        for (const char *letter = NAMES[i].name; *letter && options & NAMES[i].option; letter++)
            out[length++] = (uint8_t)*letter;
    out[length++] = ')';
    return length;
}

/* Compiles a pattern that matches runs of the characters of a lexeme. */
static dynsa_status compile_run(struct memory *memory, struct source_text atom, unsigned options,
                                pcre2_code **code) {
    const size_t capacity = LONGEST_SETTINGS + atom.length + 1;
    uint8_t *repeated = memory_alloc(memory, capacity, 1);
    if (!repeated)
        return DYNSA_ERROR_MEMORY;
    size_t length = write_settings(options, repeated);
    memcpy(repeated + length, atom.bytes, atom.length);
    length += atom.length;
    repeated[length++] = '+';
    dynsa_pattern_error error;
    const dynsa_status status =
        compile_with_pcre2(memory, (struct source_text){repeated, length}, PCRE2_UTF | PCRE2_UCP,
                           DYNSA_NESTING_LIMIT, false, code, &error);
    memory_free(memory, repeated, capacity, 1);
    return status;
}

bool engine_first_bytes(struct memory *memory, struct source_text atom, unsigned options,
                        struct byte_set *first) {
    pcre2_code *code = NULL;
    const dynsa_status status = compile_run(memory, atom, options, &code);
    memset(first, code ? 0 : 0xFF, sizeof *first);
    struct regex_scratch *scratch = code ? regex_open_scratch(1, memory) : NULL;
    const bool known = scratch ? try_bytes(code, scratch, first) : status == DYNSA_ERROR_PATTERN;
    if (scratch)
        regex_close_scratch(scratch);
    pcre2_code_free(code);
    return known;
}

/* A page is a run of code points of one length in UTF-8, with no surrogates. */
enum { PAGE_CODES = 128 };

static bool try_page(const pcre2_code *code, const struct regex_scratch *scratch, uint32_t page,
                     code_range_visitor *visit, void *context) {
    uint8_t bytes[4 * PAGE_CODES];
    const uint32_t width = utf8_write(page, bytes);
    for (uint32_t i = 1; i < PAGE_CODES; i++)
        (void)utf8_write(page + i, bytes + (size_t)i * width);
    const size_t *run = scratch->groups;
    int result = 0;
    for (size_t at = 0;
         (result = pcre2_match(code, bytes, (size_t)PAGE_CODES * width, at, PCRE2_NO_UTF_CHECK,
                               scratch->data, scratch->context)) > 0;
         at = run[1])
        visit(context, page + (uint32_t)run[0] / width, page + (uint32_t)run[1] / width - 1);
    return result == PCRE2_ERROR_NOMATCH;
}

bool engine_list_members(struct memory *memory, struct source_text atom, unsigned options,
                         code_range_visitor *visit, void *context) {
    enum { FIRST_SURROGATE = 0xD800, LAST_SURROGATE = 0xDFFF };
    pcre2_code *code = NULL;
    struct regex_scratch *scratch = compile_run(memory, atom, options, &code) == DYNSA_OK
                                        ? regex_open_scratch(1, memory)
                                        : NULL;
    bool listed = scratch != NULL;
    for (uint32_t page = 0; listed && page < INVALID_BYTE; page += PAGE_CODES)
        if (page < FIRST_SURROGATE || page > LAST_SURROGATE)
            listed = try_page(code, scratch, page, visit, context);
    if (scratch)
        regex_close_scratch(scratch);
    pcre2_code_free(code);
    return listed;
}

bool engine_cases_known(void) {
    char version[32] = "";
    (void)pcre2_config(PCRE2_CONFIG_UNICODE_VERSION, version);
    return unicode_version_number(version) <= min_size(spellings_version(), unicode_version());
}

unsigned engine_version(void) {
    char version[64] = "";
    char *minor = NULL;
    (void)pcre2_config(PCRE2_CONFIG_VERSION, version);
    const unsigned long major = strtoul(version, &minor, 10);
    return (unsigned)(100 * major + (*minor ? strtoul(minor + 1, NULL, 10) : 0));
}
