/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Pictures for tests. Each plane is allocated to the byte, so that a sanitizer sees any access outside it. */
#ifndef TESTS_PICTURE_H
#define TESTS_PICTURE_H

#include <stdint.h>

#include "hdrtv.h"

typedef struct Picture {
    HdrtvFormat format;
    HdrtvImage image;
    void *memory[4];
    size_t size[4];
} Picture;

#define HASH_START 0xcbf29ce484222325U

/* Zeroed. padding is in samples, between rows only; negative, it also turns the strides negative. */
Picture picture_new_padded(HdrtvFormat format, int width, int height, int padding);
Picture picture_new(HdrtvFormat format, int width, int height);
void picture_free(Picture *picture);

int picture_components(const Picture *picture);
int picture_width(const Picture *picture, int component);
int picture_height(const Picture *picture, int component);

/* A code, or a float's value. x and y count the component's own samples. Orders of samples and bytes are ignored. */
double picture_get(const Picture *picture, int component, int x, int y);
void picture_set(Picture *picture, int component, int x, int y, double value);
void picture_fill(Picture *picture, double first, double second, double third);

/* Of the samples, whatever the strides. */
uint64_t picture_hash(const Picture *picture, uint64_t hash);

HdrtvFormat format_of(int transfer, int subsampling, int depth);

/* Narrow range, or float for a depth of 32. */
HdrtvFormat rgb_of(int transfer, int depth);

HdrtvOptions default_options(void);

#endif
