#include "grep/index/saved_listings.h"

#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static bool name_listings(const struct place *place, struct pathname *out) {
    return pathname_print(out, "%s" LISTINGS_ENDING, place->cache.file.path);
}

void saved_listings_load(struct place *place) {
    struct pathname path;
    struct buffer bytes = {0};
    dynsa_text *text = NULL;
    if (!place->has_index || place->watched.bytes || place->saved.bytes ||
        !name_listings(place, &path) ||
        dynsa_text_open(&(dynsa_options){.flags = DYNSA_READ_WHOLE}, path.path, &text) != DYNSA_OK)
        return;
    if (place->has_many_files)
        buffer_reserve_huge_pages(&bytes);
    buffer_add_text(&bytes, text, 0, dynsa_text_length(text));
    dynsa_text_free(text);
    place->saved = (struct snapshot){.bytes = bytes.bytes, .length = bytes.length};
}

bool saved_listings_need_refresh(const struct place *place) {
    const struct snapshot *saved = &place->saved;
    return !snapshot_header(saved) || saved->outdated > saved->answered / 16 + 16;
}

struct relisting {
    const struct snapshot *old;
    struct snapshot_maker maker;
    struct buffer read; /* of struct buffer: the listings from disk, which the walk still uses */
};

static bool read_listing(struct relisting *relisting, const char *path, struct listing *out) {
    struct buffer read = {0};
    if (!buffer_room(&relisting->read, sizeof read) || listing_read(path, false, &read) != 0) {
        buffer_free(&read);
        return false;
    }
    buffer_add(&relisting->read, &read, sizeof read);
    *out = (struct listing){read.bytes, read.length};
    return true;
}

static void free_read_listings(struct relisting *relisting) {
    struct buffer *read = (void *)relisting->read.bytes;
    for (size_t i = 0; i < relisting->read.length / sizeof *read; i++)
        buffer_free(&read[i]);
    buffer_free(&relisting->read);
}

/* The `list` of a walk. The stamp is from before the listing, so a change between them shows. */
static bool list_and_add(void *context, const char *path, struct listing *out) {
    struct relisting *relisting = context;
    struct timespec now = {0};
    struct statfs system;
    struct stat status;
    clock_gettime(CLOCK_REALTIME, &now);
    if (statfs(path, &system) != 0 || !stamps_are_kept(&system) || stat(path, &status) != 0)
        return false;
    if (!snapshot_has(relisting->old, path, stamp_of(&status), out) &&
        !read_listing(relisting, path, out))
        return false;
    snapshot_add(&relisting->maker, path, trusted_stamp(&status, &now), *out);
    return true;
}

static void save_listings(const struct buffer *bytes, const char *path) {
    dynsa_text *text = NULL;
    if (dynsa_text_new(&(dynsa_options){.flags = DYNSA_BORROW}, bytes->bytes, bytes->length,
                       &text) == DYNSA_OK)
        (void)dynsa_text_save(text, path);
    dynsa_text_free(text);
}

void saved_listings_refresh(struct place *place) {
    struct pathname path;
    struct snapshot *saved = &place->saved;
    struct relisting relisting = {.old = saved};
    if (!name_listings(place, &path))
        return;
    if (place->watched.bytes) {
        (void)unlink(path.path);
        return;
    }
    saved_listings_load(place);
    (void)walk_tree(&(struct walk){.choice = &(struct choice){0},
                                   .real = place->real.path,
                                   .shown = "",
                                   .prefix = "",
                                   .list = list_and_add,
                                   .lister = &relisting});
    free_read_listings(&relisting);
    struct buffer bytes = snapshot_finish(&relisting.maker, (struct snapshot_header){0});
    if (bytes.failed ||
        (bytes.length == saved->length && memcmp(bytes.bytes, saved->bytes, bytes.length) == 0)) {
        buffer_free(&bytes);
        return;
    }
    save_listings(&bytes, path.path);
    free(saved->bytes);
    *saved = (struct snapshot){.bytes = bytes.bytes, .length = bytes.length};
}
