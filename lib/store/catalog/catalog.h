/* The catalog: a signature of all versions of each history, so that a search opens only those that
 * may have its words. It holds none of their text, and can always be made again.
 *
 *     header | columns and end of each record | records | row 0 | row 1 | ...
 *
 * A row has one bit for each column of each history, as in BitFunnel. So a search reads a few rows,
 * and the records of the histories whose bits are set there.
 *
 * A history that is newer than its record has a CHANGED entry. Two processes may each write a
 * catalog, and a search reads all. */
#ifndef DYNSA_STORE_CATALOG_CATALOG_H
#define DYNSA_STORE_CATALOG_CATALOG_H

#include "store/catalog/signature.h"
#include "store/folder/folder.h"
#include "store/history/note.h"

struct catalog_record {
    uint64_t key;
    uint64_t
        writer; /* the cataloguer that made it; two records with equal keys and writers are one */
    int64_t newest; /* the time of the history's newest version */
    bool has_steps;
    struct file_stamp stamp;
    char path[PATH_BYTES];
};

/* The contents of a catalog that is to be written. A zeroed struct is empty. */
struct catalog_parts {
    struct encoder table, records;
    size_t count, columns;
};

/* New histories, with their signatures one after the other. */
struct catalog_batch {
    struct catalog_parts parts;
    struct encoder bits;
};

INTERNAL void catalog_batch_init(struct catalog_batch *batch, struct memory *memory);
INTERNAL void catalog_batch_add(struct catalog_batch *batch, const struct catalog_record *record,
                                const struct signature *signature);
INTERNAL void catalog_batch_free(struct catalog_batch *batch);

/* Lists the catalogs that are not void, and gives their epoch. */
INTERNAL dynsa_status catalog_list(struct folder *folder, struct entries *out, uint64_t *epoch);

/* Writes one catalog of a batch and of some old ones, without their records of the keys in
 * `replaced`, which is sorted. NOT_FOUND if an old one has gone. Errors: FORMAT, IO, MEMORY. */
INTERNAL dynsa_status catalog_write(struct folder *folder, uint64_t epoch,
                                    const struct entries *old, const struct entries *replaced,
                                    const struct catalog_batch *batch);

/* Shows the records whose signatures have the grams. NOT_FOUND if the catalog has gone. */
typedef dynsa_status record_visitor(void *context, const struct catalog_record *record);
INTERNAL dynsa_status catalog_search(struct folder *folder, const struct store_entry *entry,
                                     const struct needed_grams *needed, record_visitor *visit,
                                     void *context);

/* Voids and removes all catalogs. */
static inline dynsa_status catalog_drop(struct folder *folder) {
    return folder_erase_key(folder, THE_CATALOG);
}

#endif
