/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* HDR10+ (SMPTE ST 2094-40), as a message of ITU-T T.35. */
#ifndef COMMANDS_HDR10PLUS_H
#define COMMANDS_HDR10PLUS_H

#include "bits.h"

/* The country, the maker, the maker's own code, and the application. The version comes next. */
#define HDR10PLUS_IDENTIFIER      0xb5, 0x00, 0x3c, 0x00, 0x01, 0x04
#define HDR10PLUS_IDENTIFIER_SIZE 6

#define HDR10PLUS_ENTRIES 9

/* In tenths of a cd/m², as all its lights are. */
#define HDR10PLUS_MOST_LIGHT 100000

/* What profile A says of a shot. */
typedef struct Hdr10Plus {
    int maxscl[3], average, distribution[HDR10PLUS_ENTRIES];
} Hdr10Plus;

/* Whether a message of T.35 starts as HDR10+ does. */
int is_hdr10plus(const uint8_t *message, size_t size);

/* Takes off any padding. Returns what is wrong with the message, as in "is cut short"; or NULL. */
const char *hdr10plus_check(Payload *message);

/* Of a message that has been checked: the most light that it states, in cd/m². */
double hdr10plus_peak(const Payload *message);

void hdr10plus_write(Payload *message, const Hdr10Plus *shot);

#endif
