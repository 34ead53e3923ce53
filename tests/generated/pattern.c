/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "pattern.h"

#include <libavutil/intreadwrite.h>
#include <libavutil/pixdesc.h>
#include <math.h>
#include <stdio.h>

#define BITS          8
#define COLUMNS       (BITS + 2)
#define BRIGHT_FRAMES 3
#define DIM           0.6

enum Zone { RED, STRIPES, RAMP, BLACK, TRANSPARENT, ZONES };

static double bright_signal(int number)
{
    return number < BRIGHT_FRAMES ? 1 : DIM;
}

/* BT.2408: SDR's white is 203 cd/m², and BT.1886 has a gamma of 2.4. */
double pattern_light(int number)
{
    return 203 * pow(bright_signal(number), 2.4);
}

/* The planes are green, blue, red and alpha. */
static double drawn(int plane, double u, double v, int row, int number)
{
    const int column = (int)(u * COLUMNS), zone = (int)(u * ZONES), is_middle = v > 0.3 && v < 0.7;

    if (plane == 3)
        return is_middle && zone == TRANSPARENT ? 0.25 : 1;
    if (!is_middle)
        return column == 0 || column == COLUMNS - 1 || number >> (column - 1) & 1 ? bright_signal(number) : 0;
    switch (zone) {
    case RED:
        return plane == 2 ? DIM : 0.12;
    case STRIPES:
        return plane == 1 + row % 2 ? 0.55 : 0.3;
    case RAMP:
        return u - 0.1;
    case BLACK:
        return 0;
    default:
        return 0.4;
    }
}

void pattern_write(int width, int height, int first_number, int frames)
{
    for (int i = 0; i < 4 * frames; i++) {
        for (int pixel = 0; pixel < width * height; pixel++) {
            const int x = pixel % width, y = pixel / width;
            const uint16_t code =
                (uint16_t)lrint(65535 * drawn(i % 4, (x + 0.5) / width, (y + 0.5) / height, y, first_number + i / 4));

            fwrite(&code, sizeof(code), 1, stdout);
        }
    }
}

typedef struct View {
    const AVFrame *frame;
    const AVPixFmtDescriptor *about;
    int is_turned, is_rgb;
    int width, height; /* as it is shown */
    int top;           /* the rows of a black bar above the pattern. The height does not count those bars */
    int left, right;   /* the pattern's first column, and the one after its last */
} View;

static int depth_of(const View *view)
{
    return view->about->comp[0].depth;
}

static unsigned code_at(const View *view, int component, int x, int y)
{
    const AVFrame *frame  = view->frame;
    const int has_palette = frame->format == AV_PIX_FMT_PAL8, is_chroma = !view->is_rgb && component % 3;
    const int column = view->is_turned ? view->top + y : x,
              row    = view->is_turned ? frame->height - 1 - x : view->top + y;
    uint16_t code;

    av_read_image_line(&code, (const uint8_t **)frame->data, frame->linesize, view->about,
                       column >> (is_chroma ? view->about->log2_chroma_w : 0),
                       row >> (is_chroma ? view->about->log2_chroma_h : 0), has_palette ? 0 : component, 1, 0);
    return has_palette ? AV_RN32(frame->data[1] + 4 * code) >> (48 - 8 * component) % 32 & 255 : code;
}

/* BT.2100 Table 9. */
static double signal_at(const View *view, int component, int x, int y)
{
    const double code = code_at(view, component, x, y), step = ldexp(1, depth_of(view) - 8);
    const int is_full = view->is_rgb || view->frame->color_range == AVCOL_RANGE_JPEG;

    if (!view->is_rgb && component % 3)
        return (code - 128 * step) / (is_full ? 256 * step - 1 : 224 * step);
    return is_full || component == 3 ? code / (256 * step - 1) : (code / step - 16) / 219;
}

static int column_at(const View *view, double u)
{
    return view->left + (int)(u * (view->right - view->left));
}

/* The mean of a few pixels of one row, around the middle of a zone. */
static double in_zone(const View *view, int component, enum Zone zone, int row)
{
    double sum = 0;

    for (int i = -2; i <= 2; i++)
        sum += signal_at(view, component, column_at(view, (zone + 0.5 + 0.05 * i) / ZONES), row);
    return sum / 5;
}

/* BT.2100 Tables 4 and 5, for a grey on a display of 1000 cd/m²; or else BT.1886. */
static double light_of(double signal, enum AVColorTransferCharacteristic transfer, double hlg_gamma)
{
    const double e = fmax(signal, 0), root = pow(e, 1 / 78.84375);

    if (transfer == AVCOL_TRC_SMPTE2084)
        return 10000 * pow(fmax(root - 0.8359375, 0) / (18.8515625 - 18.6875 * root), 1 / 0.1593017578125);
    if (transfer == AVCOL_TRC_ARIB_STD_B67)
        return 1000 * pow(e <= 0.5 ? e * e / 3 : (exp((e - 0.55991073) / 0.17883277) + 0.28466892) / 12, hlg_gamma);
    return 203 * pow(e, 2.4);
}

static double hue_error(const View *view, int row)
{
    const AVFrame *frame = view->frame;
    const int matrix     = frame->colorspace;
    const double kr      = matrix == AVCOL_SPC_BT709 ? 0.2126 : matrix == AVCOL_SPC_BT2020_NCL ? 0.2627 : 0.299;
    const double kb      = matrix == AVCOL_SPC_BT709 ? 0.0722 : matrix == AVCOL_SPC_BT2020_NCL ? 0.0593 : 0.114;
    const double y = in_zone(view, 0, RED, row), cb = in_zone(view, 1, RED, row), cr = in_zone(view, 2, RED, row);
    const double red = y + 2 * (1 - kr) * cr, blue = y + 2 * (1 - kb) * cb;
    const double r    = light_of(view->is_rgb ? y : red, frame->color_trc, 1);
    const double g    = light_of(view->is_rgb ? cb : (y - kr * red - kb * blue) / (1 - kr - kb), frame->color_trc, 1);
    const double b    = light_of(view->is_rgb ? cr : blue, frame->color_trc, 1);
    const int is_wide = frame->color_primaries == AVCOL_PRI_BT2020;

    if ((!view->is_rgb && matrix == AVCOL_SPC_UNSPECIFIED) || frame->color_trc == AVCOL_TRC_UNSPECIFIED)
        return 0;
    /* BT.2407, equation 1. */
    const double linear[] = {is_wide ? 1.6605 * r - 0.5876 * g - 0.0728 * b : r,
                             is_wide ? -0.1246 * r + 1.1329 * g - 0.0083 * b : g,
                             is_wide ? -0.0182 * r - 0.1006 * g + 1.1187 * b : b};
    return DIM * (pow(fmax(linear[1], 0) / linear[0], 1 / 2.4) - pow(fmax(linear[2], 0) / linear[0], 1 / 2.4));
}

static void read_zones(const View *view, Shown *shown)
{
    const int row = view->height / 2;

    shown->black     = in_zone(view, 0, BLACK, row);
    shown->hue_error = hue_error(view, row);
    shown->has_stripes =
        fabs(in_zone(view, 1 + view->is_rgb, STRIPES, row) + in_zone(view, 1 + view->is_rgb, STRIPES, row + 2) -
             2 * in_zone(view, 1 + view->is_rgb, STRIPES, row + 1)) > 0.03;
    shown->has_alpha = view->about->flags & AV_PIX_FMT_FLAG_ALPHA && in_zone(view, 3, TRANSPARENT, row) < 0.5;
    shown->is_coarse = 1;
    for (int x = column_at(view, (RAMP + 0.1) / ZONES); x < column_at(view, (RAMP + 0.9) / ZONES); x++)
        shown->is_coarse &= depth_of(view) <= 8 || !(code_at(view, 0, x, row) % (1U << (depth_of(view) - 8)));
}

static int is_black_row(const View *view, int row, double threshold)
{
    for (int x = 0; x < view->width; x++)
        if (signal_at(view, 0, x, row) >= threshold)
            return 0;
    return 1;
}

/* The pattern's own first row has bright columns. */
static void leave_out_bars(View *view, double threshold)
{
    int rows = 0;

    while (rows < view->height / 4 && is_black_row(view, rows, threshold))
        rows += 2;
    view->top = rows < view->height / 4 ? rows : 0;
    view->height -= 2 * view->top;
}

Shown pattern_read(const AVFrame *frame, int is_turned)
{
    const AVPixFmtDescriptor *about = av_pix_fmt_desc_get(frame->format);
    const double aspect             = frame->sample_aspect_ratio.num ? av_q2d(frame->sample_aspect_ratio) : 1;
    View view                       = {frame,
                                       about,
                                       is_turned,
                                       !!(about->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL)),
                 is_turned ? frame->height : frame->width,
                                       .height = is_turned ? frame->width : frame->height};
    const double threshold          = 0.25;
    Shown shown                     = {.number = -1};

    if (about->flags & AV_PIX_FMT_FLAG_FLOAT || view.height < 16)
        return shown;
    leave_out_bars(&view, threshold);

    /* An even row is in the top field. */
    const int row = view.height / 14 * 2;
    for (view.right = view.width; view.right && signal_at(&view, 0, view.right - 1, row) < threshold;)
        view.right--;
    while (view.left < view.right && signal_at(&view, 0, view.left, row) < threshold)
        view.left++;
    if (view.right - view.left < 2 * COLUMNS)
        return shown;

    shown.number = 0;
    for (int bit = 0; bit < BITS; bit++)
        shown.number |= (signal_at(&view, 0, column_at(&view, (bit + 1.5) / COLUMNS), row) > threshold) << bit;
    shown.shape  = (view.right - view.left) * (is_turned ? 1 / aspect : aspect) / view.height;
    shown.bright = signal_at(&view, 0, column_at(&view, 0.5 / COLUMNS), row);
    shown.light  = light_of(shown.bright, frame->color_trc, 1.2);
    read_zones(&view, &shown);
    return shown;
}
