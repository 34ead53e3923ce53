/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "inventory.h"

#include "origin.h"

/* In seconds. Encoders pad and trim a stream's ends, and put a few packets before the first sample. */
#define LENGTH_SLACK 0.25
#define START_SLACK  0.05

static const char *const topic_names[TOPIC_COUNT] = {
    [TOPIC_PROGRAMMES]  = "number of programmes",
    [TOPIC_CHAPTERS]    = "chapters",
    [TOPIC_TIME_CODE]   = "time code",
    [TOPIC_SIZE]        = "size",
    [TOPIC_SHAPE]       = "aspect ratio",
    [TOPIC_CHANGE]      = "change of format",
    [TOPIC_DEPTH]       = "depth",
    [TOPIC_SUBSAMPLING] = "subsampling",
    [TOPIC_ALPHA]       = "alpha (transparency)",
    [TOPIC_FIELDS]      = "field order",
    [TOPIC_PRIMARIES]   = "primaries",
    [TOPIC_TRANSFER]    = "transfer",
    [TOPIC_MATRIX]      = "matrix",
    [TOPIC_RANGE]       = "range",
    [TOPIC_MASTERING]   = "mastering display",
    [TOPIC_MAX_CLL]     = "MaxCLL",
    [TOPIC_MAX_FALL]    = "MaxFALL",
    [TOPIC_FRAMES]      = "number of frames",
    [TOPIC_LENGTH]      = "length in seconds",
    [TOPIC_START]       = "start in seconds",
    [TOPIC_CHANNELS]    = "number of channels",
    [TOPIC_LAYOUT]      = "channel layout",
    [TOPIC_SAMPLE_RATE] = "sample rate",
    [TOPIC_CUES]        = "number of subtitles",
    [TOPIC_CUE_TIME]    = "last subtitle's end in seconds",
};

/*
 * The first row whose text is part of FFmpeg's name for some side data counts. A kind that has no row goes by FFmpeg's
 * name. A row without a name is for what only serves decoding, or what other facts describe.
 */
static const struct {
    const char *texts, *name;
    enum Topic topic;
} side_data_kinds[] = {
    {"DOVI,enhancement-layer", NAME_DOLBY_RECORD, TOPIC_HDR_DATA},
    {"Dolby Vision", NAME_DOLBY, TOPIC_HDR_DATA},
    {"HDR10+", NAME_HDR10PLUS, TOPIC_HDR_DATA},
    {"Vivid", "HDR Vivid metadata", TOPIC_HDR_DATA},
    {"2094-50", "ST 2094-50 metadata", TOPIC_HDR_DATA},
    {"Ambient viewing", "ambient viewing environment", TOPIC_HDR_DATA},
    {"Closed Captions", NAME_CAPTIONS, TOPIC_SIDE_DATA},
    {"Active format", "active format description (AFD)", TOPIC_SIDE_DATA},
    {"12-1", "time code in each frame", TOPIC_SIDE_DATA},
    {"Stereo 3D", NAME_STEREO, TOPIC_SIDE_DATA},
    {"Spherical", NAME_SPHERE, TOPIC_SIDE_DATA},
    {"ICC", NAME_ICC, TOPIC_SIDE_DATA},
    {.texts =
         "Mastering display,Content light,matrix,Cropping,EXIF,View ID,3D Reference,Palette,CPB,PanScan,GOP timecode,"
         "Unregistered,Film grain,Skip samples,Encryption,Audio service,Fallback track"},
};

/* Each muxer writes these anew, or they repeat what other facts say. A key that ends in * is a prefix. */
#define BOOKKEEPING_TAGS                                                                                            \
    "encoder,encoder-*,software,major_brand,minor_version,compatible_brands,handler_name,vendor_id,duration*,bps*," \
    "number_of_*,_statistics_*,timecode,rotate,stereo_mode,alpha_mode,variant_bitrate,id3v2_priv.*,uid,"            \
    "generation_uid,company_name,product_*,application_platform,toolkit_version*,modification_date,operational_*,"  \
    "material_package_*,file_package_*,reel_umid,track_name,location-*,aspectratio*,wm*,isvbr,mimetype,id," ORIGIN_KEY

/* Of a stream. Most containers make a default of their own, so that flag is not among them. */
#define LISTED_FLAGS                                                                                                 \
    (AV_DISPOSITION_FORCED | AV_DISPOSITION_HEARING_IMPAIRED | AV_DISPOSITION_VISUAL_IMPAIRED | AV_DISPOSITION_DUB | \
     AV_DISPOSITION_ORIGINAL | AV_DISPOSITION_COMMENT | AV_DISPOSITION_CAPTIONS | AV_DISPOSITION_DESCRIPTIONS)

static int is_fact(const Fact *fact, int stream, uint64_t topics, const char *name)
{
    return fact->stream == stream && topics & ABOUT(fact->topic) && (!name || !av_strcasecmp(fact->name, name));
}

Fact *inventory_find(const Inventory *inventory, int stream, enum Topic topic, const char *name)
{
    for (int i = 0; i < inventory->count; i++)
        if (is_fact(&inventory->facts[i], stream, ABOUT(topic), name))
            return &inventory->facts[i];
    return NULL;
}

void inventory_remove(Inventory *inventory, int stream, uint64_t topics, const char *name)
{
    int kept = 0;

    for (int i = 0; i < inventory->count; i++)
        if (!is_fact(&inventory->facts[i], stream, topics, name))
            inventory->facts[kept++] = inventory->facts[i];
    inventory->count = kept;
}

void inventory_set(Inventory *inventory, Fact fact)
{
    fact.name = fact.name ? fact.name : topic_names[fact.topic];

    Fact *known = inventory_find(inventory, fact.stream, fact.topic, fact.name);
    if (known)
        *known = fact;
    else
        APPEND(inventory->facts, inventory->count, fact);
}

void inventory_set_number(Inventory *inventory, int stream, enum Topic topic, double number, double slack)
{
    inventory_set(inventory, (Fact){stream, topic, .value = text("%.8g", round(number * 1000) / 1000 + 0.0), number,
                                    number, slack});
}

void inventory_set_text(Inventory *inventory, int stream, enum Topic topic, const char *value)
{
    if (value)
        inventory_set(inventory, (Fact){stream, topic, .value = value});
}

const char *dynamic_name(enum DynamicKind kind)
{
    return kind == DYNAMIC_DOLBY ? NAME_DOLBY : NAME_HDR10PLUS;
}

void inventory_set_dynamic(Inventory *inventory, int stream, enum DynamicKind kind, int64_t frames)
{
    inventory_set(inventory, (Fact){stream, TOPIC_HDR_DATA, dynamic_name(kind), text("on %" PRId64 " frames", frames),
                                    (double)frames, .most = (double)frames});
}

static void add_colour(Inventory *all, int stream, const Colour *colour, int is_rgb)
{
    const ColourTags tags = colour->tags;

    if (tags.primaries != AVCOL_PRI_UNSPECIFIED)
        inventory_set_text(all, stream, TOPIC_PRIMARIES, av_color_primaries_name(tags.primaries));
    if (tags.transfer != AVCOL_TRC_UNSPECIFIED)
        inventory_set_text(all, stream, TOPIC_TRANSFER, av_color_transfer_name(tags.transfer));
    if (tags.matrix != AVCOL_SPC_UNSPECIFIED && !is_rgb)
        inventory_set_text(all, stream, TOPIC_MATRIX, av_color_space_name(tags.matrix));
    /* Y'CbCr that does not state its range is taken to be narrow. */
    if (!is_rgb)
        inventory_set_text(all, stream, TOPIC_RANGE, tags.range == AVCOL_RANGE_JPEG ? "full" : "narrow");
    if (colour->mastering.has_luminance && colour->mastering.max_luminance.den)
        inventory_set_number(all, stream, TOPIC_MASTERING, av_q2d(colour->mastering.max_luminance), 0.01);
    if (colour->light_level.MaxCLL)
        inventory_set_number(all, stream, TOPIC_MAX_CLL, colour->light_level.MaxCLL, 0);
    if (colour->light_level.MaxFALL)
        inventory_set_number(all, stream, TOPIC_MAX_FALL, colour->light_level.MaxFALL, 0);
}

void inventory_set_picture(Inventory *inventory, int stream, uint64_t topics, const Picture *picture)
{
    const Storage storage = picture->storage;
    Inventory all         = {0};

    inventory_set_text(&all, stream, TOPIC_SIZE, text("%dx%d", picture->width, picture->height));
    inventory_set_number(&all, stream, TOPIC_SHAPE, picture_shape(picture), 0.01 * picture_shape(picture));
    if (storage.depth) {
        inventory_set_number(&all, stream, TOPIC_DEPTH, storage.depth, 0);
        inventory_set(&all, (Fact){stream, TOPIC_SUBSAMPLING, .value = subsampling_name(storage.chroma), storage.chroma,
                                   storage.chroma});
    }
    if (storage.has_alpha)
        inventory_set(&all, (Fact){stream, .topic = TOPIC_ALPHA});
    if (picture->fields)
        inventory_set_text(&all, stream, TOPIC_FIELDS,
                           picture->fields == FIELDS_TOP_FIRST ? "top first" : "bottom first");
    add_colour(&all, stream, &picture->colour, format_is_rgb(picture->format));

    inventory_remove(inventory, stream, topics, NULL);
    for (int i = 0; i < all.count; i++)
        if (topics & ABOUT(all.facts[i].topic))
            inventory_set(inventory, all.facts[i]);
}

static void add_side_data(Inventory *all, int stream, const char *ffmpeg_name, int is_later)
{
    Fact fact    = {stream, TOPIC_SIDE_DATA, ffmpeg_name ? ffmpeg_name : "side data of an unknown kind",
                    .is_later = is_later};
    int is_known = 0;

    for (size_t i = 0; i < FF_ARRAY_ELEMS(side_data_kinds) && !is_known; i++) {
        const Words texts = words_split(side_data_kinds[i].texts, ",");

        for (int k = 0; k < texts.count; k++)
            is_known |= av_stristr(fact.name, texts.word[k]) != NULL;
        if (is_known)
            fact = (Fact){stream, side_data_kinds[i].topic, side_data_kinds[i].name, .is_later = is_later};
    }
    if (fact.name && !inventory_find(all, stream, fact.topic, fact.name))
        inventory_set(all, fact);
}

static int is_bookkeeping(const char *key)
{
    const Words keys = words_split(BOOKKEEPING_TAGS, ",");

    for (int i = 0; i < keys.count; i++) {
        const size_t length = strcspn(keys.word[i], "*");

        if (!av_strncasecmp(key, keys.word[i], length) && (keys.word[i][length] || !key[length]))
            return 1;
    }
    return 0;
}

/* A stream's date only repeats the file's, and "und" is no language. */
void inventory_add_tags(Inventory *inventory, int stream, const AVDictionary *tags)
{
    const AVDictionaryEntry *tag = NULL;

    while ((tag = av_dict_get(tags, "", tag, AV_DICT_IGNORE_SUFFIX)))
        if (tag->value[0] && strcmp(tag->value, "und") != 0 && !is_bookkeeping(tag->key) &&
            (stream == WHOLE_FILE || strcmp(tag->key, "creation_time") != 0))
            inventory_set(inventory, (Fact){stream, TOPIC_TAG, text("%s", tag->key), .value = text("%s", tag->value)});
}

/* FFmpeg gives a TIFF's tags with the frame. From 8.1 it puts a folder's name before some keys. */
static int has_exif(const Media *media)
{
    const AVDictionaryEntry *tag = NULL;

    while (media->frame && (tag = av_dict_get(media->frame->metadata, "", tag, AV_DICT_IGNORE_SUFFIX)))
        if (strstr(tag->key, "DateTime") || strstr(tag->key, "GPS") || !strcmp(tag->key, "Model"))
            return 1;
    return media->photo.exif.data != NULL;
}

static void add_video(Inventory *all, const Media *media)
{
    const Variation *variation = &media->scan.variation;
    const Picture picture      = media_picture(media);
    const int stream           = media->video->index;
    Words extras               = {0};

    inventory_set_picture(all, stream, ABOUT_EVERYTHING, &picture);
    for (int i = 0; media->frame && i < media->frame->nb_side_data; i++)
        add_side_data(all, stream, av_frame_side_data_name(media->frame->side_data[i]->type), 0);
    for (int i = 0; i < variation->side_data.count; i++)
        add_side_data(all, stream, variation->side_data.word[i], 1);
    for (int kind = 0; kind < DYNAMIC_KINDS; kind++)
        if (media->scan.dynamic.of[kind].frames || media->scan.dynamic.of[kind].faults)
            inventory_set_dynamic(all, stream, kind, media->scan.dynamic.of[kind].frames);
    words_add_list(&extras, media->photo.extras.word);
    ADD(&extras, has_exif(media) ? NAME_EXIF : NULL);
    ADD(&extras, media->photo.icc.data ? NAME_ICC : NULL);
    ADD(&extras, variation->has_layers ? NAME_LAYER : NULL);
    for (int i = 0; i < extras.count; i++)
        inventory_set(all, (Fact){stream, TOPIC_SIDE_DATA, .name = extras.word[i]});
    if (variation->changes_shape)
        inventory_set(all, (Fact){stream, .topic = TOPIC_CHANGE});
}

static void add_audio(Inventory *all, int stream, const AVCodecParameters *audio, const StreamScan *scan)
{
    const AVChannelLayout *layout = scan && scan->changes_format ? &scan->widest_layout : &audio->ch_layout;
    char name[256];

    inventory_set_number(all, stream, TOPIC_CHANNELS, layout->nb_channels, 0);
    inventory_set_number(all, stream, TOPIC_SAMPLE_RATE, audio->sample_rate, 0);
    /* One channel or two are mono or stereo to any player, unless they are labelled otherwise. */
    if (layout->order != AV_CHANNEL_ORDER_UNSPEC && av_channel_layout_describe(layout, name, sizeof(name)) > 0 &&
        !is_among(name, "mono,stereo"))
        inventory_set_text(all, stream, TOPIC_LAYOUT, text("%s", name));
    if (scan && scan->changes_format)
        inventory_set(all, (Fact){stream, .topic = TOPIC_CHANGE});
}

static void add_times(Inventory *all, int index, char kind, const StreamScan *own, const StreamScan *video)
{
    const double packet_seconds = own->seconds / (double)own->packets, span = own->end - own->start;
    const double frame_seconds =
        video->packets > 1 ? (video->last_start - video->start) / (double)(video->packets - 1) : 0;

    if (kind == 's') {
        inventory_set_number(all, index, TOPIC_CUES, (double)own->packets, 0);
        inventory_set_number(all, index, TOPIC_START, own->start - video->start, START_SLACK + frame_seconds);
        inventory_set_number(all, index, TOPIC_CUE_TIME, own->end - video->start, START_SLACK + frame_seconds);
        return;
    }
    if (kind == 'v')
        inventory_set_number(all, index, TOPIC_FRAMES, (double)own->packets, 0);
    else
        inventory_set_number(all, index, TOPIC_START, own->start - video->start,
                             START_SLACK + frame_seconds + 2 * packet_seconds);
    /* A container gives one or the other only roughly: times may jump, and durations may be missing. */
    inventory_set(all,
                  (Fact){index, TOPIC_LENGTH, .value = text("%.2f", span), FFMIN(own->seconds, span),
                         FFMAX(own->seconds, span), LENGTH_SLACK + (kind == 'v' ? frame_seconds : packet_seconds)});
}

const char *stream_number_described(int stream)
{
    return stream >= NEW_SOUND ? text("new audio track %d", stream - NEW_SOUND + 1) : text("stream %d", stream);
}

void inventory_add_sound(Inventory *inventory, int stream, const AVCodecParameters *audio, const StreamScan *scan,
                         const StreamScan *video)
{
    if (scan && !scan->packets)
        return;
    inventory_set(inventory, (Fact){stream, TOPIC_STREAM, .name = stream_number_described(stream)});
    add_audio(inventory, stream, audio, scan);
    if (scan && video)
        add_times(inventory, stream, 'a', scan, video);
}

static void add_stream(Inventory *all, const Media *media, const AVStream *stream)
{
    const StreamScan *scan = media->scan.streams ? &media->scan.streams[stream->index] : NULL;
    const char kind        = stream_kind(stream);
    const AVPacketSideData *side_data;

    /* An attachment has no packets. Any other stream without them holds nothing. */
    if (scan && !scan->packets && kind != 't' && stream != media->video)
        return;
    inventory_set(all, (Fact){stream->index, TOPIC_STREAM, .name = stream_described(stream)});
    inventory_add_tags(all, stream->index, stream->metadata);
    for (int bit = 0; bit < 31; bit++)
        if (stream->disposition & LISTED_FLAGS & 1 << bit)
            inventory_set(all, (Fact){stream->index, TOPIC_FLAG, .name = av_disposition_to_string(1 << bit)});
    for (int i = 0, count = stream_side_data_list(stream, &side_data); i < count; i++)
        add_side_data(all, stream->index, av_packet_side_data_name(side_data[i].type), 0);
    if (kind == 'a')
        add_audio(all, stream->index, stream->codecpar, scan);
    if (scan && scan->packets && (stream == media->video || kind == 'a' || kind == 's'))
        add_times(all, stream->index, kind, scan, &media->scan.streams[media->video->index]);
}

/* DPX has a time code in each picture's header. SMPTE ST 268 sets all the bits of one that is undefined. */
static const char *time_code_of_picture(const AVFrame *picture)
{
    const AVFrameSideData *codes = av_frame_get_side_data(picture, AV_FRAME_DATA_S12M_TIMECODE);

    return codes && ((const uint32_t *)codes->data)[1] != UINT32_MAX ? tag_in(picture->metadata, "timecode") : NULL;
}

const char *media_time_code(const Media *media)
{
    const char *found = tag_in(media->video->metadata, "timecode");

    found = found ? found : tag_in(media->file->metadata, "timecode");
    for (unsigned i = 0; i < media->file->nb_streams && !found; i++)
        found = tag_in(media->file->streams[i]->metadata, "timecode");
    if (!found && media->sequence.pattern && media->frame)
        found = time_code_of_picture(media->frame);
    return found ? text("%s", found) : NULL;
}

Inventory inventory_take(const Media *media)
{
    const AVFormatContext *file = media->file;
    Inventory all               = {0};

    add_video(&all, media);
    for (unsigned i = 0; i < file->nb_streams; i++)
        if (file->streams[i] == media->video || stream_role(media, file->streams[i]) >= ROLE_OTHER_PROGRAMME)
            add_stream(&all, media, file->streams[i]);
    inventory_add_tags(&all, WHOLE_FILE, file->metadata);
    inventory_set_text(&all, WHOLE_FILE, TOPIC_TIME_CODE, media_time_code(media));
    if (file->nb_chapters)
        inventory_set_number(&all, WHOLE_FILE, TOPIC_CHAPTERS, file->nb_chapters, 0);
    if (file->nb_programs > 1)
        inventory_set_number(&all, WHOLE_FILE, TOPIC_PROGRAMMES, file->nb_programs, 0);
    return all;
}
