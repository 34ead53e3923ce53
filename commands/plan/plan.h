/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The plan: how the output is to be made, and what it must then hold. Planning writes no file and prints nothing.
 * arguments.h turns a plan into ffmpeg's arguments.
 */
#ifndef COMMANDS_PLAN_H
#define COMMANDS_PLAN_H

#include "inspect/decisions.h"
#include "inspect/inventory.h"

typedef struct VideoPlan {
    const AVCodec *encoder;
    Profile profile;

    /* These are from --as, and are zeros without it. */
    Format format;
    const char *variant;  /* the value of -profile; or NULL */
    Words settings;       /* more options for the encoder, with their values */
    const Raster *raster; /* or NULL, if the format takes any size and rate */

    /* The filters, in their order. The first kind make one upright picture of what the decoder gives. */
    Words assembly, before;
    Prelude prelude;
    Target target;
    Words after;

    Picture result;                      /* what reaches the encoder */
    Storage narrowest;                   /* anywhere in the filters; all zeros if that is unknown */
    enum AVPixelFormat converted_format; /* that the conversion itself gives; none if that is unknown */
    const char *user_filters;            /* or NULL. They are among those after */
    double uncropped;                    /* the fraction of the picture that they leave */

    int step;       /* the source's frames for each of the result's: 2 where they become its fields, else 1 */
    int is_retimed; /* frames are repeated or dropped to fit the raster's rate */

    int encodes_fields, encodes_captions;
    int states_rate;                 /* ffmpeg must be told the result's, and then keeps to it */
    int sets_rate;                   /* the result's is not the source's, for the container's sake */
    double counted_seconds;          /* a length that takes the place of the user's -frames:v; or 0 */
    int keeps_times;                 /* no frame is repeated or dropped to fit a rate */
    AVRational time_base;            /* the encoder's; 0/0 leaves it to ffmpeg */
    int64_t frames;                  /* that will come out; 0 if that is unknown */
    double last_start, last_seconds; /* of a last frame that is held for long, from the first; else zeros */
} VideoPlan;

/* Where the output's dynamic metadata of one kind comes from. */
enum MetadataSource { METADATA_NONE, METADATA_KEPT, METADATA_MEASURED };

/* Where a track's packets come from. The files are prepared before the run. */
enum Supply {
    SUPPLY_SOURCE,
    SUPPLY_PICTURE,   /* a file of the cover art, which can be given a time, and so outlast -ss */
    SUPPLY_SUBTITLES, /* a file of subtitles that MP4 can hold as they are */
};

/* Where one channel of a track comes from. */
typedef struct Route {
    const AVStream *stream;
    int channel;        /* from 0 */
    const char *layout; /* that the stream is first brought to, as its own changes; or NULL */
} Route;

/* A stream of the output, other than its main video. */
typedef struct Track {
    const AVStream *source; /* NULL for the output of a graph of the user's. Of several, it is the first */
    int is_in_sound_file;   /* its sources are streams of that file, and not of the input */
    int facts;              /* the stream whose facts it must have: its source's index, or one from NEW_SOUND on */
    const char *label;      /* of such an output, in brackets */
    Place place;
    const char *codec; /* an encoder, or "copy"; NULL leaves it to ffmpeg */
    uint32_t tag;      /* for a copy whose own the muxer would refuse; or 0 */
    enum Supply supply;
    const char *supply_path; /* of such a file, once it is there */

    /* These are for audio that is encoded. */
    const char *layout;  /* or NULL, for the source's */
    const Route *routes; /* one for each channel. Without them it has all of its source's, by their labels */
    int route_count;
    int is_assembled;          /* it is one that --audio asks for */
    double merged_length;      /* if it has several sources, each is padded from zero to so many seconds; else 0 */
    int bit_rate, sample_rate; /* or 0 */
    int pads_start;            /* silence fills it from zero */
    double padded_length;      /* and up to so many seconds; or 0 */
    int guesses_layout;        /* the user's options need one, so ffmpeg may assume it */
} Track;

/* Facts about which the plan promises nothing. A name of NULL means all of these topics. */
typedef struct Waiver {
    int stream;
    uint64_t topics;
    const char *name;
} Waiver;

typedef struct Plan {
    const char *refusal; /* if this is set, nothing else counts */
    Words notes;         /* what will be left out or changed, and why */

    VideoPlan video;
    enum MetadataSource dynamic[DYNAMIC_KINDS]; /* a remux adds it, after the encoding */
    Track *tracks;
    int track_count;
    const char *time_code;
    const char *lut_path; /* the file that lut3d is to read: the user's, until there is a plain copy */
    Words dropped_tags;   /* their keys */
    int has_phone_tags;   /* MP4 holds those in a form of their own */
    int has_stereo_boxes; /* or a projection, which FFmpeg counts as unofficial in MP4 */
    Bytes exif;           /* to be put into a JPEG afterwards */

    /* The input's inventory, with the changes that have been declared. Any other difference is reported. */
    Inventory expected;
    Waiver *waivers;
    int waiver_count;
} Plan;

Plan plan_conversion(const Request *request, const Media *source, const Decisions *decisions);

/* Its parts, for the farm, whose chunks and joined file are in different containers. */
Plan plan_start(const Media *source, const Decisions *decisions);
void plan_video(Plan *plan, const Request *request, const Media *source, const Decisions *decisions);
void plan_timing(Plan *plan, const Request *request, const Media *source);
void plan_dynamic(Plan *plan, const Request *request, const Media *source, const Decisions *decisions);
void plan_streams(Plan *plan, const Request *request, const Media *source);
void plan_metadata(Plan *plan, const Request *request, const Media *source);
void plan_time_code(Plan *plan, const Request *request, const Media *source); /* it is part of the metadata */

/* It follows the plan for the streams. */
void plan_ending(Plan *plan, const Request *request);

/* Whether the metadata of any kind is written, and whether any comes from there. */
int plan_writes_dynamic(const Plan *plan);
int plan_has_dynamic(const Plan *plan, enum MetadataSource source);

/* The kind that --dynamic wants the output to have in any case. */
int is_kind_asked_for(const Request *request, enum DynamicKind kind);

/* Takes a kind out of the plan. Returns the note for the user, which says why, and may suggest measuring. */
const char *plan_leave_out(Plan *plan, int stream, enum DynamicKind kind, const char *why, int can_be_measured);

/* Has a kind measured that the source has too. Returns the note for the user, which says why. */
const char *plan_measure_instead(Plan *plan, enum DynamicKind kind, const char *why);

/* Why pictures of this kind cannot have this metadata; or NULL. */
const char *dynamic_misfit(const Picture *picture, enum DynamicKind kind);

/* Whether a first pass must measure the light levels, or the shots. */
int plan_needs_measuring(const Plan *plan, const Request *request);

/* The filters that come before the conversion. lut_path is as for prelude_filters(). */
Words video_filters_before(const VideoPlan *video, const char *lut_path);

/* The time code of the frame that comes so many after this one. */
const char *time_code_after(const char *start, AVRational rate, int64_t frames);

/* Declares that these facts may differ, because the user has asked for that or because they have no meaning there. */
void plan_waive(Plan *plan, int stream, uint64_t topics, const char *name);

/* Declares a loss, and names it to the user. */
void plan_lose(Plan *plan, int stream, uint64_t topics, const char *name, const char *note);

int plan_has_waived(const Plan *plan, int stream, enum Topic topic, const char *name);

int track_is_copied(const Track *track);

#endif
