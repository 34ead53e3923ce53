/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What reading a file's packets shows. It decodes a few frames at most, and its memory does not grow with the film. */
#ifndef COMMANDS_SCAN_H
#define COMMANDS_SCAN_H

#include "dynamic_scan.h"
#include "picture.h"
#include "request/request.h"

/* A stream's packets within the excerpt, less those that give nothing. Times are seconds from the file's start. */
typedef struct StreamScan {
    int64_t packets, key_packets, bytes;
    double start, end, seconds; /* seconds is the sum of their durations */
    double last_start;
    double longest_packet;
    double longest_step;          /* from one packet's start to the next's, or from zero to the first's */
    double latest, shortest_step; /* the start of the packet last read, and the least between two in a row */
    int overlaps;                 /* a packet starts before the ones before it have ended */
    int lacks_durations;          /* ffmpeg would get its packets without them */

    /* These are for audio in a recording. */
    AVChannelLayout widest_layout; /* it has no channels if none was seen */
    int changes_format;
    int has_broken_header; /* it is AAC in ADTS, and a frame after the first lacks its sync word */
    int has_own_layout;    /* it is AAC whose channels are in none of the standard configurations */
} StreamScan;

/* How the video differs from its first frame. */
typedef struct Variation {
    int changes_shape;
    enum Fields later_fields;    /* of a video that starts progressive */
    enum Fields separate_fields; /* each field is a picture of its own, of half the height */
    int has_layers;
    Words side_data; /* FFmpeg's names for the kinds that later frames have */
} Variation;

typedef struct Damage {
    int is_cut_short;
    double missing_seconds; /* at the end; 0 if that is unknown */
    double skipped_seconds; /* of video, where the demuxer met damage and went on further in */
    int64_t packets;        /* that the demuxer marked as corrupt, or complained of */
} Damage;

typedef struct Scan {
    StreamScan *streams;       /* NULL if the file cannot be read twice */
    double length;             /* in seconds, as far as it was read */
    double video_start;        /* of its first frame, whether or not that is in the excerpt */
    int is_steady;             /* every frame is at its place for the rate */
    int has_ragged_ends;       /* it is a recording, or a piece of a stream, whose ends may not decode */
    int late_streams;          /* that begin after FFmpeg has looked for streams */
    int64_t last_key_position; /* in bytes */
    Variation variation;
    Damage damage;
    DynamicScan dynamic;
    Words parts; /* the other files that it is made of, such as a playlist's segments */
} Scan;

struct Media;

enum ScanDepth { SCAN_PACKETS, SCAN_WITH_SAMPLES /* which also finds how the streams vary */ };

/* It also scans the media's file of sound. what is the heading of its progress, or NULL. */
void media_scan(struct Media *media, Excerpt excerpt, enum ScanDepth depth, const char *what);

/* A packet of the main video, as a scan meets it. */
typedef struct ScannedPacket {
    const AVPacket *packet;
    const PacketContents *contents;
    int gives_frame;    /* as far as its place in the stream shows */
    int follows_damage; /* the demuxer has met some since the packet before */
} ScannedPacket;

/* It returns whether the scan should go on. */
typedef int PacketWatcher(void *opaque, const ScannedPacket *scanned);

/* Scans all the packets, and shows those of the video to the watcher, so that it need not read them again. */
void media_scan_watched(struct Media *media, PacketWatcher *watcher, void *opaque);

/* How many frames of a recording are corrupt from its last key frame on. That shows only that it stopped there. */
int media_corrupt_last_frames(const struct Media *media);

#endif
