/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr_tag_note.h"

#define KEY "lavfi.bt2111src.tags"

enum { FORMAT, TRANSFER, PRIMARIES, MATRIX, RANGE, SITING, FIELDS };

static const AVDictionaryEntry *note_of(const AVFrame *frame)
{
    return HDR_LAVFI_DEVICE_DROPS_TAGS ? av_dict_get(frame->metadata, KEY, NULL, 0) : NULL;
}

int ff_hdr_note_tags(AVFrame *frame)
{
    char note[FIELDS * 12];

    snprintf(note, sizeof(note), "%d %d %d %d %d %d", frame->format, frame->color_trc, frame->color_primaries,
             frame->colorspace, frame->color_range, frame->chroma_location);
    return HDR_LAVFI_DEVICE_DROPS_TAGS ? av_dict_set(&frame->metadata, KEY, note, 0) : 0;
}

int ff_hdr_renew_tag_note(AVFrame *frame)
{
    return note_of(frame) ? ff_hdr_note_tags(frame) : 0;
}

void ff_hdr_restore_tags(AVFrame *frame, int with_transfer)
{
    const AVDictionaryEntry *note = note_of(frame);
    int fields[FIELDS];

    if (!note || frame->color_trc != AVCOL_TRC_UNSPECIFIED || frame->color_primaries != AVCOL_PRI_UNSPECIFIED ||
        frame->colorspace != AVCOL_SPC_UNSPECIFIED || frame->color_range != AVCOL_RANGE_UNSPECIFIED ||
        frame->chroma_location != AVCHROMA_LOC_UNSPECIFIED)
        return;

    char *text = note->value;
    for (int i = 0; i < FIELDS; i++)
        fields[i] = (int)strtol(text, &text, 10);
    if (fields[FORMAT] != frame->format)
        return;
    if (with_transfer)
        frame->color_trc = fields[TRANSFER];
    frame->color_primaries = fields[PRIMARIES];
    frame->colorspace      = fields[MATRIX];
    frame->color_range     = fields[RANGE];
    frame->chroma_location = fields[SITING];
}
