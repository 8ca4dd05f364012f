#include "pattern/query/regex_call.h"

#include <stdlib.h>

/* The most memory for backtracking. The JIT's stack is only reserved until it is used. */
enum { STACK_BYTES = 128 << 20 };

/* Comes before each block, since PCRE2 does not tell a block's size when it frees it. */
union block_header {
    size_t size;
    max_align_t alignment;
};

void *regex_allocate(size_t size, void *memory) {
    union block_header *header =
        size < SIZE_MAX / 2 ? memory_alloc(memory, 1, sizeof *header + size) : NULL;
    if (!header)
        return NULL;
    header->size = sizeof *header + size;
    return header + 1;
}

/* A block from calloc has a size of 0 in its header. */
void *regex_allocate_for_jit(size_t size, void *memory) {
    void *block = regex_allocate(size, memory);
    union block_header *header =
        block || size > SIZE_MAX / 2 ? NULL : calloc(1, sizeof *header + size);
    return header ? header + 1 : block;
}

void regex_release(void *block, void *memory) {
    union block_header *header = block;
    if (block && header[-1].size)
        memory_free(memory, header - 1, 1, header[-1].size);
    else if (block)
        free(header - 1);
}

void regex_close_scratch(struct regex_scratch *scratch) {
    pcre2_jit_stack_free(scratch->stack);
    pcre2_match_data_free(scratch->data);
    pcre2_match_context_free(scratch->context);
    pcre2_general_context_free(scratch->general);
    memory_free(scratch->memory, scratch, 1, sizeof *scratch);
}

struct regex_scratch *regex_open_scratch(uint32_t groups, struct memory *memory) {
    struct regex_scratch *scratch = memory_alloc_zeroed(memory, 1, sizeof *scratch);
    if (!scratch)
        return NULL;
    scratch->memory = memory;
    scratch->general = pcre2_general_context_create(regex_allocate, regex_release, memory);
    scratch->context = scratch->general ? pcre2_match_context_create(scratch->general) : NULL;
    scratch->data = scratch->context ? pcre2_match_data_create(groups, scratch->general) : NULL;
    if (!scratch->data) {
        regex_close_scratch(scratch);
        return NULL;
    }
    scratch->groups = pcre2_get_ovector_pointer(scratch->data);
    pcre2_set_heap_limit(scratch->context, STACK_BYTES / 1024);
    return scratch;
}

static int call_pcre2(const struct regex *regex, const struct regex_scratch *scratch,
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

enum outcome regex_match(const struct regex *regex, struct regex_scratch *scratch,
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

void regex_free_code(struct regex *regex) {
    pcre2_code_free(regex->code);
    pcre2_code_free(regex->safe_code);
    pcre2_code_free(regex->ascii_code);
}
