#include "format.h"

#include <float.h>
#include <stdint.h>

#include "colour.h"
#include "error.h"

#define MAX_SIZE (1 << 24)

void hdrtv_format_init(HdrtvFormat *format, int transfer)
{
    const int sdr = transfer == HDRTV_SDR;

    *format = (HdrtvFormat){
        .transfer    = transfer,
        .primaries   = sdr ? HDRTV_PRIMARIES_BT709 : HDRTV_PRIMARIES_BT2020,
        .matrix      = sdr ? HDRTV_MATRIX_BT709 : HDRTV_MATRIX_BT2020,
        .range       = HDRTV_RANGE_NARROW,
        .subsampling = HDRTV_420,
        .siting      = HDRTV_SITING_LEFT,
        .depth       = sdr ? 8 : 10,
    };
}

static int is_hdr(const HdrtvFormat *format)
{
    return format->transfer == HDRTV_PQ || format->transfer == HDRTV_HLG;
}

/* BT.2100 Table 9; BT.709 items 4.5 to 4.7 agree with its narrow range. */
Quantiser ht_quantiser(const HdrtvFormat *format, int component, int edition)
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

int ht_sample_bytes(const HdrtvFormat *format)
{
    return (format->depth + 7) / 8;
}

const char *ht_transfer_name(int transfer)
{
    return transfer == HDRTV_PQ ? "pq" : transfer == HDRTV_HLG ? "hlg" : "sdr";
}

static int check_storage(const HdrtvFormat *f, const char *side, HdrtvError *error)
{
    const Bounded bounds[] = {
        {"range", f->range, HDRTV_RANGE_NARROW, HDRTV_RANGE_FULL},
        {"subsampling", f->subsampling, HDRTV_444, HDRTV_420},
        {"siting", f->siting, HDRTV_SITING_LEFT, HDRTV_SITING_BOTTOM},
        {"layout", f->layout, HDRTV_PLANAR, HDRTV_PACKED},
        {"depth", f->depth, 8, f->is_float ? 32 : 16},
        {"shift", f->shift, 0, f->is_float || f->depth == 8 ? 0 : 16.0 - f->depth},
    };

    if (ht_check_bounds(bounds, HT_COUNT(bounds), error) < 0)
        return HDRTV_INVALID;
    if (f->is_float && ((f->depth != 16 && f->depth != 32) || f->matrix != HDRTV_MATRIX_RGB))
        return HT_INVALID(error, "Float %s must be RGB with a depth of 16 or 32", side);
    if (f->matrix == HDRTV_MATRIX_RGB && f->subsampling != HDRTV_444)
        return HT_INVALID(error, "RGB %s cannot be subsampled: use 4:4:4 or a Y'CbCr matrix", side);
    if (f->layout == HDRTV_SEMI_PLANAR && (f->subsampling == HDRTV_444 || f->has_alpha))
        return HT_INVALID(error, "Semi-planar %s must be 4:2:2 or 4:2:0, without alpha", side);
    if (f->layout == HDRTV_PACKED && (f->subsampling != HDRTV_444 || !f->has_alpha))
        return HT_INVALID(error, "Packed %s must be 4:4:4, with alpha", side);
    return HDRTV_OK;
}

int ht_format_check(const HdrtvFormat *f, const char *side, HdrtvError *error)
{
    if (!ht_chromaticities(f->primaries))
        return HT_INVALID(error, "Unknown %s primaries %d: use BT.709, BT.2020, P3-D65 or BT.601", side, f->primaries);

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
        break;
    default:
        return HT_INVALID(error, "Unknown %s matrix %d: use a value of enum HdrtvMatrix", side, f->matrix);
    }
    return check_storage(f, side, error);
}

int ht_image_check(const HdrtvFormat *format, const HdrtvImage *image, HdrtvError *error)
{
    const Bounded size[] = {{"width", image->width, 1, MAX_SIZE}, {"height", image->height, 1, MAX_SIZE}};
    const int planes = format->layout == HDRTV_PLANAR ? 3 + !!format->has_alpha : 1 + (format->layout != HDRTV_PACKED);
    const int bytes  = ht_sample_bytes(format);

    if (ht_check_bounds(size, HT_COUNT(size), error) < 0)
        return HDRTV_INVALID;

    for (int plane = 0; plane < planes; plane++) {
        const int halved       = format->subsampling != HDRTV_444 && (plane == 1 || plane == 2);
        const int interleaved  = format->layout == HDRTV_PACKED ? 4 : planes == 2 && plane == 1 ? 2 : 1;
        const int rows         = halved && format->subsampling == HDRTV_420 ? (image->height + 1) / 2 : image->height;
        const ptrdiff_t row    = (ptrdiff_t)((image->width + halved) >> halved) * interleaved * bytes;
        const ptrdiff_t stride = image->stride[plane];

        if (!image->data[plane])
            return HT_INVALID(error, "Plane %d is NULL, but the format has %d planes", plane, planes);
        if (rows > 1 && stride < row && stride > -row)
            return HT_INVALID(error, "Plane %d has a stride of %td bytes, but a row takes %td", plane, stride, row);
        if ((uintptr_t)image->data[plane] % bytes || stride % bytes)
            return HT_INVALID(error, "Plane %d and its stride must be aligned to %d bytes", plane, bytes);
    }
    return HDRTV_OK;
}

int ht_slice_check(int slice, int slices, HdrtvError *error)
{
    if (slice < 0 || slice >= slices)
        return HT_INVALID(error, "There is no slice %d of %d: slices count from 0", slice, slices);
    return HDRTV_OK;
}
