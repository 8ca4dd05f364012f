#include "grep/pattern/automaton.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Once either limit is met, all states are forgotten. */
enum { MOST_STATES = 1 << 15, MOST_PLACES = 1 << 22, TABLE_SIZE = 2 * MOST_STATES };

/* What assertions can tell of the byte before an offset. After a byte beyond ASCII they may look
 * further back, so no transition from there is kept. */
enum context { AT_TEXT_START, AFTER_LF, AFTER_CR, AFTER_WORD, AFTER_OTHER, AFTER_WIDE, CONTEXTS };

/* The first numbers stand for no state. Then come those with no thread, by their contexts. */
enum { UNKNOWN, ACCEPTED, FIRST_IDLE, FIRST_BUSY = FIRST_IDLE + CONTEXTS };

struct dfa_state {
    uint16_t next[0x80];
    uint32_t first, count; /* of its places */
    enum context context;
};

static void forget_states(struct automaton *automaton) {
    memset(automaton->table, 0, TABLE_SIZE * sizeof *automaton->table);
    for (unsigned context = 0; context < CONTEXTS; context++)
        automaton->states[FIRST_IDLE + context] =
            (struct dfa_state){.context = (enum context)context};
    automaton->state_count = FIRST_BUSY;
    automaton->place_count = 0;
}

dynsa_status automaton_open(struct automaton *automaton, const struct tree *tree, bool joined) {
    const dynsa_status status = simulation_open(&automaton->simulation, tree, joined);
    if (status != DYNSA_OK)
        return status;
    automaton->place_capacity =
        larger(MOST_PLACES, 4 * (size_t)program_length(&automaton->simulation.program));
    automaton->states = malloc(MOST_STATES * sizeof *automaton->states);
    automaton->table = malloc(TABLE_SIZE * sizeof *automaton->table);
    automaton->places = malloc(automaton->place_capacity * sizeof *automaton->places);
    if (!automaton->states || !automaton->table || !automaton->places)
        return DYNSA_ERROR_MEMORY;
    forget_states(automaton);
    return DYNSA_OK;
}

void automaton_close(struct automaton *automaton) {
    simulation_close(&automaton->simulation);
    free(automaton->states);
    free(automaton->table);
    free(automaton->places);
}

static enum context context_at(struct haystack haystack, size_t at) {
    if (!at)
        return haystack.follows_line ? AFTER_LF : AT_TEXT_START;
    const uint8_t byte = (uint8_t)haystack.bytes[at - 1];
    if (byte >= 0x80)
        return AFTER_WIDE;
    if (byte == '\n' || byte == '\r')
        return byte == '\n' ? AFTER_LF : AFTER_CR;
    return isalnum(byte) || byte == '_' ? AFTER_WORD : AFTER_OTHER;
}

/* The number of the state that has the simulation's threads. There must be room for a new one. */
static uint32_t intern(struct automaton *automaton, enum context context) {
    const struct simulation *simulation = &automaton->simulation;
    uint32_t *places = automaton->places + automaton->place_count;
    uint64_t hash = context;
    if (!simulation->count)
        return FIRST_IDLE + (uint32_t)context;
    for (size_t i = 0; i < simulation->count; i++) {
        places[i] = simulation->threads[i].place;
        hash = (hash + places[i]) * 0x9E3779B97F4A7C15;
    }
    size_t slot = (hash >> 32) % TABLE_SIZE;
    for (; automaton->table[slot]; slot = (slot + 1) % TABLE_SIZE) {
        const struct dfa_state *state = &automaton->states[automaton->table[slot]];
        if (state->context == context && state->count == simulation->count &&
            memcmp(automaton->places + state->first, places, state->count * sizeof *places) == 0)
            return automaton->table[slot];
    }
    automaton->states[automaton->state_count] =
        (struct dfa_state){.first = (uint32_t)automaton->place_count,
                           .count = (uint32_t)simulation->count,
                           .context = context};
    automaton->place_count += simulation->count;
    return automaton->table[slot] = automaton->state_count++;
}

/* Works out the transition from a state at an offset, and keeps it if it holds elsewhere too. */
static uint32_t simulate(struct automaton *automaton, uint32_t number, struct haystack haystack,
                         size_t at) {
    struct simulation *simulation = &automaton->simulation;
    struct dfa_state *state = &automaton->states[number];
    struct thread winner;
    simulation->count = state->count;
    for (size_t i = 0; i < state->count; i++)
        simulation->threads[i].place = automaton->places[state->first + i];
    const bool accepts = simulation_step(simulation, haystack, at, true, &winner);
    if (at == haystack.length)
        return accepts ? ACCEPTED : UNKNOWN;
    const bool is_full = automaton->state_count == MOST_STATES ||
                         automaton->place_count + simulation->count > automaton->place_capacity;
    if (is_full)
        forget_states(automaton);
    const uint32_t next = accepts ? ACCEPTED : intern(automaton, context_at(haystack, at + 1));
    const uint8_t byte = (uint8_t)haystack.bytes[at];
    if (!is_full && byte < 0x80 && state->context != AFTER_WIDE)
        state->next[byte] = (uint16_t)next;
    return next;
}

bool automaton_find(struct automaton *automaton, struct haystack haystack, size_t from,
                    dynsa_match *out) {
    uint32_t state = FIRST_IDLE + (uint32_t)context_at(haystack, from);
    for (size_t at = from; at <= haystack.length; at++) {
        const uint8_t byte = at < haystack.length ? (uint8_t)haystack.bytes[at] : 0x80;
        const uint32_t known = byte < 0x80 ? automaton->states[state].next[byte] : UNKNOWN;
        from = state < FIRST_BUSY ? at : from;
        state = known != UNKNOWN ? known : simulate(automaton, state, haystack, at);
        if (state == ACCEPTED)
            return simulation_find(&automaton->simulation, haystack, from, 0, out,
                                   &(dynsa_match){0});
    }
    return false;
}
