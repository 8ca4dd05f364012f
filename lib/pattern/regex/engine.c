#include "pattern/regex/engine.h"

#include "buffer/unicode/unicode.h"
#include "buffer/unicode/utf8.h"
#include "pattern/query/spellings.h"
#include "pattern/regex/lexer.h"

#include <stdlib.h>
#include <string.h>

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#define UNICODE_RULES (PCRE2_UTF | PCRE2_UCP | PCRE2_MATCH_INVALID_UTF)
#define ALWAYS (UNICODE_RULES | PCRE2_MULTILINE)
#define JIT_MODES (PCRE2_JIT_COMPLETE | PCRE2_JIT_PARTIAL_HARD)

/* The most memory for backtracking. The JIT's stack is only reserved until it is used. */
enum { STACK_BYTES = 128 << 20 };

/* The rewriting adds a few groups. */
enum { DEEPEST_NESTING = DYNSA_NESTING_LIMIT + 6 };

/* Comes before each block, since PCRE2 does not tell a block's size when it frees it. */
union block_header {
    size_t size;
    max_align_t alignment;
};

static void *allocate(size_t size, void *memory) {
    union block_header *header =
        size < SIZE_MAX / 2 ? memory_alloc(memory, 1, sizeof *header + size) : NULL;
    if (!header)
        return NULL;
    header->size = sizeof *header + size;
    return header + 1;
}

/* PCRE2's JIT compiler crashes when an allocation fails. So if the host's allocator refuses, this
 * falls back on calloc, and marks the block with a size of 0. */
static void *allocate_for_jit(size_t size, void *memory) {
    void *block = allocate(size, memory);
    union block_header *header =
        block || size > SIZE_MAX / 2 ? NULL : calloc(1, sizeof *header + size);
    return header ? header + 1 : block;
}

static void release_for_pcre2(void *block, void *memory) {
    union block_header *header = block;
    if (block && header[-1].size)
        memory_free(memory, header - 1, 1, header[-1].size);
    else if (block)
        free(header - 1);
}

static dynsa_status compile_with_pcre2(struct memory *memory, struct source_text pattern,
                                       uint32_t options, uint32_t nesting, bool only_lf,
                                       pcre2_code **code, dynsa_pattern_error *error) {
    const bool final = options & PCRE2_USE_OFFSET_LIMIT;
    pcre2_general_context *general = pcre2_general_context_create(
        final ? allocate_for_jit : allocate, release_for_pcre2, memory);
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

struct engine_scratch {
    struct memory *memory;
    pcre2_general_context *general;
    pcre2_match_context *context;
    pcre2_match_data *data;
    size_t *groups; /* in `data` */
    size_t last;    /* the limits that `context` has */
    uint32_t match_limit;
    pcre2_jit_stack *stack; /* null until PCRE2's default stack has proved too small */
};

static void close_scratch(struct engine_scratch *scratch) {
    pcre2_jit_stack_free(scratch->stack);
    pcre2_match_data_free(scratch->data);
    pcre2_match_context_free(scratch->context);
    pcre2_general_context_free(scratch->general);
    memory_free(scratch->memory, scratch, 1, sizeof *scratch);
}

static struct engine_scratch *open_for(uint32_t groups, struct memory *memory) {
    struct engine_scratch *scratch = memory_alloc_zeroed(memory, 1, sizeof *scratch);
    if (!scratch)
        return NULL;
    scratch->memory = memory;
    scratch->general = pcre2_general_context_create(allocate, release_for_pcre2, memory);
    scratch->context = scratch->general ? pcre2_match_context_create(scratch->general) : NULL;
    scratch->data = scratch->context ? pcre2_match_data_create(groups, scratch->general) : NULL;
    if (!scratch->data) {
        close_scratch(scratch);
        return NULL;
    }
    scratch->groups = pcre2_get_ovector_pointer(scratch->data);
    pcre2_set_heap_limit(scratch->context, STACK_BYTES / 1024);
    return scratch;
}

static struct engine_scratch *open_scratch(const struct regex *regex, struct memory *memory) {
    return open_for(regex->group_count, memory);
}

static int call_pcre2(const struct regex *regex, const struct engine_scratch *scratch,
                      const struct attempt *attempt) {
    const uint32_t options = (attempt->partial ? PCRE2_PARTIAL_HARD : 0) |
                             (attempt->not_empty ? PCRE2_NOTEMPTY_ATSTART : 0);
    const pcre2_code *code = attempt->safe    ? regex->safe_code
                             : attempt->ascii ? regex->ascii_code
                                              : regex->code;
    return (regex->jit ? pcre2_jit_match : pcre2_match)(
        code, attempt->subject, attempt->length, attempt->first,
        options | (regex->jit ? 0 : PCRE2_NO_JIT), scratch->data, scratch->context);
}

static enum outcome match(const struct regex *regex, struct engine_scratch *scratch,
                          struct attempt *attempt) {
    ASSERT(attempt->first <= attempt->last && attempt->first <= attempt->length);
    ASSERT(!attempt->safe || regex->safe_code);
    ASSERT(!attempt->ascii || regex->ascii_code);
    if (attempt->last != scratch->last || attempt->match_limit != scratch->match_limit) {
        pcre2_set_offset_limit(scratch->context, scratch->last = attempt->last);
        pcre2_set_match_limit(scratch->context, scratch->match_limit = attempt->match_limit);
    }
    int result = call_pcre2(regex, scratch, attempt);
    if (result == PCRE2_ERROR_JIT_STACKLIMIT && !scratch->stack) {
        scratch->stack = pcre2_jit_stack_create(STACK_BYTES / 1024, STACK_BYTES, scratch->general);
        if (!scratch->stack)
            return NO_MEMORY;
        pcre2_jit_stack_assign(scratch->context, NULL, scratch->stack);
        result = call_pcre2(regex, scratch, attempt);
    }
    if (result < 0 && result != PCRE2_ERROR_PARTIAL)
        return result == PCRE2_ERROR_NOMATCH      ? NO_MATCH
               : result == PCRE2_ERROR_MATCHLIMIT ? NEEDS_MATCH_LIMIT
               : result == PCRE2_ERROR_NOMEMORY   ? NO_MEMORY
                                                  : TOO_DEEP;
    size_t *groups = scratch->groups;
    for (size_t i = 2 * (size_t)result; result > 0 && i < 2 * (size_t)regex->group_count; i++)
        groups[i] = SIZE_MAX;
    attempt->groups = groups;
    attempt->start =
        regex->resets_start || result < 0 ? pcre2_get_startchar(scratch->data) : groups[0];
    return attempt->start > attempt->last ? NO_MATCH : result < 0 ? NEEDS_TEXT : MATCHED;
}

static void free_code(struct regex *regex) {
    pcre2_code_free(regex->code);
    pcre2_code_free(regex->safe_code);
    pcre2_code_free(regex->ascii_code);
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
    static const struct engine ENGINE = {open_scratch, match, close_scratch, free_code};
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
    regex->engine = &ENGINE;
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

/* On ASCII text a pattern means the same without Unicode, with three exceptions: it has a character
 * that is not ASCII; it has a POSIX class, whose case would be ignored differently; or it has an
 * escape for a wide character, which PCRE2 then refuses. */
bool engine_compile_ascii(struct memory *memory, struct source_text pattern, struct regex *regex) {
    bool plain = true;
    for (size_t i = 0; plain && i < pattern.length; i++)
        plain = pattern.bytes[i] < 0x80 && !(i && memcmp(pattern.bytes + i - 1, "[:", 2) == 0);
    if (!plain)
        return true;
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
static bool try_bytes(const pcre2_code *code, const struct engine_scratch *scratch,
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
    struct engine_scratch *scratch = code ? open_for(1, memory) : NULL;
    const bool known = scratch ? try_bytes(code, scratch, first) : status == DYNSA_ERROR_PATTERN;
    if (scratch)
        close_scratch(scratch);
    pcre2_code_free(code);
    return known;
}

/* A page is a run of code points of one length in UTF-8, with no surrogates. */
enum { PAGE_CODES = 128 };

static bool try_page(const pcre2_code *code, const struct engine_scratch *scratch, uint32_t page,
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
    struct engine_scratch *scratch =
        compile_run(memory, atom, options, &code) == DYNSA_OK ? open_for(1, memory) : NULL;
    bool listed = scratch != NULL;
    for (uint32_t page = 0; listed && page < INVALID_BYTE; page += PAGE_CODES)
        if (page < FIRST_SURROGATE || page > LAST_SURROGATE)
            listed = try_page(code, scratch, page, visit, context);
    if (scratch)
        close_scratch(scratch);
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
