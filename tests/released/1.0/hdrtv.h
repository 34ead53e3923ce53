/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * libhdrtv converts pictures between PQ, HLG and SDR.
 *
 * Describe the source and the target, make a plan, and run it on as many pictures as you like. The library has no
 * global state, and a plan never changes, so any number of threads may use it at once.
 *
 * Start each structure with its init function, which gives members added by later releases their defaults.
 * Luminances are in cd/m².
 */
#ifndef HDRTV_H
#define HDRTV_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Transfers, primaries and matrices carry their ITU-T H.273 code points, as in FFmpeg. */
enum HdrtvTransfer { HDRTV_SDR = 1, HDRTV_PQ = 16, HDRTV_HLG = 18 };

enum HdrtvPrimaries {
    HDRTV_PRIMARIES_BT709     = 1,
    HDRTV_PRIMARIES_BT601_625 = 5,
    HDRTV_PRIMARIES_BT601_525 = 6,
    HDRTV_PRIMARIES_BT2020    = 9,
    HDRTV_PRIMARIES_P3_D65    = 12,
};

enum HdrtvMatrix {
    HDRTV_MATRIX_RGB       = 0,
    HDRTV_MATRIX_BT709     = 1,
    HDRTV_MATRIX_BT601_625 = 5,
    HDRTV_MATRIX_BT601_525 = 6,
    HDRTV_MATRIX_BT2020    = 9,  /* non-constant luminance */
    HDRTV_MATRIX_DERIVED   = 12, /* from the primaries, non-constant luminance */
    HDRTV_MATRIX_ICTCP     = 14, /* PQ and HLG with BT.2020 primaries only */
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
    HDRTV_PACKED,      /* 4:4:4 with alpha: all four components interleaved in plane 0 */
};

/** What a picture's samples mean and how they are stored. Samples are in the machine's byte order. */
typedef struct HdrtvFormat {
    int transfer;    /* enum HdrtvTransfer */
    int primaries;   /* enum HdrtvPrimaries */
    int matrix;      /* enum HdrtvMatrix */
    int range;       /* enum HdrtvRange; floats ignore it, and hold the signal itself */
    int subsampling; /* enum HdrtvSubsampling */
    int siting;      /* enum HdrtvSiting */
    int layout;      /* enum HdrtvLayout */
    int depth;       /* integers: 8 (in bytes) or 9 to 16 (in 16-bit words); floats: 16 or 32 */
    int shift;       /* unused low bits of each word: 6 for P010 */
    int is_float;    /* RGB only */
    int has_alpha;   /* straight alpha; a target's is opaque if the source has none */
    int reserved[5];
} HdrtvFormat;

enum HdrtvLight { HDRTV_LIGHT_DISPLAY, HDRTV_LIGHT_SCENE };

enum HdrtvTonemap {
    HDRTV_TONEMAP_AUTO, /* BT.2390 where the source's peak exceeds the target's */
    HDRTV_TONEMAP_NONE,
    HDRTV_TONEMAP_CLIP,
    HDRTV_TONEMAP_BT2390,
    HDRTV_TONEMAP_BT2446A,
    HDRTV_TONEMAP_BT2446C,
};

enum HdrtvTonemapMode { HDRTV_MODE_MAXRGB, HDRTV_MODE_YRGB, HDRTV_MODE_RGB, HDRTV_MODE_ICTCP, HDRTV_MODE_YCBCR };
enum HdrtvSdrOetf { HDRTV_SDR_OETF_BT709, HDRTV_SDR_OETF_SQUARE };
enum HdrtvGamut { HDRTV_GAMUT_CLIP, HDRTV_GAMUT_DESATURATE };
enum HdrtvCoeffs { HDRTV_COEFFS_EXACT, HDRTV_COEFFS_ROUNDED };
enum HdrtvLimit { HDRTV_LIMIT_NONE, HDRTV_LIMIT_NOMINAL, HDRTV_LIMIT_R103 };
enum HdrtvDither { HDRTV_DITHER_AUTO, HDRTV_DITHER_NONE, HDRTV_DITHER_ORDERED };
enum HdrtvEngine { HDRTV_ENGINE_FAST, HDRTV_ENGINE_REFERENCE };

/** Every instruction set gives the same bits. */
enum HdrtvIsa { HDRTV_ISA_AUTO, HDRTV_ISA_C, HDRTV_ISA_AVX2, HDRTV_ISA_AVX512, HDRTV_ISA_NEON };

/** The light of 75% HLG on the 1000 cd/m² display. */
#define HDRTV_REFERENCE_WHITE 203.1521459375454

/** Each member but isa is the hdr_convert option of the same name. */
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
    int reserved[21];
} HdrtvOptions;

/** A picture in the caller's memory. It needs no padding, and no alignment beyond that of one sample. */
typedef struct HdrtvImage {
    void *data[4];
    ptrdiff_t stride[4]; /* bytes from a row to the next; may be negative */
    int width, height;   /* in pixels, from 1; subsampled planes round up */
    int interlaced;      /* of the source: resample 4:2:0 chroma within each field */
} HdrtvImage;

enum HdrtvStatus { HDRTV_OK = 0, HDRTV_INVALID = -1, HDRTV_NO_MEMORY = -2 };

/** Why a call failed, and what to do about it. Pass NULL if the status is enough. */
typedef struct HdrtvError {
    char message[256];
} HdrtvError;

typedef struct HdrtvPlan HdrtvPlan;

/** Planar narrow-range 4:2:0, sited left: 8-bit BT.709 for SDR, 10-bit BT.2020 for PQ and HLG. */
void hdrtv_format_init(HdrtvFormat *format, int transfer);

void hdrtv_options_init(HdrtvOptions *options);

/**
 * Makes a plan, which keeps no pointer to the arguments. options may be NULL for the defaults.
 * Returns an HdrtvStatus; on failure *plan is NULL.
 */
int hdrtv_plan_create(HdrtvPlan **plan, const HdrtvFormat *source, const HdrtvFormat *target,
                      const HdrtvOptions *options, HdrtvError *error);

/** Accepts NULL. */
void hdrtv_plan_free(HdrtvPlan *plan);

/**
 * Converts slice number slice (from 0) of a picture cut into slices; 0 and 1 convert all of it. Slices may run at
 * the same time, and the result does not depend on their number. The images must have the same size and must not
 * overlap. Allocates nothing, and uses under 64 KiB of stack. Returns an HdrtvStatus.
 */
int hdrtv_plan_run(const HdrtvPlan *plan, const HdrtvImage *source, const HdrtvImage *target, int slice, int slices,
                   HdrtvError *error);

#ifdef __cplusplus
}
#endif

#endif
