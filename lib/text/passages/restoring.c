/* A passage's bytes as they are to be put back. */
#include "text/passages/passage.h"

enum { HAS_LF = 1, HAS_CRLF = 2, SAMPLED_BYTES = 1 << 14 };

/* Which line breaks the start of a version has, or with DYNSA_NO_VERSION that of the current text.
 */
static unsigned breaks_at_start(const dynsa_text *text, dynsa_version version) {
    uint8_t bytes[SAMPLED_BYTES];
    dynsa_version_info info = {.length = dynsa_text_length(text)};
    if (version != DYNSA_NO_VERSION)
        (void)dynsa_text_versions(text, version, &info, 1, &(size_t){0});
    const size_t length = min_size(info.length, sizeof bytes);
    const dynsa_status status = version == DYNSA_NO_VERSION
                                    ? dynsa_text_read(text, 0, length, bytes)
                                    : dynsa_text_read_version(text, version, 0, length, bytes);
    unsigned breaks = 0;
    for (size_t at = 0; status == DYNSA_OK && at < length; at++)
        if (bytes[at] == '\n')
            breaks |= at && bytes[at - 1] == '\r' ? HAS_CRLF : HAS_LF;
    return breaks;
}

/* The passage is read into the second half of the room, and converted from there. */
dynsa_status dynsa_text_passage_bytes(const dynsa_text *text, dynsa_past_match passage, void *out,
                                      size_t *length) {
    if (!length || (!out && passage.length))
        return DYNSA_ERROR_ARGUMENT;
    uint8_t *to = out;
    uint8_t *from = passage.length ? to + passage.length : to;
    const dynsa_status status =
        dynsa_text_read_version(text, passage.version, passage.offset, passage.length, from);
    if (status != DYNSA_OK)
        return status;
    const unsigned old = breaks_at_start(text, passage.version);
    const unsigned now = breaks_at_start(text, DYNSA_NO_VERSION);
    const bool adds_cr = old == HAS_LF && now == HAS_CRLF;
    const bool drops_cr = old == HAS_CRLF && now == HAS_LF;
    size_t count = 0;
    for (size_t at = 0; at < passage.length; at++) {
        const uint8_t byte = from[at];
        const bool follows_cr = count && to[count - 1] == '\r';
        if (byte == '\n' && adds_cr && !follows_cr)
            to[count++] = '\r';
        count -= byte == '\n' && drops_cr && follows_cr;
        to[count++] = byte;
    }
    *length = count;
    return DYNSA_OK;
}
