#include "store/catalog/catalog.h"

#include "base/bytes.h"
#include "base/checksum/checksum.h"
#include "base/checksum/lazy_file.h"
#include "search/passages/sameness.h"

/* The header is four numbers of four bytes: a checksum of the rest and of the table, the format,
 * and the counts of records and of columns. A record and a row each end with a checksum. */
enum { CATALOG_FORMAT = 1, CATALOG_HEADER = 16, TABLE_ITEM = 8, CATALOG_SUM = 4 };

enum { LONGEST_RECORD = PATH_BYTES + 128 };

static void append_u32(struct encoder *encoder, uint64_t number) {
    uint8_t bytes[4];
    store_number(bytes, sizeof bytes, number);
    encoder_append(encoder, bytes, sizeof bytes);
}

static bool ends_with_sum(const uint8_t *bytes, size_t length, uint64_t salt) {
    return length >= CATALOG_SUM &&
           load_u32(bytes + length - CATALOG_SUM) == checksum(bytes, length - CATALOG_SUM, salt);
}

/* Adds the table's item for the record that was just appended. */
static void add_to_table(struct catalog_parts *parts, size_t columns) {
    append_u32(&parts->table, columns);
    append_u32(&parts->table, parts->records.length);
    parts->count++;
    parts->columns += columns;
}

static void parts_free(struct catalog_parts *parts) {
    varint_free_encoder(&parts->table);
    varint_free_encoder(&parts->records);
}

void catalog_batch_init(struct catalog_batch *batch, struct memory *memory) {
    *batch =
        (struct catalog_batch){{{.memory = memory}, {.memory = memory}, 0, 0}, {.memory = memory}};
}

void catalog_batch_add(struct catalog_batch *batch, const struct catalog_record *record,
                       const struct signature *signature) {
    struct encoder *records = &batch->parts.records;
    const size_t start = records->length;
    varint_encode(records, record->key);
    varint_encode(records, record->writer);
    varint_encode(records, (uint64_t)record->newest);
    varint_encode(records, record->has_steps);
    stamp_encode(records, &record->stamp);
    varint_encode_bytes(records, record->path, strlen(record->path));
    if (!records->failed)
        append_u32(records, checksum(records->bytes + start, records->length - start, 0));
    add_to_table(&batch->parts, signature->columns);
    encoder_append(&batch->bits, signature->bits, signature->columns * COLUMN_BYTES);
}

void catalog_batch_free(struct catalog_batch *batch) {
    parts_free(&batch->parts);
    varint_free_encoder(&batch->bits);
}

static bool decode_record(const uint8_t *bytes, size_t length, struct catalog_record *out) {
    if (!ends_with_sum(bytes, length, 0))
        return false;
    struct decoder decoder = {bytes, bytes + length - CATALOG_SUM, DYNSA_OK};
    out->key = varint_decode(&decoder, UINT64_MAX);
    out->writer = varint_decode(&decoder, UINT64_MAX);
    out->newest = (int64_t)varint_decode(&decoder, UINT64_MAX);
    out->has_steps = varint_decode(&decoder, 1);
    out->stamp = stamp_decode(&decoder);
    path_decode(&decoder, out->path);
    return decoder_require(&decoder, out->key > THE_CATALOG);
}

dynsa_status catalog_list(struct folder *folder, struct entries *out, uint64_t *epoch) {
    const dynsa_status status = folder_list_key(folder, THE_CATALOG, out, epoch);
    size_t kept = 0;
    for (size_t i = 0; i < out->count; i++)
        if (entry_has_kind(&out->at[i], CATALOG_ENTRY))
            out->at[kept++] = out->at[i];
    out->count = kept;
    return status;
}

/* An open catalog. */
struct catalog_file {
    struct memory *memory;
    system_file file;
    uint8_t *start; /* the header and the table */
    size_t count, columns, records_length;
};

static size_t start_bytes(size_t count) {
    return CATALOG_HEADER + count * TABLE_ITEM;
}

static size_t row_bytes(size_t columns) {
    return divide_up(columns, 8) + CATALOG_SUM;
}

static size_t columns_of(const struct catalog_file *catalog, size_t index) {
    return load_u32(catalog->start + start_bytes(index));
}

static size_t record_start(const struct catalog_file *catalog, size_t index) {
    return index ? load_u32(catalog->start + start_bytes(index) - 4) : 0;
}

static dynsa_status check_table(struct catalog_file *catalog, uint64_t size) {
    uint64_t columns = 0;
    if (load_u32(catalog->start) !=
        checksum(catalog->start + 4, start_bytes(catalog->count) - 4, 0))
        return DYNSA_ERROR_FORMAT;
    for (size_t i = 0; i < catalog->count; i++) {
        const size_t own = columns_of(catalog, i);
        const size_t from = record_start(catalog, i);
        const size_t to = record_start(catalog, i + 1);
        if (!own || own & (own - 1) || to < from || to - from > LONGEST_RECORD)
            return DYNSA_ERROR_FORMAT;
        columns += own;
    }
    catalog->records_length = record_start(catalog, catalog->count);
    const uint64_t wanted = start_bytes(catalog->count) + (uint64_t)catalog->records_length +
                            (uint64_t)SIGNATURE_ROWS * row_bytes(catalog->columns);
    return columns == catalog->columns && size == wanted ? DYNSA_OK : DYNSA_ERROR_FORMAT;
}

/* Opens a catalog and checks its table. Close it even after an error. */
static dynsa_status catalog_open(struct catalog_file *catalog, struct folder *folder,
                                 const struct store_entry *entry) {
    char path[PATH_BYTES];
    uint8_t header[CATALOG_HEADER];
    struct file_status about;
    folder_path_of(folder, entry, path);
    *catalog = (struct catalog_file){.memory = folder->memory, .file = system_open(path, TO_READ)};
    if (catalog->file == NO_FILE || !system_status(catalog->file, &about))
        return errno == ENOENT ? DYNSA_NOT_FOUND : DYNSA_ERROR_IO;
    dynsa_status status = file_read_range(catalog->file, 0, sizeof header, header);
    if (status != DYNSA_OK)
        return status;
    if (load_u32(header + 4) != CATALOG_FORMAT || about.size > INT32_MAX ||
        load_u32(header + 8) > about.size / TABLE_ITEM || load_u32(header + 12) > about.size)
        return DYNSA_ERROR_FORMAT;
    catalog->count = load_u32(header + 8);
    catalog->columns = load_u32(header + 12);
    catalog->start = memory_alloc(catalog->memory, start_bytes(catalog->count), 1);
    if (!catalog->start)
        return DYNSA_ERROR_MEMORY;
    status = file_read_range(catalog->file, 0, start_bytes(catalog->count), catalog->start);
    return status == DYNSA_OK ? check_table(catalog, about.size) : status;
}

static void catalog_close(struct catalog_file *catalog) {
    memory_free(catalog->memory, catalog->start, start_bytes(catalog->count), 1);
    system_close(catalog->file);
}

static dynsa_status read_row(const struct catalog_file *catalog, size_t row, uint8_t *out) {
    const size_t length = row_bytes(catalog->columns);
    const uint64_t position = start_bytes(catalog->count) + catalog->records_length + row * length;
    const dynsa_status status = file_read_range(catalog->file, position, length, out);
    return status != DYNSA_OK || ends_with_sum(out, length, row) ? status : DYNSA_ERROR_FORMAT;
}

/* Reads and decodes a record. `bytes` gets it as it is stored. */
static dynsa_status read_record(const struct catalog_file *catalog, size_t index,
                                uint8_t bytes[LONGEST_RECORD], struct catalog_record *out) {
    const size_t from = record_start(catalog, index);
    const size_t length = record_start(catalog, index + 1) - from;
    const dynsa_status status =
        file_read_range(catalog->file, start_bytes(catalog->count) + from, length, bytes);
    return status != DYNSA_OK || decode_record(bytes, length, out) ? status : DYNSA_ERROR_FORMAT;
}

static bool has_bit(const uint8_t *bits, size_t index) {
    return bits[index / 8] >> index % 8 & 1;
}

/* Whether the signature in some columns has the needed grams. `rows` has the row of each gram. */
static bool has_needed(const struct needed_grams *needed, const uint8_t *rows, size_t length,
                       size_t first, size_t columns) {
    bool has_literal = true;
    bool has_set = false;
    for (size_t i = 0; i < needed->count; i++) {
        has_literal = has_literal &&
                      has_bit(rows + i * length, first + gram_column(needed->at[i].gram, columns));
        if (needed->at[i].ending < ENDS_LITERAL)
            continue;
        has_set |= has_literal;
        has_literal = true;
        if (needed->at[i].ending == ENDS_SET && !has_set)
            return false;
        has_set &= needed->at[i].ending != ENDS_SET;
    }
    return true;
}

dynsa_status catalog_search(struct folder *folder, const struct store_entry *entry,
                            const struct needed_grams *needed, record_visitor *visit,
                            void *context) {
    struct catalog_file catalog;
    dynsa_status status = catalog_open(&catalog, folder, entry);
    const size_t length = row_bytes(catalog.columns);
    uint8_t *rows = status == DYNSA_OK ? memory_alloc(folder->memory, needed->count, length) : NULL;
    if (status == DYNSA_OK && !rows)
        status = DYNSA_ERROR_MEMORY;
    for (size_t i = 0; status == DYNSA_OK && i < needed->count; i++)
        status = read_row(&catalog, gram_row(needed->at[i].gram), rows + i * length);
    for (size_t i = 0, first = 0; status == DYNSA_OK && i < catalog.count;
         first += columns_of(&catalog, i++)) {
        uint8_t bytes[LONGEST_RECORD];
        struct catalog_record record;
        if (!has_needed(needed, rows, length, first, columns_of(&catalog, i)))
            continue;
        status = read_record(&catalog, i, bytes, &record);
        if (status == DYNSA_OK)
            status = visit(context, &record);
    }
    memory_free(folder->memory, rows, needed->count, length);
    catalog_close(&catalog);
    return status;
}

/* Columns in a row that are copied from an old catalog. */
struct column_run {
    size_t catalog, from, count;
};

struct catalog_writer {
    struct catalog_parts parts;
    struct catalog_file *old;
    size_t old_count;
    struct column_run *runs;
    size_t run_count, run_capacity;
    struct digest_set kept;
};

static bool lists_key(const struct entries *sorted, uint64_t key) {
    size_t low = 0;
    for (size_t high = sorted->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (sorted->at[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low < sorted->count && sorted->at[low].key == key;
}

static bool add_column_run(struct catalog_writer *writer, struct memory *memory,
                           struct column_run run) {
    struct column_run *last = writer->run_count ? &writer->runs[writer->run_count - 1] : NULL;
    if (last && last->catalog == run.catalog && last->from + last->count == run.from) {
        last->count += run.count;
        return true;
    }
    struct column_run *grown = memory_grow(memory, writer->runs, &writer->run_capacity,
                                           writer->run_count + 1, sizeof *grown);
    if (!grown)
        return false;
    writer->runs = grown;
    grown[writer->run_count++] = run;
    return true;
}

static dynsa_status keep_records(struct catalog_writer *writer, size_t index,
                                 const struct entries *replaced) {
    const struct catalog_file *old = &writer->old[index];
    for (size_t i = 0, first = 0; i < old->count; first += columns_of(old, i++)) {
        uint8_t bytes[LONGEST_RECORD];
        struct catalog_record record;
        const dynsa_status status = read_record(old, i, bytes, &record);
        if (status != DYNSA_OK)
            return status;
        const struct digest name = {record.key, key_of_pair(record.key, record.writer)};
        if (lists_key(replaced, record.key) || digest_set_has(&writer->kept, name))
            continue;
        if (!digest_set_add(&writer->kept, old->memory, name) ||
            !add_column_run(writer, old->memory,
                            (struct column_run){index, first, columns_of(old, i)}))
            return DYNSA_ERROR_MEMORY;
        encoder_append(&writer->parts.records, bytes,
                       record_start(old, i + 1) - record_start(old, i));
        add_to_table(&writer->parts, columns_of(old, i));
    }
    return DYNSA_OK;
}

static void add_batch_records(struct catalog_parts *parts, const struct catalog_parts *batch) {
    for (size_t i = 0, from = 0; i < batch->count; i++) {
        const size_t to = load_u32(batch->table.bytes + i * TABLE_ITEM + 4);
        encoder_append(&parts->records, batch->records.bytes + from, to - from);
        add_to_table(parts, load_u32(batch->table.bytes + i * TABLE_ITEM));
        from = to;
    }
}

/* Both rows have a byte to spare after their bits, and the bits of `to` are clear. */
static void copy_bits(uint8_t *to, size_t at, const uint8_t *from, struct column_run run) {
    for (size_t done = 0; done < run.count; done += 8) {
        const size_t source = run.from + done;
        const size_t target = at + done;
        const uint64_t eight = load_number(from + source / 8, 2) >> source % 8 &
                               bits_below((unsigned)min_size(8, run.count - done));
        to[target / 8] |= (uint8_t)(eight << target % 8);
        to[target / 8 + 1] |= (uint8_t)(eight << target % 8 >> 8);
    }
}

static dynsa_status copy_old_rows(const struct catalog_writer *writer, struct memory *memory,
                                  uint8_t *rows) {
    const size_t length = row_bytes(writer->parts.columns);
    size_t longest = 0;
    for (size_t i = 0; i < writer->old_count; i++)
        longest = max_size(longest, row_bytes(writer->old[i].columns));
    uint8_t *old_row = memory_alloc(memory, longest, 1);
    dynsa_status status = old_row ? DYNSA_OK : DYNSA_ERROR_MEMORY;
    for (size_t row = 0; row < SIGNATURE_ROWS; row++)
        for (size_t i = 0, at = 0; status == DYNSA_OK && i < writer->run_count;
             at += writer->runs[i++].count) {
            const struct column_run run = writer->runs[i];
            if (!i || run.catalog != writer->runs[i - 1].catalog)
                status = read_row(&writer->old[run.catalog], row, old_row);
            if (status == DYNSA_OK)
                copy_bits(rows + row * length, at, old_row, run);
        }
    memory_free(memory, old_row, longest, 1);
    return status;
}

/* Sets the last columns of the rows from a batch's signatures. It takes 64 rows at a time, which
 * then stay in the cache. */
static void transpose_batch(const struct catalog_batch *batch, size_t columns, uint8_t *rows) {
    const size_t length = row_bytes(columns);
    for (size_t word = 0; word < COLUMN_BYTES; word += 8)
        for (size_t i = 0, at = columns - batch->parts.columns; at < columns; i++, at++)
            for (uint64_t bits = load_word(batch->bits.bytes + i * COLUMN_BYTES + word); bits;
                 bits &= bits - 1)
                rows[(8 * word + lowest_bit(bits)) * length + at / 8] |= (uint8_t)(1U << at % 8);
}

static dynsa_status write_parts(struct catalog_writer *writer, struct folder *folder,
                                uint64_t epoch, const struct catalog_batch *batch) {
    const struct catalog_parts *parts = &writer->parts;
    const size_t start = start_bytes(parts->count);
    const size_t length = row_bytes(parts->columns);
    const uint64_t size = start + parts->records.length + (uint64_t)SIGNATURE_ROWS * length;
    uint8_t *bytes = size > INT32_MAX || parts->table.failed || parts->records.failed
                         ? NULL
                         : memory_alloc_zeroed(folder->memory, (size_t)size, 1);
    if (!bytes)
        return DYNSA_ERROR_MEMORY;
    store_number(bytes + 4, 4, CATALOG_FORMAT);
    store_number(bytes + 8, 4, parts->count);
    store_number(bytes + 12, 4, parts->columns);
    if (parts->count) {
        memcpy(bytes + CATALOG_HEADER, parts->table.bytes, parts->table.length);
        memcpy(bytes + start, parts->records.bytes, parts->records.length);
    }
    store_number(bytes, 4, checksum(bytes + 4, start - 4, 0));
    uint8_t *rows = bytes + start + parts->records.length;
    dynsa_status status = copy_old_rows(writer, folder->memory, rows);
    transpose_batch(batch, parts->columns, rows);
    for (size_t row = 0; row < SIGNATURE_ROWS; row++, rows += length)
        store_number(rows + length - CATALOG_SUM, CATALOG_SUM,
                     checksum(rows, length - CATALOG_SUM, row));
    const struct store_entry entry = {THE_CATALOG, epoch, folder_new_writer(folder),
                                      .kind = CATALOG_ENTRY};
    if (status == DYNSA_OK && !folder_write(folder, entry, bytes, (size_t)size, false))
        status = DYNSA_ERROR_IO;
    memory_free(folder->memory, bytes, (size_t)size, 1);
    return status;
}

dynsa_status catalog_write(struct folder *folder, uint64_t epoch, const struct entries *old,
                           const struct entries *replaced, const struct catalog_batch *batch) {
    struct memory *memory = folder->memory;
    if (batch->parts.table.failed || batch->parts.records.failed || batch->bits.failed)
        return DYNSA_ERROR_MEMORY;
    struct catalog_writer writer = {.parts = {{.memory = memory}, {.memory = memory}, 0, 0},
                                    .old = memory_alloc(memory, old->count, sizeof *writer.old)};
    dynsa_status status = writer.old ? DYNSA_OK : DYNSA_ERROR_MEMORY;
    for (size_t i = 0; status == DYNSA_OK && i < old->count; i++) {
        status = catalog_open(&writer.old[writer.old_count++], folder, &old->at[i]);
        if (status == DYNSA_OK)
            status = keep_records(&writer, i, replaced);
    }
    if (status == DYNSA_OK) {
        add_batch_records(&writer.parts, &batch->parts);
        status = write_parts(&writer, folder, epoch, batch);
    }
    while (writer.old_count)
        catalog_close(&writer.old[--writer.old_count]);
    memory_free(memory, writer.old, old->count, sizeof *writer.old);
    memory_free(memory, writer.runs, writer.run_capacity, sizeof *writer.runs);
    digest_set_free(&writer.kept, memory);
    parts_free(&writer.parts);
    return status;
}
