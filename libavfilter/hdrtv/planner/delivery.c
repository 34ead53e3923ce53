/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What web, still and hdr10 stand for. Each is only a set of defaults. */
#include "colour/error.h"
#include "colour/format.h"

int hdrtv_delivery_init(HdrtvDelivery *d, int to, HdrtvError *error)
{
    const int is_named = to >= HDRTV_WEB && to <= HDRTV_HDR10, for_screens = to == HDRTV_WEB || to == HDRTV_STILL;

    if (!d)
        return HT_NULL(error, "place for the delivery");
    if (!is_named && !hdrtv__is_sdr(to) && to != HDRTV_PQ && to != HDRTV_HLG)
        return HT_INVALID(error, "to=%d is not supported: use web, still, hdr10, sdr, srgb, hlg or pq", to);

    *d = (HdrtvDelivery){
        .label         = {HDRTV_LABEL_AUTO, HDRTV_LABEL_AUTO, HDRTV_LABEL_AUTO, .is_required = to == HDRTV_HDR10},
        .is_picture    = to == HDRTV_STILL,
        .fixes_storage = is_named,
        .fixes_siting  = to == HDRTV_HDR10,
    };
    hdrtv_format_init(&d->target, for_screens ? HDRTV_SDR : to == HDRTV_HDR10 ? HDRTV_PQ : to);
    hdrtv_options_init(&d->options);
    if (for_screens) {
        d->options.tonemap = HDRTV_TONEMAP_ADAPTIVE;
        d->options.gamut   = HDRTV_GAMUT_SOFT;
        d->options.local   = 1;
    }
    if (to == HDRTV_WEB)
        d->options.engine = HDRTV_ENGINE_AUTO;
    if (to == HDRTV_STILL) {
        d->target.matrix      = HDRTV_MATRIX_RGB;
        d->target.range       = HDRTV_RANGE_FULL;
        d->target.subsampling = HDRTV_444;
        d->target.layout      = HDRTV_PACKED_3;
    }
    if (to == HDRTV_HDR10)
        d->target.siting = HDRTV_SITING_TOP_LEFT; /* BT.2100 Table 8 */
    return HDRTV_OK;
}
