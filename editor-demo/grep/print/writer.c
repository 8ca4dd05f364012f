#include "grep/print/writer.h"

#include "common/characters.h"

#include <string.h>

void put_bytes(struct writer *writer, const char *bytes, size_t length) {
    buffer_add(&writer->channel->bytes, bytes, length);
    writer->statistics.bytes_printed += length;
}

void put(struct writer *writer, const char *words) {
    put_bytes(writer, words, strlen(words));
}

void put_number(struct writer *writer, size_t number) {
    char digits[24];
    size_t at = sizeof digits;
    do
        digits[--at] = (char)('0' + number % 10);
    while (number /= 10);
    put_bytes(writer, digits + at, sizeof digits - at);
}

void put_text(struct writer *writer, const char *bytes, size_t length) {
    if (!writer->request->to_terminal) {
        put_bytes(writer, bytes, length);
        return;
    }
    add_safely(&writer->channel->bytes, bytes, length);
    writer->statistics.bytes_printed += length;
}

static void put_code(struct writer *writer, const char *code) {
    if (writer->request->colour == ON)
        buffer_add(&writer->channel->bytes, code, strlen(code));
}

void put_reset(struct writer *writer) {
    put_code(writer, "\x1B[0m");
}

void put_style(struct writer *writer, enum part part) {
    put_reset(writer);
    put_code(writer, writer->request->colours.of[part].code);
}

void put_name(struct writer *writer, const char *ending) {
    const char *separator = writer->request->path_separator;
    put_style(writer, PATH_PART);
    for (const char *at = writer->name; *at;) {
        const size_t length = strcspn(at, *separator ? "/" : "");
        put_text(writer, at, length);
        put(writer, at[length] ? separator : "");
        at += length + (at[length] != '\0');
    }
    put_reset(writer);
    if (ending && writer->request->null)
        put_bytes(writer, "", 1);
    else if (ending)
        put(writer, ending);
}
