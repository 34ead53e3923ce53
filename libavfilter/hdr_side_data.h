/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Static HDR side data: remembering the source's, and keeping the output's true. */
#ifndef AVFILTER_HDR_SIDE_DATA_H
#define AVFILTER_HDR_SIDE_DATA_H

#include "hdr_frame.h"

/* Static metadata may come on one frame only. It holds until it is replaced or the transfer changes. */
typedef struct HdrStaticMetadata {
    int transfer; /* 0 before the first frame */
    unsigned max_cll, max_fall;
    AVMasteringDisplayMetadata mastering;
    double dolby_peak; /* of a profile 5 stream's mastering display; else 0 */
    double own_peak;   /* of this frame alone, where an hdr_convert before labelled it higher; else 0 */
} HdrStaticMetadata;

/* How deep a conversion goes. Each makes more side data untrue than the one before. */
typedef enum HdrChange { HDR_SAME_CODES, HDR_NEW_CODES, HDR_NEW_PRIMARIES, HDR_NEW_LIGHT } HdrChange;

typedef struct HdrEdit {
    HdrChange change;
    int keeps_ambient;                    /* whatever the change */
    AVMasteringDisplayMetadata mastering; /* to attach, if it has_luminance */
    double own_peak;                      /* the content's, where that is below its label */
    int drops_mastering;                  /* whatever the change */
    int sets_light_level;
    AVContentLightMetadata light_level;
} HdrEdit;

/* What the options have PQ output declare. */
typedef struct HdrLabel {
    double mastering_peak; /* HDR_AUTO, or 0 for none */
    int max_cll, max_fall; /* or HDR_AUTO */
    int is_required;       /* PQ that passes through without a mastering display gets one */
} HdrLabel;

void ff_hdr_remember(HdrStaticMetadata *known, const AVFrame *frame, int transfer);

/* A PQ source's peak in cd/m², or 0 if none can be believed; origin says where it came from. */
double ff_hdr_known_peak(const HdrStaticMetadata *known, const char **origin);

int ff_hdr_is_believable(double peak);

/* 0 if there is none. */
double ff_hdr_mastering_peak(const AVMasteringDisplayMetadata *mastering);

HdrEdit ff_hdr_edit_for(const HdrtvChoices *choices, const HdrStaticMetadata *known, const HdrLabel *label);
int ff_hdr_edit_frame(AVFrame *frame, const HdrEdit *edit);

/* For config_props. Before links had side data, these find and do nothing. */
HdrStaticMetadata ff_hdr_link_metadata(AVFilterLink *link);
int ff_hdr_edit_link(AVFilterLink *link, const HdrEdit *edit);

#endif
