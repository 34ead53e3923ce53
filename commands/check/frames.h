/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Decoding a video once, and knowing of each frame its place, its dynamic metadata and its damage. */
#ifndef COMMANDS_CHECK_FRAMES_H
#define COMMANDS_CHECK_FRAMES_H

#include "base/times.h"
#include "hdrtv.h"
#include "inspect/media.h"

/* Gives frames their places, from 0. It goes by their times where it can, so that lost frames move no time code. */
typedef struct FrameClock {
    double frame_ticks; /* 0 if the times mean nothing */
    int64_t zero;       /* the time of frame 0 */
    int64_t next;       /* the place after the last frame's */
    int may_jump;       /* times may start afresh, as in a recording */
    int is_exact;       /* so far, each frame's time has told its place */
} FrameClock;

FrameClock frame_clock_start(const Media *media);

/* The place that this time alone tells; the next one for AV_NOPTS_VALUE. */
int64_t frame_clock_place(const FrameClock *clock, int64_t time);

typedef struct DecodedFrame {
    AVFrame *frame;
    int64_t place;
    HdrtvShotClaim dynamic[DYNAMIC_KINDS];
    int is_damaged;
} DecodedFrame;

typedef struct FrameTaker {
    /* It returns whether to go on. */
    int (*take_frame)(void *opaque, const DecodedFrame *decoded);
    /* As hdrtv_audit_add_damage(). */
    void (*take_damage)(void *opaque, const char *sentence, int64_t first, int64_t last);
    void *opaque;
} FrameTaker;

/* It scans the media too. Returns the clock as it stands after the last frame. */
FrameClock frames_decode(Media *media, FrameTaker taker);

/* fetch.c */

/* Shows take_frame the frames at these places, which rise, and perhaps others. The clock is frames_decode()'s. */
void frames_fetch(Media *media, FrameClock clock, const Times *places, FrameTaker taker);

#endif
