/* ripgrep's JSON Lines: for each file with output a begin, its lines and an end; then a summary. */
#include "grep/print/writer.h"

#include "common/characters.h"

#include <string.h>

static void put_escape(struct writer *writer, uint32_t code) {
    static const char CONTROLS[] = "\"\\\b\f\n\r\t";
    static const char LETTERS[] = "\"\\bfnrt";
    const char *control = code && code < 0x80 ? strchr(CONTROLS, (int)code) : NULL;
    char escape[16];
    if (control)
        (void)snprintf(escape, sizeof escape, "\\%c", LETTERS[control - CONTROLS]);
    else
        (void)snprintf(escape, sizeof escape, "\\u%04x", (unsigned)code);
    put(writer, escape);
}

/* For a terminal it also escapes the other characters that could act on one. */
static void put_escaped(struct writer *writer, const char *bytes, size_t length) {
    size_t done = 0;
    for (size_t at = 0; at < length;) {
        const uint8_t byte = (uint8_t)bytes[at];
        const bool is_checked = byte >= 0x7F && writer->request->to_terminal;
        const struct character next =
            is_checked ? character_read(bytes + at, length - at) : (struct character){byte, 1};
        if (byte < ' ' || byte == '"' || byte == '\\' ||
            (is_checked && next.code <= UINT16_MAX && needs_stand_in(next.code))) {
            put_bytes(writer, bytes + done, at - done);
            put_escape(writer, next.code);
            done = at + next.length;
        }
        at += next.length;
    }
    put_bytes(writer, bytes + done, length - done);
}

static void put_base64(struct writer *writer, const char *bytes, size_t length) {
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < length; at += 3) {
        const size_t count = smaller(length - at, 3);
        char digits[] = "====";
        uint32_t bits = 0;
        for (size_t i = 0; i < count; i++)
            bits |= (uint32_t)(uint8_t)bytes[at + i] << (16 - 8 * i);
        for (size_t i = 0; i <= count; i++)
            digits[i] = DIGITS[bits >> (18 - 6 * i) & 63];
        put(writer, digits);
    }
}

/* `before` ends with the key of the value. */
static void put_data(struct writer *writer, const char *before, const char *bytes, size_t length) {
    const bool is_text = is_valid_utf8(bytes, length);
    put(writer, before);
    put(writer, is_text ? "{\"text\":\"" : "{\"bytes\":\"");
    (is_text ? put_escaped : put_base64)(writer, bytes, length);
    put(writer, "\"}");
}

static void put_count(struct writer *writer, const char *before, size_t number) {
    put(writer, before);
    if (number == SIZE_MAX)
        put(writer, "null");
    else
        put_number(writer, number);
}

static void put_start(struct writer *writer, const char *type) {
    put(writer, "{\"type\":\"");
    put(writer, type);
    put_data(writer, "\",\"data\":{\"path\":", writer->name, strlen(writer->name));
}

void json_put_begin(struct writer *writer) {
    put_start(writer, "begin");
    put(writer, "}}\n");
}

void json_put(struct writer *writer, const struct shown *shown) {
    const struct marked *original = &shown->original;
    const struct marked *replaced = &shown->replaced;
    put_start(writer, shown->is_context ? "context" : "match");
    put_data(writer, ",\"lines\":", original->bytes, original->length);
    put_count(writer,
              ",\"line_number\":", writer->request->numbers == ON ? shown->number : SIZE_MAX);
    put_count(writer, ",\"absolute_offset\":", shown->offset);
    put(writer, ",\"submatches\":[");
    for (size_t i = 0; i < original->count; i++) {
        const dynsa_match span = original->spans[i];
        put_data(writer, i ? ",{\"match\":" : "{\"match\":", original->bytes + span.offset,
                 span.length);
        if (writer->request->replacement)
            put_data(writer, ",\"replacement\":", replaced->bytes + replaced->spans[i].offset,
                     replaced->spans[i].length);
        put_count(writer, ",\"start\":", span.offset);
        put_count(writer, ",\"end\":", span.offset + span.length);
        put(writer, "}");
        channel_flush_if_full(writer->channel);
    }
    put(writer, "]}}\n");
}

static long whole_seconds(double seconds) {
    return (long)seconds;
}

static long nanoseconds(double seconds) {
    return (long)((seconds - (double)whole_seconds(seconds)) * 1e9);
}

void json_put_end(struct writer *writer, size_t nul) {
    const struct statistics own = writer->statistics;
    put_start(writer, "end");
    put_count(writer, ",\"binary_offset\":", nul);
    buffer_print(
        &writer->channel->bytes,
        ",\"stats\":{\"elapsed\":{\"secs\":%ld,\"nanos\":%ld,\"human\":\"%.6fs\"},\"searches\":%zu,"
        "\"searches_with_match\":%zu,\"bytes_searched\":%zu,\"bytes_printed\":%zu,"
        "\"matched_lines\":%zu,\"matches\":%zu}}}\n",
        whole_seconds(own.seconds), nanoseconds(own.seconds), own.seconds, own.files,
        own.matching_files, own.bytes_searched, own.bytes_printed, own.matching_lines, own.matches);
    writer->statistics = own;
}

/* Here ripgrep has the keys in the order of the alphabet. */
void json_put_summary(struct writer *writer, const struct statistics *all, double seconds) {
    buffer_print(
        &writer->channel->bytes,
        "{\"data\":{\"elapsed_total\":{\"human\":\"%.6fs\",\"nanos\":%ld,\"secs\":%ld},\"stats\":{"
        "\"bytes_printed\":%zu,\"bytes_searched\":%zu,\"elapsed\":{\"human\":\"%.6fs\",\"nanos\":%"
        "ld,"
        "\"secs\":%ld},\"matched_lines\":%zu,\"matches\":%zu,\"searches\":%zu,"
        "\"searches_with_match\":%zu}},\"type\":\"summary\"}\n",
        seconds, nanoseconds(seconds), whole_seconds(seconds), all->bytes_printed,
        all->bytes_searched, all->seconds, nanoseconds(all->seconds), whole_seconds(all->seconds),
        all->matching_lines, all->matches, all->files, all->matching_files);
}
