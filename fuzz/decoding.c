/* Opening any bytes and saving them gives the same bytes. After an edit, either the saved file
 * opens as the edited text, or the save names a character and writes nothing. */
#include "harness.h"
#include "memory_disk.h"
#include "model/invariants.h"
#include "terminal/file/document.h"

static const char *const ENCODINGS[] = {
    NULL,     NULL,         NULL,        NULL,          "UTF-8", "UTF-16", "UTF-16BE",
    "CP1252", "ISO-8859-5", "SHIFT_JIS", "ISO-2022-JP", "GBK",   "CP1255", "UTF-32"};

static bool holds(const struct script *bytes) {
    return the_file.length == bytes->left &&
           memcmp(buffer_string(&the_file), bytes->bytes, bytes->left) == 0;
}

/* An empty file is a new one, which gets a mark if its encoding names no byte order. */
static struct script saved_form(const struct script *file, const char *encoding) {
    struct script saved = *file;
    if (!file->left && encoding && (!strcmp(encoding, "UTF-16") || !strcmp(encoding, "UTF-32"))) {
        saved.bytes = (const uint8_t *)"\xFF\xFE\0";
        saved.left = strcmp(encoding, "UTF-16") == 0 ? 2 : 4;
    }
    return saved;
}

static void check_edit(struct document *document, const struct script *original, size_t choice) {
    static const char *const TYPED[] = {"x", "\u00E9", "\u0436", "\u20AC", "\U0001F600"};
    const char *typed = TYPED[choice % COUNT_OF(TYPED)];
    struct message problem;
    size_t culprit = SIZE_MAX;
    say("type %s at the start, and save", typed);
    CHECK_OK(dynsa_text_replace(document->text, 0, 0, typed, strlen(typed)));
    if (!document_save(document, "file", false, &culprit, &problem)) {
        /* Where an encoding shifts, the bad bytes of an edited line are to blame too. */
        CHECK((culprit ? document->encoding.bad_bytes > 0 : strstr(problem.text, typed) != NULL) &&
              holds(original) && document_is_modified(document));
        return;
    }
    struct document again;
    struct buffer texts[2] = {{0}, {0}};
    CHECK(document_open(&again, "file", document->encoding.name, true, &problem));
    buffer_add_text(&texts[0], document->text, 0, dynsa_text_length(document->text));
    buffer_add_text(&texts[1], again.text, 0, dynsa_text_length(again.text));
    CHECK(texts[0].length == texts[1].length &&
          memcmp(texts[0].bytes, texts[1].bytes, texts[0].length) == 0);
    check_text(again.text);
    buffer_free(&texts[0]);
    buffer_free(&texts[1]);
    document_close(&again);
}

void play(struct script *script) {
    const size_t choice = choose(script, 256);
    const char *encoding = ENCODINGS[choice % COUNT_OF(ENCODINGS)];
    struct document document;
    struct message problem;
    size_t culprit = SIZE_MAX;
    say("open as %s, and save", encoding ? encoding : "guessed");
    say_bytes("file", script->bytes, script->left);
    buffer_add(&the_file, script->bytes, script->left);
    CHECK(document_open(&document, "file", encoding, true, &problem));
    const struct script saved = saved_form(script, encoding);
    CHECK(document_save(&document, "file", false, &culprit, &problem) && holds(&saved));
    check_edit(&document, &saved, choice / COUNT_OF(ENCODINGS));
    document_close(&document);
    buffer_free(&the_file);
}
