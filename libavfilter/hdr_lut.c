/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr_lut.h"

#define NOT_FIXED(log, what, mend) \
    HDR_REFUSE(log, "lut_file needs one fixed function, and " what " is none: " mend ", or leave lut_file out\n")

int ff_hdr_lut_check(void *log, const HdrLut *lut, const HdrtvOptions *options, int per_scene)
{
    if (!lut->file.path)
        return 0;
    if (options->tonemap == HDRTV_TONEMAP_ADAPTIVE)
        return NOT_FIXED(log, "tonemap=adaptive, which web and still use,", "set tonemap=bt2390");
    if (options->tonemap == HDRTV_TONEMAP_ST2094_40)
        return NOT_FIXED(log, "tonemap=st2094-40", "set tonemap=bt2390");
    if (per_scene)
        return NOT_FIXED(log, "peak=scene", "give peak a number");
    return options->dolby ? NOT_FIXED(log, "Dolby Vision profile 5", "convert it to PQ first") : 0;
}

static HdrtvFormat as_float_rgb(const HdrtvFormat *like)
{
    HdrtvFormat format = ff_hdr_describe(AV_PIX_FMT_GBRPF32);

    format.transfer  = like->transfer;
    format.primaries = like->primaries;
    format.range     = HDRTV_RANGE_FULL;
    return format;
}

static void write_heading(const HdrLut *lut)
{
    fprintf(lut->file.stream, "TITLE \"%s\"\n# R'G'B' in and out, in which 0 and 1 are %s\nLUT_3D_SIZE %d\n",
            lut->conversion, lut->range == HDRTV_RANGE_FULL ? "black and 100%" : "the narrow-range codes 0 and 1023",
            lut->size);
}

/* In millionths, as whole numbers: no locale can put a comma in those. */
static void write_value(const HdrLut *lut, double signal, char separator)
{
    const double value =
        lut->range == HDRTV_RANGE_FULL ? av_clipd(signal, 0, 1) : av_clipd(64 + 876 * signal, 4, 1019) / 1023;
    const long millionths = lrint(value * 1e6);

    fprintf(lut->file.stream, "%ld.%06ld%c", millionths / 1000000, millionths % 1000000, separator);
}

static float signal_at(const HdrLut *lut, int node)
{
    const double value = (double)node / (lut->size - 1);

    return (float)(lut->range == HDRTV_RANGE_FULL ? value : (1023 * value - 64) / 876);
}

/* A row of nodes at a time. Red changes fastest. */
static int write_nodes(const HdrLut *lut, const HdrtvPlan *plan, HdrtvError *error)
{
    float in[3][HDR_LUT_MOST_NODES], out[3][HDR_LUT_MOST_NODES];
    const HdrtvImage source = {{in[0], in[1], in[2]}, {sizeof(in), sizeof(in), sizeof(in)}, lut->size, 1, 0};
    const HdrtvImage target = {{out[0], out[1], out[2]}, {sizeof(out), sizeof(out), sizeof(out)}, lut->size, 1, 0};
    int status              = HDRTV_OK;

    for (int row = 0; row < lut->size * lut->size && status >= 0; row++) {
        for (int i = 0; i < lut->size; i++) {
            in[0][i] = signal_at(lut, i);
            in[1][i] = signal_at(lut, row % lut->size);
            in[2][i] = signal_at(lut, row / lut->size);
        }
        status = hdrtv_plan_run(plan, &source, &target, 0, 1, error);
        for (int i = 0; i < 3 * lut->size && status >= 0; i++)
            write_value(lut, out[i % 3][i / 3], i % 3 < 2 ? ' ' : '\n');
    }
    return status;
}

static int write_lut(void *log, HdrLut *lut, const HdrtvChoices *choices, HdrtvOptions options)
{
    const HdrtvFormat source = as_float_rgb(&choices->source), target = as_float_rgb(&choices->target);
    HdrtvError error;
    HdrtvPlan *plan;

    options.engine = HDRTV_ENGINE_REFERENCE;

    int status = hdrtv_plan_create(&plan, &source, &target, &options, &error);
    if (status >= 0) {
        write_heading(lut);
        status = write_nodes(lut, plan, &error);
    }
    hdrtv_plan_free(plan);
    return status < 0 ? ff_hdr_report(log, status, &error) : ff_hdr_file_close(log, &lut->file);
}

int ff_hdr_lut_update(void *log, HdrLut *lut, const HdrtvChoices *c, const HdrtvOptions *options)
{
    char conversion[sizeof(lut->conversion)];

    if (!lut->file.stream && !lut->conversion[0])
        return 0;
    if (ff_hdr_lut_check(log, lut, options, 0) < 0)
        return AVERROR(EINVAL);

    snprintf(conversion, sizeof(conversion), "%s %s, peak %.0f, to %s %s, peak %.0f, tonemap %s",
             hdrtv_transfer_name(c->source.transfer), av_color_primaries_name(c->source.primaries), c->source_peak,
             hdrtv_transfer_name(c->target.transfer), av_color_primaries_name(c->target.primaries), c->result_peak,
             hdrtv_tonemap_name(c->tonemap));
    if (lut->file.stream) {
        memcpy(lut->conversion, conversion, sizeof(conversion));
        return write_lut(log, lut, c, *options);
    }
    if (strcmp(conversion, lut->conversion) != 0) {
        av_log(log, AV_LOG_WARNING, "The conversion has changed, but lut_file holds the first frame's: %s.\n",
               lut->conversion);
        lut->conversion[0] = 0;
    }
    return 0;
}
