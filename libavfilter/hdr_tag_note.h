/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Where FFmpeg's lavfi device drops colour tags, the bars carry a copy in their metadata, so that
 * "-f lavfi -i bt2111src -vf hdr_convert" works as it does on later versions. Elsewhere these do nothing.
 */
#ifndef AVFILTER_HDR_TAG_NOTE_H
#define AVFILTER_HDR_TAG_NOTE_H

#include "hdr_compat.h"

int ff_hdr_note_tags(AVFrame *frame);

/* Keeps a note true, if the frame has one. */
int ff_hdr_renew_tag_note(AVFrame *frame);

/* Acts only on a frame that has lost every tag, and is still in the noted format. */
void ff_hdr_restore_tags(AVFrame *frame, int with_transfer);

#endif
