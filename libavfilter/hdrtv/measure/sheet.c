/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measure/sheet.h"

#include <stdlib.h>
#include <string.h>

#include "colour/error.h"
#include "colour/portable_math.h"
#include "patterns/glyphs.h"

int hdrtv__sheet_init(Sheet *sheet, int width, int height, const HdrtvFormat *target, const HdrtvOptions *options,
                      HdrtvError *error)
{
    const size_t plane = (size_t)width * height;
    uint8_t *memory    = calloc(3, plane);
    HdrtvFormat format;

    *sheet = (Sheet){.image = {.data = {memory}, .stride = {width, width, width}, .width = width, .height = height}};
    if (!memory)
        return HT_NO_MEMORY(error);
    sheet->image.data[1] = memory + plane;
    sheet->image.data[2] = memory + 2 * plane;

    hdrtv_format_init(&format, target->transfer);
    format.primaries   = target->primaries;
    format.matrix      = HDRTV_MATRIX_RGB;
    format.range       = HDRTV_RANGE_FULL;
    format.subsampling = HDRTV_444;
    return hdrtv_plan_create(&sheet->plan, &format, target, options, error);
}

void hdrtv__sheet_free(Sheet *sheet)
{
    free(sheet->image.data[0]);
    hdrtv_plan_free(sheet->plan);
}

void hdrtv__sheet_fill(const Sheet *sheet, Box box, uint32_t colour)
{
    const HdrtvImage *image = &sheet->image;
    const int left          = hdrtv__clamp_int(box.x, 0, image->width),
              right         = hdrtv__clamp_int(box.x + box.width, left, image->width);

    for (int c = 0; c < 3; c++)
        for (int y = hdrtv__clamp_int(box.y, 0, image->height); y < box.y + box.height && y < image->height; y++)
            memset((uint8_t *)image->data[c] + y * image->stride[c] + left, (int)(colour >> (16 - 8 * c) & 0xff),
                   right - left);
}

typedef struct Pen {
    const Sheet *sheet;
    uint32_t colour;
} Pen;

static void fill_dot(const void *arg, Box dot)
{
    const Pen *pen = arg;

    hdrtv__sheet_fill(pen->sheet, dot, pen->colour);
}

void hdrtv__sheet_write(const Sheet *sheet, int x, int y, int dot, const char *text, uint32_t colour)
{
    hdrtv__write(text, (Box){x, y, dot, dot}, fill_dot, &(Pen){sheet, colour});
}

int hdrtv__text_width(const char *text, int dot)
{
    return ((int)strlen(text) * GLYPH_WIDTH - 1) * dot;
}

int hdrtv__sheet_show(const Sheet *sheet, const HdrtvImage *target, HdrtvError *error)
{
    const int halved = hdrtv_plan_choices(sheet->plan)->target.subsampling == HDRTV_420;
    const int top    = target->height - sheet->image.height;
    HdrtvImage rows  = *target;

    rows.height = sheet->image.height;
    for (int plane = 0; plane < 4; plane++)
        if (rows.data[plane])
            rows.data[plane] = (uint8_t *)rows.data[plane] + (top >> (halved && plane % 3)) * rows.stride[plane];
    return hdrtv_plan_run(sheet->plan, &sheet->image, &rows, 0, 1, error);
}
