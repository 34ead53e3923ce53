/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "deliver.h"

#include "dynamic.h"
#include "edits.h"
#include "inspect/origin.h"
#include "run/subtitles.h"

const char *write_whole_file(const char *path, const void *bytes, size_t size)
{
    FILE *file           = path_open(path, "wb");
    const int is_written = file && fwrite(bytes, 1, size, file) == size;

    return file && !fclose(file) && is_written ? NULL : text("cannot write %s: %s", path, strerror(errno));
}

const char *conversion_prepare_tracks(Conversion *c)
{
    const char *wrong = NULL;

    for (int i = 0; i < c->plan.track_count && !wrong; i++) {
        Track *track = &c->plan.tracks[i];

        if (track->supply == SUPPLY_SOURCE)
            continue;

        const int is_picture = track->supply == SUPPLY_PICTURE,
                  is_png     = track->source->codecpar->codec_id == AV_CODEC_ID_PNG;
        const char *path     = destination_scratch(&c->destination, !is_picture ? "mp4" : is_png ? "png" : "jpg");
        if (!path)
            return text("cannot write a temporary file for %s: %s", stream_described(track->source), strerror(errno));
        /* The farm runs ffmpeg in another folder. */
        track->supply_path = path_resolved(path);
        wrong = is_picture ? write_whole_file(path, track->source->attached_pic.data, track->source->attached_pic.size)
                           : subtitles_prepare(&c->source, track->source, path);
    }
    return wrong;
}

/* FFmpeg's MP4 muxer turns the first subtitles on if none are. */
static int must_disable_subtitles(const Conversion *c)
{
    int has_subtitles = 0;

    for (int i = 0; i < c->plan.track_count; i++) {
        const Track *track = &c->plan.tracks[i];

        if (track->place.kind == 's' && track->source->disposition & AV_DISPOSITION_DEFAULT)
            return 0;
        has_subtitles |= track->place.kind == 's';
    }
    return has_subtitles && !request_option(&c->request, "disposition");
}

static int complete(const Conversion *c, const char *path)
{
    const Picture *picture = &c->plan.video.result;

    if (c->plan.exif.data)
        return jpeg_add_exif(path, c->plan.exif, picture->width, picture->height);
    if (c->plan.video.encoder->id == AV_CODEC_ID_DNXHD && picture->colour.tags.matrix == AVCOL_SPC_BT2020_NCL &&
        !format_is_rgb(picture->format) && dnxhr_label_bt2020(path))
        return -1;
    if (!container_has(&c->request.container, CONTAINER_BOXES))
        return 0;
    return (must_disable_subtitles(c) && mp4_disable_subtitles(path)) ||
           (c->plan.has_phone_tags && mp4_move_phone_tags(path));
}

/* Only a whole output gets these, as they are what says that it need not be made again. */
static int mark_as_whole(const Conversion *c, const char *path)
{
    const Container *container = &c->request.container;
    const char *note           = c->origin ? text(ORIGIN_KEY "=%s", c->origin) : NULL;

    if (note && container_has(container, CONTAINER_BOXES) && mp4_add_note(path, note))
        return -1;
    if (note && container_is_one_picture(container) && c->plan.video.encoder->id == AV_CODEC_ID_MJPEG &&
        jpeg_add_note(path, note))
        return -1;
    path_copy_date(c->source.path, path);
    return 0;
}

int conversion_fail(Conversion *c, const char *fault)
{
    const char *error = destination_write_error(&c->destination);

    if (error)
        return fail("cannot write %s: %s", c->destination.path, error);
    return fail(c->destination.is_stream ? "%s is not whole: %s" : "%s was not made: %s", c->destination.path, fault);
}

/* FFmpeg's muxers of many files may pass over a failure to write one of them. */
static int has_unwritten_part(Conversion *c)
{
    const Words files = destination_files(&c->destination);

    for (int i = 0; i < files.count; i++)
        if (!path_info(files.word[i]).size)
            return 1;
    return container_has(&c->request.container, CONTAINER_UNREADABLE) && destination_write_error(&c->destination);
}

/* The file to read back, or NULL. A playlist finds its segments only if they are beside it, and lists them all. */
static const char *readable_path(const Conversion *c)
{
    const Destination *d = &c->destination;

    if (d->is_stream)
        return destination_redirected(d);
    if (!container_has(&c->request.container, CONTAINER_MANY_FILES))
        return d->written;
    return destination_folder_count(d) == 1 &&
                   !request_option(&c->request, "hls_list_size,hls_base_url,hls_enc,hls_key_info_file,var_stream_map")
               ? d->written
               : NULL;
}

static int check_and_complete(Conversion *c)
{
    const Destination *d = &c->destination;
    const int has_parts  = container_has(&c->request.container, CONTAINER_MANY_FILES);
    const int is_ours    = !d->is_stream && !has_parts;

    if (c->run.frames && plan_writes_dynamic(&c->plan) && dynamic_add(c))
        return STATUS_FAILED;
    if (c->run.frames && ((is_ours && complete(c, d->written)) || (has_parts && has_unwritten_part(c))))
        return conversion_fail(c, "it could not all be written");

    const Verdict verdict = verify_output(readable_path(c), &c->plan, &c->request, &c->source, &c->run);
    if (system_is_stopping())
        return fail("interrupted");
    if (verdict.fault)
        return conversion_fail(c, verdict.fault);
    for (int i = 0; i < verdict.notes.count; i++)
        say("%s %s", strcmp(d->path, "-") ? d->path : "the output", verdict.notes.word[i]);
    if (verdict.damage.count) {
        say("%s is damaged: %s. What could be converted is kept", c->source.path, words_joined(verdict.damage, "; "));
        return STATUS_DAMAGED;
    }
    return is_ours && mark_as_whole(c, d->written) ? conversion_fail(c, "it could not all be written") : STATUS_WHOLE;
}

int conversion_deliver(Conversion *c, int status)
{
    return destination_end(&c->destination, status == STATUS_WHOLE ? check_and_complete(c) : status);
}
