#include "grep/pattern/simulation.h"

#include "common/characters.h"
#include "grep/pattern/members.h"

#include <stdlib.h>

enum { PLACES = 4 };

dynsa_status simulation_open(struct simulation *simulation, const struct tree *tree, bool joined) {
    const dynsa_status status = program_compile(&simulation->program, tree, joined);
    if (status != DYNSA_OK)
        return status;
    const size_t length = program_length(&simulation->program);
    simulation->threads = calloc(PLACES * length, sizeof(struct thread));
    simulation->next = calloc(PLACES * length, sizeof(struct thread));
    simulation->stack = calloc(length + 1, sizeof(struct thread));
    simulation->visited = calloc(length, sizeof(uint64_t));
    simulation->known = calloc(KNOWN_MEMBERS, sizeof(uint64_t));
    return simulation->threads && simulation->next && simulation->stack && simulation->visited &&
                   simulation->known
               ? DYNSA_OK
               : DYNSA_ERROR_MEMORY;
}

void simulation_close(struct simulation *simulation) {
    program_free(&simulation->program);
    free(simulation->threads);
    free(simulation->next);
    free(simulation->stack);
    free(simulation->visited);
    free(simulation->known);
}

static bool is_member(struct simulation *simulation, uint32_t index, uint32_t code) {
    const struct class *class = program_class(&simulation->program, index);
    if (code < 0x80 || code >= BAD_BYTE)
        return code < 0x80 && class->has_ascii[code];
    const uint64_t key = (uint64_t)index << 32 | code << 1; /* the lowest bit is the answer */
    uint64_t *known = &simulation->known[(code + 1031 * index) % KNOWN_MEMBERS];
    if ((*known | 1) != (key | 1))
        *known = key | members_has(class->query, code);
    return *known & 1;
}

/* An offset, with what lies around it. */
struct position {
    struct haystack haystack;
    size_t at;
    uint32_t byte;              /* LF at the end */
    struct character character; /* that starts there; LF at the end */
};

/* The character that ends at an offset, an invalid byte, or at the start LF. As in ripgrep, it is
 * the one that the last lead byte starts, even if continuation bytes follow that. */
static uint32_t character_before(const struct position *position) {
    const char *bytes = position->haystack.bytes;
    if (!position->at)
        return '\n';
    size_t start = position->at - 1;
    while (start && position->at - start < 4 && continues_character(bytes[start]))
        start--;
    return character_read(bytes + start, position->at - start).code;
}

static bool word_assertion_holds(struct simulation *simulation, const struct position *position,
                                 uint32_t assertion, bool is_ascii) {
    uint32_t before = character_before(position);
    uint32_t after = position->character.code;
    if (is_ascii) {
        before = position->at && (uint8_t)position->haystack.bytes[position->at - 1] >= 0x80
                     ? ' '
                     : before;
        after = after >= 0x80 ? ' ' : after;
    }
    const bool word_before = is_member(simulation, simulation->program.word_class, before);
    const bool word_after = is_member(simulation, simulation->program.word_class, after);
    /* clang-format off */
    switch (assertion) {
    case WORD_EDGE:      return word_before != word_after;
    case WORD_START:     return !word_before && word_after;
    case WORD_END:       return word_before && !word_after;
    case NO_WORD_BEFORE: return !word_before && before < BAD_BYTE;
    case NO_WORD_AFTER:  return !word_after && after < BAD_BYTE;
    default:             return word_before == word_after && before < BAD_BYTE && after < BAD_BYTE;
    }
    /* clang-format on */
}

static bool holds(struct simulation *simulation, const struct position *position,
                  const struct instruction *check) {
    const bool is_end = position->at == position->haystack.length;
    const uint32_t before =
        position->at ? (uint8_t)position->haystack.bytes[position->at - 1] : '\n';
    const uint32_t after = position->byte;
    /* clang-format off */
    switch (check->a) {
    case TEXT_START:      return !position->at && !position->haystack.follows_line;
    case TEXT_END:        return is_end;
    case LINE_START:      return before == '\n';
    case LINE_END:        return after == '\n';
    case CRLF_LINE_START: return before == '\n' || (before == '\r' && (is_end || after != '\n'));
    case CRLF_LINE_END:   return is_end || after == '\r' || (after == '\n' && before != '\r');
    default:              return word_assertion_holds(simulation, position, check->a, check->b);
    }
    /* clang-format on */
}

/* How many bytes an instruction takes at a position; 0 if it does not match. */
static uint32_t taken_by(struct simulation *simulation, const struct position *position,
                         const struct instruction *take) {
    const struct character character = position->character;
    if (position->at == position->haystack.length)
        return 0;
    if (take->opcode == TAKE_BYTE)
        return position->byte == take->a;
    if (take->opcode == TAKE_FOLDED)
        return members_fold(character.code) == take->a ? (uint32_t)character.length : 0;
    if (take->b)
        return is_member(simulation, take->a, position->byte);
    return is_member(simulation, take->a, character.code) ? (uint32_t)character.length : 0;
}

/* Follows a thread through all instructions that take nothing, depth first, and adds to `next` each
 * branch that takes the position's byte. True if a branch accepts; it is then the thread. */
static bool advance(struct simulation *simulation, const struct position *position,
                    struct thread *thread, size_t *next_count) {
    size_t depth = 0;
    simulation->stack[depth++] = *thread;
    while (depth) {
        struct thread own = simulation->stack[--depth];
        const uint32_t at = own.place / PLACES;
        const struct instruction *instruction = program_instruction(&simulation->program, at);
        if (simulation->visited[at] == simulation->step)
            continue;
        simulation->visited[at] = simulation->step;
        own.place += PLACES;
        switch (instruction->opcode) {
        case ACCEPT:
            *thread = own;
            return true;
        case SPLIT:
            own.place = PLACES * instruction->b;
            simulation->stack[depth++] = own;
            own.place = PLACES * instruction->a;
            break;
        case JUMP:
            own.place = PLACES * instruction->a;
            break;
        case SAVE:
            if (instruction->a == simulation->group)
                *(instruction->b ? &own.group_to : &own.group_from) = position->at;
            break;
        case CHECK:
            if (!holds(simulation, position, instruction))
                continue;
            break;
        default: {
            const uint32_t taken = taken_by(simulation, position, instruction);
            own.place += taken - 1;
            if (taken)
                simulation->next[(*next_count)++] = own;
            continue;
        }
        }
        simulation->stack[depth++] = own;
    }
    return false;
}

static struct position position_at(struct haystack haystack, size_t at) {
    const uint32_t byte = at < haystack.length ? (uint8_t)haystack.bytes[at] : '\n';
    struct position position = {haystack, at, byte, {byte, 1}};
    if (byte >= 0x80)
        position.character = character_read(haystack.bytes + at, haystack.length - at);
    return position;
}

bool simulation_step(struct simulation *simulation, struct haystack haystack, size_t at,
                     bool starts, struct thread *winner) {
    const struct position position = position_at(haystack, at);
    size_t next_count = 0;
    bool accepts = false;
    simulation->step++;
    for (size_t i = 0; i < simulation->count + starts && !accepts; i++) {
        struct thread thread = {0, at, UNSET, UNSET};
        if (i < simulation->count)
            thread = simulation->threads[i];
        if (thread.place % PLACES) {
            thread.place--;
            simulation->next[next_count++] = thread;
        } else if (advance(simulation, &position, &thread, &next_count)) {
            *winner = thread;
            accepts = true;
        }
    }
    struct thread *spare = simulation->threads;
    simulation->threads = simulation->next;
    simulation->next = spare;
    simulation->count = next_count;
    return accepts;
}

bool simulation_find(struct simulation *simulation, struct haystack haystack, size_t from,
                     uint32_t group, dynsa_match *match, dynsa_match *captured) {
    struct thread winner = {0};
    bool found = false;
    simulation->count = 0;
    simulation->group = group;
    for (size_t at = from; at <= haystack.length && (simulation->count || !found); at++) {
        if (!simulation_step(simulation, haystack, at, !found, &winner))
            continue;
        found = true;
        *match = (dynsa_match){winner.start, at - winner.start};
        *captured = (dynsa_match){winner.group_from, winner.group_to - winner.group_from};
    }
    return found;
}
