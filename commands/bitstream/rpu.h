/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Dolby Vision's metadata for one frame, the RPU. It has a mapping from the picture's codes to a signal, the colours of
 * that signal, and blocks of numbered levels. Whatever we need not change is carried as bits, known to us or not.
 */
#ifndef COMMANDS_RPU_H
#define COMMANDS_RPU_H

#include "bits.h"

/* The last of the colour section's fields. Those before are matrices and the kind of signal. */
enum { RPU_SOURCE_MIN = 29, RPU_SOURCE_MAX, RPU_SOURCE_DIAGONAL, RPU_COLOUR_FIELDS };

#define MOST_LEVELS     32 /* in a group */
#define MOST_LEVEL_SIZE 32 /* in bytes; the largest that is in use has 25 */

typedef struct RpuLevel {
    int number, size;
    uint8_t data[MOST_LEVEL_SIZE];
} RpuLevel;

typedef struct RpuGroup {
    RpuLevel level[MOST_LEVELS];
    int count;
} RpuGroup;

typedef struct Rpu {
    int profile;       /* 4, 5, 7 or 8 */
    int has_residual;  /* the enhancement layer of profile 7 adds to the picture */
    BitWriter mapping; /* with the header before it */
    uint32_t colour_id;
    uint32_t starts_shot; /* scene_refresh_flag */
    uint32_t colour[RPU_COLOUR_FIELDS];
    RpuGroup groups[2]; /* the levels of content mapping 2.9, and those that 4.0 added */
} Rpu;

/* The black columns and rows around a picture, which level 5 states. */
typedef struct Borders {
    int left, right, top, bottom;
} Borders;

/* Returns what is wrong with it, as in "is cut short"; or NULL. */
const char *rpu_read(Rpu *rpu, const Payload *payload);

/* Returns 0, or -1 if it has grown too large. */
int rpu_write(Payload *payload, const Rpu *rpu);

/* NULL if it has none. */
const RpuLevel *rpu_level(const Rpu *rpu, int number);

/* Replaces a level of content mapping 2.9, or adds it in its place. Returns 0, or -1 if there is no room. */
int rpu_set_level(Rpu *rpu, int number, const BitWriter *fields);

/* The brightest light of its shot, as a PQ signal from 0 to 1; 0 without level 1. */
double rpu_peak_signal(const Rpu *rpu);

/* Zeros without level 5. */
Borders rpu_borders(const Rpu *rpu);

/* Returns 0, or -1 if they cannot be stated. */
int rpu_set_borders(Rpu *rpu, Borders borders);

/* rpu_profile8.c */

/* For a picture that is now plain HDR10. The source's range, the start of a shot and every level stay. */
void rpu_make_profile_8_1(Rpu *rpu);

/* Level 1, in 12-bit codes of PQ. */
typedef struct ShotLevels {
    int min, max, average;
} ShotLevels;

/* Level 6 and level 9. A peak of 0 stands for the usual display. */
typedef struct Mastering {
    double peak, black; /* in cd/m² */
    enum { MASTERED_IN_P3, MASTERED_IN_BT709, MASTERED_IN_BT2020 } primaries;
    int max_cll, max_fall;
} Mastering;

/* Profile 8.4 for HLG, and else 8.1. */
void rpu_make_measured(Rpu *rpu, int is_hlg, ShotLevels shot, const Mastering *mastering);

#endif
