/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Trying filters within this process, to learn what they make of a picture. */
#ifndef COMMANDS_TRIAL_H
#define COMMANDS_TRIAL_H

#include "picture.h"

/* A filter with this after its name, as in hdr_convert@marked, is the one whose output format a trial notes. */
#define TRIAL_MARK "@marked"

typedef struct Trial {
    Picture result;    /* without a frame, it has no fields and no colour */
    Storage narrowest; /* the least depth and the least chroma anywhere on the way */
    int passes_rgb;    /* somewhere on the way */
    double uncropped;  /* the fraction of the picture that crop filters leave */
    enum AVPixelFormat marked_format;
    int has_frame;

    /* What hdr_convert says in the frame's metadata; or NULL. The first three are for a PQ source. */
    const char *peak, *peak_origin, *dolby_vision, *change;
} Trial;

/*
 * Repeats the frame, at most so many times, until one comes out; with 0 the filters only agree on their formats.
 * hdrtv's filters write no files here. Returns the filters' own words for a failure, or NULL.
 */
const char *trial_run(Trial *trial, const char *filters, const AVFrame *frame, AVRational rate, int most_frames);

/* The frame that the filters make of this one, or NULL. Free it. */
AVFrame *trial_frame(const char *filters, const AVFrame *frame);

/* Filters for many frames like this one, of which each gives one at once. NULL on failure. */
AVFilterGraph *chain_open(const char *filters, const AVFrame *frame);

/* NULL on failure. Free it. */
AVFrame *chain_apply(const AVFilterGraph *chain, const AVFrame *frame);

#endif
