/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "reading.h"

#include "base/log.h"
#include "inspect/camera.h"
#include "inspect/prelude.h"
#include "inspect/trial.h"

#define OFFSET(member) offsetof(FrameReader, member)

static const AVOption reader_options[] = {HDR_MEASURING_OPTIONS, HDR_LOG_OPTIONS(HDR_FLAGS), {0}};
static const AVClass reader_class      = {"hdr-check", av_default_item_name, reader_options,
                                          .version = LIBAVUTIL_VERSION_INT};

static const char *set_overrides(FrameReader *reader, const char *overrides)
{
    const Words pairs = words_split(overrides, ":");

    *reader = (FrameReader){&reader_class, .overrides = overrides};
    av_opt_set_defaults(reader);
    log_reset();
    for (int i = 0; i < pairs.count; i++) {
        const char *name = text("%.*s", (int)strcspn(pairs.word[i], "="), pairs.word[i]);
        const char *rest = pairs.word[i] + strlen(name);

        if (!av_opt_find(reader, name, NULL, 0, 0))
            return text("there is no override %s", name);
        if (!rest[0] || av_opt_set(reader, name, rest + 1, 0) < 0)
            return text("'%s' is not a value of %s: hdr-ffmpeg -h filter=hdr_stats lists them", rest + !!rest[0], name);
    }
    return ff_hdr_measuring_init(NULL, &reader->input, &reader->options) < 0 ? log_first_error() : NULL;
}

const char *overrides_check(const char *overrides)
{
    FrameReader reader;

    return set_overrides(&reader, overrides);
}

static int fits_chain(const FrameReader *reader, const Picture *picture)
{
    const Picture *known = &reader->chain_input;

    return reader->chain && picture->width == known->width && picture->height == known->height &&
           picture->format == known->format && !memcmp(&picture->colour.tags, &known->colour.tags, sizeof(ColourTags));
}

/* NULL on failure. A filter that is switched off still has FFmpeg choose a format for it. */
static const AVFrame *readable_frame(FrameReader *reader, const AVFrame *frame)
{
    if (!reader->prelude && ff_hdr_supports(frame->format))
        return frame;

    const Picture picture = picture_of_frame(frame);
    if (!fits_chain(reader, &picture)) {
        avfilter_graph_free(&reader->chain);
        reader->chain       = chain_open(reader->prelude ? reader->prelude : "hdr_stats=enable=0", frame);
        reader->chain_input = picture;
    }
    av_frame_free(&reader->converted);
    return reader->converted = reader->chain ? chain_apply(reader->chain, frame) : NULL;
}

const char *frame_reader_read(FrameReader *reader, const AVFrame *frame)
{
    const AVFrame *readable = readable_frame(reader, frame);

    if (readable && ff_hdr_read_source(NULL, &reader->input, readable, av_make_q(1, 1), &reader->options) >= 0)
        return NULL;
    /* The log may start with a decoder's errors, so the refusal is asked for again. */
    if (readable) {
        log_reset();
        ff_hdr_read_source(NULL, &reader->input, readable, av_make_q(1, 1), &reader->options);
    }
    return log_first_error();
}

/* What only the container can tell, as hdr-convert takes it: camera log, and linear light. */
static const char *follow_container(FrameReader *reader, const Media *media, const char *overrides,
                                    const Choices *choices)
{
    const char *wrong;
    Prelude prelude;
    Target target;

    if ((wrong = target_read(&target, text("pq%s", overrides))))
        return wrong;

    const CameraLog log = camera_log_of(media, &target);
    if ((wrong = set_overrides(reader, log.from ? text("%s:from=%s", overrides, log.from) : overrides)) ||
        (wrong = prelude_choose(&prelude, &target, choices, media)))
        return wrong;
    if (log.note && !log.from)
        say_about(media->path, log.note);
    reader->prelude = prelude.filters.count ? words_joined(prelude.filters, ",") : NULL;
    return NULL;
}

const char *frame_reader_open(FrameReader *reader, const Media *media, const char *overrides, const Choices *choices,
                              int usual)
{
    *reader           = (FrameReader){0};
    const char *wrong = follow_container(reader, media, overrides, choices);

    if (wrong)
        return wrong;

    const HdrInput fresh = reader->input;
    /* A missing transfer is a finding, and no reason to stop. */
    if ((wrong = frame_reader_read(reader, media->frame)) && fresh.assume == HDR_AUTO) {
        reader->input.assume = reader->assumed = usual;
        wrong                                  = frame_reader_read(reader, media->frame);
    }
    reader->input = fresh;
    if (fresh.assume == HDR_AUTO && reader->assumed)
        reader->input.assume = reader->assumed;
    return wrong;
}

void frame_reader_close(FrameReader *reader)
{
    avfilter_graph_free(&reader->chain);
    av_frame_free(&reader->converted);
}

const char *frame_reader_filters(const FrameReader *reader, const char *target)
{
    const int word = (int)strcspn(target, ":");

    return text("%s%shdr_convert=%.*s%s%s%s", reader->prelude ? reader->prelude : "", reader->prelude ? "," : "", word,
                target, reader->overrides, reader->assumed ? text(":assume=%d", reader->assumed) : "", target + word);
}
