/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr_plot.h"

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

static HdrPlotSpan merged(HdrPlotSpan a, HdrPlotSpan b)
{
    return (HdrPlotSpan){FFMAX(a.peak, b.peak), FFMAX(a.mean, b.mean), a.has_frames | b.has_frames,
                         a.fails_r103 | b.fails_r103};
}

void ff_hdr_plot_add(HdrPlot *plot, double step, const HdrtvMeasurement *m)
{
    if (plot->span_seconds == 0) {
        *plot = (HdrPlot){.span_seconds = FIRST_SPAN, .step = USUAL_STEP};
    } else {
        plot->step = step > 0 && step <= LONGEST_STEP ? step : plot->step;
        plot->seconds += plot->step;
    }
    while (plot->seconds >= HDR_PLOT_SPANS * plot->span_seconds) {
        for (size_t i = 0; i < HDR_PLOT_SPANS; i++)
            plot->spans[i] =
                i < HDR_PLOT_SPANS / 2 ? merged(plot->spans[2 * i], plot->spans[2 * i + 1]) : (HdrPlotSpan){0};
        plot->span_seconds *= 2;
    }

    HdrPlotSpan *span = &plot->spans[(int)(plot->seconds / plot->span_seconds)];
    *span = merged(*span, (HdrPlotSpan){(float)m->max_light, (float)hdrtv_mean_light(m), 1, !hdrtv_passes_r103(m)});
}

static double length_of(const HdrPlot *plot)
{
    return FFMAX(plot->seconds + plot->step, FIRST_SPAN);
}

/* Whole numbers, so that no locale can put a comma in them. */
static int x_of(const HdrPlot *plot, double seconds)
{
    return (int)lrint(LEFT + (RIGHT - LEFT) * seconds / length_of(plot));
}

static int y_of(double light)
{
    return (int)lrint(BOTTOM - (BOTTOM - TOP) * log10(FFMAX(light, DARKEST) / DARKEST) / DECADES);
}

/* What XML cannot hold, such as control characters and bytes that are not UTF-8, becomes a question mark. */
static void write_escaped(FILE *svg, const char *text)
{
    const uint8_t *next = (const uint8_t *)text, *const end = next + strlen(text);

    while (next < end) {
        const uint8_t *const start = next;
        int32_t code;

        if (av_utf8_decode(&code, &next, end, AV_UTF8_FLAG_EXCLUDE_XML_INVALID_CONTROL_CODES) < 0)
            fputc('?', svg);
        else if (code == '<' || code == '>' || code == '&')
            fputs(code == '<' ? "&lt;" : code == '>' ? "&gt;" : "&amp;", svg);
        else
            fwrite(start, 1, next - start, svg);
    }
}

static void write_text(FILE *svg, int x, int y, const char *attributes, const char *text)
{
    fprintf(svg, "<text x=\"%d\" y=\"%d\" %s>", x, y, attributes);
    write_escaped(svg, text);
    fputs("</text>\n", svg);
}

static void write_light_axis(FILE *svg, double white)
{
    static const char *const labels[DECADES + 1] = {"0.1", "1", "10", "100", "1000", "10000"};
    char text[48];

    for (int i = 0; i <= DECADES; i++) {
        const int y = y_of(DARKEST * pow(10, i));

        fprintf(svg, "<path d=\"M%d %dH%d\" stroke=\"#ddd\"/>\n", LEFT, y, RIGHT);
        write_text(svg, LEFT - 8, y + 4, "text-anchor=\"end\"", labels[i]);
    }
    write_text(svg, LEFT - 8, TOP - 16, "text-anchor=\"end\"", "cd/m²");
    fprintf(svg, "<path d=\"M%d %dH%d\" stroke=\"#666\" stroke-dasharray=\"5 4\"/>\n", LEFT, y_of(white), RIGHT);
    snprintf(text, sizeof(text), "- - reference white, %.0f", white);
    write_text(svg, LEFT + 180, TOP - 16, "fill=\"#666\"", text);
}

static void write_time_axis(FILE *svg, const HdrPlot *plot)
{
    static const int ticks[] = {10,   20,    50,    100,   200,    500,    1000,   2000,
                                5000, 10000, 30000, 60000, 120000, 300000, 600000, 1800000};
    const double length      = 1000 * length_of(plot); /* in ms, as the ticks are */
    int64_t tick             = ticks[0];

    for (size_t i = 1; (double)tick * 10 < length; i++)
        tick = i < FF_ARRAY_ELEMS(ticks) ? ticks[i] : 2 * tick;
    for (int64_t t = 0; (double)t <= length; t += tick) {
        const int x = x_of(plot, (double)t / 1000);
        char text[48];

        snprintf(text, sizeof(text), "%" PRId64 ":%02d:%02d", t / 3600000, (int)(t / 60000 % 60), (int)(t / 1000 % 60));
        if (tick < 1000)
            av_strlcatf(text, sizeof(text), ".%02d", (int)(t / 10 % 100));
        fprintf(svg, "<path d=\"M%d %dV%d\" stroke=\"#ddd\"/>\n", x, TOP, BOTTOM);
        write_text(svg, x, BOTTOM + 34, "text-anchor=\"middle\"", text);
    }
}

/* Each span's level holds until the next that has frames. */
static void write_levels(FILE *svg, const HdrPlot *plot, int of_peak)
{
    fprintf(svg, "<path id=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.5\" stroke-linejoin=\"round\" d=\"",
            of_peak ? "peak" : "mean", of_peak ? PEAK_COLOUR : MEAN_COLOUR);
    for (int i = 0; i < HDR_PLOT_SPANS; i++) {
        const HdrPlotSpan *span = &plot->spans[i];

        if (span->has_frames)
            fprintf(svg, i ? "H%dV%d" : "M%d %d", x_of(plot, i * plot->span_seconds),
                    y_of(of_peak ? span->peak : span->mean));
    }
    fprintf(svg, "H%d\"/>\n", RIGHT);
}

/* A bar under the plot for each run of failures. */
static void write_failures(FILE *svg, const HdrPlot *plot)
{
    int start = -1;

    for (int i = 0; i <= HDR_PLOT_SPANS; i++) {
        const int is_end = i == HDR_PLOT_SPANS, fails = !is_end && plot->spans[i].fails_r103;
        const int x = is_end ? RIGHT : x_of(plot, i * plot->span_seconds);

        if (fails && start < 0)
            start = x;
        if (!fails && start >= 0 && (is_end || plot->spans[i].has_frames)) {
            fprintf(svg,
                    "<rect class=\"r103\" x=\"%d\" y=\"%d\" width=\"%d\" height=\"10\" fill=\"" FAIL_COLOUR "\"/>\n",
                    start, BOTTOM + 5, FFMAX(x - start, 2));
            start = -1;
        }
    }
}

void ff_hdr_plot_write(FILE *svg, const HdrPlot *plot, const char *title, double white)
{
    fprintf(svg,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" font-family=\"sans-serif\" "
            "font-size=\"13\">\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
            WIDTH, HEIGHT);
    write_text(svg, LEFT, 24, "font-size=\"16\"", title ? title : "");
    write_text(svg, LEFT + 16, TOP - 16, "fill=\"" PEAK_COLOUR "\"", "— peak");
    write_text(svg, LEFT + 96, TOP - 16, "fill=\"" MEAN_COLOUR "\"", "— mean");
    write_text(svg, LEFT + 370, TOP - 16, "fill=\"" FAIL_COLOUR "\"", "■ fails EBU R 103");
    write_light_axis(svg, white);
    write_time_axis(svg, plot);
    for (int of_peak = 0; of_peak < 2 && plot->spans[0].has_frames; of_peak++)
        write_levels(svg, plot, of_peak);
    write_failures(svg, plot);
    fputs("</svg>\n", svg);
}
