/* Plain C: the paraboloids of a tree's mixed cells, for a host with two ghost layers on each level.
 *
 * A fit needs the planes of the 26 cells round it, and each of those needs its own 26 fractions.
 * All lie within two layers, so the band finds the neighbours' planes itself, once each. Whether a
 * neighbour is a leaf, a ghost, or another rank's does not matter, and no plane is exchanged.
 *
 * The band remembers the fractions that it read, and repeats no work while they stay the same. So
 * one fit serves a cell's ghost children, its curvature, and the next step's first sweep.
 *
 * Lengths are in widths of the cell, about its centre. In 2D, z is the thin axis. */
#ifndef PPIC_BAND_H
#define PPIC_BAND_H

#include <ppic.h>

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* A few batches of the library's at a time keep the gathered planes in the cache. */
enum { BAND_STENCIL = 27, BAND_CHUNK = 32, BAND_FIRST_ROOM = 32, BAND_NONE = -1 };

typedef struct band_site {
    int32_t index[3], tier; /* The tier is the level in the tree. */
} band_site;

/* What the host knows of the 3x3x3 cells round a site, or 3x3 in 2D, with x fastest. */
typedef struct band_view {
    double fractions[BAND_STENCIL];
    double angles[3][2]; /* By axis and side: the contact angle, if a wall touches the site. */
} band_view;

typedef struct band_entry {
    band_site site;
    int32_t bucket;
    bool touches_wall;
    int64_t seen, changed, planed, fitted; /* The ticks at which each last happened. */
    uint32_t lenders;                      /* A bit for each place whose plane the fit reads. */
    ppic_interface fit;                    /* Only its plane, if the cell only lends it. */
    double travel[2]; /* For ppic-transport.h: how far the low and the high face sweep into it, */
    double swept[2];  /* the shares of its volume that leave there, */
    double wetted[2]; /* and the liquid's share of each. */
    int32_t around[BAND_STENCIL]; /* The entries of the neighbours that have ever lent. */
    band_view view;
} band_entry;

/* Start from zeros, with the first three set. */
typedef struct ppic_band {
    int dimensions;
    void (*look)(const band_site *site, band_view *view, void *context); /* Angles start at 0. */
    void *context;
    bool clears_debris; /* For ppic-transport.h. */
    band_entry *entries;
    int32_t *buckets; /* A hash table of 2 * room entries' numbers, each plus 1. */
    int32_t *list;    /* The entries to be fitted. */
    int32_t listed, count, room;
    int32_t method;
    int64_t tick, renewed, method_changed;
} ppic_band;

static inline bool band_is_mixed(double share)
{
    return share > PPIC_FRACTION_TOLERANCE && share < 1.0 - PPIC_FRACTION_TOLERANCE;
}

static inline double band_bound(double value, double least, double most)
{
    return value < least ? least : value > most ? most : value;
}

static inline int band_stencil_size(const ppic_band *band)
{
    return band->dimensions == 2 ? BAND_STENCIL / 3 : BAND_STENCIL;
}

static inline double band_fraction(const ppic_band *band, const band_entry *entry)
{
    return entry->view.fractions[band_stencil_size(band) / 2];
}

static inline ppic_box band_unit_box(void)
{
    const ppic_box box = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
    return box;
}

static inline band_entry *band_listed(const ppic_band *band, int32_t n)
{
    return &band->entries[band->list[n]];
}

/* Forgets the cells, of which the interface leaves ever more behind. */
static inline void band_clear(ppic_band *band)
{
    for (int32_t n = 0; n < band->count; ++n) {
        band->buckets[band->entries[n].bucket] = 0;
    }
    band->listed = band->count = 0;
}

static inline void band_close(ppic_band *band)
{
    free(band->entries);
    free(band->buckets);
    free(band->list);
    band->entries = NULL;
    band->buckets = band->list = NULL;
    band->listed = band->count = band->room = 0;
}

/* Call it whenever fractions may have changed. It empties the list. */
static inline void band_renew(ppic_band *band)
{
    band->renewed = ++band->tick;
    band->listed = 0;
}

/* The bucket that holds the site, or the empty one where it belongs. */
static inline int32_t band_bucket(const ppic_band *band, const band_site *site)
{
    /* Large odd factors scatter neighbours over the table. */
    const uint32_t mixed = (uint32_t)site->index[0] * 2654435761U +
                           (uint32_t)site->index[1] * 2246822519U +
                           (uint32_t)site->index[2] * 3266489917U + (uint32_t)site->tier;
    const uint32_t last = 2U * (uint32_t)band->room - 1U;
    uint32_t bucket = (mixed ^ (mixed >> 16U)) & last;
    while (band->buckets[bucket] != 0 &&
           memcmp(&band->entries[band->buckets[bucket] - 1].site, site, sizeof(band_site)) != 0) {
        bucket = (bucket + 1U) & last;
    }
    return (int32_t)bucket;
}

/* The entry of a cell that has been fitted since the band was renewed, or NULL. */
static inline const band_entry *band_find(const ppic_band *band, const band_site *site)
{
    const int32_t n = band->count > 0 ? band->buckets[band_bucket(band, site)] - 1 : BAND_NONE;
    return n != BAND_NONE && band->entries[n].fitted > band->renewed ? &band->entries[n] : NULL;
}

static inline ppic_status band_grow(ppic_band *band)
{
    if (band->room > INT32_MAX / 4) {
        return PPIC_TOO_LARGE;
    }
    const int32_t room = band->room > 0 ? 2 * band->room : BAND_FIRST_ROOM;
    band_entry *entries = realloc(band->entries, (size_t)room * sizeof(band_entry));
    if (entries == NULL) {
        return PPIC_OUT_OF_MEMORY;
    }
    band->entries = entries;
    int32_t *list = realloc(band->list, (size_t)room * sizeof(int32_t));
    if (list == NULL) {
        return PPIC_OUT_OF_MEMORY;
    }
    band->list = list;
    int32_t *buckets = calloc(2 * (size_t)room, sizeof(int32_t));
    if (buckets == NULL) {
        return PPIC_OUT_OF_MEMORY;
    }
    free(band->buckets);
    band->buckets = buckets;
    band->room = room;
    for (int32_t n = 0; n < band->count; ++n) {
        entries[n].bucket = band_bucket(band, &entries[n].site);
        buckets[entries[n].bucket] = n + 1;
    }
    return PPIC_OK;
}

/* Finds the site's entry, or makes one. Entries may move. */
static inline ppic_status band_enter(ppic_band *band, const band_site *site, int32_t *which)
{
    const bool is_full = band->count == band->room || band->listed == band->room;
    const ppic_status status = is_full ? band_grow(band) : PPIC_OK;
    if (status != PPIC_OK) {
        return status;
    }
    const int32_t bucket = band_bucket(band, site);
    if (band->buckets[bucket] == 0) {
        band_entry *entry = &band->entries[band->count];
        band->buckets[bucket] = ++band->count;
        memset(entry, 0, sizeof(band_entry));
        entry->site = *site;
        entry->bucket = bucket;
        entry->seen = entry->planed = entry->fitted = BAND_NONE;
        for (int n = 0; n < band_stencil_size(band); ++n) {
            entry->around[n] = BAND_NONE;
        }
    }
    *which = band->buckets[bucket] - 1;
    return PPIC_OK;
}

static inline bool band_is_behind_wall(const ppic_band *band, const band_view *view, int place)
{
    bool is_behind = false;
    for (int axis = 0; axis < band->dimensions; ++axis, place /= 3) {
        is_behind = is_behind || (place % 3 != 1 && view->angles[axis][place % 3 / 2] != 0.0);
    }
    return is_behind;
}

/* Reads the cells round an entry, once a renewal. A boundary condition may put a ghost far outside
 * [0, 1]. */
static inline void band_read(const ppic_band *band, band_entry *entry)
{
    if (entry->seen >= band->renewed) {
        return;
    }
    band_view view;
    memset(view.angles, 0, sizeof view.angles);
    band->look(&entry->site, &view, band->context);
    int changes = 0, walls = 0;
    for (int side = 0; side < 6; ++side) {
        const double angle = view.angles[side / 2][side % 2];
        changes += angle != entry->view.angles[side / 2][side % 2];
        walls += angle != 0.0;
        entry->view.angles[side / 2][side % 2] = angle;
    }
    entry->touches_wall = walls > 0;
    entry->lenders = 0;
    for (int n = 0; n < band_stencil_size(band); ++n) {
        const double share = band_bound(view.fractions[n], 0.0, 1.0);
        changes += share != entry->view.fractions[n];
        entry->view.fractions[n] = share;
        if (walls == 0 || !band_is_behind_wall(band, &view, n)) {
            entry->lenders |= (uint32_t)band_is_mixed(share) << (uint32_t)n;
        }
    }
    entry->seen = band->tick;
    entry->changed = changes > 0 ? band->tick : entry->changed;
}

static inline bool band_lends(const band_entry *entry, int place)
{
    return (entry->lenders >> (uint32_t)place & 1U) != 0U;
}

/* Lists a mixed cell to be fitted. The entry may move at the next call. */
static inline ppic_status band_add(ppic_band *band, const band_site *site, band_entry **entry)
{
    int32_t which = 0;
    const ppic_status status = band_enter(band, site, &which);
    *entry = status == PPIC_OK ? &band->entries[which] : NULL;
    if (status == PPIC_OK) {
        band->list[band->listed++] = which;
    }
    return status;
}

/* A chunk of entries as the library takes them. */
typedef struct band_batch {
    int32_t count;
    int32_t members[BAND_CHUNK];
    ppic_stencil stencils[BAND_CHUNK];
    ppic_stencil_context contexts[BAND_CHUNK];
    double solids[BAND_CHUNK][BAND_STENCIL];
    ppic_wall_face walls[BAND_CHUNK][BAND_STENCIL];
    ppic_plane planes[BAND_CHUNK][BAND_STENCIL];
} band_batch;

/* A wall with a contact angle is no mirror: the cells behind it are left out. */
static inline void band_describe(const ppic_band *band, band_batch *batch, int32_t n)
{
    static const double ones[3] = {1.0, 1.0, 1.0};
    const band_entry *entry = &band->entries[batch->members[n]];
    const ppic_stencil stencil = {{ones, ones, band->dimensions == 2 ? NULL : ones},
                                  entry->view.fractions,
                                  batch->planes[n],
                                  entry->touches_wall ? batch->solids[n] : NULL,
                                  1};
    batch->stencils[n] = stencil;
    for (int place = 0; entry->touches_wall && place < band_stencil_size(band); ++place) {
        batch->solids[n][place] = band_is_behind_wall(band, &entry->view, place) ? 1.0 : 0.0;
    }
}

/* Empties the batch. */
static inline ppic_status band_find_planes(ppic_band *band, band_batch *batch)
{
    ppic_plane planes[BAND_CHUNK];
    for (int32_t n = 0; n < batch->count; ++n) {
        band_describe(band, batch, n);
    }
    const ppic_status status =
        ppic_find_stencil_planes((size_t)batch->count, batch->stencils, NULL, planes);
    for (int32_t n = 0; n < batch->count && status == PPIC_OK; ++n) {
        band->entries[batch->members[n]].fit.plane = planes[n];
    }
    batch->count = 0;
    return status;
}

/* Brings an entry's lenders up to date. Those that need a new plane join the batch. */
static inline ppic_status band_visit_lenders(ppic_band *band, int32_t which, band_batch *batch)
{
    ppic_status status = PPIC_OK;
    band_read(band, &band->entries[which]);
    for (int n = 0; n < band_stencil_size(band) && status == PPIC_OK; ++n) {
        if (!band_lends(&band->entries[which], n)) {
            continue;
        }
        int32_t other = band->entries[which].around[n];
        if (other == BAND_NONE) {
            band_site site = band->entries[which].site;
            for (int axis = 0, place = n; axis < band->dimensions; ++axis, place /= 3) {
                site.index[axis] += place % 3 - 1;
            }
            status = band_enter(band, &site, &other);
            if (status != PPIC_OK) {
                return status;
            }
            band->entries[which].around[n] = other;
        }
        band_entry *lender = &band->entries[other];
        band_read(band, lender);
        if (lender->planed < lender->changed) {
            lender->planed = band->tick;
            batch->members[batch->count++] = other;
            status = batch->count == BAND_CHUNK ? band_find_planes(band, batch) : PPIC_OK;
        }
    }
    return status;
}

/* Lists the wetted faces of a mixed cell in a stencil. Only a channel a cell or two wide has more
 * than the list holds. */
static inline void band_list_walls(const band_view *view, int place, band_batch *batch, int32_t n)
{
    ppic_stencil_context *context = &batch->contexts[n];
    context->walls = batch->walls[n];
    for (int side = 0; side < 6 && context->wall_count < BAND_STENCIL; ++side) {
        const ppic_wall_face wall = {place, side, view->angles[side / 2][side % 2]};
        if (wall.angle != 0.0) {
            batch->walls[n][context->wall_count++] = wall;
        }
    }
}

/* Adds an entry to the batch, with its lenders' planes, unless its last fit still holds. */
static inline void band_queue_fit(ppic_band *band, int32_t which, band_batch *batch)
{
    band_entry *entry = &band->entries[which];
    const int32_t n = batch->count;
    bool is_stale = entry->fitted < band->method_changed || entry->fitted < entry->changed;
    memset(&batch->contexts[n], 0, sizeof(ppic_stencil_context));
    for (int place = 0; place < band_stencil_size(band); ++place) {
        if (band_lends(entry, place)) {
            const band_entry *lender = &band->entries[entry->around[place]];
            is_stale = is_stale || entry->fitted < lender->changed;
            batch->planes[n][place] = lender->fit.plane;
            if (lender->touches_wall) {
                band_list_walls(&lender->view, place, batch, n);
            }
        }
    }
    entry->fitted = band->tick;
    if (is_stale) {
        batch->members[batch->count++] = which;
        band_describe(band, batch, n);
    }
}

/* Empties the batch. */
static inline ppic_status band_fit_batch(ppic_band *band, band_batch *batch)
{
    const ppic_fit_options options = {.method = band->method, .radius = 1};
    ppic_interface fits[BAND_CHUNK];
    const ppic_status status =
        ppic_fit_stencils((size_t)batch->count, batch->stencils, batch->contexts, &options, fits);
    /* The planes stay as they were found, since later batches borrow them. */
    for (int32_t n = 0; n < batch->count && status == PPIC_OK; ++n) {
        band_entry *entry = &band->entries[batch->members[n]];
        fits[n].plane = entry->fit.plane;
        entry->fit = fits[n];
    }
    batch->count = 0;
    return status;
}

/* Gives every listed cell its paraboloid. Two layers allow only one pass over 3x3x3 cells. After a
 * failure, clear the band. */
static inline ppic_status band_fit(ppic_band *band, const ppic_fit_options *options)
{
    if (options->radius > 1 || options->method == PPIC_HIGH_ORDER) {
        return PPIC_TOO_FEW_GHOSTS;
    }
    ++band->tick;
    band->method_changed = options->method != band->method ? band->tick : band->method_changed;
    band->method = options->method;
    band_batch batch;
    batch.count = 0;
    ppic_status status = PPIC_OK;
    for (int32_t n = 0; n < band->listed && status == PPIC_OK; ++n) {
        status = band_visit_lenders(band, band->list[n], &batch);
    }
    status = status == PPIC_OK && batch.count > 0 ? band_find_planes(band, &batch) : status;
    for (int32_t n = 0; n < band->listed && status == PPIC_OK; ++n) {
        band_queue_fit(band, band->list[n], &batch);
        if (batch.count == BAND_CHUNK || (n + 1 == band->listed && batch.count > 0)) {
            status = band_fit_batch(band, &batch);
        }
    }
    return status;
}

/* The fractions of a fitted cell's children. Child i + 2 j + 4 k lies on the high side in x, y, z
 * where i, j, k are 1. */
static inline ppic_status band_divide(const ppic_band *band, const band_entry *entry,
                                      double shares[8])
{
    const ppic_box box = band_unit_box();
    const double own = band_fraction(band, entry);
    return ppic_divide_boxes(1, &box, &entry->fit.surface, &own, band->dimensions, shares);
}

#endif
