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
 * keeps no pointer to its arguments. One that frees something accepts NULL. No call uses 64 KiB of stack.
 */
#ifndef HDRTV_H
#define HDRTV_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HDRTV_MAKE_VERSION(major, minor, micro) ((major) << 16 | (minor) << 8 | (micro))
#define HDRTV_VERSION                           HDRTV_MAKE_VERSION(1, 3, 0)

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

/*
 * Camera logs, which are sources only, and their gamuts. H.273 has no codes for them, so they count from 512: as
 * further transfers, and further primaries. For building menus: X(the end of its enum value, its name, what it is).
 */
#define HDRTV_LOGS(X)                                             \
    X(APPLE, "applelog", "Apple Log")                             \
    X(APPLE2, "applelog2", "Apple Log 2")                         \
    X(SAMSUNG, "samsunglog", "Samsung Log")                       \
    X(SLOG3, "slog3", "Sony S-Log3, with S-Gamut3")               \
    X(SLOG3_CINE, "slog3cine", "Sony S-Log3, with S-Gamut3.Cine") \
    X(VLOG, "vlog", "Panasonic V-Log and V-Log L")                \
    X(CLOG2, "clog2", "Canon Log 2")                              \
    X(CLOG3, "clog3", "Canon Log 3")                              \
    X(LOGC3, "logc3", "ARRI LogC3, at EI 800")                    \
    X(LOGC4, "logc4", "ARRI LogC4")                               \
    X(FLOG, "flog", "Fujifilm F-Log")                             \
    X(FLOG2, "flog2", "Fujifilm F-Log2")                          \
    X(NLOG, "nlog", "Nikon N-Log")                                \
    X(DLOG, "dlog", "DJI D-Log, but not D-Log M")                 \
    X(LOG3G10, "log3g10", "RED Log3G10")                          \
    X(BMD_FILM5, "bmdfilm5", "Blackmagic Film Generation 5")

#define HDRTV_CAMERA_GAMUTS(X)                           \
    X(APPLE_WIDE, "applewide", "Apple Wide Gamut")       \
    X(SGAMUT3, "sgamut3", "Sony S-Gamut3")               \
    X(SGAMUT3_CINE, "sgamut3cine", "Sony S-Gamut3.Cine") \
    X(VGAMUT, "vgamut", "Panasonic V-Gamut")             \
    X(CINEMA_GAMUT, "cinemagamut", "Canon Cinema Gamut") \
    X(AWG3, "awg3", "ARRI Wide Gamut 3")                 \
    X(AWG4, "awg4", "ARRI Wide Gamut 4")                 \
    X(FGAMUT_C, "fgamutc", "Fujifilm F-Gamut C")         \
    X(DGAMUT, "dgamut", "DJI D-Gamut")                   \
    X(RED_WIDE, "redwide", "REDWideGamutRGB")            \
    X(BMD_WIDE, "bmdwide", "Blackmagic Wide Gamut")

#define HDRTV_LOG_VALUE(id, name, text)          HDRTV_LOG_##id,
#define HDRTV_CAMERA_GAMUT_VALUE(id, name, text) HDRTV_PRIMARIES_##id,
enum HdrtvLog { HDRTV_BEFORE_LOGS = 511, HDRTV_LOGS(HDRTV_LOG_VALUE) };
enum HdrtvCameraGamut { HDRTV_BEFORE_CAMERA_GAMUTS = 511, HDRTV_CAMERA_GAMUTS(HDRTV_CAMERA_GAMUT_VALUE) };

/** A log's usual primaries. 0 for any other transfer, so this also tells whether one is a log. */
int hdrtv_log_gamut(int transfer);

/** What a narrow-range log's formula takes: the code over 1023, as at full range; or the signal, from 64 to 940. */
enum HdrtvLogLevels { HDRTV_LOG_LEVELS_AUTO, HDRTV_LOG_LEVELS_CODE, HDRTV_LOG_LEVELS_SIGNAL };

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
    int transfer;      /* enum HdrtvTransfer or HdrtvLog */
    int primaries;     /* enum HdrtvPrimaries; for a log, also HdrtvCameraGamut */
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

/** Planar narrow-range 4:2:0, sited left: 8-bit BT.709 for SDR, 10-bit BT.2020 for PQ and HLG; a log's own. */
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
    HDRTV_TONEMAP_NBCU,
};

enum HdrtvGamut { HDRTV_GAMUT_CLIP, HDRTV_GAMUT_DESATURATE, HDRTV_GAMUT_SOFT };

/* The methods, for building menus: X(the end of its enum value, its name, what it does). */
#define HDRTV_TONEMAPS(X)                                                                     \
    X(AUTO, "auto", "bt2390 where the source's peak exceeds the target's")                    \
    X(NONE, "none", "leave the light as it is")                                               \
    X(CLIP, "clip", "clip each component at the target's peak")                               \
    X(BT2390, "bt2390", "the EETF of BT.2390 and BT.2408")                                    \
    X(BT2446A, "bt2446a", "BT.2446 method A, down or up")                                     \
    X(BT2446C, "bt2446c", "BT.2446 method C, down or up")                                     \
    X(ADAPTIVE, "adaptive", "a curve that follows the picture")                               \
    X(ST2094_40, "st2094-40", "the curve that comes with HDR10+; bt2390 where there is none") \
    X(NBCU, "nbcu", "our fit to NBCUniversal's down-mapping LUTs; upward, its inverse")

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
enum HdrtvEngine {
    HDRTV_ENGINE_FAST,
    HDRTV_ENGINE_REFERENCE,
    HDRTV_ENGINE_SUBSAMPLED, /* works out each colour of 4:2:0 or 4:2:2 once; to 10 bits, or to 8-bit SDR 4:2:0 */
    HDRTV_ENGINE_AUTO,       /* subsampled where that takes HDR of 640x360 or more to 8-bit SDR; else fast */
};

/** Every instruction set gives the same bits, but SSE4.1: it has no FMA, which moves a few samples by one code. */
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

/** Each member but isa and the pointers is the hdr_convert option of the same name. */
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
    int bitexact;            /* pass over an instruction set whose bits differ */
    double local;            /* 0 to 1: how much local contrast HDRTV_TONEMAP_ADAPTIVE keeps, through an HdrtvStream */
    double exposure;         /* of a camera log, in stops: -6 to 6 */
    int log_levels;          /* enum HdrtvLogLevels */
    int reserved[11];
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
 * overlap. Allocates nothing.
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
    int engine;                       /* enum HdrtvEngine; auto if that depends on the picture's size and fields */
} HdrtvChoices;

/** The result belongs to the plan. NULL for NULL. */
const HdrtvChoices *hdrtv_plan_choices(const HdrtvPlan *plan);

/* ---- Converting a programme ---- */

/**
 * Gives a plan for each picture of a programme in turn: a new one when the formats or options have changed, and for
 * HDRTV_TONEMAP_ADAPTIVE one whose curve fits the picture and the 2 seconds before it. (A plain plan has the curve for
 * light that is evenly spread up to the source's peak, and no local contrast.) One thread at a time may use a stream.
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

/* ---- Static metadata ---- */

/** What PQ declares of itself: the mastering display of ST 2086, and the light levels of CTA-861. Zeros say nothing. */
typedef struct HdrtvLabel {
    int has_primaries, has_luminance, has_light_level;
    int max_cll, max_fall;
    int reserved[11];
    double xy[4][2]; /* as from hdrtv_chromaticities() */
    double black, peak;
    double content_peak; /* where a conversion has labelled its result above its true peak: that */
    double dolby_peak;   /* of a Dolby Vision profile 5 source's mastering display */
} HdrtvLabel;

/** For HdrtvOptions.peak: 0 if none can be believed. origin, unless it is NULL, is told where it came from. */
double hdrtv_label_peak(const HdrtvLabel *label, const char **origin);

/** Leaves a member of HdrtvLabelOptions to the source and the conversion. */
#define HDRTV_LABEL_AUTO (-1)

/** The first three are the hdr_convert options of the same names. Start it with hdrtv_delivery_init(). */
typedef struct HdrtvLabelOptions {
    double mastering_peak; /* 0 for none */
    int max_cll, max_fall;
    int is_required;   /* PQ that passes through without a mastering display gets one */
    int follows_shots; /* the conversion does, by their metadata; so the label must hold for any shot */
    int reserved[10];
} HdrtvLabelOptions;

int hdrtv_label_options_check(const HdrtvLabelOptions *options, int target_transfer, HdrtvError *error);

/** How deep a conversion goes. Each makes more of the source's metadata untrue than the one before. */
enum HdrtvChange { HDRTV_SAME_CODES, HDRTV_NEW_CODES, HDRTV_NEW_PRIMARIES, HDRTV_NEW_LIGHT };

/** From the source's label to the result's. */
typedef struct HdrtvLabelUpdate {
    int change;                           /* enum HdrtvChange; new light drops both parts */
    int drops_display, drops_light_level; /* of the source's label */
    int reserved[13];
    HdrtvLabel added;
} HdrtvLabelUpdate;

int hdrtv_label_update(HdrtvLabelUpdate *update, const HdrtvChoices *choices, const HdrtvLabel *source,
                       const HdrtvLabelOptions *options, HdrtvError *error);

/* ---- Deliveries ---- */

/** The values of hdr_convert's to, beside SDR, sRGB, PQ and HLG of enum HdrtvTransfer. */
enum HdrtvDeliveryName { HDRTV_WEB = 256, HDRTV_STILL, HDRTV_HDR10 };

/** All that one such word stands for. Convert through an HdrtvStream, so that web and still follow the pictures. */
typedef struct HdrtvDelivery {
    HdrtvFormat target;
    HdrtvOptions options;
    HdrtvLabelOptions label;
    int is_picture;                  /* for PNG, JPEG and the like, where the result is tagged as sRGB */
    int fixes_storage, fixes_siting; /* else the source's would do as well as the target's */
    int reserved[13];
} HdrtvDelivery;

int hdrtv_delivery_init(HdrtvDelivery *delivery, int to, HdrtvError *error);

/* ---- Text ---- */

/** Takes a file's UTF-8, piece by piece. No locale changes it. */
typedef struct HdrtvWriter {
    void (*write)(void *opaque, const char *text);
    void *opaque;
} HdrtvWriter;

/** Points along an edge. It is the most that OpenColorIO takes. */
#define HDRTV_LARGEST_CUBE 129

typedef struct HdrtvCube {
    const char *title; /* one line, without quotation marks */
    int size;          /* points along an edge, from 2 */
    int range;         /* enum HdrtvRange: 0 and 1 are black and 100% if it is full, and else the codes 0 and 1023 */
    int reserved[12];
} HdrtvCube;

/** Refuses options that are not one fixed function. */
int hdrtv_cube_check(const HdrtvOptions *options, HdrtvError *error);

/** Writes a conversion of R'G'B' as a .cube file. Of the formats, only the transfers, the primaries and a log's range
 * count. */
int hdrtv_cube_write(const HdrtvCube *cube, const HdrtvFormat *source, const HdrtvFormat *target,
                     const HdrtvOptions *options, HdrtvWriter writer, HdrtvError *error);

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
    int curve;                 /* enum HdrtvCurve; or HdrtvLog, as an OETF from reflectance */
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

/** Primaries are left alone. Of the options, only engine, edition, dither, isa, bitexact, log_levels and dolby count.
 */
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

/** Of the options, white, edition, isa, bitexact and those of HLG, logs and Dolby count. A meter never changes. */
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

#define HDRTV_PLOT_SPANS 1024

/** Of a programme's frames, as hdr_stats defines them. Its size is fixed, however long that is. */
typedef struct HdrtvSummary {
    int64_t frames, r103_failed_frames;
    double max_light, max_mean_light;
    double max_above_white, max_outside_bt709, max_r103_share; /* shares of a frame */
    double last_time;
    int64_t reserved[8];
    struct HdrtvPlot { /* private */
        double span_seconds, seconds, step;
        uint16_t spans[HDRTV_PLOT_SPANS][3];
    } plot;
} HdrtvSummary;

/** time is the frame's, in seconds, or NAN. */
void hdrtv_summary_add(HdrtvSummary *summary, const HdrtvMeasurement *frame, double time);
void hdrtv_summary_write_json(const HdrtvSummary *summary, HdrtvWriter writer);

/** A plot of light over time, with a line at white. */
void hdrtv_summary_write_svg(const HdrtvSummary *summary, const char *title, double white, HdrtvWriter writer);

/* ---- Shots ---- */

/** Finds a programme's cuts, and gathers the statistics of each shot. Its memory grows with the shots alone. */
typedef struct HdrtvAnalyser HdrtvAnalyser;

#define HDRTV_SHOT_PERCENTAGES 1, 25, 50, 75, 90, 95

/** A pixel's light is as for the meter. Percentiles are within 0.8%. Later releases add members at the end. */
typedef struct HdrtvShot {
    int64_t first_frame, frames; /* the first is counted from 0 */

    /* These are means over its frames. */
    double mean_light;
    double percentiles[6]; /* at HDRTV_SHOT_PERCENTAGES */
    double share_to_100;   /* of the pixels, from 0 to 1, that have at most 100 cd/m² */

    /* These are the least or the largest of any frame. */
    double min_light, max_rgb[3];
    double top_light;        /* the 99.98th percentile */
    double top_luminance;    /* the 99.99th */
    double max_smooth_light; /* of a picture of half the size */
    double max_mean_signal;  /* the mean of the PQ signal of each pixel's light, within the borders */
} HdrtvShot;

/**
 * The columns and rows at the edges that stay below 1 cd/m² in every picture, where the opposite edge has about as
 * many. Later releases add members at the end.
 */
typedef struct HdrtvBorders {
    int width, height;            /* of the first picture */
    int left, right, top, bottom; /* zeros if all is black, or if the size has changed */
} HdrtvBorders;

int hdrtv_analyser_create(HdrtvAnalyser **analyser, HdrtvError *error);
void hdrtv_analyser_free(HdrtvAnalyser *analyser);

/**
 * For each picture in turn: begin it, run every slice, and end it. Running a slice does hdrtv_meter_run()'s work too,
 * and the end gives the sum. Only the slices may run at the same time, and the result does not depend on their number.
 */
int hdrtv_analyser_begin_picture(HdrtvAnalyser *analyser, int slices, HdrtvError *error);
int hdrtv_analyser_run(HdrtvAnalyser *analyser, const HdrtvMeter *meter, const HdrtvImage *image, int slice,
                       HdrtvError *error);
int hdrtv_analyser_end_picture(HdrtvAnalyser *analyser, HdrtvMeasurement *result, HdrtvError *error);

/** After the last picture. The functions below give nothing until then, and no picture may follow. */
int hdrtv_analyser_finish(HdrtvAnalyser *analyser, HdrtvError *error);

/** The shots in turn, from index 0; NULL after the last. Both results belong to the analyser. */
const HdrtvShot *hdrtv_analyser_shot(const HdrtvAnalyser *analyser, int64_t index);
const HdrtvBorders *hdrtv_analyser_borders(const HdrtvAnalyser *analyser);

/** HDR10+ profile A, as the JSON that x265 and hdr10plus_tool read. */
void hdrtv_analyser_write_hdr10plus(const HdrtvAnalyser *analyser, HdrtvWriter writer);

/** A line of JSON for each shot, as in hdr_stats' shots_file. */
void hdrtv_analyser_write_shots(const HdrtvAnalyser *analyser, HdrtvWriter writer);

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

/** Slices are as in hdrtv_plan_run(). Add their results up for the picture's. */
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
enum HdrtvMapping {
    HDRTV_MAPPING_NONE,
    HDRTV_MAPPING_DISPLAY,
    HDRTV_MAPPING_SCENE,
    HDRTV_MAPPING_OTHER,
    HDRTV_MAPPING_NBCU, /* NBCUniversal's LUT 3 or 5, or HDRTV_TONEMAP_NBCU */
};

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

/** The bars fill the picture, which is 640x360 or larger. Allocates nothing. */
int hdrtv_checker_run(const HdrtvChecker *checker, const HdrtvImage *image, HdrtvVerdict *verdict, HdrtvError *error);

/* ---- Is a programme what it claims to be? ---- */

/** Judges a programme's pictures against its tags and metadata, as hdr-check does. One thread at a time may use it. */
typedef struct HdrtvAudit HdrtvAudit;

/** For a tag that is absent. */
#define HDRTV_UNSTATED (-1)

/** Each is an ITU-T H.273 code point, or for range an enum HdrtvRange; or HDRTV_UNSTATED. */
typedef struct HdrtvTags {
    int transfer, primaries, matrix, range;
} HdrtvTags;

/** Lends the caller's threads. run calls job(argument, i) for each i below count, and returns when all have ended. */
typedef struct HdrtvThreads {
    void (*run)(void *opaque, void (*job)(void *argument, int index), void *argument, int count);
    void *opaque;
    int count; /* how many jobs can run at once */
} HdrtvThreads;

/** What is known before the first picture. Start it with hdrtv_audit_setup_init(). */
typedef struct HdrtvAuditSetup {
    size_t size;
    int expected;      /* HDRTV_SDR, HDRTV_HLG, HDRTV_PQ or HDRTV_HDR10; 0 for any */
    int needs_no_tags; /* it is in a format for single pictures, where they are often left out */

    /* What the container says, as against the bitstream. */
    HdrtvTags container_tags;
    HdrtvLabel container_label;
    int declares_dolby; /* so every picture must have an RPU */
    int dolby_base;     /* the enum HdrtvTransfer that it declares for Dolby Vision's base layer, or 0 */

    HdrtvThreads threads; /* zeros for none */
} HdrtvAuditSetup;

void hdrtv_audit_setup_init(HdrtvAuditSetup *setup);

enum HdrtvPresence { HDRTV_ABSENT, HDRTV_PRESENT, HDRTV_UNREADABLE };

/** A picture's HDR10+ or Dolby Vision. */
typedef struct HdrtvShotClaim {
    int presence; /* enum HdrtvPresence */
    double peak;  /* the light that it states for the shot; 0 if it states none */
} HdrtvShotClaim;

/** Start it with hdrtv_audit_picture_init(). */
typedef struct HdrtvAuditPicture {
    size_t size;
    int64_t frame; /* its place in the programme, from 0. It rises, and leaves out frames that were lost */

    /* How it is to be read. The options count as they do for a meter. */
    const HdrtvFormat *format;
    const HdrtvOptions *options;
    const HdrtvImage *image;

    /* What the bitstream says of it. */
    HdrtvTags tags;
    HdrtvLabel label;
    HdrtvShotClaim hdr10plus, dolby;

    int is_damaged; /* the decoder met errors in it, or in a picture that it depends on */
} HdrtvAuditPicture;

void hdrtv_audit_picture_init(HdrtvAuditPicture *picture);

int hdrtv_audit_create(HdrtvAudit **audit, const HdrtvAuditSetup *setup, HdrtvError *error);
void hdrtv_audit_free(HdrtvAudit *audit);

/** For each picture in turn. The result, which may be NULL, is the meter's. Memory grows with the findings alone. */
int hdrtv_audit_add(HdrtvAudit *audit, const HdrtvAuditPicture *picture, HdrtvMeasurement *result, HdrtvError *error);

/** For a frame that does not apply. */
#define HDRTV_NO_FRAME (-1)

/** Damage that only the file's reader can see, as a sentence. Give the frames that were lost to it, if they are known.
 */
int hdrtv_audit_add_damage(HdrtvAudit *audit, const char *sentence, int64_t first, int64_t last, HdrtvError *error);

enum HdrtvCheck {
    HDRTV_CHECK_EXPECT,
    HDRTV_CHECK_TAGS,
    HDRTV_CHECK_MAX_CLL,
    HDRTV_CHECK_R103,
    HDRTV_CHECK_TRANSFER,
    HDRTV_CHECK_RANGE,
    HDRTV_CHECK_DEPTH,
    HDRTV_CHECK_BARS,
    HDRTV_CHECK_DYNAMIC,
    HDRTV_CHECK_DAMAGE,
    HDRTV_CHECK_LETTERBOX,
};

/** "expect", "tags" and so on. NULL after the last. */
const char *hdrtv_check_name(int check);

/** A fail is a fact, and a suspect is an inference from the pictures. A note needs no action. */
enum HdrtvLevel { HDRTV_NOTE, HDRTV_SUSPECT, HDRTV_FAIL };

/** A conversion that mends a finding. */
typedef struct HdrtvMend {
    const char *condition; /* as in "If it is HLG" */
    const char *target;    /* a value of hdr_convert's to, with options: as in "pq:from=hlg" */
    const char *dynamic;   /* the value of hdr-convert's --dynamic, or NULL */
} HdrtvMend;

/** The texts are English sentences. Later releases add members at the end. */
typedef struct HdrtvFinding {
    int check, level;    /* enum HdrtvCheck and enum HdrtvLevel */
    int64_t first, last; /* its frames; HDRTV_NO_FRAME if it is about the whole programme */
    int64_t example;     /* the frame that shows it best, or HDRTV_NO_FRAME */
    double severity;     /* of findings with the same title, the worst has the largest */
    const char *title;   /* of its kind, without a full stop */
    const char *seen, *meaning;
    const char *request; /* what to ask of the supplier, or NULL */
    int mend_count;
    HdrtvMend mends[2];
} HdrtvFinding;

/** Later releases add members at the end. */
typedef struct HdrtvAuditResult {
    int level; /* the highest of any finding; HDRTV_NOTE is a pass */
    int64_t findings;
    int64_t frames, bars_frames, damaged_frames;
    HdrtvFormat format;   /* of the first picture */
    HdrtvLabel label;     /* as declared, by the bitstream or else the container */
    HdrtvBorders borders; /* around the active picture */
    HdrtvSummary summary; /* without the bars and the damaged frames */
} HdrtvAuditResult;

/** After the last picture. The functions below give NULL until then, and no picture may follow. */
int hdrtv_audit_finish(HdrtvAudit *audit, HdrtvError *error);
const HdrtvAuditResult *hdrtv_audit_result(const HdrtvAudit *audit);

/**
 * The findings from index 0, and then NULL. They are in order of level from the highest, then of check, of title and of
 * time. Each belongs to the audit, and lasts until the next call.
 */
const HdrtvFinding *hdrtv_audit_finding(HdrtvAudit *audit, int64_t index);

#ifdef __cplusplus
}
#endif

#endif
