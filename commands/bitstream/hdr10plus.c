/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr10plus.h"

#include <string.h>

static const uint8_t identifier[HDR10PLUS_IDENTIFIER_SIZE] = {HDR10PLUS_IDENTIFIER};

#define LIGHT_BITS  17
#define MOST_TARGET 10000 /* cd/m² */

int is_hdr10plus(const uint8_t *message, size_t size)
{
    return size >= sizeof(identifier) && !memcmp(message, identifier, sizeof(identifier));
}

/* An optional table of a display's peaks, which HDR10+ itself does not use. */
static void skip_peaks(BitReader *r)
{
    if (bits_read(r, 1)) {
        const size_t rows = bits_read(r, 5), columns = bits_read(r, 5);

        bits_skip(r, 4 * rows * columns);
    }
}

static void read_light(BitReader *r, uint32_t *most)
{
    const uint32_t light = bits_read(r, LIGHT_BITS);

    *most = light > *most ? light : *most;
}

/* Returns whether they could be those of a picture. */
static int read_statistics(BitReader *r, uint32_t *most_light)
{
    int are_possible = 1, last_percentage = -1;

    for (int i = 0; i < 4; i++)
        read_light(r, most_light);
    for (int entries = (int)bits_read(r, 4); entries; entries--) {
        const int percentage = (int)bits_read(r, 7);

        are_possible &= percentage > last_percentage && percentage <= 100;
        read_light(r, most_light);
        last_percentage = percentage;
    }
    bits_skip(r, 10); /* the fraction of bright pixels */
    return are_possible && *most_light <= HDR10PLUS_MOST_LIGHT;
}

const char *hdr10plus_check(Payload *message)
{
    BitReader r = bits_of(message->data, message->size);

    bits_skip(&r, 8 * sizeof(identifier));

    const uint32_t version = bits_read(&r, 8), windows = bits_read(&r, 2), target = bits_read(&r, 27);
    /* More windows would have places in the picture, which HDR10+ does not allow. */
    if (!r.has_failed && (version > 1 || windows != 1))
        return "has a version or a number of windows that HDR10+ does not have";
    skip_peaks(&r);

    const int is_possible = read_statistics(&r, &(uint32_t){0}) && target <= MOST_TARGET;
    skip_peaks(&r);
    /* The curve has a knee and anchors. A weight for saturation may follow it. */
    if (bits_read(&r, 1)) {
        bits_skip(&r, 24);
        bits_skip(&r, 10 * (size_t)bits_read(&r, 4));
    }
    if (bits_read(&r, 1))
        bits_skip(&r, 6);
    if (r.has_failed)
        return "is cut short";
    message->size = (r.at + 7) / 8;
    return is_possible ? NULL : "has values that no picture can have";
}

double hdr10plus_peak(const Payload *message)
{
    BitReader r   = bits_of(message->data, message->size);
    uint32_t most = 0;

    bits_skip(&r, 8 * sizeof(identifier) + 8 + 2 + 27); /* with the version, the windows and the target display */
    skip_peaks(&r);
    read_statistics(&r, &most);
    return most / 10.0;
}

void hdr10plus_write(Payload *message, const Hdr10Plus *shot)
{
    static const int percentages[HDR10PLUS_ENTRIES] = {1, 5, 10, 25, 50, 75, 90, 95, 99};
    BitWriter w                                     = {0};

    bits_append(&w, identifier, 8 * sizeof(identifier));
    bits_write(&w, 8, 1);      /* the version */
    bits_write(&w, 2, 1);      /* one window */
    bits_write(&w, 27 + 1, 0); /* no target display, and no table of its peaks */
    for (int c = 0; c < 3; c++)
        bits_write(&w, LIGHT_BITS, shot->maxscl[c]);
    bits_write(&w, LIGHT_BITS, shot->average);
    bits_write(&w, 4, HDR10PLUS_ENTRIES);
    for (int i = 0; i < HDR10PLUS_ENTRIES; i++) {
        bits_write(&w, 7, percentages[i]);
        bits_write(&w, LIGHT_BITS, shot->distribution[i]);
    }
    bits_write(&w, 10 + 3, 0); /* no fraction of bright pixels, table of peaks, curve or saturation */
    *message = w.written;
}
