/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The plot of light over time, as SVG. It has a fixed size in memory and on disk, however long the programme. */
#include "text/plot.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "colour/portable_math.h"
#include "text/writer.h"

/* span_seconds doubles whenever the spans run out. seconds is from the first frame to the last, and step from the one
 * before. */
typedef struct HdrtvPlot Plot;

/* A span holds the greatest of each of these, for the frames that start in it. The first two are heights. */
enum { MEAN, PEAK, STATE, SPAN_FIELDS };
enum { NO_FRAMES, PASSES_R103, FAILS_R103 };

enum { WIDTH = 960, HEIGHT = 400, LEFT = 64, RIGHT = WIDTH - 32, TOP = 64, BOTTOM = HEIGHT - 52 };

/* The axis of light, in cd/m², is logarithmic. */
#define DARKEST 0.1
#define DECADES 5

/* In seconds. A longer step is a jump of the clock. */
#define FIRST_SPAN   0x1p-10
#define USUAL_STEP   0.04
#define LONGEST_STEP 3600

#define PEAK_COLOUR "#d55e00"
#define MEAN_COLOUR "#0072b2"
#define FAIL_COLOUR "#c00060"

static int y_of(double light)
{
    return (int)lrint(BOTTOM -
                      (BOTTOM - TOP) * hdrtv__log(hdrtv__max(light, DARKEST) / DARKEST) / hdrtv__log(10) / DECADES);
}

static void merge(uint16_t *into, const uint16_t *a, const uint16_t *b)
{
    for (int i = 0; i < SPAN_FIELDS; i++)
        into[i] = a[i] > b[i] ? a[i] : b[i];
}

void hdrtv__plot_add(Plot *plot, double step, const HdrtvMeasurement *m)
{
    static const uint16_t empty[SPAN_FIELDS];

    if (plot->span_seconds == 0) {
        *plot = (Plot){.span_seconds = FIRST_SPAN, .step = USUAL_STEP};
    } else {
        plot->step = step > 0 && step <= LONGEST_STEP ? step : plot->step;
        plot->seconds += plot->step;
    }
    while (plot->seconds >= HDRTV_PLOT_SPANS * plot->span_seconds) {
        for (size_t i = 0; i < HDRTV_PLOT_SPANS; i++) {
            const int is_used = i < HDRTV_PLOT_SPANS / 2;

            merge(plot->spans[i], is_used ? plot->spans[2 * i] : empty, is_used ? plot->spans[2 * i + 1] : empty);
        }
        plot->span_seconds *= 2;
    }

    uint16_t *span = plot->spans[(int)(plot->seconds / plot->span_seconds)];
    merge(span, span,
          (uint16_t[]){BOTTOM - y_of(hdrtv_mean_light(m)), BOTTOM - y_of(m->max_light),
                       hdrtv_passes_r103(m) ? PASSES_R103 : FAILS_R103});
}

static double length_of(const Plot *plot)
{
    return hdrtv__max(plot->seconds + plot->step, FIRST_SPAN);
}

static int x_of(const Plot *plot, double seconds)
{
    return (int)lrint(LEFT + (RIGHT - LEFT) * seconds / length_of(plot));
}

/* Of the character that starts here; 0 if XML cannot hold it, or it is not UTF-8. */
static int character_bytes(const uint8_t *text)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const int bytes               = text[0] < 0x80   ? 1
                                    : text[0] < 0xc0 ? 0
                                    : text[0] < 0xe0 ? 2
                                    : text[0] < 0xf0 ? 3
                                    : text[0] < 0xf8 ? 4
                                                     : 0;
    uint32_t code                 = text[0] & (bytes == 1 ? 0x7f : 0x7f >> bytes);

    for (int i = 1; i < bytes; i++) {
        if (text[i] >> 6 != 2)
            return 0;
        code = code << 6 | (text[i] & 0x3f);
    }
    if (code < 0x20 && code != '\t' && code != '\n' && code != '\r')
        return 0;
    return code < least[bytes] || code > 0x10ffff || code >> 11 == 0x1b || code >> 1 == 0x7fff ? 0 : bytes;
}

static void write_escaped(HdrtvWriter svg, const char *text)
{
    while (*text) {
        const int bytes = character_bytes((const uint8_t *)text);

        if (!bytes)
            hdrtv__print(svg, "?");
        else if (*text == '<' || *text == '>' || *text == '&')
            hdrtv__print(svg, "&%s;", *text == '<' ? "lt" : *text == '>' ? "gt" : "amp");
        else
            hdrtv__print(svg, "%.*s", bytes, text);
        text += bytes ? bytes : 1;
    }
}

static void write_text(HdrtvWriter svg, int x, int y, const char *attributes, const char *text)
{
    hdrtv__print(svg, "<text x=\"%d\" y=\"%d\" %s>", x, y, attributes);
    write_escaped(svg, text);
    hdrtv__print(svg, "</text>\n");
}

static void write_light_axis(HdrtvWriter svg, double white)
{
    static const char *const labels[DECADES + 1] = {"0.1", "1", "10", "100", "1000", "10000"};
    char text[48];

    for (int i = 0; i <= DECADES; i++) {
        const int y = y_of(DARKEST * pow(10, i));

        hdrtv__print(svg, "<path d=\"M%d %dH%d\" stroke=\"#ddd\"/>\n", LEFT, y, RIGHT);
        write_text(svg, LEFT - 8, y + 4, "text-anchor=\"end\"", labels[i]);
    }
    write_text(svg, LEFT - 8, TOP - 16, "text-anchor=\"end\"", "cd/m²");
    hdrtv__print(svg, "<path d=\"M%d %dH%d\" stroke=\"#666\" stroke-dasharray=\"5 4\"/>\n", LEFT, y_of(white), RIGHT);
    snprintf(text, sizeof(text), "- - reference white, %.0f", white);
    write_text(svg, LEFT + 180, TOP - 16, "fill=\"#666\"", text);
}

static void write_time_axis(HdrtvWriter svg, const Plot *plot)
{
    static const int ticks[] = {10,   20,    50,    100,   200,    500,    1000,   2000,
                                5000, 10000, 30000, 60000, 120000, 300000, 600000, 1800000};
    const double length      = 1000 * length_of(plot); /* in ms, as the ticks are */
    int64_t tick             = ticks[0];

    for (int i = 1; (double)tick * 10 < length; i++)
        tick = i < HT_COUNT(ticks) ? ticks[i] : 2 * tick;
    for (int64_t t = 0; (double)t <= length; t += tick) {
        const int x = x_of(plot, (double)t / 1000);
        char text[48];

        const int used = snprintf(text, sizeof(text), "%" PRId64 ":%02d:%02d", t / 3600000, (int)(t / 60000 % 60),
                                  (int)(t / 1000 % 60));

        if (tick < 1000)
            snprintf(text + used, sizeof(text) - used, ".%02d", (int)(t / 10 % 100));
        hdrtv__print(svg, "<path d=\"M%d %dV%d\" stroke=\"#ddd\"/>\n", x, TOP, BOTTOM);
        write_text(svg, x, BOTTOM + 34, "text-anchor=\"middle\"", text);
    }
}

/* Each span's level holds until the next that has frames. */
static void write_levels(HdrtvWriter svg, const Plot *plot, int of_peak)
{
    hdrtv__print(svg, "<path id=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.5\" stroke-linejoin=\"round\" d=\"",
                 of_peak ? "peak" : "mean", of_peak ? PEAK_COLOUR : MEAN_COLOUR);
    for (int i = 0; i < HDRTV_PLOT_SPANS; i++) {
        if (plot->spans[i][STATE] != NO_FRAMES)
            hdrtv__print(svg, i ? "H%dV%d" : "M%d %d", x_of(plot, i * plot->span_seconds),
                         BOTTOM - plot->spans[i][of_peak ? PEAK : MEAN]);
    }
    hdrtv__print(svg, "H%d\"/>\n", RIGHT);
}

/* A bar under the plot for each run of failures. */
static void write_failures(HdrtvWriter svg, const Plot *plot)
{
    int start = -1;

    for (int i = 0; i <= HDRTV_PLOT_SPANS; i++) {
        const int is_end = i == HDRTV_PLOT_SPANS, fails = !is_end && plot->spans[i][STATE] == FAILS_R103;
        const int x = is_end ? RIGHT : x_of(plot, i * plot->span_seconds);

        if (fails && start < 0)
            start = x;
        if (!fails && start >= 0 && (is_end || plot->spans[i][STATE] != NO_FRAMES)) {
            hdrtv__print(
                svg, "<rect class=\"r103\" x=\"%d\" y=\"%d\" width=\"%d\" height=\"10\" fill=\"" FAIL_COLOUR "\"/>\n",
                start, BOTTOM + 5, hdrtv__clamp_int(x - start, 2, WIDTH));
            start = -1;
        }
    }
}

void hdrtv_summary_write_svg(const HdrtvSummary *summary, const char *title, double white, HdrtvWriter svg)
{
    const Plot *plot = &summary->plot;
    hdrtv__print(svg,
                 "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" font-family=\"sans-serif\" "
                 "font-size=\"13\">\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
                 WIDTH, HEIGHT);
    write_text(svg, LEFT, 24, "font-size=\"16\"", title ? title : "");
    write_text(svg, LEFT + 16, TOP - 16, "fill=\"" PEAK_COLOUR "\"", "— peak");
    write_text(svg, LEFT + 96, TOP - 16, "fill=\"" MEAN_COLOUR "\"", "— mean");
    write_text(svg, LEFT + 370, TOP - 16, "fill=\"" FAIL_COLOUR "\"", "■ fails EBU R 103");
    write_light_axis(svg, white);
    write_time_axis(svg, plot);
    for (int of_peak = 0; of_peak < 2 && plot->spans[0][STATE] != NO_FRAMES; of_peak++)
        write_levels(svg, plot, of_peak);
    write_failures(svg, plot);
    hdrtv__print(svg, "</svg>\n");
}
