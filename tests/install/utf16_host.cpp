// A host with a UTF-16 buffer and an undo stack of its own, which a dynsa text mirrors.
//
//     host play FILE     makes random edits and undos, compares the two throughout, and saves
//     host check FILE    opens what that saved, perhaps on another system
#include "dynsa.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

namespace {

void require(bool condition, const char *what) {
    if (!condition) {
        std::printf("mismatch: %s; SEED chooses the edits, and is 1 by default\n", what);
        std::exit(1);
    }
}

void check(dynsa_status status) {
    require(status == DYNSA_OK, dynsa_status_text(status));
}

bool splits_pair(const std::u16string &units, size_t at) {
    return at > 0 && at < units.size() && units[at - 1] >> 10 == 0x36 && units[at] >> 10 == 0x37;
}

// A lone surrogate becomes U+FFFD, which is one unit too.
std::string to_utf8(const std::u16string &units) {
    std::string bytes;
    for (size_t i = 0; i < units.size(); i++) {
        char32_t code = units[i];
        if (splits_pair(units, i + 1))
            code = 0x10000 + ((code & 0x3FF) << 10 | (units[++i] & 0x3FFU));
        else if (code >> 11 == 0x1B)
            code = 0xFFFD;
        const unsigned more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
        bytes += static_cast<char>(more ? 0xFF80 >> more | code >> 6 * more : code);
        for (unsigned left = more; left--;)
            bytes += static_cast<char>(0x80 | (code >> 6 * left & 0x3F));
    }
    return bytes;
}

std::string contents_of(const dynsa_text *text) {
    std::string bytes(dynsa_text_length(text), 0);
    check(dynsa_text_read(text, 0, bytes.size(), &bytes[0]));
    return bytes;
}

struct Edit {
    size_t at, removed;
    std::u16string added;
};

struct Editor {
    std::u16string buffer;
    std::vector<Edit> undos, redos;
    dynsa_text *text = nullptr;
};

size_t to_bytes(const dynsa_text *text, size_t units) {
    size_t offset = 0;
    check(dynsa_text_from_units(text, units, DYNSA_UNIT_UTF16, &offset));
    return offset;
}

size_t to_units(const dynsa_text *text, size_t offset) {
    size_t units = 0;
    check(dynsa_text_to_units(text, offset, DYNSA_UNIT_UTF16, &units));
    return units;
}

// Returns the edit that takes this one back. The mirror's edit is widened to whole characters,
// since this one may cut a surrogate pair, or complete one.
Edit apply(Editor &editor, const Edit &edit) {
    Edit inverse{edit.at, edit.added.size(), editor.buffer.substr(edit.at, edit.removed)};
    const size_t end = edit.at + edit.removed;
    const size_t before = edit.at > 0 && editor.buffer[edit.at - 1] >> 10 == 0x36;
    const size_t after = end < editor.buffer.size() && editor.buffer[end] >> 10 == 0x37;
    const size_t from = to_bytes(editor.text, edit.at - before);
    const size_t to = to_bytes(editor.text, end + after);
    editor.buffer.replace(edit.at, edit.removed, edit.added);
    const std::string bytes =
        to_utf8(editor.buffer.substr(edit.at - before, before + edit.added.size() + after));
    check(dynsa_text_replace(editor.text, from, to - from, bytes.data(), bytes.size()));
    return inverse;
}

void make_edit(Editor &editor, const Edit &change) {
    editor.undos.push_back(apply(editor, change));
    editor.redos.clear();
    check(dynsa_text_commit(editor.text, nullptr));
}

void undo(Editor &editor, std::vector<Edit> &from, std::vector<Edit> &to) {
    to.push_back(apply(editor, from.back()));
    from.pop_back();
    check(dynsa_text_commit_or_checkout(editor.text, nullptr));
}

dynsa_statistics statistics_of(const dynsa_text *text) {
    dynsa_statistics statistics;
    check(dynsa_text_statistics(text, &statistics, sizeof statistics));
    return statistics;
}

void compare_matches(const Editor &editor, const std::u16string &pattern, bool as_regex) {
    const std::string bytes = to_utf8(pattern);
    dynsa_query *query = nullptr;
    std::vector<dynsa_match> matches(editor.buffer.size() + 1);
    size_t count = 0;
    check(as_regex ? dynsa_query_new_regex(nullptr, bytes.data(), bytes.size(), 0, nullptr, &query)
                   : dynsa_query_new(nullptr, bytes.data(), bytes.size(), 0, &query));
    check(
        dynsa_text_find(editor.text, query, 0, DYNSA_END, matches.data(), matches.size(), &count));
    dynsa_query_free(query);
    size_t at = editor.buffer.find(pattern);
    for (size_t i = 0; i < count; i++, at = editor.buffer.find(pattern, at + pattern.size()))
        require(to_units(editor.text, matches[i].offset) == at, "a match");
    require(at == std::u16string::npos, "the last match");
}

void play(Editor &editor, unsigned steps) {
    static const char16_t *const PIECES[] = {u"a",      u"cat ",   u"\r",     u"\n",
                                             u"\r\n",   u"\u00E9", u"\u6771", u"\U0001F600",
                                             u"\xD83D", u"\xDE00"};
    const char *seed = std::getenv("SEED");
    std::mt19937 random(seed && *seed ? std::strtoul(seed, nullptr, 10) : 1);
    for (unsigned step = 0; step < steps; step++) {
        const size_t kind = random() % 10;
        const size_t versions = statistics_of(editor.text).versions;
        std::vector<Edit> &stack = kind < 2 ? editor.undos : editor.redos;
        if (kind < 4 && !stack.empty()) {
            undo(editor, stack, kind < 2 ? editor.redos : editor.undos);
            require(statistics_of(editor.text).versions == versions, "an undo made a version");
        } else {
            Edit edit{random() % (editor.buffer.size() + 1), 0, u""};
            edit.removed = std::min<size_t>(random() % 6, editor.buffer.size() - edit.at);
            for (size_t left = random() % (random() % 50 ? 4 : 100); left--;)
                edit.added += PIECES[random() % (sizeof PIECES / sizeof *PIECES)];
            make_edit(editor, edit);
        }
        const size_t at = random() % (editor.buffer.size() + 1);
        require(to_units(editor.text, dynsa_text_length(editor.text)) == editor.buffer.size(),
                "the length");
        require(to_units(editor.text, to_bytes(editor.text, at)) ==
                    at - splits_pair(editor.buffer, at),
                "an offset");
        if (step % 50 == 0) {
            require(contents_of(editor.text) == to_utf8(editor.buffer), "the text");
            compare_matches(editor, step % 100 ? u"cat \U0001F600" : u"\r\n\u00E9",
                            step % 150 == 50);
            dynsa_text_index(editor.text, step % 200 ? 500 : DYNSA_UNTIL_DONE);
        }
    }
}

} // namespace

int main(int count, char **arguments) {
    enum { STEPS = 20000 };
    Editor editor;
    require(count == 3, "the arguments");
    if (std::string(arguments[1]) == "play") {
        check(dynsa_text_new(nullptr, "", 0, &editor.text));
        play(editor, STEPS);
        const std::string expected = to_utf8(editor.buffer);
        check(dynsa_text_set_note(editor.text, expected.data(), expected.size()));
        check(dynsa_text_save(editor.text, arguments[2]));
        std::printf("%d steps, no mismatch\n", STEPS);
    } else {
        size_t length = 0;
        check(dynsa_text_open(nullptr, arguments[2], &editor.text));
        const char *note = static_cast<const char *>(dynsa_text_note(editor.text, &length));
        require(length > 0 && contents_of(editor.text) == std::string(note, length),
                "the saved text");
        require(statistics_of(editor.text).versions > STEPS / 2, "the saved versions");
        check(dynsa_text_checkout(editor.text, 0));
        require(dynsa_text_length(editor.text) == 0, "the first version");
        std::printf("the saved text is whole\n");
    }
    dynsa_text_free(editor.text);
}
