/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the parts of hdr_convert share. */
#ifndef AVFILTER_HDR_CONVERT_H
#define AVFILTER_HDR_CONVERT_H

#include "hdr_input.h"
#include "hdr_lut.h"
#include "hdr_output.h"
#include "hdr_side_data.h"

/* Values of the to option, beside the transfers. */
enum HdrDelivery { HDR_WEB = 256, HDR_STILL, HDR_HDR10 };

#define HDR_PEAK_SCENE (-1)

typedef struct HdrConvertContext {
    const AVClass *class;
    int to;
    HdrInput input;
    HdrOutput output;
    HdrtvOptions options; /* as given, with the delivery's defaults */
    HdrLabel label;
    HdrLut lut;

    HdrStaticMetadata known;
    HdrtvStream *stream;
    int64_t last_pts;
    double link_peak; /* the mastering peak on the output link, until the first frame has been held against it */
    char announced[256];
    unsigned warned;
} HdrConvertContext;

/* The options for one picture, with the peak filled in. */
typedef struct HdrSettings {
    HdrtvOptions options;
    HdrtvHdr10Plus curve;
    const char *origin; /* of the peak */
    int is_of_scene;    /* the peak is, so it may change on any frame */
} HdrSettings;

/* hdr_convert_setup.c. Without a frame, no shot's metadata counts. */
int ff_hdr_convert_init_options(AVFilterContext *ctx);
int ff_hdr_convert_check_options(AVFilterContext *ctx);
void ff_hdr_convert_settle(const HdrConvertContext *s, const HdrStaticMetadata *known, int transfer,
                           const AVFrame *frame, HdrSettings *settings);
HdrEdit ff_hdr_convert_link_edit(const HdrConvertContext *s, AVFilterLink *inlink);

/* hdr_convert_log.c: what was chosen and guessed for a frame that is about to be converted. */
void ff_hdr_convert_report(AVFilterContext *ctx, const HdrSettings *settings, const HdrEdit *edit,
                           const AVFrame *frame);

#endif
