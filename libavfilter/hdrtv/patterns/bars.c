/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The colour bars of BT.2111-3, and the PLUGE of BT.814-4. */
#include <stdio.h>
#include <string.h>

#include "colour/error.h"
#include "colour/format.h"
#include "colour/image.h"
#include "colour/portable_math.h"
#include "patterns/bars_layout.h"
#include "patterns/glyphs.h"

enum { A = BARS_WIDTH, B = BARS_HEIGHT, C = SIDE_WIDTH };

static int scale_of(const Canvas *canvas)
{
    return canvas->image->width / A;
}

static Box scaled(const Canvas *canvas, Box box)
{
    const int s = scale_of(canvas);
    return (Box){box.x * s, box.y * s, box.width * s, box.height * s};
}

static Colour grey(int code)
{
    return (Colour){{code, code, code}};
}

/* Figures 5 and 6: one 10-bit code for each 2K pixel. */
static void draw_ramp(const Canvas *canvas, Box box)
{
    const HdrtvFormat *format = canvas->format;
    const Quantiser q         = hdrtv__quantiser(format, 0, 2);
    const int scale = scale_of(canvas), full = format->range == HDRTV_RANGE_FULL;
    const double slope = (format->depth == 10 ? 1.0 : 4.0) / scale;
    /* In full range the green bar's edge has the first step above 0. */
    const double start = q.zero + (full ? hdrtv__max(slope, 1) : 0);

    for (int x = box.x; x < box.x + box.width; x++)
        hdrtv__fill(canvas, (Box){x, box.y, 1, box.height},
                    grey((int)hdrtv__clamp(start + slope * (x - RAMP_ORIGIN * scale), q.min, q.max)));
}

static void draw_bars(const Canvas *canvas)
{
    PlacedPatch patches[PATCHES];

    hdrtv__bars_patches(patches);
    for (const PlacedPatch *patch = patches; patch < patches + PATCHES; patch++) {
        if (patch->level == RAMP)
            draw_ramp(canvas, scaled(canvas, patch->box));
        else
            hdrtv__fill(canvas, scaled(canvas, patch->box),
                        hdrtv__bars_colour(canvas->format, patch->level, patch->hue));
    }
}

static void fill_dot(const void *canvas, Box dot)
{
    hdrtv__fill(canvas, dot, hdrtv__bars_colour(((const Canvas *)canvas)->format, MAIN, GREY));
}

static void write_centred(const Canvas *canvas, int left, int line, const char *text)
{
    const int dot = 4, width = ((int)strlen(text) * GLYPH_WIDTH - 1) * dot;
    const Box first_dot = {left + (C - width) / 2, B / 12 + line * (GLYPH_HEIGHT + 4) * dot, dot, dot};

    hdrtv__write(text, scaled(canvas, first_dot), fill_dot, canvas);
}

/* Footnote 1 of Annex 1 offers the grey bars for this. */
static void draw_label(const Canvas *canvas)
{
    const HdrtvFormat *format = canvas->format;
    char size[32];

    snprintf(size, sizeof(size), "%dK %d BIT", 2 * scale_of(canvas), format->depth);
    write_centred(canvas, 0, 0, format->transfer == HDRTV_HLG ? "HLG" : "PQ");
    write_centred(canvas, 0, 1, format->range == HDRTV_RANGE_NARROW ? "NARROW" : "FULL");
    write_centred(canvas, A - C, 0, HDRTV_BARS_EDITION);
    write_centred(canvas, A - C, 1, size);
}

static void draw_pluge(const Canvas *canvas)
{
    enum { DARKER = 48, BLACK = 64, LIGHTER = 80, HIGHER = 399, STRIPES = 20, STRIPE = 10 };
    static const struct {
        Box box;
        int code;
    } patches[] = {
        {{0, 0, A, B}, BLACK},
        {{888, 468, 144, 144}, HIGHER},
        {{1320, 324, 288, 144}, LIGHTER},
        {{1320, 612, 288, 144}, DARKER},
    };
    const int shift = canvas->format->depth - 10;

    for (int i = 0; i < HT_COUNT(patches); i++)
        hdrtv__fill(canvas, scaled(canvas, patches[i].box), grey(patches[i].code << shift));
    for (int i = 0; i < STRIPES; i++)
        hdrtv__fill(canvas, scaled(canvas, (Box){312, 345 + 2 * STRIPE * i, 288, STRIPE}),
                    grey((i < STRIPES / 2 ? LIGHTER : DARKER) << shift));
}

static const HdrtvBars plain;

int hdrtv_bars_check(const HdrtvBars *given, const HdrtvFormat *format, int width, int height, HdrtvError *error)
{
    const HdrtvBars *options = given ? given : &plain;
    const Bounded pattern    = {"pattern", options->pattern, HDRTV_PATTERN_BARS, HDRTV_PATTERN_PLUGE};

    if (HT_CHECK_RESERVED(options, "HdrtvBars", error) < 0 || hdrtv__check_bounds(&pattern, 1, error) < 0 ||
        hdrtv__format_check(format, "output", error) < 0)
        return HDRTV_INVALID;

    const int scale = width / A, full = format->range == HDRTV_RANGE_FULL;
    if (format->transfer != HDRTV_HLG && format->transfer != HDRTV_PQ)
        return HT_INVALID(error, "BT.2111 defines bars for HLG and PQ: for SDR, follow them with hdr_convert=sdr");
    if ((scale != 1 && scale != 2 && scale != 4) || width != A * scale || height != B * scale)
        return HT_INVALID(error,
                          "BT.2111 does not define size=%dx%d: use 1920x1080, 3840x2160 or 7680x4320, and scale "
                          "afterwards if you need another",
                          width, height);
    if ((format->depth != 10 && format->depth != 12) || format->has_alpha || format->layout > HDRTV_SEMI_PLANAR ||
        format->byte_swapped || format->matrix == HDRTV_MATRIX_ICTCP || hdrtv__is_constant_luminance(format->matrix))
        return HT_INVALID(
            error, "BT.2111 defines 10 and 12 bit, drawn in planes without alpha: use a format such as yuv422p10 or "
                   "gbrp12, and hdr_convert afterwards if you need another");
    if (full && format->transfer == HDRTV_HLG)
        return HT_INVALID(error, "BT.2111 does not define HLG in full range: use range=tv or system=pq, or follow "
                                 "the bars with hdr_convert=hlg:range=pc");
    if (options->pattern == HDRTV_PATTERN_PLUGE && full)
        return HT_INVALID(error, "PLUGE needs levels below black, which full range lacks: use range=tv");
    if (options->pattern == HDRTV_PATTERN_PLUGE && options->label)
        return HT_INVALID(error, "PLUGE has no grey bars to hold a label: leave label out, or use pattern=bars");
    return HDRTV_OK;
}

int hdrtv_bars_draw(const HdrtvBars *given, const HdrtvFormat *format, const HdrtvImage *image, HdrtvError *error)
{
    const HdrtvBars *options = given ? given : &plain;
    const Canvas canvas      = {format, image};

    if (!image)
        return HT_NULL(error, "image");
    if (hdrtv_bars_check(options, format, image->width, image->height, error) < 0 ||
        hdrtv__image_check(format, image, error) < 0)
        return HDRTV_INVALID;
    if (options->pattern == HDRTV_PATTERN_PLUGE)
        draw_pluge(&canvas);
    else
        draw_bars(&canvas);
    if (options->label)
        draw_label(&canvas);
    return HDRTV_OK;
}
