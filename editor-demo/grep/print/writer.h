/* What the formats share: the lines to be shown, and putting bytes into a job's output. */
#ifndef DYNSA_GREP_PRINT_WRITER_H
#define DYNSA_GREP_PRINT_WRITER_H

#include "grep/options/request.h"
#include "grep/print/output.h"

#define NO_NUL SIZE_MAX

/* What --stats counts, for one file or summed over many. */
struct statistics {
    size_t files, matching_files, bytes_searched, bytes_printed, matching_lines, matches;
    double seconds;
};

/* Some bytes, and the matches in them. */
struct marked {
    const char *bytes;
    size_t length;
    const dynsa_match *spans;
    size_t count;
};

/* One line, or with -U all that some matches span. It ends with its line break, if it has one. */
struct shown {
    struct marked original; /* its matches are known only if the format needs them */
    struct marked replaced; /* after -r; otherwise the same */
    size_t number, offset;  /* of its first line in the file */
    bool is_context;
    bool may_span;
};

struct writer {
    const struct request *request;
    struct channel *channel;
    const char *name; /* of the file */
    struct statistics statistics;
};

/* These append to the job's output, and add its length to `bytes_printed`. Colour codes are not
 * counted. */
void put_bytes(struct writer *writer, const char *bytes, size_t length);
void put(struct writer *writer, const char *words);
void put_number(struct writer *writer, size_t number);

/* Text from a file, which reaches a terminal only with stand-ins for control codes. */
void put_text(struct writer *writer, const char *bytes, size_t length);

/* With colours on, these start a part's style, and end any. */
void put_style(struct writer *writer, enum part part);
void put_reset(struct writer *writer);

/* The file's name and an ending, in whose place -0 has a NUL. */
void put_name(struct writer *writer, const char *ending);

/* lines.c: ripgrep's usual format. */
bool lines_need_spans(const struct request *request);
void lines_put(struct writer *writer, const struct shown *shown);

/* statistics.c. statistics_put puts what --stats or --json prints last. */
void statistics_add(struct statistics *sum, const struct statistics *more);
void statistics_put(struct writer *writer, const struct statistics *all, double seconds);

/* json.c */
void json_put_begin(struct writer *writer);
void json_put(struct writer *writer, const struct shown *shown);
void json_put_end(struct writer *writer, size_t nul);
void json_put_summary(struct writer *writer, const struct statistics *all, double seconds);

#endif
