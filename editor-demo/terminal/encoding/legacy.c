#include "terminal/encoding/legacy.h"

#include "terminal/encoding/codec.h"
#include "terminal/encoding/latin.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <uchardet.h>

enum { SOUGHT = 4 << 20 }; /* how far into the file lines are taken for a sample */

size_t legacy_skip_ascii(const char *bytes, size_t at, size_t length) {
    enum { BLOCK = 64, AHEAD = 4096 };
    for (; length - at >= BLOCK; at += BLOCK) {
        uint8_t all = 0;
        __builtin_prefetch(bytes + smaller(at + AHEAD, length));
        for (size_t i = 0; i < BLOCK; i++)
            all |= (uint8_t)bytes[at + i];
        if (all & 0x80)
            break;
    }
    while (at < length && !(bytes[at] & 0x80))
        at++;
    return at;
}

struct sample {
    struct buffer bytes;
    size_t high; /* bytes of it that are not ASCII */
};

/* Takes the text around bytes that are not ASCII, since markup and code tell nothing of the
 * encoding. */
static struct sample take_sample(const char *bytes, size_t length) {
    enum { AROUND = 200 };
    struct sample sample = {{0}, 0};
    size_t at = legacy_skip_ascii(bytes, 0, length);
    length = smaller(length, at + SOUGHT);
    for (size_t done = 0; at < length && sample.bytes.length < SAMPLE;
         at = legacy_skip_ascii(bytes, done, length)) {
        size_t from = at;
        while (from > larger(done, less(at, AROUND)) && bytes[from - 1] != '\n')
            from--;
        for (done = at; done < smaller(length, at + SAMPLE) && bytes[done] != '\n'; done++)
            sample.high += (bytes[done] & 0x80) != 0;
        buffer_add(&sample.bytes, bytes + from, done - from);
        buffer_add(&sample.bytes, "\n", 1);
    }
    return sample;
}

static void ask_uchardet(const char *bytes, size_t length, struct encoding *out) {
    uchardet_t detector = uchardet_new();
    if (uchardet_handle_data(detector, bytes, length) == 0)
        uchardet_data_end(detector);
    (void)snprintf(out->name, sizeof out->name, "%s", uchardet_get_charset(detector));
    uchardet_delete(detector);
}

/* For each of uchardet's answers, the encodings that such a file may really be in. */
static const char *const KIN[][4] = {{"ISO-8859-1", "Windows-1252"},
                                     {"WINDOWS-1252", "Windows-1252"},
                                     {"SHIFT_JIS", "CP932"},
                                     {"EUC-JP", "EUC-JP", "EUC-JP-MS", "EUC-JISX0213"},
                                     {"EUC-KR", "CP949"},
                                     {"UHC", "CP949"},
                                     {"BIG5", "BIG5", "BIG5-HKSCS"},
                                     {"TIS-620", "CP874"},
                                     {"ISO-8859-11", "CP874"},
                                     {"ISO-8859-2", "ISO-8859-2", "Windows-1250"},
                                     {"ISO-8859-7", "ISO-8859-7", "Windows-1253"},
                                     {"ISO-8859-8", "ISO-8859-8", "Windows-1255"},
                                     {"ISO-8859-9", "ISO-8859-9", "Windows-1254"},
                                     {"ISO-8859-13", "ISO-8859-13", "Windows-1257"},
                                     {"KOI8-R", "KOI8-R"}};

/* Changes the guess to the related encoding that decodes the sample best, and returns how many
 * bytes that one cannot decode. */
static size_t check_by_decoding(struct encoding *encoding, const struct buffer *sample) {
    const char *const *names = (const char *const[]){encoding->name, NULL};
    for (size_t i = 0; i < LENGTH_OF(KIN); i++)
        names = strcasecmp(KIN[i][0], encoding->name) == 0 ? KIN[i] + 1 : names;
    const char *best = names[0];
    size_t fewest = SIZE_MAX;
    for (size_t i = 0; i < 3 && names[i] && fewest; i++) {
        const size_t invalid = codec_count_invalid(names[i], buffer_string(sample), sample->length);
        best = invalid < fewest ? names[i] : best;
        fewest = smaller(invalid, fewest);
    }
    memmove(encoding->name, best, strlen(best) + 1);
    return fewest;
}

static bool is_small_letter(char byte) {
    return byte >= 'a' && byte <= 'z';
}

/* uchardet cannot tell Latin-1 from Latin-9. But the byte that is one half in the first is the
 * ligature oe in the second, and only that stands inside words. */
static void tell_latin_9(struct encoding *encoding, const struct buffer *sample) {
    for (size_t at = 0; strcmp(encoding->name, "Windows-1252") == 0 && at < sample->length; at++)
        if (sample->bytes[at] == '\xBD' && is_small_letter(sample->bytes[at + 1]) &&
            !codec_count_invalid("ISO-8859-15", sample->bytes, sample->length))
            (void)snprintf(encoding->name, sizeof encoding->name, "ISO-8859-15");
}

/* How many of a sample's bytes are the commonest Russian letters, and follow another letter. */
static size_t count_russian(const char *name, const struct buffer *sample) {
    static const char COMMON[] = "оеаинтсрвлкмдпуяыОЕАИНТСРВЛКМДПУЯЫ";
    struct codec codec;
    size_t count = 0;
    const bool known = codec_open(&codec, name);
    for (size_t at = 1, size = 0; known && at < sample->length; at++) {
        const struct converted read = codec_read(&codec, sample->bytes + at, 1, &size);
        const char *letter =
            sample->bytes[at - 1] & 0x80 && read.length == 2 ? strstr(COMMON, read.bytes) : NULL;
        count +=
            letter && (letter < COMMON + sizeof COMMON / 2 || at % 8); /* a capital counts less */
    }
    codec_close(&codec);
    return count;
}

/* Where Russian is mixed with much English, uchardet takes it for a Latin language. */
static void tell_russian(struct encoding *encoding, const struct sample *sample) {
    static const char *const NAMES[] = {"Windows-1251", "KOI8-R", "IBM866",
                                        "ISO-8859-5",   "IBM855", "MAC-CYRILLIC"};
    size_t most = *encoding->name ? count_russian(encoding->name, &sample->bytes) : 0;
    for (size_t i = 0; i < LENGTH_OF(NAMES); i++) {
        const size_t count = count_russian(NAMES[i], &sample->bytes);
        if (count <= most || count <= sample->high * 11 / 20 + 4)
            continue;
        most = count;
        (void)snprintf(encoding->name, sizeof encoding->name, "%s", NAMES[i]);
    }
}

/* KOI8-U has the Ukrainian letters where KOI8-R draws boxes, which stand beside no letter. */
static void tell_ukrainian(struct encoding *encoding, const struct buffer *sample) {
    const uint8_t *bytes = (const uint8_t *)sample->bytes;
    size_t in_words = 0;
    size_t all = 0;
    for (size_t at = 0; strcmp(encoding->name, "KOI8-R") == 0 && at < sample->length; at++) {
        const bool is_own = bytes[at] && strchr("\xA4\xA6\xA7\xAD\xB4\xB6\xB7\xBD", bytes[at]);
        all += is_own;
        in_words += is_own && (bytes[at + 1] >= 0xC0 || (at && bytes[at - 1] >= 0xC0));
    }
    if (in_words * 2 > all)
        (void)snprintf(encoding->name, sizeof encoding->name, "KOI8-U");
}

/* The encodings that uchardet recognises by their script, and not by a few letters among Latin
 * ones. */
static bool is_told_by_script(const char *name) {
    static const char *const SIGNS[] = {"JIS", "EUC", "GB",  "BIG",  "UHC",  "TIS", "-11",
                                        "-6",  "-7",  "9-8", "1253", "1255", "1256"};
    for (size_t i = 0; i < LENGTH_OF(SIGNS); i++)
        if (strstr(name, SIGNS[i]))
            return true;
    return false;
}

struct encoding legacy_guess(const char *bytes, size_t length, bool mixed) {
    enum { FEWEST = 4, FEWEST_IF_MIXED = 8, ENOUGH = 60 };
    struct sample sample = take_sample(bytes, length);
    struct encoding guess = {BY_ICONV, .guessed = true, .doubtful = sample.high < ENOUGH};
    if (sample.high >= (mixed ? FEWEST_IF_MIXED : FEWEST))
        ask_uchardet(buffer_string(&sample.bytes), sample.bytes.length, &guess);
    if (!is_told_by_script(guess.name))
        tell_russian(&guess, &sample);
    size_t invalid =
        strncmp(guess.name, "UTF", 3) == 0 ? SIZE_MAX : check_by_decoding(&guess, &sample.bytes);
    const bool wide =
        *guess.name && strstr("CP932 CP949 GB18030 BIG5-HKSCS EUC-JP-MS EUC-TW", guess.name);
    if (invalid > sample.high / 50 + (wide && sample.high > FEWEST_IF_MIXED) && !mixed) {
        guess = (struct encoding){BY_ICONV, "Windows-1252", .guessed = true, .doubtful = true};
        invalid = 0;
    }
    tell_latin_9(&guess, &sample.bytes);
    tell_ukrainian(&guess, &sample.bytes);
    if (!mixed && !strstr("VISCII WINDOWS-1258", guess.name))
        latin_refine_guess(&guess, &sample.bytes);
    buffer_free(&sample.bytes);
    if (mixed && (invalid || !wide))
        return (struct encoding){UTF8, "UTF-8", .guessed = true, .doubtful = true};
    guess.doubtful |= invalid || mixed;
    return guess;
}

struct encoding legacy_guess_escaped(const char *bytes, size_t length) {
    const char *end = bytes + smaller(length, SOUGHT);
    const char *at = bytes;
    while (at < end && (at = memchr(at, '\x1B', (size_t)(end - at))) &&
           (at + 1 == end || at[1] != '$'))
        at++;
    if (!at || at >= end)
        return PLAIN_UTF8;
    /* After ESC $, these name a set of characters, and so the encoding. */
    static const char *const DESIGNATIONS[][2] = {
        {"B", "ISO-2022-JP"},    {"@", "ISO-2022-JP"},     {"B", "ISO-2022-JP-2"},
        {"A", "ISO-2022-JP-2"},  {"(", "ISO-2022-JP-2"},   {"B", "ISO-2022-JP-3"},
        {"(", "ISO-2022-JP-3"},  {")C", "ISO-2022-KR"},    {")", "ISO-2022-CN"},
        {"*", "ISO-2022-CN"},    {")", "ISO-2022-CN-EXT"}, {"*", "ISO-2022-CN-EXT"},
        {"+", "ISO-2022-CN-EXT"}};
    const size_t size = smaller((size_t)(end - at), SAMPLE);
    struct encoding guess = PLAIN_UTF8;
    for (size_t i = 0; i < LENGTH_OF(DESIGNATIONS); i++) {
        const char *const *own = DESIGNATIONS[i];
        if (size < 2 + strlen(own[0]) || memcmp(at + 2, own[0], strlen(own[0])) != 0)
            continue;
        guess.guessed = guess.doubtful = true;
        if (codec_count_invalid(own[1], at, size))
            continue;
        guess = (struct encoding){BY_ICONV, .guessed = true};
        (void)snprintf(guess.name, sizeof guess.name, "%s", own[1]);
        break;
    }
    return guess;
}
