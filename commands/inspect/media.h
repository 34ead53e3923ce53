/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An open file: its streams, its main video, and the first frame of that. It may be an input or an output. */
#ifndef COMMANDS_MEDIA_H
#define COMMANDS_MEDIA_H

#include "formats/source.h"
#include "photo.h"
#include "picture.h"
#include "scan.h"
#include "sequence.h"

/* A picture in tiles, each of which is a stream. */
typedef struct Tiles {
    Words streams, places; /* each one's index, and its x_y */
    int left, top, width, height;
} Tiles;

typedef struct Media {
    const char *path, *url; /* as the user has it, and as ffmpeg needs it */
    const char *demuxer;    /* if ffmpeg must be told it; else NULL */
    Sequence sequence;
    AVFormatContext *file;
    AVStream *video;
    const AVProgram *programme; /* the video's, if the file has several; else NULL */
    AVFrame *frame;             /* NULL if none can be decoded */
    ColourTags container_tags;  /* of the video */
    int is_retagged;            /* the frame has the container's colour tags, which the decoder does not give it */
    int starts_with_errors;     /* the decoder logged some before that frame */
    AVRational coded_rate;      /* the frame rate that the decoder found, if any */
    Photo photo;
    Tiles tiles;
    Scan scan;           /* from media_scan() */
    struct Media *sound; /* the file that --audio-from names, of which only the audio counts; or NULL */
} Media;

/* Returns why it cannot be read, or NULL. Either way, close it. */
const char *media_open(Media *media, const char *path);

/* The same for a conversion's input. The request chooses its video and its sound, and it may be an image sequence. */
const char *media_open_input(Media *media, const char *path, const Request *request);
void media_close(Media *media);

/* Of an open file: why its video gives no pictures, or NULL. */
const char *media_refuse_video(const Media *media);

/* The options that ffmpeg needs before -i to read it as we do, with their values. */
Words media_input_options(const Media *media);

/* The file that the audio comes from. */
const Media *media_sound(const Media *media);

/* Gives a frame of the video the container's colour tags, where the decoder leaves those open. */
void media_retag(const Media *media, AVFrame *frame);

/* The file again, from its start; NULL on failure. */
AVFormatContext *media_reopen(const Media *media);

/* The same, and until it is closed it adds the path of each other file that the demuxer opens to the list. */
AVFormatContext *media_reopen_listing(const Media *media, Words *parts);

/* NULL if there is none. 0 threads means as many as suit. */
AVCodecContext *decoder_open(const AVStream *stream, int threads);

/* Passes over what cannot be decoded, and reads at most *packets of the stream. Returns 0 at the end. */
int decoder_next_frame(AVCodecContext *decoder, AVFormatContext *file, int stream, int64_t *packets, AVFrame *frame);

/* Reads the headers of a stream's packets, without decoding them. One that is all zeros reads nothing. */
typedef struct HeaderParser {
    AVCodecParserContext *found; /* NULL if the codec has no parser */
    AVCodecContext *context;
} HeaderParser;

HeaderParser header_parser_open(const AVStream *stream);
void header_parser_close(HeaderParser *parser);

/* Returns what it has found, or NULL. The packet must hold a whole frame. */
const AVCodecParserContext *header_parser_read(HeaderParser *parser, const AVPacket *packet);

/* The main video as it is shown: whole, upright and cropped. */
Picture media_picture(const Media *media);

/* Filters that do what ffmpeg does to a decoded frame before a graph gets it: it crops that, and turns it upright. */
Words media_shaping_filters(const Media *media);

/* Gives a frame the container's static HDR metadata, where it has none of its own. */
void media_lend_metadata(const Media *media, AVFrame *frame);

/* The first frame, with any static HDR metadata that only the container has. Free it. */
AVFrame *media_frame_with_metadata(const Media *media);

/* The ICC profile, from the frame or the container. */
Bytes media_icc_profile(const Media *media);

AVRational media_rate(const Media *media);

/* The file's time that ffmpeg makes zero, in seconds. */
double media_start(const Media *media);

enum Role {
    ROLE_VIDEO,           /* the main one, or a tile of it */
    ROLE_BOOKKEEPING,     /* time code, chapters or a poster, which are no content of their own */
    ROLE_OTHER_PROGRAMME, /* in a transport stream */
    ROLE_TRACK,
};

enum Role stream_role(const Media *media, const AVStream *stream);

int programme_has(const AVProgram *programme, const AVStream *stream);

/* The number of a programme that has this stream, or 0. */
int stream_programme(const Media *media, const AVStream *stream);

/* The letter that ffmpeg has for its kind: v, a, s, t or d. */
char stream_kind(const AVStream *stream);
int stream_is_cover_art(const AVStream *stream);

/* Gives a subtitle its duration, if the demuxer has not. Returns whether it did. */
int stream_restore_duration(AVStream *stream, AVPacket *packet);

/* As in "stream 1 (audio, aac)". */
const char *stream_described(const AVStream *stream);

#endif
