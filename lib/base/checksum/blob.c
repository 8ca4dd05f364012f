#include "base/checksum/blob.h"

#include "base/bytes.h"
#include "base/checksum/checksum.h"

bool blob_verify(struct blob blob, const uint8_t *bytes, const uint8_t *sums) {
    const size_t block_size = (size_t)1 << blob.block_bits;
    const uint64_t salt = blob.address.nonce + blob.address.position;
    for (size_t at = 0; at < blob.length; at += block_size, sums += SUM_BYTES)
        if (checksum(bytes + at, min_size(blob.length - at, block_size), salt + at) !=
            load_number(sums, SUM_BYTES))
            return false;
    return true;
}

static size_t checker_bytes(struct blob blob) {
    return sizeof(struct blob_checker) +
           divide_up(blocks_in(blob.length, blob.block_bits), GROUP_BLOCKS) *
               sizeof(struct block_group);
}

struct blob_checker *checker_new(struct memory *memory, struct blob blob, struct lazy_file *lazy,
                                 atomic_bool *damaged) {
    struct blob_checker *checker = memory_alloc_zeroed(memory, 1, checker_bytes(blob));
    if (!checker)
        return NULL;
    checker->bytes = lazy ? lazy->bytes + blob.address.position
                          : memory_alloc(memory, blob.length + blob_sums_size(blob), 1);
    if (!checker->bytes) {
        memory_free(memory, checker, 1, checker_bytes(blob));
        return NULL;
    }
    checker->blob = blob;
    checker->lazy = lazy;
    checker->damaged = damaged;
    atomic_init(&checker->unchecked, blocks_in(blob.length, blob.block_bits));
    if (lazy)
        lazy->users++;
    return checker;
}

void checker_free(struct memory *memory, struct blob_checker *checker) {
    if (!checker)
        return;
    const struct blob blob = checker->blob;
    if (checker->lazy) {
        lazy_file_unload(checker->lazy, (size_t)blob.address.position, blob.length);
        checker->lazy->users--;
    } else {
        memory_free(memory, checker->bytes, blob.length + blob_sums_size(blob), 1);
    }
    memory_free(memory, checker, 1, checker_bytes(blob));
}

void checker_take_sums(struct blob_checker *checker, size_t from, const uint8_t *sums,
                       size_t length) {
    ASSERT(from % GROUP_SUMS_BYTES == 0 && from + length <= blob_sums_size(checker->blob));
    struct block_group *group = &checker->groups[from / GROUP_SUMS_BYTES];
    for (size_t at = 0; at < length; at += GROUP_SUMS_BYTES, group++)
        group->sum = checksum(sums + at, min_size(length - at, GROUP_SUMS_BYTES), 0);
}

/* False unless they are the ones that the file had when it was opened. */
static bool read_sums(const struct blob_checker *checker, size_t group,
                      uint8_t out[GROUP_SUMS_BYTES]) {
    const struct blob blob = checker->blob;
    const size_t from = blob.length + group * GROUP_SUMS_BYTES;
    const size_t length = min_size(blob.length + blob_sums_size(blob) - from, GROUP_SUMS_BYTES);
    if (!checker->lazy) {
        memcpy(out, checker->bytes + from, length);
        return true;
    }
    return file_read_range(checker->lazy->file, blob.address.position + from, length, out) ==
               DYNSA_OK &&
           checksum(out, length, 0) == checker->groups[group].sum;
}

/* Whether `bytes` are right for a range of whole blocks, which lies in one group. */
static bool is_intact_range(const struct blob_checker *checker, size_t from, size_t length,
                            const uint8_t *bytes) {
    const size_t first = from >> checker->blob.block_bits;
    struct blob part = checker->blob;
    part.address.position += from;
    part.length = length;
    ASSERT(first % GROUP_BLOCKS + blocks_in(length, part.block_bits) <= GROUP_BLOCKS);
    uint8_t sums[GROUP_SUMS_BYTES];
    return read_sums(checker, first / GROUP_BLOCKS, sums) &&
           blob_verify(part, bytes, sums + first % GROUP_BLOCKS * SUM_BYTES);
}

static void load_blocks(struct blob_checker *checker, size_t first, size_t count) {
    const struct blob blob = checker->blob;
    const size_t from = first << blob.block_bits;
    const size_t length = min_size(blob.length - from, count << blob.block_bits);
    const bool loaded = !checker->lazy ||
                        lazy_file_load(checker->lazy, (size_t)blob.address.position + from, length);
    if (!loaded || !is_intact_range(checker, from, length, checker->bytes + from))
        checker_report_damage(checker);
}

/* Loads those of a group's wanted blocks that no other thread has claimed, and waits for the
 * others. The damage flag is set before a block's bit, so a thread that sees the bit also sees the
 * flag. */
static void check_in_group(struct blob_checker *checker, size_t number, unsigned wanted) {
    struct block_group *group = &checker->groups[number];
    const unsigned own = wanted & ~atomic_fetch_or(&group->claimed, wanted);
    for (uint64_t rest = own; rest;) {
        const unsigned first = lowest_bit(rest);
        const unsigned count = lowest_bit(~(rest >> first));
        load_blocks(checker, number * GROUP_BLOCKS + first, count);
        rest &= ~bits_below(first + count);
    }
    atomic_fetch_or(&group->checked, own);
    atomic_fetch_sub(&checker->unchecked, count_bits(own));
    while (wanted & ~atomic_load(&group->checked))
        system_sleep(1);
}

void checker_check_blocks(struct blob_checker *checker, size_t first, size_t last) {
    ASSERT(first <= last && last < blocks_in(checker->blob.length, checker->blob.block_bits));
    for (size_t group = first / GROUP_BLOCKS; group <= last / GROUP_BLOCKS; group++) {
        const unsigned from = (unsigned)minus(first, group * GROUP_BLOCKS);
        const unsigned to = (unsigned)min_size(last + 1 - group * GROUP_BLOCKS, GROUP_BLOCKS);
        check_in_group(checker, group, (unsigned)(bits_below(to) & ~bits_below(from)));
    }
}

/* Copies blocks of one group that are all checked, or all not. */
static bool copy_alike_blocks(const struct blob_checker *checker, size_t from, size_t length,
                              bool checked, uint8_t *out) {
    if (checked || !checker->lazy)
        memcpy(out, checker->bytes + from, length);
    else if (file_read_range(checker->lazy->file, checker->blob.address.position + from, length,
                             out) != DYNSA_OK)
        return false;
    return checked || is_intact_range(checker, from, length, out);
}

bool checker_copy_blocks(const struct blob_checker *checker, size_t from, size_t length,
                         uint8_t *out) {
    const unsigned bits = checker->blob.block_bits;
    const size_t end = blocks_in(from + length, bits);
    for (size_t done = 0, size = 0; done < length; done += size) {
        const size_t first = (from + done) >> bits;
        const bool checked = checker_has_block(checker, first);
        size_t next = first + 1;
        while (next < end && next % GROUP_BLOCKS && checker_has_block(checker, next) == checked)
            next++;
        size = min_size((next - first) << bits, length - done);
        if (!copy_alike_blocks(checker, from + done, size, checked, out + done)) {
            memset(out + done, 0, size);
            checker_report_damage(checker);
        }
    }
    return !atomic_load(checker->damaged);
}

static void load_and_copy(struct blob_checker *checker, size_t from, size_t length, uint8_t *out) {
    checker_check(checker, checker->bytes + from, length);
    memcpy(out, checker->bytes + from, length);
}

void checker_copy(struct blob_checker *checker, size_t from, size_t length, uint8_t *out) {
    const size_t block_size = (size_t)1 << checker->blob.block_bits;
    const size_t head = min_size(-from % block_size, length);
    const size_t body = (length - head) / block_size * block_size;
    load_and_copy(checker, from, head, out);
    (void)checker_copy_blocks(checker, from + head, body, out + head);
    load_and_copy(checker, from + head + body, length - head - body, out + head + body);
}
