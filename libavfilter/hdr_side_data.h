/* HDR side data: remembering the source's, and keeping the output's true. */
#ifndef AVFILTER_HDR_SIDE_DATA_H
#define AVFILTER_HDR_SIDE_DATA_H

#include "hdr_compat.h"
#include "hdrtv/hdrtv.h"

/* Static metadata may come on one frame only. It holds until it is replaced or the transfer changes. */
typedef struct HdrStaticMetadata {
    int transfer; /* 0 before the first frame */
    unsigned max_cll;
    AVMasteringDisplayMetadata mastering;
} HdrStaticMetadata;

/* How deep a conversion goes. Each makes more side data untrue than the one before. */
typedef enum HdrChange { HDR_SAME_CODES, HDR_NEW_CODES, HDR_NEW_PRIMARIES, HDR_NEW_LIGHT } HdrChange;

typedef struct HdrEdit {
    HdrChange change;
    AVMasteringDisplayMetadata mastering; /* to attach, if it has_luminance */
} HdrEdit;

void ff_hdr_remember(HdrStaticMetadata *known, const AVFrame *frame, int transfer);

/* A PQ source's peak in cd/m², or 0 if none can be believed; origin says where it came from. */
double ff_hdr_known_peak(const HdrStaticMetadata *known, const char **origin);

HdrEdit ff_hdr_edit_for(const HdrtvFormat *source, const HdrtvFormat *target, const HdrtvOptions *options,
                        const HdrStaticMetadata *known);

int ff_hdr_edit_frame(AVFrame *frame, const HdrEdit *edit);

/* Links have side data from FFmpeg 8 on; before, these do nothing. */
void ff_hdr_remember_link(HdrStaticMetadata *known, AVFilterLink *link);
int ff_hdr_edit_link(AVFilterLink *link, const HdrEdit *edit);

/*
 * A link is configured before any frame has told the source's transfer, so its edit is a guess. This corrects it in
 * place, where those who took a reference at configuration, and open an encoder on the first frame, will see it.
 */
void ff_hdr_settle_link(AVFilterLink *link, const HdrEdit *guess, const HdrEdit *truth, const HdrStaticMetadata *known);

#endif
