/* The public calls that replace matches, and that read one's groups. */
#include "search/find/regex_search.h"
#include "search/replace/template.h"

#include <dynsa/regex.h>
#include <string.h>

/* Shows a callback the matches of any query. For a plain one, its matcher is null. */
static dynsa_status each_match(const dynsa_text *text, const dynsa_query *query, struct range range,
                               match_callback *take, void *context) {
    if (query->regex)
        return range.from < range.to ? regex_search(text, query, range, false, take, context)
                                     : DYNSA_OK;
    size_t total = 0;
    dynsa_status status = dynsa_text_count(text, query, range.from, range.to, &total);
    if (status != DYNSA_OK || !total)
        return status;
    struct memory scratch = memory_open(text->memory.allocator);
    dynsa_match *matches = memory_alloc(&scratch, total, sizeof *matches);
    size_t found = 0;
    status = matches ? dynsa_text_find(text, query, range.from, range.to, matches, total, &found)
                     : DYNSA_ERROR_MEMORY;
    for (size_t i = 0; i < found && take(context, NULL, matches[i]);)
        i++;
    memory_free(&scratch, matches, total, sizeof *matches);
    return status;
}

struct replacing {
    dynsa_text *text;
    struct reader reader;
    struct template template;
    bool expands;
    dynsa_status status;
    dynsa_edit *edits;
    size_t count, capacity;
    uint8_t *expanded; /* the replacements of all edits, one after another */
    size_t used, room;
};

static size_t expand_replacement(struct replacing *job, const struct matcher *matcher,
                                 dynsa_match match) {
    const size_t length = template_expand(job->template, &job->reader, matcher, match, NULL, 0);
    uint8_t *grown =
        length <= DYNSA_TEXT_LIMIT - job->used
            ? memory_grow(&job->text->memory, job->expanded, &job->room, job->used + length, 1)
            : NULL;
    if (!grown) {
        job->status =
            length > DYNSA_TEXT_LIMIT - job->used ? DYNSA_ERROR_LIMIT : DYNSA_ERROR_MEMORY;
        return 0;
    }
    job->expanded = grown;
    job->used +=
        template_expand(job->template, &job->reader, matcher, match, grown + job->used, length);
    return length;
}

/* A match that overlaps the last one replaced is skipped. */
static bool add_edit(void *context, const struct matcher *matcher, dynsa_match match) {
    struct replacing *job = context;
    if (job->count &&
        match.offset < job->edits[job->count - 1].offset + job->edits[job->count - 1].old_length)
        return true;
    dynsa_edit *grown =
        memory_grow(&job->text->memory, job->edits, &job->capacity, job->count + 1, sizeof *grown);
    if (!grown) {
        job->status = DYNSA_ERROR_MEMORY;
        return false;
    }
    job->edits = grown;
    grown[job->count++] =
        (dynsa_edit){match.offset, match.length, job->template.bytes,
                     job->expands ? expand_replacement(job, matcher, match) : job->template.length};
    return job->status == DYNSA_OK;
}

static dynsa_status replace(dynsa_text *text, const dynsa_query *query, struct range range,
                            struct template template, size_t *count) {
    if (template.length > DYNSA_TEXT_LIMIT)
        return DYNSA_ERROR_LIMIT;
    dynsa_status status =
        (template.bytes || !template.length) && !(template.flags & ~(unsigned)TEMPLATE_FLAGS)
            ? search_check_range(text, query, &range)
            : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    template.regex = query->regex;
    struct replacing job = {.text = text,
                            .reader = reader_of_rope(text->rope),
                            .template = template,
                            .expands = !template_is_literal(template)};
    if (job.expands && !template_is_valid(template))
        return DYNSA_ERROR_PATTERN;
    for (struct attempts attempts = {0}; index_attempt(&text->index, &attempts);) {
        job.count = job.used = 0;
        status = each_match(text, query, range, add_edit, &job);
    }
    status = text_final_status(text, status == DYNSA_OK ? job.status : status);
    for (size_t i = 0, at = 0; status == DYNSA_OK && job.expands && i < job.count;
         at += job.edits[i++].new_length)
        job.edits[i].bytes = job.expanded + at;
    if (status == DYNSA_OK && job.count)
        status = text_apply_as_step(text, job.edits, job.count);
    if (status == DYNSA_OK && count)
        *count = job.count;
    memory_free(&text->memory, job.edits, job.capacity, sizeof *job.edits);
    memory_free(&text->memory, job.expanded, job.room, 1);
    return status;
}

dynsa_status dynsa_text_replace_all(dynsa_text *text, const dynsa_query *query, size_t from,
                                    size_t to, const void *bytes, size_t length, size_t *count) {
    return dynsa_text_substitute_all_with(text, query, from, to, bytes, length, 0, count);
}

dynsa_status dynsa_text_substitute_all(dynsa_text *text, const dynsa_query *query, size_t from,
                                       size_t to, const void *replacement, size_t length,
                                       size_t *count) {
    return dynsa_text_substitute_all_with(text, query, from, to, replacement, length,
                                          DYNSA_REPLACE_GROUPS, count);
}

dynsa_status dynsa_text_substitute_all_with(dynsa_text *text, const dynsa_query *query, size_t from,
                                            size_t to, const void *replacement, size_t length,
                                            unsigned flags, size_t *count) {
    return replace(text, query, (struct range){from, to},
                   (struct template){replacement, length, NULL, flags}, count);
}

/* A request for one match's groups, or with a template for its replacement. */
struct replace_reading {
    dynsa_match match;
    const struct template *template;
    struct reader reader;
    void *out;
    size_t capacity, total;
    bool found;
};

static bool read_match(void *context, const struct matcher *matcher, dynsa_match match) {
    struct replace_reading *job = context;
    job->found = match.length == job->match.length;
    if (!job->found)
        return true;
    if (job->template) {
        job->total =
            template_expand(*job->template, &job->reader, matcher, match, job->out, job->capacity);
        return false;
    }
    job->total = matcher ? matcher->regex->group_count : 1;
    for (size_t i = 0; i < min_size(job->total, job->capacity); i++)
        ((dynsa_match *)job->out)[i] = matcher ? matcher_group(matcher, i) : match;
    return false;
}

static dynsa_status read_one(const dynsa_text *text, const dynsa_query *query,
                             struct replace_reading *job, size_t *total) {
    struct range range = {job->match.offset, DYNSA_END};
    dynsa_status status = total && (job->out || !job->capacity)
                              ? search_check_range(text, query, &range)
                              : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    if (job->template && !template_is_valid(*job->template))
        return DYNSA_ERROR_PATTERN;
    range.to = min_size(range.to, range.from + 1);
    job->reader = reader_of_rope(text->rope);
    for (struct attempts attempts = {0}; index_attempt(&text->index, &attempts);) {
        job->found = false;
        status = text_final_status(text, each_match(text, query, range, read_match, job));
    }
    if (job->found)
        *total = job->total;
    return status == DYNSA_OK && !job->found ? DYNSA_NOT_FOUND : status;
}

dynsa_status dynsa_text_expand(const dynsa_text *text, const dynsa_query *query, dynsa_match match,
                               const void *replacement, size_t length, void *out, size_t capacity,
                               size_t *total) {
    return dynsa_text_expand_with(text, query, match, replacement, length, DYNSA_REPLACE_GROUPS,
                                  out, capacity, total);
}

dynsa_status dynsa_text_expand_with(const dynsa_text *text, const dynsa_query *query,
                                    dynsa_match match, const void *replacement, size_t length,
                                    unsigned flags, void *out, size_t capacity, size_t *total) {
    if (!query || (!replacement && length) || flags & ~(unsigned)TEMPLATE_FLAGS)
        return DYNSA_ERROR_ARGUMENT;
    const struct template template = {replacement, length, query->regex, flags};
    return read_one(text, query,
                    &(struct replace_reading){
                        .match = match, .template = &template, .out = out, .capacity = capacity},
                    total);
}

dynsa_status dynsa_text_groups(const dynsa_text *text, const dynsa_query *query, dynsa_match match,
                               dynsa_match *out, size_t capacity, size_t *total) {
    return read_one(text, query,
                    &(struct replace_reading){.match = match, .out = out, .capacity = capacity},
                    total);
}

size_t dynsa_query_group_count(const dynsa_query *query) {
    return !query ? 0 : query->regex ? query->regex->group_count : 1;
}

struct group_listing {
    dynsa_match *out;
    size_t capacity, found;
};

static bool list_groups(void *context, const struct matcher *matcher, dynsa_match match) {
    ASSERT(matcher);
    (void)match;
    struct group_listing *listing = context;
    const size_t groups = matcher->regex->group_count;
    for (size_t i = 0; i < groups; i++)
        listing->out[listing->found * groups + i] = matcher_group(matcher, i);
    return ++listing->found < listing->capacity;
}

dynsa_status dynsa_text_find_groups(const dynsa_text *text, const dynsa_query *query, size_t from,
                                    size_t to, dynsa_match *out, size_t capacity, size_t *found) {
    if (dynsa_query_group_count(query) < 2 || !capacity || !out || !found)
        return dynsa_text_find(text, query, from, to, out, capacity, found);
    struct range range = {from, to};
    dynsa_status status = search_check_range(text, query, &range);
    if (status != DYNSA_OK)
        return status;
    struct group_listing listing = {out, capacity, 0};
    for (struct attempts attempts = {0}; index_attempt(&text->index, &attempts);) {
        listing.found = 0;
        status = text_final_status(text, each_match(text, query, range, list_groups, &listing));
    }
    if (status == DYNSA_OK)
        *found = listing.found;
    return status;
}
