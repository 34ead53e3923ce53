/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "picture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "colour/format.h"

static int sample_bytes(const Picture *p)
{
    return (p->format.depth + 7) / 8;
}

static int plane_of(const Picture *p, int c)
{
    return p->format.layout >= HDRTV_PACKED ? 0 : p->format.layout == HDRTV_SEMI_PLANAR && c ? 1 : c;
}

static int step_of(const Picture *p, int c)
{
    return hdrtv__samples_in_plane(&p->format, plane_of(p, c));
}

int picture_components(const Picture *p)
{
    return 3 + p->format.has_alpha;
}

int picture_width(const Picture *p, int c)
{
    return (c == 1 || c == 2) && p->format.subsampling != HDRTV_444 ? (p->image.width + 1) / 2 : p->image.width;
}

int picture_height(const Picture *p, int c)
{
    return (c == 1 || c == 2) && p->format.subsampling == HDRTV_420 ? (p->image.height + 1) / 2 : p->image.height;
}

Picture picture_new_padded(HdrtvFormat format, int width, int height, int padding)
{
    Picture p = {.format = format, .image = {.width = width, .height = height}};

    for (int c = 0; c < picture_components(&p) && plane_of(&p, c) == c; c++) {
        const ptrdiff_t row      = (ptrdiff_t)picture_width(&p, c) * step_of(&p, c) * sample_bytes(&p);
        const ptrdiff_t stride   = row + (ptrdiff_t)abs(padding) * sample_bytes(&p);
        const ptrdiff_t last_row = stride * (picture_height(&p, c) - 1);

        p.size[c]   = last_row + row;
        p.memory[c] = calloc(1, p.size[c]);
        if (!p.memory[c])
            abort();
        p.image.data[c]   = (char *)p.memory[c] + (padding < 0 ? last_row : 0);
        p.image.stride[c] = padding < 0 ? -stride : stride;
    }
    return p;
}

Picture picture_new(HdrtvFormat format, int width, int height)
{
    return picture_new_padded(format, width, height, 0);
}

void picture_free(Picture *p)
{
    for (int c = 0; c < 4; c++)
        free(p->memory[c]);
}

static void *sample(const Picture *p, int c, int x, int y)
{
    const int plane = plane_of(p, c);

    return (char *)p->image.data[plane] + y * p->image.stride[plane] +
           ((ptrdiff_t)x * step_of(p, c) + (p->format.layout == HDRTV_GREY ? c / 3 : c - plane)) * sample_bytes(p);
}

double picture_get(const Picture *p, int c, int x, int y)
{
    const void *at = sample(p, c, x, y);

    if (p->format.depth == 32)
        return *(const float *)at;
    if (p->format.depth == 8)
        return *(const uint8_t *)at;

    const int word = *(const uint16_t *)at, exponent = word >> 10 & 31, mantissa = word & 1023;
    if (!p->format.is_float)
        return word >> p->format.shift;
    return (word >> 15 ? -1 : 1) * (exponent == 31 ? INFINITY
                                    : exponent     ? ldexp(1024 + mantissa, exponent - 25)
                                                   : ldexp(mantissa, -24));
}

/* Half floats are given as their bits. */
void picture_set(Picture *p, int c, int x, int y, double value)
{
    void *at = sample(p, c, x, y);

    if (p->format.depth == 32)
        *(float *)at = (float)value;
    else if (p->format.depth == 8)
        *(uint8_t *)at = (uint8_t)lround(value);
    else
        *(uint16_t *)at = (uint16_t)(lround(value) << p->format.shift);
}

void picture_fill(Picture *p, double first, double second, double third)
{
    const double values[3] = {first, second, third};

    for (int c = 0; c < 3; c++)
        for (int y = 0; y < picture_height(p, c); y++)
            for (int x = 0; x < picture_width(p, c); x++)
                picture_set(p, c, x, y, values[c]);
}

uint64_t picture_hash(const Picture *p, uint64_t hash)
{
    for (int c = 0; c < picture_components(p); c++) {
        for (int y = 0; y < picture_height(p, c); y++) {
            for (int x = 0; x < picture_width(p, c); x++) {
                const double value = picture_get(p, c, x, y);
                uint64_t bits;

                memcpy(&bits, &value, sizeof(bits));
                hash = (hash ^ bits ^ bits >> 32) * 0x100000001b3U;
                hash ^= hash >> 29;
            }
        }
    }
    return hash;
}

HdrtvFormat format_of(int transfer, int subsampling, int depth)
{
    HdrtvFormat format;

    hdrtv_format_init(&format, transfer);
    format.subsampling = subsampling;
    format.depth       = depth;
    return format;
}

HdrtvFormat rgb_of(int transfer, int depth)
{
    HdrtvFormat format = format_of(transfer, HDRTV_444, depth);

    format.matrix   = HDRTV_MATRIX_RGB;
    format.is_float = depth == 32;
    return format;
}

HdrtvOptions default_options(void)
{
    HdrtvOptions options;

    hdrtv_options_init(&options);
    return options;
}
