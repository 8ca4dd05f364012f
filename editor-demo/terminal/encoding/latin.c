#include "terminal/encoding/latin.h"

#include "common/characters.h"
#include "terminal/encoding/codec.h"

#include <stdio.h>
#include <string.h>
#include <utf8proc.h>

/* The commonest first, which wins a tie. */
static const char *const CANDIDATES[] = {"Windows-1252", "ISO-8859-2", "Windows-1250",
                                         "CP850",        "MACINTOSH",  "CP852"};

static const char *const ALPHABETS[] = {
    "äöüßé",               /* German */
    "àâçéèêëîïôùûœ",       /* French */
    "áéíóúñüºª",           /* Spanish */
    "áàâãçéêíóôõúºª",      /* Portuguese */
    "àèéìòùíïóúç",         /* Italian and Catalan */
    "åäöæøé",              /* the Nordic languages */
    "áðéíóúýþæö",          /* Icelandic */
    "ąćęłńóśźż",           /* Polish */
    "áäčďéěíĺľňóôřšťúůýž", /* Czech and Slovak */
    "áéíóöőúüű",           /* Hungarian */
    "ăâîşţ",               /* Romanian */
    "čćđšž",               /* Croatian and Slovene */
    "çğıöşüâîû",           /* Turkish */
    "ąčęėįšųūžāēģīķļņõäöü" /* the Baltic languages */
};

static const char WITHIN_WORDS[] = "’´–—\u00AD\u00A0";
static const char BESIDE_WORDS[] = "‘‚“”„«»…•·©®™°§€£¿¡×±";

/* Whether a byte follows a small ASCII letter, and whether it lies between two ASCII letters. */
enum place { AT_EDGE, AFTER_SMALL, BETWEEN, BETWEEN_AFTER_SMALL, PLACES };

struct tally {
    size_t counts[128][PLACES];
    size_t total, by_letters; /* the latter touch an ASCII letter */
};

static bool is_ascii_letter(char byte) {
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

static void count_places(const struct buffer *sample, struct tally *out) {
    for (size_t at = 0; at < sample->length; at++) {
        const char *byte = sample->bytes + at;
        if (!(*byte & 0x80))
            continue;
        const bool before = at && is_ascii_letter(byte[-1]);
        const bool small = before && byte[-1] & 0x20;
        const bool after = is_ascii_letter(byte[1]);
        const enum place place = before && after ? (small ? BETWEEN_AFTER_SMALL : BETWEEN)
                                 : small         ? AFTER_SMALL
                                                 : AT_EDGE;
        out->counts[*byte & 0x7F][place]++;
        out->total++;
        out->by_letters += before || after;
    }
}

static bool has_code(const char *list, uint32_t code) {
    for (size_t at = 0, length = strlen(list); at < length;) {
        const struct character own = character_read(list + at, length - at);
        if (own.code == code)
            return true;
        at += own.length;
    }
    return false;
}

/* How many occurrences of a byte are plausible where they stand, if it means this code point. */
static size_t count_fitting(const size_t *counts, uint32_t code, const char *alphabet) {
    const uint32_t small = (uint32_t)utf8proc_tolower((int32_t)code);
    if (has_code(WITHIN_WORDS, code) || has_code(alphabet, code))
        return counts[AT_EDGE] + counts[AFTER_SMALL] + counts[BETWEEN] +
               counts[BETWEEN_AFTER_SMALL];
    if (has_code(alphabet, small) || (code == 0x130 && has_code(alphabet, 0x131)))
        return counts[AT_EDGE] + counts[BETWEEN];
    return has_code(BESIDE_WORDS, code) ? counts[AT_EDGE] + counts[AFTER_SMALL] : 0;
}

/* How many bytes are implausible in an encoding, for the language that fits best. */
static size_t count_strangers(const char *name, const struct tally *tally) {
    size_t fitting[LENGTH_OF(ALPHABETS)] = {0};
    size_t most = 0;
    struct codec codec;
    const bool known = codec_open(&codec, name);
    for (size_t low = 0, size = 0; known && low < LENGTH_OF(tally->counts); low++) {
        const char byte = (char)(0x80 | low);
        const struct converted read = codec_read(&codec, &byte, 1, &size);
        for (size_t i = 0; read.state >= CONVERTED && read.length && i < LENGTH_OF(ALPHABETS);
             i++) {
            fitting[i] += count_fitting(tally->counts[low],
                                        character_read(read.bytes, read.length).code, ALPHABETS[i]);
            most = larger(most, fitting[i]);
        }
    }
    codec_close(&codec);
    return tally->total - most;
}

void latin_refine_guess(struct encoding *guess, const struct buffer *sample) {
    struct tally tally = {0};
    count_places(sample, &tally);
    if (tally.by_letters * 3 < tally.total * 2)
        return;
    const size_t own = count_strangers(guess->name, &tally);
    const char *best = NULL;
    size_t fewest = own;
    for (size_t i = 0; i < LENGTH_OF(CANDIDATES); i++) {
        const size_t strangers = count_strangers(CANDIDATES[i], &tally);
        best = strangers < fewest ? CANDIDATES[i] : best;
        fewest = smaller(strangers, fewest);
    }
    const bool renames = best && own >= 2 * fewest + 2 && fewest * 6 <= tally.total;
    if (renames)
        (void)snprintf(guess->name, sizeof guess->name, "%s", best);
    guess->doubtful |= renames ? fewest * 20 > tally.total : best || own * 6 > tally.total;
}
