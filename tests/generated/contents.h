/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* All that a recipient finds in a file, by decoding it. None of this is the commands' own code. */
#ifndef TESTS_GENERATED_CONTENTS_H
#define TESTS_GENERATED_CONTENTS_H

#include "pattern.h"

#define MOST_FRAMES   512
#define MOST_CHANNELS 64
#define MOST_ITEMS    64

typedef struct Channel {
    int stream, place;
    int is_lfe;           /* by its label, so that only its bass need be kept */
    uint32_t tones;       /* a bit for each frequency that was heard */
    double onset, offset; /* the times of its first and last loud samples */
} Channel;

typedef struct Cue {
    int stream;
    double start, end;
    char words[128];
} Cue;

/* Something that is either there or not, such as a tag. */
typedef struct Item {
    int stream; /* -1 for the file or its video */
    char value[64];
    char names[128]; /* the words of which a note about its loss has one, between bars */
} Item;

/* Times are seconds from the file's start. */
typedef struct Contents {
    int errors; /* of the demuxer and the decoders */
    Shown frames[MOST_FRAMES];
    int frame_count;
    double end, rate, tick;
    int width, height, depth, is_420, is_interlaced, is_top_first;
    enum AVColorTransferCharacteristic transfer;
    int max_cll; /* -1 where this FFmpeg's decoder cannot read it */
    char time_code[16];
    Channel channels[MOST_CHANNELS];
    int channel_count;
    Cue cues[MOST_ITEMS];
    int cue_count;
    Item items[MOST_ITEMS];
    int item_count;
} Contents;

/* Of one programme, or of all streams for 0. It stops after so many frames. An unreadable file has none. */
void contents_read(Contents *contents, const char *path, int programme, int most_frames);

#endif
