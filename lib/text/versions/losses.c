#include "text/versions/losses.h"

#include "buffer/reader.h"

enum { SHORTEST_PASSAGE = TUNED(256, 6), LONGEST_SCAR = TUNED(1024, 16) };

_Static_assert(LONGEST_SCAR + KEY_BYTES <= SHEET_BYTES, "a scar must fit a sheet");

void losses_init(struct losses *losses, struct memory *memory) {
    *losses = (struct losses){.memory = memory};
    link_init(&losses->sheets);
    link_init(&losses->owed);
    link_init(&losses->with_passages);
}

static void set_owed(struct losses *losses, struct version *step, bool owed) {
    losses->owed_count -= !link_is_alone(&step->owed);
    link_remove(&step->owed);
    if (owed)
        list_append(&losses->owed, &step->owed);
    losses->owed_count += owed;
}

void losses_review(struct losses *losses, struct version *step) {
    const struct loss *loss = step->loss[step_lost_side(step)];
    set_owed(losses, step, !loss || loss == losses->unfinished);
}

static size_t bins_size(const struct string *string) {
    return sizeof(struct bins) + divide_up(string->length, BIN_BYTES) * sizeof(struct link);
}

static bool open_bins(struct losses *losses, struct string *string) {
    string->passages = memory_alloc(losses->memory, 1, bins_size(string));
    if (!string->passages)
        return false;
    string->passages->passages = 0;
    for (size_t i = 0; i < divide_up(string->length, BIN_BYTES); i++)
        link_init(&string->passages->bin[i]);
    return true;
}

static dynsa_status add_passage(struct losses *losses, struct loss *loss, struct piece piece) {
    struct passage *passage = memory_alloc(losses->memory, 1, sizeof *passage);
    if (!passage || (!piece.string->passages && !open_bins(losses, piece.string))) {
        memory_free(losses->memory, passage, 1, sizeof *passage);
        return DYNSA_ERROR_MEMORY;
    }
    piece.length = min_u32(piece.length, BIN_BYTES - piece.offset % BIN_BYTES);
    *passage = (struct passage){
        .next = loss->passages, .loss = loss, .piece = piece, .position = loss->position};
    list_append(&piece.string->passages->bin[piece.offset / BIN_BYTES], &passage->link);
    string_retain(piece.string)->passages->passages++;
    if (!loss->passages)
        list_append(&losses->with_passages, &loss->with_passages);
    losses->passage_bytes += piece.length;
    loss->passages = passage;
    loss->position += piece.length;
    return DYNSA_OK;
}

static void drop_passages(struct losses *losses, struct loss *loss) {
    if (loss->passages)
        link_remove(&loss->with_passages);
    while (loss->passages) {
        struct passage *passage = loss->passages;
        struct string *string = passage->piece.string;
        loss->passages = passage->next;
        link_remove(&passage->link);
        losses->passage_bytes -= passage->piece.length;
        memory_free(losses->memory, passage, 1, sizeof *passage);
        if (!--string->passages->passages) {
            memory_free(losses->memory, string->passages, 1, bins_size(string));
            string->passages = NULL;
        }
        string_release(string);
    }
}

static struct sheet *sheet_with_room(struct losses *losses, size_t length) {
    struct sheet *sheet = (struct sheet *)losses->sheets.previous;
    if (!link_is_alone(&losses->sheets) && sheet->count < SHEET_SCARS &&
        sheet->used + length <= SHEET_BYTES)
        return sheet;
    sheet = memory_alloc(losses->memory, 1, sizeof *sheet);
    if (sheet) {
        sheet->used = sheet->count = sheet->living = 0;
        list_append(&losses->sheets, &sheet->link);
    }
    return sheet;
}

static dynsa_status add_scar(struct losses *losses, struct loss *loss, const struct rope *rope,
                             size_t starts, size_t before_change) {
    const size_t length = min_size(starts + KEY_BYTES - 1, rope->length - loss->position);
    struct sheet *sheet = sheet_with_room(losses, length);
    if (!sheet)
        return DYNSA_ERROR_MEMORY;
    if (!loss->scar_count++) {
        loss->first_sheet = sheet;
        loss->first_scar = sheet->count;
    }
    struct reader reader = reader_of_rope(rope);
    reader_copy(&reader, loss->position, length, sheet->bytes + sheet->used);
    sheet->scars[sheet->count++] = (struct scar){loss,
                                                 loss->position,
                                                 sheet->used,
                                                 (uint16_t)length,
                                                 (uint16_t)starts,
                                                 (uint16_t)before_change};
    sheet->used = (uint16_t)(sheet->used + length);
    sheet->living++;
    losses->scar_count++;
    loss->position += starts;
    return DYNSA_OK;
}

static void drop_scars(struct losses *losses, const struct loss *loss) {
    struct sheet *sheet = loss->first_sheet;
    for (size_t left = loss->scar_count, at = loss->first_scar; left; at = 0) {
        struct sheet *next = (struct sheet *)sheet->link.next;
        for (; left && at < sheet->count; at++, left--) {
            sheet->scars[at].loss = NULL;
            sheet->living--;
        }
        if (!sheet->living) {
            link_remove(&sheet->link);
            memory_free(losses->memory, sheet, 1, sizeof *sheet);
        }
        sheet = next;
    }
    losses->scar_count -= loss->scar_count;
}

void losses_forget(struct losses *losses, struct version *step) {
    set_owed(losses, step, false);
    for (size_t side = 0; side < COUNT_OF(step->loss); side++) {
        struct loss *loss = step->loss[side];
        if (!loss)
            continue;
        if (loss == losses->unfinished)
            losses->unfinished = NULL;
        drop_passages(losses, loss);
        drop_scars(losses, loss);
        memory_free(losses->memory, loss, 1, sizeof *loss);
        step->loss[side] = NULL;
    }
}

void losses_redo_one(struct losses *losses, const struct string *string, size_t *bin) {
    while (link_is_alone(&string->passages->bin[*bin]))
        ++*bin;
    struct version *step = ((struct passage *)string->passages->bin[*bin].next)->loss->step;
    losses_forget(losses, step);
    losses_review(losses, step);
}

/* The starts from `at` to the end of its piece, or to `end`. The result has a string if they make
 * a passage, and then leaves out those that are too near the seam. */
static struct piece find_passage(const struct rope *rope, size_t at, size_t end) {
    size_t start = 0;
    const struct piece piece = rope_piece_at(rope, at, &start);
    const size_t rest = start + piece.length - at;
    const size_t deep = min_size(minus(rest, KEY_BYTES - 1), end - at);
    if (deep < SHORTEST_PASSAGE)
        return (struct piece){.length = (uint32_t)min_size(rest, end - at)};
    return (struct piece){piece.string, piece.offset + (uint32_t)(at - start), (uint32_t)deep};
}

static dynsa_status record_range(struct losses *losses, struct shards *shards, struct loss *loss,
                                 dynsa_match range) {
    const struct rope *rope = step_end(loss->step, loss->side)->rope;
    const size_t from = loss->position;
    const size_t end = range.offset + range.length;
    const size_t limit = min_size(end, from + LONGEST_SCAR);
    struct piece run = {0};
    size_t at = max_size(from, range.offset);
    for (; at < limit && !(run = find_passage(rope, at, end)).string;)
        at += run.length;
    if (at > from || !run.string)
        return add_scar(losses, loss, rope, min_size(at, limit) - from, minus(range.offset, from));
    if (run.offset < run.string->reach) {
        run.length = min_u32(run.length, run.string->reach - run.offset);
        return add_passage(losses, loss, run);
    }
    const bool asked = !link_is_alone(&run.string->queue);
    shards_want(shards, run.string);
    return asked ? DYNSA_NOT_FOUND : DYNSA_OK;
}

static dynsa_status begin_record(struct losses *losses) {
    if (link_is_alone(&losses->owed))
        return DYNSA_NOT_FOUND;
    struct version *step = CONTAINER_OF(losses->owed.next, struct version, owed);
    struct loss *loss = memory_alloc(losses->memory, 1, sizeof *loss);
    if (!loss)
        return DYNSA_ERROR_MEMORY;
    *loss = (struct loss){.step = step, .side = step_lost_side(step)};
    losses->unfinished = step->loss[loss->side] = loss;
    return DYNSA_OK;
}

dynsa_status losses_record(struct losses *losses, struct shards *shards) {
    struct loss *loss = losses->unfinished;
    if (!loss)
        return begin_record(losses);
    if (loss->change == loss->step->change_count) {
        losses->unfinished = NULL;
        losses_review(losses, loss->step);
        return DYNSA_OK;
    }
    const dynsa_match range = change_side(loss->step->changes[loss->change], loss->side);
    loss->position = max_size(loss->position, minus(range.offset, KEY_BYTES - 1));
    if (loss->position < range.offset + range.length)
        return record_range(losses, shards, loss, range);
    loss->change++;
    return DYNSA_OK;
}
