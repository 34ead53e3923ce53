/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libhdrtv converts pictures between PQ, HLG and SDR, measures them, and draws test patterns.
 *
 * Describe the source and the target, make a plan, and run it on as many pictures as you like. The library has no
 * global state, and a plan never changes, so any number of threads may use it at once.
 *
 * Start each structure with its init function, or with zeros if it has none. Later releases give meanings to the
 * reserved members, so anything but zeros there is refused. Luminances are in cd/m².
 *
 * A function that takes an HdrtvError returns an HdrtvStatus. One that creates something leaves NULL on failure, and
 * keeps no pointer to its arguments. One that frees something accepts NULL.
 */
#ifndef HDRTV_H
#define HDRTV_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HDRTV_MAKE_VERSION(major, minor, micro) ((major) << 16 | (minor) << 8 | (micro))
#define HDRTV_VERSION                           HDRTV_MAKE_VERSION(1, 1, 0)

/** The HDRTV_VERSION of the library that is running, which may be later than this header's. */
int hdrtv_version(void);

enum HdrtvStatus { HDRTV_OK = 0, HDRTV_INVALID = -1, HDRTV_NO_MEMORY = -2 };

/** Why a call failed, and what to do about it. Pass NULL if the status is enough. */
typedef struct HdrtvError {
    char message[256];
} HdrtvError;

/* ---- Pictures ---- */

/* Transfers, primaries and matrices carry their ITU-T H.273 code points, as in FFmpeg. */
enum HdrtvTransfer {
    HDRTV_SDR    = 1,
    HDRTV_OTHER  = 2,  /* for single functions only: the parametric curve's signal */
    HDRTV_LINEAR = 8,  /* for single functions only: light */
    HDRTV_SRGB   = 13, /* SDR with the curve of sRGB, for graphics */
    HDRTV_PQ     = 16,
    HDRTV_HLG    = 18,
};

/* Between white points, colours are adapted by the Bradford transform. */
enum HdrtvPrimaries {
    HDRTV_PRIMARIES_BT709     = 1,
    HDRTV_PRIMARIES_BT470M    = 4,
    HDRTV_PRIMARIES_BT601_625 = 5,
    HDRTV_PRIMARIES_BT601_525 = 6,
    HDRTV_PRIMARIES_FILM      = 8,
    HDRTV_PRIMARIES_BT2020    = 9,
    HDRTV_PRIMARIES_P3_DCI    = 11,
    HDRTV_PRIMARIES_P3_D65    = 12,
    HDRTV_PRIMARIES_EBU3213   = 22,
};

enum HdrtvMatrix {
    HDRTV_MATRIX_RGB        = 0,
    HDRTV_MATRIX_BT709      = 1,
    HDRTV_MATRIX_FCC        = 4,
    HDRTV_MATRIX_BT601_625  = 5,
    HDRTV_MATRIX_BT601_525  = 6,
    HDRTV_MATRIX_SMPTE240M  = 7,
    HDRTV_MATRIX_YCGCO      = 8,
    HDRTV_MATRIX_BT2020     = 9,  /* non-constant luminance */
    HDRTV_MATRIX_BT2020_CL  = 10, /* constant luminance */
    HDRTV_MATRIX_DERIVED    = 12, /* from the primaries, non-constant luminance */
    HDRTV_MATRIX_DERIVED_CL = 13,
    HDRTV_MATRIX_ICTCP      = 14, /* PQ and HLG with BT.2020 primaries only */
    /*
     * Dolby Vision profile 5: a source only, as PQ with BT.2020 primaries, and with HdrtvOptions.dolby. It is full
     * range whatever its tags say; narrow means that something has compressed its codes since it was decoded.
     */
    HDRTV_MATRIX_DOLBY_VISION = 15,
};

enum HdrtvRange { HDRTV_RANGE_NARROW = 1, HDRTV_RANGE_FULL = 2 };

enum HdrtvSiting {
    HDRTV_SITING_LEFT = 1,
    HDRTV_SITING_CENTER,
    HDRTV_SITING_TOP_LEFT,
    HDRTV_SITING_TOP,
    HDRTV_SITING_BOTTOM_LEFT,
    HDRTV_SITING_BOTTOM,
};

enum HdrtvSubsampling { HDRTV_444, HDRTV_422, HDRTV_420 };

enum HdrtvLayout {
    HDRTV_PLANAR,      /* a plane for each component: Y', Cb, Cr, A or R', G', B', A */
    HDRTV_SEMI_PLANAR, /* 4:2:2 and 4:2:0: Y' in plane 0, Cb and Cr interleaved in plane 1 */
    HDRTV_PACKED,      /* 4:4:4: four samples for a pixel, in plane 0; without alpha, one is padding */
    HDRTV_PACKED_3,    /* 4:4:4 without alpha: three samples for a pixel, in plane 0 */
    HDRTV_GREY,        /* RGB: one sample for all three components, and then any alpha, in plane 0 */
};

/** Of a packed pixel's samples. */
enum HdrtvOrder { HDRTV_ORDER_RGBA, HDRTV_ORDER_ARGB, HDRTV_ORDER_BGRA, HDRTV_ORDER_ABGR };

/** What a picture's samples mean and how they are stored. */
typedef struct HdrtvFormat {
    int transfer;      /* enum HdrtvTransfer */
    int primaries;     /* enum HdrtvPrimaries */
    int matrix;        /* enum HdrtvMatrix */
    int range;         /* enum HdrtvRange; floats ignore it, and hold the signal itself */
    int subsampling;   /* enum HdrtvSubsampling */
    int siting;        /* enum HdrtvSiting */
    int layout;        /* enum HdrtvLayout */
    int depth;         /* integers: 8 (in bytes) or 9 to 16 (in 16-bit words); floats: 16 or 32 */
    int shift;         /* unused low bits of each word: 6 for P010 */
    int is_float;      /* RGB only */
    int has_alpha;     /* a target's is opaque if the source has none */
    int premultiplied; /* with alpha: colour has been multiplied by it */
    int order;         /* enum HdrtvOrder */
    int byte_swapped;  /* 4:4:4 only: samples are not in the machine's byte order */
    int reserved[2];
} HdrtvFormat;

/** A picture in the caller's memory. It needs no padding, and no alignment beyond that of one sample. */
typedef struct HdrtvImage {
    void *data[4];
    ptrdiff_t stride[4]; /* bytes from a row to the next; may be negative */
    int width, height;   /* in pixels, from 1; subsampled planes round up */
    int interlaced;      /* of the source: resample 4:2:0 chroma within each field */
} HdrtvImage;

/** Planar narrow-range 4:2:0, sited left: 8-bit BT.709 for SDR, 10-bit BT.2020 for PQ and HLG. */
void hdrtv_format_init(HdrtvFormat *format, int transfer);

/** "sdr", "pq" and so on. */
const char *hdrtv_transfer_name(int transfer);

/** Gives the CIE 1931 x and y of red, green, blue and white. Returns HDRTV_INVALID for unknown primaries. */
int hdrtv_chromaticities(int primaries, double xy[4][2]);

/* ---- The metadata of a shot ---- */

/** A piece of a Dolby Vision curve. Its inputs are codes over 2 to the power of their depth. */
typedef struct HdrtvDolbyPiece {
    int is_mmr;
    int order; /* 1 or 2 for a polynomial; 1 to 3 for MMR */
    /* The constant; then those of a polynomial's powers, or for each order those of y, u, w, yu, yw, uw and yuw. */
    double coefficients[22];
} HdrtvDolbyPiece;

typedef struct HdrtvDolbyCurve {
    int pieces;    /* 1 to 8 */
    int pivots[9]; /* codes, rising: where each piece starts, and where the last ends */
    HdrtvDolbyPiece piece[8];
} HdrtvDolbyCurve;

/** What a Dolby Vision RPU says of its picture. The matrices are row by row, and keep the RPU's names. */
typedef struct HdrtvDolby {
    HdrtvDolbyCurve curve[3];
    double ycc_to_rgb[9], ycc_offset[3], rgb_to_lms[9];
    int depth; /* of the pivots' codes */
    int reserved[15];
} HdrtvDolby;

/** The tone curve of ST 2094-40. One that does not rise, or has no target, is ignored. */
typedef struct HdrtvHdr10Plus {
    double target_peak;                 /* of the display that it was made for */
    double scene_peak;                  /* the last of the percentiles */
    double knee_x, knee_y, anchors[15]; /* from 0 to 1 */
    int anchor_count;
    int reserved[15];
} HdrtvHdr10Plus;

/** The light of a PQ signal from 0 to 1, which is how much metadata gives it. */
double hdrtv_pq_light(double signal);

/* ---- Options ---- */

enum HdrtvLight { HDRTV_LIGHT_DISPLAY, HDRTV_LIGHT_SCENE };

enum HdrtvTonemap {
    HDRTV_TONEMAP_AUTO,
    HDRTV_TONEMAP_NONE,
    HDRTV_TONEMAP_CLIP,
    HDRTV_TONEMAP_BT2390,
    HDRTV_TONEMAP_BT2446A,
    HDRTV_TONEMAP_BT2446C,
    HDRTV_TONEMAP_ADAPTIVE, /* follows the pictures through an HdrtvStream */
    HDRTV_TONEMAP_ST2094_40,
};

enum HdrtvGamut { HDRTV_GAMUT_CLIP, HDRTV_GAMUT_DESATURATE, HDRTV_GAMUT_SOFT };

/* The methods, for building menus: X(the end of its enum value, its name, what it does). */
#define HDRTV_TONEMAPS(X)                                                  \
    X(AUTO, "auto", "bt2390 where the source's peak exceeds the target's") \
    X(NONE, "none", "leave the light as it is")                            \
    X(CLIP, "clip", "clip each component at the target's peak")            \
    X(BT2390, "bt2390", "the EETF of BT.2390 and BT.2408")                 \
    X(BT2446A, "bt2446a", "BT.2446 method A, down or up")                  \
    X(BT2446C, "bt2446c", "BT.2446 method C, down or up")                  \
    X(ADAPTIVE, "adaptive", "a curve that follows the picture")            \
    X(ST2094_40, "st2094-40", "the curve that comes with HDR10+; bt2390 where there is none")

#define HDRTV_GAMUTS(X)                                                    \
    X(CLIP, "clip", "clip components at 0")                                \
    X(DESATURATE, "desaturate", "move toward the grey of equal luminance") \
    X(SOFT, "soft", "compress them, keeping their gradations")

/** NULL for an unknown enum HdrtvTonemap. */
const char *hdrtv_tonemap_name(int tonemap);

enum HdrtvTonemapMode { HDRTV_MODE_MAXRGB, HDRTV_MODE_YRGB, HDRTV_MODE_RGB, HDRTV_MODE_ICTCP, HDRTV_MODE_YCBCR };
enum HdrtvSdrOetf { HDRTV_SDR_OETF_BT709, HDRTV_SDR_OETF_SQUARE };
enum HdrtvCoeffs { HDRTV_COEFFS_EXACT, HDRTV_COEFFS_ROUNDED };
enum HdrtvLimit { HDRTV_LIMIT_NONE, HDRTV_LIMIT_NOMINAL, HDRTV_LIMIT_R103 };
enum HdrtvDither { HDRTV_DITHER_AUTO, HDRTV_DITHER_NONE, HDRTV_DITHER_ORDERED };
enum HdrtvEngine { HDRTV_ENGINE_FAST, HDRTV_ENGINE_REFERENCE };

/** Every instruction set gives the same bits. */
enum HdrtvIsa { HDRTV_ISA_AUTO, HDRTV_ISA_C, HDRTV_ISA_AVX2, HDRTV_ISA_AVX512, HDRTV_ISA_NEON, HDRTV_ISA_SSE41 };

typedef struct HdrtvIsaInfo {
    int isa; /* enum HdrtvIsa */
    const char *name;
    const char *features; /* what it needs of the processor, as FFmpeg's -cpuflags spells it */
} HdrtvIsaInfo;

/** The instruction sets that run here, the best at index 0. Plain C comes last, and then NULL. */
const HdrtvIsaInfo *hdrtv_isa_info(int index);

/** The light of 75% HLG on the 1000 cd/m² display. */
#define HDRTV_REFERENCE_WHITE 203.1521459375454

/** The range of a PQ source's peak, and what is taken if it is unknown. */
#define HDRTV_LOWEST_PEAK  100
#define HDRTV_HIGHEST_PEAK 10000
#define HDRTV_DEFAULT_PEAK 1000

/** Each member before isa is the hdr_convert option of the same name. */
typedef struct HdrtvOptions {
    double peak;             /* of a PQ source, 100 to 10000; 0 means 1000 */
    double target_peak;      /* 0 means white for SDR, hlg_peak for HLG and 10000 for PQ */
    double target_black;     /* where BT.2390 puts black */
    double white;            /* the HDR light that SDR 100% stands for */
    double hlg_peak;         /* of the HLG reference display */
    double hlg_black;        /* likewise */
    double hlg_gamma;        /* 0 means from hlg_peak */
    double sdr_gamma_adjust; /* exponent on luminance from SDR to HDR; inverted on the way down */
    double crosstalk;        /* BT.2446 method C, 0 to 0.33 */
    int light;               /* enum HdrtvLight */
    int tonemap;             /* enum HdrtvTonemap */
    int tonemap_mode;        /* enum HdrtvTonemapMode */
    int sdr_oetf;            /* enum HdrtvSdrOetf */
    int gamut;               /* enum HdrtvGamut */
    int coeffs;              /* enum HdrtvCoeffs */
    int limit;               /* enum HdrtvLimit */
    int dither;              /* enum HdrtvDither */
    int engine;              /* enum HdrtvEngine */
    int edition;             /* of BT.2100: 0, 1 or 2 */
    int isa;                 /* enum HdrtvIsa: the best to use, if the processor has it */
    int reserved[17];
    const HdrtvDolby *dolby;         /* of a source with HDRTV_MATRIX_DOLBY_VISION */
    const HdrtvHdr10Plus *hdr10plus; /* for HDRTV_TONEMAP_ST2094_40; NULL if the picture has none */
} HdrtvOptions;

void hdrtv_options_init(HdrtvOptions *options);

/** Refuses what is wrong whatever the source. Wherever else options are taken, NULL means the defaults. */
int hdrtv_options_check(const HdrtvOptions *options, int target_transfer, HdrtvError *error);

/* ---- Converting ---- */

typedef struct HdrtvPlan HdrtvPlan;

int hdrtv_plan_create(HdrtvPlan **plan, const HdrtvFormat *source, const HdrtvFormat *target,
                      const HdrtvOptions *options, HdrtvError *error);
void hdrtv_plan_free(HdrtvPlan *plan);

/**
 * Converts slice number slice (from 0) of a picture cut into slices; 0 and 1 convert all of it. Slices may run at
 * the same time, and the result does not depend on their number. The images must have the same size and must not
 * overlap. Allocates nothing, and uses under 64 KiB of stack.
 */
int hdrtv_plan_run(const HdrtvPlan *plan, const HdrtvImage *source, const HdrtvImage *target, int slice, int slices,
                   HdrtvError *error);

/** What a plan made of its formats and options. Later releases add members at the end. */
typedef struct HdrtvChoices {
    HdrtvFormat source, target;
    int is_identity; /* the source picture already is the target picture */
    int isa;         /* enum HdrtvIsa, never auto */

    /* The rest are zero for a single function. */
    int tonemap;          /* enum HdrtvTonemap, never auto */
    int already_mapped;   /* the tonemap that was asked for is between SDR and HDR, and the source is in the target's */
    int scene_light;      /* the conversion is between SDR and HDR, by scene light */
    int result_primaries; /* the source's or the target's, whichever are narrower */
    double source_peak, source_black;
    double target_peak, target_black;
    double result_peak, result_black; /* what the source's nominal peak and black become */
} HdrtvChoices;

/** The result belongs to the plan. NULL for NULL. */
const HdrtvChoices *hdrtv_plan_choices(const HdrtvPlan *plan);

/* ---- Converting a programme ---- */

/**
 * Gives a plan for each picture of a programme in turn: a new one when the formats or options have changed, and for
 * HDRTV_TONEMAP_ADAPTIVE one whose curve fits the picture and the 2 seconds before it. (A plain plan has the curve for
 * light that is evenly spread up to the source's peak.) One thread at a time may use a stream.
 */
typedef struct HdrtvStream HdrtvStream;

int hdrtv_stream_create(HdrtvStream **stream, HdrtvError *error);
void hdrtv_stream_free(HdrtvStream *stream);

/** Before the first picture, and before any other. It is cheap if nothing has changed. On failure, nothing has. */
int hdrtv_stream_configure(HdrtvStream *stream, const HdrtvFormat *source, const HdrtvFormat *target,
                           const HdrtvOptions *options, HdrtvError *error);

/**
 * Takes in the next picture. seconds is the time since the last; give 0 if that is unknown. Allocates nothing.
 * No slice of the stream's plan may be running during this call or the one above.
 */
int hdrtv_stream_advance(HdrtvStream *stream, const HdrtvImage *source, double seconds, HdrtvError *error);

/** The plan for that picture, which belongs to the stream until the next of those calls. NULL before the first. */
const HdrtvPlan *hdrtv_stream_plan(const HdrtvStream *stream);

/* ---- Single transfer functions ---- */

enum HdrtvCurve {
    HDRTV_CURVE_AUTO, /* the source's own system, for a function that takes a signal */
    HDRTV_CURVE_PQ,
    HDRTV_CURVE_HLG,
    HDRTV_CURVE_BT709,
    HDRTV_CURVE_BT1886, /* the same system as BT.709 */
    HDRTV_CURVE_BT1886_CRT,
    HDRTV_CURVE_PARAMETRIC,
};

enum HdrtvFunction { HDRTV_EOTF, HDRTV_OETF, HDRTV_OOTF, HDRTV_INVERSE_EOTF, HDRTV_INVERSE_OETF, HDRTV_INVERSE_OOTF };

/** Annex 2 of BT.2100-1. */
typedef struct HdrtvParametric {
    double s, t, c, n, m;
    double k, p, offset; /* equation 3; offset is its m */
    double a, b;         /* equation 4 */
} HdrtvParametric;

/* The Annex's example, which is the default. */
#define HDRTV_PARAMETRIC_S 1
#define HDRTV_PARAMETRIC_T 0.2701
#define HDRTV_PARAMETRIC_C (-0.0729)
#define HDRTV_PARAMETRIC_N 0.4623
#define HDRTV_PARAMETRIC_M 0.2701

/** As a unit: the system's own reference white. */
#define HDRTV_UNIT_WHITE (-1)

/** The options of hdr_tf. */
typedef struct HdrtvTf {
    int curve;                 /* enum HdrtvCurve */
    int function;              /* enum HdrtvFunction */
    double peak, black, gamma; /* of the display; peak and gamma are 0 for the system's own */
    double unit, scene_unit;   /* what 1.0 stands for in display light (cd/m²) and in scene light */
    HdrtvParametric parametric;
    int reserved[16];
} HdrtvTf;

void hdrtv_tf_init(HdrtvTf *tf);
int hdrtv_tf_check(const HdrtvTf *tf, int edition, HdrtvError *error);

/** Whether a side of an enum HdrtvFunction is a signal. If not, it is light, which must be float RGB. */
int hdrtv_tf_takes_signal(int function);
int hdrtv_tf_gives_signal(int function);

/** The enum HdrtvTransfer of an enum HdrtvCurve's signal. */
int hdrtv_tf_transfer(int curve);

/** Primaries are left alone. Of the options, only engine, edition, dither, isa and dolby count. */
int hdrtv_tf_plan_create(HdrtvPlan **plan, const HdrtvFormat *source, const HdrtvFormat *target, const HdrtvTf *tf,
                         const HdrtvOptions *options, HdrtvError *error);

/* ---- Light levels, gamut and EBU R 103 ---- */

typedef struct HdrtvMeter HdrtvMeter;

/** Of some pixels, as hdr_stats defines them. A pixel's light is the largest of R, G and B. */
typedef struct HdrtvMeasurement {
    double max_light;
    int64_t light_sum; /* in fixed point, so that the total does not depend on the slicing */
    int64_t pixels, above_white, outside_bt709, outside_r103;
    int64_t reserved[10];
} HdrtvMeasurement;

/** Of the options, white, the HLG display, edition, isa and dolby count. Like a plan, a meter never changes. */
int hdrtv_meter_create(HdrtvMeter **meter, const HdrtvFormat *format, const HdrtvOptions *options, HdrtvError *error);
void hdrtv_meter_free(HdrtvMeter *meter);

/** Slices are as in hdrtv_plan_run(). Add their results up for the picture's. */
int hdrtv_meter_run(const HdrtvMeter *meter, const HdrtvImage *image, int slice, int slices, HdrtvMeasurement *result,
                    HdrtvError *error);
void hdrtv_measurement_add(HdrtvMeasurement *total, const HdrtvMeasurement *part);

double hdrtv_mean_light(const HdrtvMeasurement *measurement);
int hdrtv_passes_r103(const HdrtvMeasurement *measurement);

/** Rounded up, as MaxCLL and MaxFALL are. */
int hdrtv_light_level(double light);

/* ---- Comparing two pictures ---- */

typedef struct HdrtvComparer HdrtvComparer;

#define HDRTV_DIFFERENCE_BINS 1280

/** Of some pixels' Delta E ITP (BT.2124), on which 1 is about just noticeable. */
typedef struct HdrtvDifference {
    double max;
    double sum; /* of multiples of 2^-16, so that a picture's does not depend on the slicing */
    int64_t pixels, above_1;
    int64_t histogram[HDRTV_DIFFERENCE_BINS]; /* for hdrtv_difference_percentile() */
    int64_t reserved[12];
} HdrtvDifference;

/** Each side has its own options, which count as they do for a meter. Like a plan, a comparer never changes. */
int hdrtv_comparer_create(HdrtvComparer **comparer, const HdrtvFormat *first, const HdrtvOptions *first_options,
                          const HdrtvFormat *second, const HdrtvOptions *second_options, HdrtvError *error);
void hdrtv_comparer_free(HdrtvComparer *comparer);

/** Slices are as in hdrtv_plan_run(). Add their results up for the picture's. Uses under 128 KiB of stack. */
int hdrtv_comparer_run(const HdrtvComparer *comparer, const HdrtvImage *first, const HdrtvImage *second, int slice,
                       int slices, HdrtvDifference *result, HdrtvError *error);
void hdrtv_difference_add(HdrtvDifference *total, const HdrtvDifference *part);

double hdrtv_difference_mean(const HdrtvDifference *difference);

/** What this share of the pixels, from 0 to 1, does not exceed. It is at most 1.6%, or 0.002, too high. */
double hdrtv_difference_percentile(const HdrtvDifference *difference, double share);

/* ---- Seeing the light ---- */

enum HdrtvScopeMode { HDRTV_SCOPE_FALSE_COLOUR, HDRTV_SCOPE_WAVEFORM };

/** Draws a picture's luminance, as hdr_scope does. It works on one picture at a time. */
typedef struct HdrtvScope HdrtvScope;

/**
 * The target is SDR, and has this size: for false colour the source's, and for a waveform 320x180 to 8192x8192.
 * The options count as they do for a meter.
 */
int hdrtv_scope_create(HdrtvScope **scope, int mode, const HdrtvFormat *source, const HdrtvFormat *target, int width,
                       int height, const HdrtvOptions *options, HdrtvError *error);
void hdrtv_scope_free(HdrtvScope *scope);

/** Run every slice, as in hdrtv_plan_run(), and then finish the picture. Neither allocates. */
int hdrtv_scope_run(HdrtvScope *scope, const HdrtvImage *source, const HdrtvImage *target, int slice, int slices,
                    HdrtvError *error);
int hdrtv_scope_finish(HdrtvScope *scope, const HdrtvImage *target, HdrtvError *error);

/* ---- Test patterns ---- */

#define HDRTV_BARS_EDITION "BT.2111-3"

enum HdrtvPattern { HDRTV_PATTERN_BARS, HDRTV_PATTERN_PLUGE };

/** The options of bt2111src that a format does not hold. NULL means plain bars. */
typedef struct HdrtvBars {
    int pattern; /* enum HdrtvPattern */
    int label;
    int reserved[14];
} HdrtvBars;

/** Both refuse a format or size that the Recommendations do not define. */
int hdrtv_bars_check(const HdrtvBars *bars, const HdrtvFormat *format, int width, int height, HdrtvError *error);
int hdrtv_bars_draw(const HdrtvBars *bars, const HdrtvFormat *format, const HdrtvImage *image, HdrtvError *error);

/* ---- Reading the bars after a chain ---- */

/** What a chain has done to the bars, as bt2111check defines it. */
enum HdrtvFault {
    HDRTV_FAULT_RANGE,
    HDRTV_FAULT_MATRIX,
    HDRTV_FAULT_TRANSFER,
    HDRTV_FAULT_PRIMARIES,
    HDRTV_FAULT_OOTF,
    HDRTV_FAULT_SUPER_WHITE,
    HDRTV_FAULT_SUB_BLACK,
    HDRTV_FAULT_DEPTH,
    HDRTV_FAULT_CHROMA_SWAP,
    HDRTV_FAULT_CHROMA_SHIFT,
    HDRTV_FAULT_LEVELS,
    HDRTV_FAULT_NOT_BARS,
};

#define HDRTV_MOST_FAULTS 16

/** "range", "matrix" and so on. NULL after the last. */
const char *hdrtv_fault_name(int fault);

/** How bars were brought to SDR. Display and scene light are the two mappings of BT.2111's Table 7. */
enum HdrtvMapping { HDRTV_MAPPING_NONE, HDRTV_MAPPING_DISPLAY, HDRTV_MAPPING_SCENE, HDRTV_MAPPING_OTHER };

typedef struct HdrtvVerdict {
    unsigned faults;                       /* 1 << each enum HdrtvFault; 0 is a pass */
    int mapping;                           /* enum HdrtvMapping */
    char sentence[HDRTV_MOST_FAULTS][320]; /* by fault: the measured value, the right one, and the mend */
    int reserved[14];
} HdrtvVerdict;

typedef struct HdrtvChecker HdrtvChecker;

/**
 * source is HDRTV_HLG or HDRTV_PQ, for the bars that went in; or 0 if they are the format's own. The options count as
 * they do for a meter. Like a plan, a checker never changes.
 */
int hdrtv_checker_create(HdrtvChecker **checker, const HdrtvFormat *format, int source, const HdrtvOptions *options,
                         HdrtvError *error);
void hdrtv_checker_free(HdrtvChecker *checker);

/** The bars fill the picture, which is 640x360 or larger. Allocates nothing, and uses under 128 KiB of stack. */
int hdrtv_checker_run(const HdrtvChecker *checker, const HdrtvImage *image, HdrtvVerdict *verdict, HdrtvError *error);

#ifdef __cplusplus
}
#endif

#endif
