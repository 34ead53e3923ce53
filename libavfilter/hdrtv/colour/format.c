/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "colour/format.h"

#include <float.h>
#include <string.h>

#include "colour/camera_log.h"
#include "colour/error.h"

void hdrtv_format_init(HdrtvFormat *format, int transfer)
{
    const int sdr = hdrtv__is_sdr(transfer);

    *format = (HdrtvFormat){
        .transfer    = transfer,
        .primaries   = sdr ? HDRTV_PRIMARIES_BT709 : HDRTV_PRIMARIES_BT2020,
        .matrix      = sdr ? HDRTV_MATRIX_BT709 : HDRTV_MATRIX_BT2020,
        .range       = HDRTV_RANGE_NARROW,
        .subsampling = HDRTV_420,
        .siting      = HDRTV_SITING_LEFT,
        .depth       = sdr ? 8 : 10,
    };
    if (hdrtv__is_log(transfer))
        format->primaries = hdrtv_log_gamut(transfer);
    /* No log derives its matrix from its gamut. Apple's wide one keeps BT.2020's. */
    if (format->primaries > HDRTV_PRIMARIES_APPLE_WIDE)
        format->matrix = HDRTV_MATRIX_BT709;
}

static int is_hdr(const HdrtvFormat *format)
{
    return format->transfer == HDRTV_PQ || format->transfer == HDRTV_HLG;
}

/* BT.2100 Table 9; BT.709 items 4.5 to 4.7 agree with its narrow range. */
Quantiser hdrtv__quantiser(const HdrtvFormat *format, int component, int edition)
{
    if (format->is_float)
        return (Quantiser){1, 0, -FLT_MAX, FLT_MAX};

    const int chroma   = format->matrix != HDRTV_MATRIX_RGB && (component == 1 || component == 2);
    const double codes = 1 << format->depth, step = codes / 256, zero = chroma ? codes / 2 : 0;

    if (component < 3 && format->range == HDRTV_RANGE_NARROW)
        return (Quantiser){(chroma ? 224 : 219) * step, chroma ? zero : 16 * step, step, codes - step - 1};
    if (component < 3 && edition == 0 && is_hdr(format))
        return (Quantiser){codes, zero, 0, codes - (codes > 1024 ? codes / 1024 : 1)};
    return (Quantiser){codes - 1, zero, 0, codes - 1};
}

int hdrtv__sample_bytes(const HdrtvFormat *format)
{
    return (format->depth + 7) / 8;
}

int hdrtv__samples_in_plane(const HdrtvFormat *format, int plane)
{
    switch (format->layout) {
    case HDRTV_SEMI_PLANAR:
        return 1 + plane;
    case HDRTV_PACKED:
        return 4;
    case HDRTV_PACKED_3:
        return 3;
    case HDRTV_GREY:
        return 1 + !!format->has_alpha;
    default:
        return 1;
    }
}

#define LOG_NAME(id, name, text) name,

const char *hdrtv_transfer_name(int transfer)
{
    static const char *const logs[]  = {HDRTV_LOGS(LOG_NAME)};
    static const char *const names[] = {
        [HDRTV_SDR] = "sdr", [HDRTV_LINEAR] = "linear", [HDRTV_SRGB] = "srgb", [HDRTV_PQ] = "pq", [HDRTV_HLG] = "hlg"};

    if (hdrtv__is_log(transfer))
        return logs[transfer - HDRTV_BEFORE_LOGS - 1];
    return transfer >= 0 && transfer < HT_COUNT(names) && names[transfer] ? names[transfer] : "unknown";
}

static int check_storage(const HdrtvFormat *f, const char *side, HdrtvError *error)
{
    const Bounded bounds[] = {
        {"range", f->range, HDRTV_RANGE_NARROW, HDRTV_RANGE_FULL},
        {"subsampling", f->subsampling, HDRTV_444, HDRTV_420},
        {"siting", f->siting, HDRTV_SITING_LEFT, HDRTV_SITING_BOTTOM},
        {"layout", f->layout, HDRTV_PLANAR, HDRTV_GREY},
        {"order", f->order, 0, f->layout == HDRTV_PACKED || f->layout == HDRTV_PACKED_3 ? HDRTV_ORDER_ABGR : 0},
        {"byte_swapped", f->byte_swapped, 0, f->subsampling == HDRTV_444},
        {"depth", f->depth, 8, f->is_float ? 32 : 16},
        {"premultiplied", f->premultiplied, 0, !!f->has_alpha},
        {"shift", f->shift, 0, f->is_float || f->depth == 8 ? 0 : 16.0 - f->depth},
    };

    if (hdrtv__check_bounds(bounds, HT_COUNT(bounds), error) < 0)
        return HDRTV_INVALID;
    if (f->is_float && ((f->depth != 16 && f->depth != 32) || f->matrix != HDRTV_MATRIX_RGB))
        return HT_INVALID(error, "Float %s must be RGB with a depth of 16 or 32", side);
    if (f->matrix == HDRTV_MATRIX_RGB && f->subsampling != HDRTV_444)
        return HT_INVALID(error, "RGB %s cannot be subsampled: use 4:4:4 or a Y'CbCr matrix", side);
    if (f->layout == HDRTV_SEMI_PLANAR && (f->subsampling == HDRTV_444 || f->has_alpha))
        return HT_INVALID(error, "Semi-planar %s must be 4:2:2 or 4:2:0, without alpha", side);
    if (f->layout >= HDRTV_PACKED && f->subsampling != HDRTV_444)
        return HT_INVALID(error, "Packed or grey %s cannot be subsampled: use 4:4:4", side);
    if (f->layout == HDRTV_PACKED_3 && (f->has_alpha || f->order == HDRTV_ORDER_ARGB || f->order == HDRTV_ORDER_ABGR))
        return HT_INVALID(error, "Three samples leave the %s no room for alpha: use HDRTV_PACKED", side);
    if (f->layout == HDRTV_GREY && f->matrix != HDRTV_MATRIX_RGB)
        return HT_INVALID(error, "Grey %s has no chroma: use HDRTV_MATRIX_RGB", side);
    return HDRTV_OK;
}

int hdrtv__format_check(const HdrtvFormat *f, const char *side, HdrtvError *error)
{
    if (!f)
        return HT_INVALID(error, "The %s format is NULL: give one from hdrtv_format_init()", side);
    if (HT_CHECK_RESERVED(f, "HdrtvFormat", error) < 0)
        return HDRTV_INVALID;
    if (!hdrtv__chromaticities(f->primaries))
        return HT_INVALID(error, "Unknown %s primaries %d: use a value of enum HdrtvPrimaries", side, f->primaries);

    if ((hdrtv__is_log(f->transfer) || f->primaries > HDRTV_BEFORE_CAMERA_GAMUTS) && f->matrix > HDRTV_MATRIX_BT2020)
        return HT_INVALID(
            error, "A camera log has an ordinary Y'CbCr matrix, whatever its gamut: give the %s bt709 or bt2020nc",
            side);
    switch (f->matrix) {
    case HDRTV_MATRIX_ICTCP:
        if (!is_hdr(f) || f->primaries != HDRTV_PRIMARIES_BT2020)
            return HT_INVALID(error,
                              "matrix=ictcp is defined only for PQ and HLG with bt2020 primaries, which the %s is "
                              "not: change its matrix, transfer or primaries",
                              side);
        break;
    case HDRTV_MATRIX_RGB:
    case HDRTV_MATRIX_BT709:
    case HDRTV_MATRIX_BT601_625:
    case HDRTV_MATRIX_BT601_525:
    case HDRTV_MATRIX_BT2020:
    case HDRTV_MATRIX_DERIVED:
    case HDRTV_MATRIX_FCC:
    case HDRTV_MATRIX_SMPTE240M:
    case HDRTV_MATRIX_YCGCO:
    case HDRTV_MATRIX_BT2020_CL:
    case HDRTV_MATRIX_DERIVED_CL:
        break;
    case HDRTV_MATRIX_DOLBY_VISION:
        if (strcmp(side, "input") != 0 || f->transfer != HDRTV_PQ || f->primaries != HDRTV_PRIMARIES_BT2020)
            return HT_INVALID(error, "Dolby Vision is only an input, given as PQ with BT.2020 primaries: change the %s",
                              side);
        break;
    default:
        return HT_INVALID(error, "Unknown %s matrix %d: use a value of enum HdrtvMatrix", side, f->matrix);
    }
    return check_storage(f, side, error);
}
