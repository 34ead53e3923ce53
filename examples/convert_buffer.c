/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Makes a picture for the web from HLG in memory, with libhdrtv alone.
 *
 *     cc convert_buffer.c $(pkg-config --cflags --libs hdrtv) -o convert_buffer
 */
#include <hdrtv.h>
#include <stdint.h>
#include <stdio.h>

enum { WIDTH = 64, HEIGHT = 36, LUMA = WIDTH * HEIGHT, CHROMA = LUMA / 4 };

/* 4:2:0, with the planes one after another. */
static HdrtvImage image_of(void *samples, ptrdiff_t sample_bytes)
{
    char *first = samples;

    return (HdrtvImage){
        .data   = {first, first + LUMA * sample_bytes, first + (LUMA + CHROMA) * sample_bytes},
        .stride = {WIDTH * sample_bytes, WIDTH / 2 * sample_bytes, WIDTH / 2 * sample_bytes},
        .width  = WIDTH,
        .height = HEIGHT,
    };
}

/* For each picture of a programme. */
static int convert(HdrtvStream *stream, const HdrtvImage *in, const HdrtvImage *out, HdrtvError *error)
{
    const int status = hdrtv_stream_advance(stream, in, 1 / 25.0, error);

    return status == HDRTV_OK ? hdrtv_plan_run(hdrtv_stream_plan(stream), in, out, 0, 1, error) : status;
}

int main(void)
{
    static uint16_t hlg[LUMA + 2 * CHROMA];
    static uint8_t sdr[LUMA + 2 * CHROMA];
    const HdrtvImage in = image_of(hlg, sizeof(*hlg)), out = image_of(sdr, sizeof(*sdr));
    HdrtvStream *stream = NULL;
    HdrtvDelivery web;
    HdrtvFormat source;
    HdrtvError error;

    for (int i = 0; i < LUMA + 2 * CHROMA; i++)
        hlg[i] = i < LUMA ? 502 : 512; /* a grey of 50% */
    hdrtv_format_init(&source, HDRTV_HLG);

    const int failed = hdrtv_delivery_init(&web, HDRTV_WEB, &error) < 0 || hdrtv_stream_create(&stream, &error) < 0 ||
                       hdrtv_stream_configure(stream, &source, &web.target, &web.options, &error) < 0 ||
                       convert(stream, &in, &out, &error) < 0;
    hdrtv_stream_free(stream);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    else
        printf("HLG %d is SDR %d\n", hlg[0], sdr[0]);
    return failed;
}
