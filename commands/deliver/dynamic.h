/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Giving each frame of an encoded file its dynamic metadata. */
#ifndef COMMANDS_DYNAMIC_H
#define COMMANDS_DYNAMIC_H

#include "deliver.h"
#include "inspect/source_frames.h"
#include "remux.h"
#include "run/shots.h"

/*
 * Writes the file again with what the plan has, makes that the one to deliver, and tells the plan what to expect of it.
 * What turns out not to be true of the frames is left out, which is said. Returns an enum Status.
 */
int dynamic_add(Conversion *c);

/* frame_metadata.c. Each fills in one kind for all of the frames, and returns why it cannot, or NULL. */

typedef struct Encoded {
    const Media *media;
    Picture picture;
    FrameMetadata *frames; /* in the order in which they are shown */
    int64_t count;
} Encoded;

/* decoded has the source's frames, at the indices that the run's trace gives. */
const char *metadata_keep(const Encoded *encoded, enum DynamicKind kind, const Conversion *c,
                          const SourceFrame *decoded);

/* The last shot goes on to the end. */
const char *metadata_from_shots(const Encoded *encoded, enum DynamicKind kind, Shots shots);

#endif
