/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "prelude.h"

#include "base/shell.h"
#include "hdrtv.h"

/* In cd/m²: the reference white of BT.2408. */
#define USUAL_LINEAR_UNIT 203

/* A 10-bit code is 64 times as large in 16-bit narrow range, so 1023 is this. lut3d has its 1 at 65535. */
#define CODE_1023 "65472"

static int transfer_of(const Target *target, const AVFrame *frame)
{
    if (frame->color_trc == AVCOL_TRC_SMPTE2084 || frame->color_trc == AVCOL_TRC_ARIB_STD_B67)
        return frame->color_trc;
    return target->from >= 0 ? target->from : target->assume;
}

/* It gives the source's own R'G'B'. The transfer and the primaries matter only for guessing and undoing the matrix. */
static const char *to_rgb(const Target *target, const Media *source, const char *range)
{
    const AVFrame *frame = source->frame;
    const int transfer   = transfer_of(target, frame);
    const int is_dolby   = frame->color_trc == AVCOL_TRC_UNSPECIFIED && target->from < 0 &&
                         av_frame_get_side_data(frame, AV_FRAME_DATA_DOVI_METADATA);
    const char *system = transfer == HDRTV_PQ || is_dolby ? "pq" : transfer == HDRTV_HLG ? "hlg" : "sdr";
    const int is_wide  = frame->color_primaries == AVCOL_PRI_BT2020 ||
                        (frame->color_primaries == AVCOL_PRI_UNSPECIFIED && strcmp(system, "sdr") != 0);
    const char *primaries = is_wide ? "bt2020" : "bt709";

    /* lutrgb would dim the alpha of a planar format. */
    return text("hdr_convert=%s:from=%s:in_primaries=%s:primaries=%s%s:format=%s:range=%s:bitexact=1", system, system,
                primaries, primaries, target->reading, storage_of(frame->format).has_alpha ? "rgba64" : "gbrp16",
                range);
}

static const char *scale_codes(const char *factor)
{
    return text("lutrgb=r=val*%s+0.5:g=val*%s+0.5:b=val*%s+0.5", factor, factor, factor);
}

static const char *set_all(Target *target, const char *settings)
{
    const Words pairs = words_split(settings, " =");
    const char *wrong = NULL;

    for (int i = 0; i + 1 < pairs.count && !wrong; i += 2)
        wrong = target_set(target, pairs.word[i], pairs.word[i + 1]);
    return wrong;
}

static const char *add_lut(Prelude *prelude, Target *target, const Choices *choices, const Media *source)
{
    static const enum AVFrameSideDataType about_light[] = {
        AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, AV_FRAME_DATA_DYNAMIC_HDR_PLUS,
        AV_FRAME_DATA_DYNAMIC_HDR_VIVID};
    const int to = target->delivery->value, is_narrow = choices->is_lut_narrow;
    const char *system = to == HDRTV_HLG ? "hlg" : to == HDRTV_PQ || to == HDRTV_HDR10 ? "pq" : "sdr";
    const char *range = is_narrow ? "tv" : "pc", *usual_primaries = strcmp(system, "sdr") ? "bt2020" : "bt709";
    Words *filters = &prelude->filters;

    ADD(filters, to_rgb(target, source, range), is_narrow ? scale_codes("65535/" CODE_1023) : NULL);
    prelude->lut_place = filters->count;
    ADD(filters, "lut3d=interp=tetrahedral", is_narrow ? scale_codes(CODE_1023 "/65535") : NULL);
    for (size_t i = 0; i < FF_ARRAY_ELEMS(about_light); i++)
        ADD(filters, text("sidedata=delete:%d", about_light[i]));
    return set_all(target, text("from=%s in_primaries=%s in_matrix=auto in_range=%s dolby_vision=base", system,
                                target->primaries >= 0 ? text("%d", target->primaries) : usual_primaries, range));
}

/* Older FFmpegs do not tag OpenEXR as linear. */
static int is_linear(const Target *target, const Media *source)
{
    return target->from < 0 && (source->frame->color_trc == AVCOL_TRC_LINEAR ||
                                (source->video->codecpar->codec_id == AV_CODEC_ID_EXR && !target->has_assume));
}

/* PQ holds any light that a display can show, so the conversion starts from that. */
static const char *add_linear(Prelude *prelude, Target *target, const Choices *choices, const Media *source)
{
    const double unit    = choices->linear_unit > 0 ? choices->linear_unit : USUAL_LINEAR_UNIT;
    const int is_unknown = source->frame->color_primaries == AVCOL_PRI_UNSPECIFIED;

    if (!(av_pix_fmt_desc_get(source->frame->format)->flags & AV_PIX_FMT_FLAG_FLOAT))
        return text(
            "%s is tagged as linear light, but is not in floats. If it holds a signal, name that with from=, as "
            "in pq:from=hlg. Else: hdr-ffmpeg -i %s -vf hdr_tf=pq:inverse_eotf:unit=203,hdr_convert=%s OUTPUT",
            source->path, shell_word(source->url), target->options);
    if (choices->lut_path)
        return text("%s is linear light, and a LUT takes a signal. If it holds one, name that with from=",
                    source->path);
    ADD(&prelude->filters,
        text("hdr_tf=pq:inverse_eotf:unit=%.9g%s:format=gbr%spf32:bitexact=1", unit,
             is_unknown ? ":in_primaries=bt709" : "", storage_of(source->frame->format).has_alpha ? "a" : ""));
    prelude->note =
        text("taking it for linear light%s, in which 1.0 is %g cd/m2. --linear-unit and in_primaries change "
             "that; if it holds a signal, name that with from=, as in pq:from=pq",
             is_unknown && !target->has_in_primaries ? " with BT.709's primaries" : "", unit);
    return NULL;
}

const char *prelude_choose(Prelude *prelude, Target *target, const Choices *choices, const Media *source)
{
    *prelude = (Prelude){0};
    if (is_linear(target, source))
        return add_linear(prelude, target, choices, source);
    return choices->lut_path ? add_lut(prelude, target, choices, source) : NULL;
}

/* A value is unescaped twice: with the graph, and with its filter's options. */
static const char *escaped_for_graph(const char *value)
{
    static const char *const specials[] = {":=", "[],;"};

    for (size_t i = 0; i < FF_ARRAY_ELEMS(specials); i++) {
        char *escaped = NULL;

        if (av_escape(&escaped, value, specials[i], AV_ESCAPE_MODE_BACKSLASH, 0) < 0)
            escaped = NULL;
        value = text("%s", (char *)must_have(escaped));
        av_free(escaped);
    }
    return value;
}

Words prelude_filters(const Prelude *prelude, const char *lut_path)
{
    Words filters = {0};

    words_add_list(&filters, prelude->filters.word);
    if (prelude->lut_place && lut_path)
        filters.word[prelude->lut_place] =
            text("%s:file=%s", filters.word[prelude->lut_place], escaped_for_graph(lut_path));
    return filters;
}
