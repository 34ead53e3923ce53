/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A conversion of R'G'B', as a .cube file. */
#include <string.h>

#include "colour/camera_log.h"
#include "colour/portable_math.h"
#include "planner/options.h"
#include "text/writer.h"

#define NOT_FIXED(what, mend) \
    HT_INVALID(error, "A LUT needs one fixed function, and " what " is none: " mend ", or leave lut_file out")

int hdrtv_cube_check(const HdrtvOptions *options, HdrtvError *error)
{
    const HdrtvOptions o = hdrtv__options_or_defaults(options);

    if (o.tonemap == HDRTV_TONEMAP_ADAPTIVE)
        return NOT_FIXED("tonemap=adaptive, which web and still use,", "set tonemap=bt2390");
    if (o.tonemap == HDRTV_TONEMAP_ST2094_40)
        return NOT_FIXED("tonemap=st2094-40", "set tonemap=bt2390");
    return o.dolby ? NOT_FIXED("Dolby Vision profile 5", "convert it to PQ first") : HDRTV_OK;
}

static HdrtvFormat as_float_rgb(const HdrtvFormat *like)
{
    return (HdrtvFormat){like->transfer, like->primaries, .range = HDRTV_RANGE_FULL, .siting = HDRTV_SITING_LEFT,
                         .depth = 32,    .is_float = 1};
}

/* levels is for a camera log, whose floats are not the R'G'B' of its narrow range. */
static float signal_at(const HdrtvCube *cube, const Matrix *levels, int node)
{
    const double value = (double)node / (cube->size - 1);

    return (float)((cube->range == HDRTV_RANGE_FULL ? value : (1023 * value - 64) / 876) * levels->m[0][0] +
                   levels->m[0][3]);
}

static Decimal value_of(const HdrtvCube *cube, double signal)
{
    return hdrtv__decimal(cube->range == HDRTV_RANGE_FULL ? hdrtv__clamp(signal, 0, 1)
                                                          : hdrtv__clamp(64 + 876 * signal, 4, 1019) / 1023);
}

/* A row of nodes at a time. Red changes fastest. */
static int write_nodes(const HdrtvCube *cube, Matrix levels, const HdrtvPlan *plan, HdrtvWriter writer,
                       HdrtvError *error)
{
    float in[3][HDRTV_LARGEST_CUBE], out[3][HDRTV_LARGEST_CUBE];
    const HdrtvImage source = {{in[0], in[1], in[2]}, {sizeof(in), sizeof(in), sizeof(in)}, cube->size, 1, 0};
    const HdrtvImage target = {{out[0], out[1], out[2]}, {sizeof(out), sizeof(out), sizeof(out)}, cube->size, 1, 0};
    int status              = HDRTV_OK;

    for (int row = 0; row < cube->size * cube->size && status >= 0; row++) {
        for (int i = 0; i < cube->size; i++) {
            in[0][i] = signal_at(cube, &levels, i);
            in[1][i] = signal_at(cube, &levels, row % cube->size);
            in[2][i] = signal_at(cube, &levels, row / cube->size);
        }
        status = hdrtv_plan_run(plan, &source, &target, 0, 1, error);
        for (int i = 0; i < cube->size && status >= 0; i++)
            hdrtv__print(writer, "%s %s %s\n", value_of(cube, out[0][i]).text, value_of(cube, out[1][i]).text,
                         value_of(cube, out[2][i]).text);
    }
    return status;
}

int hdrtv_cube_write(const HdrtvCube *cube, const HdrtvFormat *source, const HdrtvFormat *target,
                     const HdrtvOptions *options, HdrtvWriter writer, HdrtvError *error)
{
    if (!cube || !source || !target || !writer.write)
        return HT_NULL(error, !cube ? "HdrtvCube" : !writer.write ? "writer's function" : "format");

    const Bounded bounds[] = {{"size", cube->size, 2, HDRTV_LARGEST_CUBE},
                              {"range", cube->range, HDRTV_RANGE_NARROW, HDRTV_RANGE_FULL}};
    const HdrtvFormat from = as_float_rgb(source), to = as_float_rgb(target);
    const char *title = cube->title ? cube->title : "";
    HdrtvOptions o    = hdrtv__options_or_defaults(options);
    HdrtvPlan *plan;

    if (HT_CHECK_RESERVED(cube, "HdrtvCube", error) < 0 || hdrtv__check_bounds(bounds, HT_COUNT(bounds), error) < 0 ||
        hdrtv_cube_check(&o, error) < 0)
        return HDRTV_INVALID;
    if (strpbrk(title, "\"\r\n"))
        return HT_INVALID(error, "A LUT's title cannot hold a quotation mark or a line break: take it out");
    o.engine = HDRTV_ENGINE_REFERENCE;

    int status = hdrtv_plan_create(&plan, &from, &to, &o, error);
    if (status < 0)
        return status;
    hdrtv__print(writer, "TITLE \"%.240s\"\n", title);
    hdrtv__print(writer, "# R'G'B' in and out, in which 0 and 1 are %s\nLUT_3D_SIZE %d\n",
                 cube->range == HDRTV_RANGE_FULL ? "black and 100%" : "the narrow-range codes 0 and 1023", cube->size);
    status = write_nodes(
        cube, hdrtv__is_log(source->transfer) ? hdrtv__log_levels(source, o.log_levels) : hdrtv__matrix_affine(1, 0),
        plan, writer, error);
    hdrtv_plan_free(plan);
    return status;
}
