/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Rows of option tables that the filters share. Each filter defines OFFSET(member) for its own context. */
#ifndef AVFILTER_HDR_GLUE_OPTIONS_H
#define AVFILTER_HDR_GLUE_OPTIONS_H

#include "compat_public.h"
#include "libavfilter/hdrtv/hdrtv.h"

/* For an option that is left to the stream. */
#define HDR_AUTO (-1)

#define HDR_FLAGS   (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_FILTERING_PARAM)
#define HDR_RUNTIME (HDR_FLAGS | AV_OPT_FLAG_RUNTIME_PARAM)

/* clang-format off */
#define HDR_OPTION(key, text, member, kind, low, high, flags_, unit_, ...)                                     \
    {.name = (key), .help = (text), .offset = OFFSET(member), .type = AV_OPT_TYPE_##kind, .min = (low),        \
     .max = (high), .flags = (flags_), .unit = (unit_), .default_val = {__VA_ARGS__}}

#define HDR_CHOICE(key, text, member, usual, low, high, unit_) \
    HDR_OPTION(key, text, member, INT, low, high, HDR_FLAGS, unit_, .i64 = (usual))

#define HDR_NUMBER(key, text, member, usual, low, high, flags_) \
    HDR_OPTION(key, text, member, DOUBLE, low, high, flags_, key, .dbl = (usual))

#define HDR_VALUE(unit_, key, value, text)                                                                     \
    {.name = (key), .help = (text), .type = AV_OPT_TYPE_CONST, .flags = HDR_FLAGS, .unit = (unit_),            \
     .default_val = {.i64 = (value)}}

#define HDR_TRANSFER_VALUES(unit_)                                \
    HDR_VALUE(unit_, "sdr", HDRTV_SDR, "BT.709 and BT.1886"),     \
    HDR_VALUE(unit_, "hlg", HDRTV_HLG, "hybrid log-gamma"),       \
    HDR_VALUE(unit_, "pq", HDRTV_PQ, "perceptual quantiser"),     \
    HDR_VALUE(unit_, "srgb", HDRTV_SRGB, "the sRGB curve"),       \
    HDR_VALUE(unit_, "bt709", HDRTV_SDR, "same as sdr"),          \
    HDR_VALUE(unit_, "arib-std-b67", HDRTV_HLG, "same as hlg"),   \
    HDR_VALUE(unit_, "smpte2084", HDRTV_PQ, "same as pq")

/* The core's lists take a macro of three arguments, so each unit has its own. */
#define HDR_LOG_VALUES(unit_, id, name, text)   HDR_VALUE(unit_, name, HDRTV_LOG_##id, text),
#define HDR_GAMUT_VALUES(unit_, id, name, text) HDR_VALUE(unit_, name, HDRTV_PRIMARIES_##id, text),
#define HDR_from(...)             HDR_LOG_VALUES("from", __VA_ARGS__)
#define HDR_assume(...)           HDR_LOG_VALUES("assume", __VA_ARGS__)
#define HDR_in_primaries(...)     HDR_GAMUT_VALUES("in_primaries", __VA_ARGS__)
#define HDR_ref_from(...)         HDR_LOG_VALUES("ref_from", __VA_ARGS__)
#define HDR_ref_assume(...)       HDR_LOG_VALUES("ref_assume", __VA_ARGS__)
#define HDR_ref_in_primaries(...) HDR_GAMUT_VALUES("ref_in_primaries", __VA_ARGS__)

#define HDR_RANGE_VALUES(unit_)                                   \
    HDR_VALUE(unit_, "tv", HDRTV_RANGE_NARROW, "narrow range"),   \
    HDR_VALUE(unit_, "pc", HDRTV_RANGE_FULL, "full range"),       \
    HDR_VALUE(unit_, "limited", HDRTV_RANGE_NARROW, NULL),        \
    HDR_VALUE(unit_, "narrow", HDRTV_RANGE_NARROW, NULL),         \
    HDR_VALUE(unit_, "mpeg", HDRTV_RANGE_NARROW, NULL),           \
    HDR_VALUE(unit_, "full", HDRTV_RANGE_FULL, NULL),             \
    HDR_VALUE(unit_, "jpeg", HDRTV_RANGE_FULL, NULL)

#define HDR_TAG_OPTION(key, text, member, high) \
    HDR_CHOICE(key, text, member, HDR_AUTO, HDR_AUTO, high, key), HDR_VALUE(key, "auto", HDR_AUTO, NULL)

#define HDR_PRIMARIES_OPTION(key, text, member)                                  \
    HDR_TAG_OPTION(key, text, member, INT_MAX),                                  \
    HDR_VALUE(key, "bt709", HDRTV_PRIMARIES_BT709, NULL),                        \
    HDR_VALUE(key, "bt2020", HDRTV_PRIMARIES_BT2020, NULL),                      \
    HDR_VALUE(key, "smpte432", HDRTV_PRIMARIES_P3_D65, "P3-D65"),                \
    HDR_VALUE(key, "p3", HDRTV_PRIMARIES_P3_D65, "same as smpte432"),            \
    HDR_VALUE(key, "smpte431", HDRTV_PRIMARIES_P3_DCI, "P3 with DCI white"),     \
    HDR_VALUE(key, "bt470m", HDRTV_PRIMARIES_BT470M, "NTSC of 1953"),            \
    HDR_VALUE(key, "film", HDRTV_PRIMARIES_FILM, NULL),                          \
    HDR_VALUE(key, "ebu3213", HDRTV_PRIMARIES_EBU3213, NULL),                    \
    HDR_VALUE(key, "bt470bg", HDRTV_PRIMARIES_BT601_625, "BT.601, 625 lines"),   \
    HDR_VALUE(key, "smpte170m", HDRTV_PRIMARIES_BT601_525, "BT.601, 525 lines")

#define HDR_MATRIX_OPTION(key, text, member)                                          \
    HDR_TAG_OPTION(key, text, member, HDRTV_MATRIX_ICTCP),                            \
    HDR_VALUE(key, "bt709", HDRTV_MATRIX_BT709, NULL),                                \
    HDR_VALUE(key, "bt2020nc", HDRTV_MATRIX_BT2020, NULL),                            \
    HDR_VALUE(key, "bt470bg", HDRTV_MATRIX_BT601_625, "BT.601"),                      \
    HDR_VALUE(key, "smpte170m", HDRTV_MATRIX_BT601_525, "BT.601"),                    \
    HDR_VALUE(key, "chroma-derived-nc", HDRTV_MATRIX_DERIVED, "from the primaries"),  \
    HDR_VALUE(key, "bt2020c", HDRTV_MATRIX_BT2020_CL, "constant luminance"),          \
    HDR_VALUE(key, "chroma-derived-c", HDRTV_MATRIX_DERIVED_CL, NULL),                \
    HDR_VALUE(key, "fcc", HDRTV_MATRIX_FCC, NULL),                                    \
    HDR_VALUE(key, "smpte240m", HDRTV_MATRIX_SMPTE240M, NULL),                        \
    HDR_VALUE(key, "ycgco", HDRTV_MATRIX_YCGCO, NULL),                                \
    HDR_VALUE(key, "ictcp", HDRTV_MATRIX_ICTCP, NULL),                                \
    HDR_VALUE(key, "gbr", HDRTV_MATRIX_RGB, "RGB"),                                   \
    HDR_VALUE(key, "rgb", HDRTV_MATRIX_RGB, "same as gbr")

#define HDR_RANGE_OPTION(key, text, member) \
    HDR_TAG_OPTION(key, text, member, HDRTV_RANGE_FULL), HDR_RANGE_VALUES(key)

#define HDR_SITING_OPTION(key, text, member)                       \
    HDR_TAG_OPTION(key, text, member, HDRTV_SITING_BOTTOM),        \
    HDR_VALUE(key, "left", HDRTV_SITING_LEFT, NULL),               \
    HDR_VALUE(key, "center", HDRTV_SITING_CENTER, NULL),           \
    HDR_VALUE(key, "topleft", HDRTV_SITING_TOP_LEFT, NULL),        \
    HDR_VALUE(key, "top", HDRTV_SITING_TOP, NULL),                 \
    HDR_VALUE(key, "bottomleft", HDRTV_SITING_BOTTOM_LEFT, NULL),  \
    HDR_VALUE(key, "bottom", HDRTV_SITING_BOTTOM, NULL)

/* These fill an HdrInput. Their names begin with the prefix. NOLINTBEGIN(bugprone-macro-parentheses): offsetof takes none */
#define HDR_TRANSFER_OPTIONS_OF(prefix, input)                                                              \
    HDR_TAG_OPTION(#prefix "from", "the input's transfer, whatever its tag says", input.from, INT_MAX),     \
    HDR_TRANSFER_VALUES(#prefix "from"),                                                                    \
    HDRTV_LOGS(HDR_##prefix##from)                                                                          \
    HDR_CHOICE(#prefix "assume", "the input's transfer, if it has no tag", input.assume, HDR_AUTO,          \
               HDR_AUTO, INT_MAX, #prefix "assume"),                                                        \
    HDR_VALUE(#prefix "assume", "none", HDR_AUTO, NULL),                                                    \
    HDRTV_LOGS(HDR_##prefix##assume)                                                                        \
    HDR_TRANSFER_VALUES(#prefix "assume")

#define HDR_TAG_OPTIONS_OF(prefix, input)                                                                  \
    HDR_PRIMARIES_OPTION(#prefix "in_primaries", "override the input's primaries", input.tags.primaries),  \
    HDRTV_CAMERA_GAMUTS(HDR_##prefix##in_primaries)                                                        \
    HDR_MATRIX_OPTION(#prefix "in_matrix", "override the input's matrix", input.tags.matrix),              \
    HDR_RANGE_OPTION(#prefix "in_range", "override the input's range", input.tags.range),                  \
    HDR_SITING_OPTION(#prefix "in_chroma_loc", "override the input's chroma siting", input.tags.siting)

#define HDR_DOLBY_OPTION_OF(prefix, input)                                                          \
    HDR_CHOICE(#prefix "dolby_vision", "what to do with Dolby Vision", input.dolby.ignored, 0, 0, 1, \
               #prefix "dolby"),                                                                    \
    HDR_VALUE(#prefix "dolby", "auto", 0, "decode profile 5; else use the base layer"),             \
    HDR_VALUE(#prefix "dolby", "base", 1, "ignore the RPU")
/* NOLINTEND(bugprone-macro-parentheses) */

/* Options can be given by position, so a table's order is interface: new rows go last. */
#define HDR_SOURCE_TRANSFER_OPTIONS HDR_TRANSFER_OPTIONS_OF(, input)
#define HDR_INPUT_OPTIONS           HDR_TAG_OPTIONS_OF(, input)
#define HDR_DOLBY_OPTION            HDR_DOLBY_OPTION_OF(, input)

/* For a filter that measures its input, with the options below. */
#define HDR_MEASURING_OPTIONS \
    HDR_SOURCE_TRANSFER_OPTIONS, HDR_INPUT_OPTIONS, HDR_LIGHT_OPTIONS(HDR_FLAGS), HDR_EDITION_OPTION, HDR_DOLBY_OPTION

/* These fill an HdrOutput named output. */
#define HDR_FORMAT_OPTION \
    HDR_OPTION("format", "output pixel format", output.format, PIXEL_FMT, -1, INT_MAX, HDR_FLAGS, NULL, \
               .i64 = AV_PIX_FMT_NONE)

#define HDR_OUTPUT_OPTIONS                                                              \
    HDR_MATRIX_OPTION("matrix", "output matrix", output.tags.matrix),                   \
    HDR_RANGE_OPTION("range", "output range", output.tags.range),                       \
    HDR_SITING_OPTION("chroma_loc", "output chroma siting", output.tags.siting),        \
    HDR_FORMAT_OPTION

/* These fill an HdrtvOptions named options. */
#define HDR_LIGHT_OPTIONS(flags_)                                                                                 \
    HDR_NUMBER("white", "the HDR light that SDR 100% stands for, in cd/m2", options.white,                        \
               HDRTV_REFERENCE_WHITE, 10, 10000, flags_),                                                         \
    HDR_NUMBER("hlg_peak", "peak of the HLG display, in cd/m2", options.hlg_peak, 1000, 100, 10000, flags_),      \
    HDR_NUMBER("hlg_black", "black of the HLG display, in cd/m2", options.hlg_black, 0, 0, 10000, flags_),        \
    HDR_NUMBER("hlg_gamma", "system gamma of the HLG display", options.hlg_gamma, 0, 0, 3, flags_),               \
    HDR_VALUE("hlg_gamma", "auto", 0, "from hlg_peak")

#define HDR_EDITION_OPTION \
    HDR_CHOICE("edition", "edition of BT.2100; 2 stands for later ones too", options.edition, 2, 0, 2, NULL)

#define HDR_LOG_LEVELS_OPTION                                                                                      \
    HDR_CHOICE("log_levels", "what a narrow-range camera log's formula takes", options.log_levels, 0, 0,           \
               HDRTV_LOG_LEVELS_SIGNAL, "log_levels"),                                                             \
    HDR_VALUE("log_levels", "auto", HDRTV_LOG_LEVELS_AUTO, "the maker's rule"),                                    \
    HDR_VALUE("log_levels", "code", HDRTV_LOG_LEVELS_CODE, "the code over 1023, as at full range"),                \
    HDR_VALUE("log_levels", "signal", HDRTV_LOG_LEVELS_SIGNAL, "the signal, from code 64 to code 940")

#define HDR_LOG_OPTIONS(flags_) \
    HDR_LOG_LEVELS_OPTION, HDR_NUMBER("exposure", "of a camera log, in stops", options.exposure, 0, -6, 6, flags_)

#define HDR_BITEXACT_OPTION \
    HDR_OPTION("bitexact", "give every other processor's bits, even where that is slow", options.bitexact, BOOL, 0, 1, \
               HDR_FLAGS, NULL, .i64 = 0)

#define HDR_ENGINE_OPTIONS                                                                                        \
    HDR_CHOICE("dither", "dither of integer output", options.dither, HDRTV_DITHER_AUTO, 0, HDRTV_DITHER_ORDERED,  \
               "dither"),                                                                                         \
    HDR_VALUE("dither", "auto", HDRTV_DITHER_AUTO, "ordered for 8 bit, else none"),                               \
    HDR_VALUE("dither", "none", HDRTV_DITHER_NONE, NULL),                                                         \
    HDR_VALUE("dither", "ordered", HDRTV_DITHER_ORDERED, NULL),                                                   \
    HDR_CHOICE("engine", "how to compute", options.engine, HDRTV_ENGINE_AUTO, 0, HDRTV_ENGINE_AUTO,               \
               "engine"),                                                                                         \
    HDR_VALUE("engine", "auto", HDRTV_ENGINE_AUTO, "subsampled for web, where that serves; else fast"),           \
    HDR_VALUE("engine", "subsampled", HDRTV_ENGINE_SUBSAMPLED, "each colour of 4:2:0 or 4:2:2 once"),             \
    HDR_VALUE("engine", "fast", HDRTV_ENGINE_FAST, "every pixel, on vector code"),                                \
    HDR_VALUE("engine", "reference", HDRTV_ENGINE_REFERENCE, "the formulas in double precision"),                 \
    HDR_EDITION_OPTION
/* clang-format on */

#endif
