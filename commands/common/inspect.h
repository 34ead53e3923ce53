/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The first step: what a file holds. It also serves for the file that is made. */
#ifndef COMMANDS_INSPECT_H
#define COMMANDS_INSPECT_H

#include "av.h"
#include "boxes.h"

/* The part of a programme that is wanted, in seconds from its start. */
typedef struct Window {
    double start, end;
    int64_t frames; /* at most */
} Window;

#define WHOLE_PROGRAMME ((Window){-INFINITY, INFINITY, INT64_MAX})

/* A stream's packets within a window, less those that can give nothing. */
typedef struct Tally {
    int64_t packets;
    double start, end, seconds; /* seconds is the sum of their durations */
} Tally;

/* A picture in tiles, each of which is a stream. */
typedef struct Tiles {
    Words streams, places; /* each one's index, and its x_y */
    int left, top, width, height;
} Tiles;

typedef struct Media {
    const char *path, *url; /* as the user has it, and as ffmpeg needs it */
    AVFormatContext *file;
    AVStream *video;
    AVFrame *frame; /* its first; NULL if none can be decoded */
    HeifItem heif;
    Tiles tiles;

    /* From media_tally(). */
    Tally *tally;           /* for each stream; NULL if the file cannot be read twice */
    double length;          /* in seconds, as far as it was read */
    int is_steady;          /* every frame is at its place for the rate */
    int has_ragged_ends;    /* a recording, or a piece of a stream, whose ends may not decode */
    double missing_seconds; /* that the container promises, and lacks */
    double skipped_seconds; /* of video, where the demuxer met damage and went on further in */
    int64_t damaged_packets;
    int late_streams; /* that begin after FFmpeg has looked for streams */
} Media;

/* Returns why it cannot be read, or NULL. Either way, close it. */
const char *media_open(Media *media, const char *path);
void media_close(Media *media);

/* Reads every packet within the window, and decodes none. what is for its progress, or NULL. */
void media_tally(Media *media, Window window, const char *what);

/* The file again, from its start; NULL on failure. */
AVFormatContext *media_reopen(const Media *media);

/* NULL if there is none. 0 threads means as many as suit. */
AVCodecContext *decoder_open(const AVStream *stream, int threads);

/* Passes over what cannot be decoded, and reads at most *packets of the stream. Returns 0 at the end. */
int decoder_next_frame(AVCodecContext *decoder, AVFormatContext *file, int stream, int64_t *packets, AVFrame *frame);

int media_is_recording(const Media *media);
int media_has_exif(const Media *media);
int media_is_interlaced(const Media *media);
AVRational media_rate(const Media *media);

/* Of the whole picture, once it is upright. */
void media_size(const Media *media, int *width, int *height, AVRational *pixel_aspect);

/* The file's time that ffmpeg makes zero, in seconds. */
double media_origin(const Media *media);

/* ffmpeg would take what comes before a colon for a protocol, and a leading dash for an option. */
const char *url_of_path(const char *path);

#endif
