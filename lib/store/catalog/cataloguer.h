/* Bringing the catalog up to date, in short steps.
 *
 * The cataloguer takes a history's CHANGED entry by renaming it, reads the history, and removes the
 * entry once a catalog has the new record. So at any moment, and after a kill, each history has a
 * record that is up to date, or a CHANGED entry. */
#ifndef DYNSA_STORE_CATALOG_CATALOGUER_H
#define DYNSA_STORE_CATALOG_CATALOGUER_H

#include "store/catalog/catalog.h"
#include "store/history/history.h"

/* Makes the signature of all versions of a text, a few bytes at a time. */
struct signer {
    struct signature signature;
    struct version_list versions;
    size_t version;        /* the index of the version that is being signed */
    dynsa_change *changes; /* of that version */
    size_t change, change_count, change_capacity;
    size_t done; /* bytes of that change */
};

struct cataloguer {
    struct folder *folder;
    const dynsa_options *options;
    struct entries changed; /* sorted by key */
    size_t next;
    uint64_t writer, epoch;
    struct entries old, taken; /* the catalogs that the batch will join, and its CHANGED entries */
    struct catalog_batch batch;
    struct history history; /* that is being signed, if it has a text */
    struct signer signer;
};

/* Lists the changed histories. Close the cataloguer even after an error. If few histories have
 * changed, it has nothing to do. */
INTERNAL dynsa_status cataloguer_open(struct cataloguer *cataloguer, struct folder *folder,
                                      const dynsa_options *options);
INTERNAL void cataloguer_close(struct cataloguer *cataloguer);

/* DYNSA_PENDING while work is left. NOT_FOUND if another process has changed the catalogs
 * meanwhile. */
INTERNAL dynsa_status cataloguer_step(struct cataloguer *cataloguer);

#endif
