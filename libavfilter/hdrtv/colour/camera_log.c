/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "colour/camera_log.h"

#include "colour/error.h"
#include "colour/transfer.h"

#define LN_2  0.6931471805599453
#define LN_10 2.302585092994046

/* Signals are bounded beyond every legal code. */
#define LOWEST_SIGNAL  (-0.125)
#define HIGHEST_SIGNAL 1.125

/* From its start on, x is gain * e^(rate * (v - origin)) + offset; or, with a power, gain * (v - origin)^power +
 * offset. */
typedef struct Piece {
    double start, gain, origin, rate, power, offset;
} Piece;

#define EXPONENTIAL(start, gain, origin, rate, offset) \
    {                                                  \
        start, gain, origin, rate, 0, offset           \
    }
#define DECADES(start, origin, width, less, divisor) \
    EXPONENTIAL(start, 1.0 / (divisor), origin, LN_10 / (width), -(less) / (double)(divisor))
#define POWER(start, gain, origin, power, offset) \
    {                                             \
        start, gain, origin, 0, power, offset     \
    }
#define LINE(start, origin, divisor) POWER(start, 1.0 / (divisor), origin, 1, 0)

typedef struct Log {
    int gamut, levels; /* the maker's */
    Piece pieces[3];   /* the highest first; those that are not used have no gain */
} Log;

/* clang-format off */
#define APPLE {EXPONENTIAL(0.208555316, 1, 0.69336945, LN_2 / 0.08550479, -0.00964052), \
               POWER(0, 0.14542149427889295 /* 47.28711236^-0.5 */, 0, 0.5, -0.05641088)}
#define SLOG3 {DECADES(171.2102946929 / 1023, 420.0 / 1023, 261.5 / 1023, 0.01 / 0.19, 1 / 0.19), \
               LINE(LOWEST_SIGNAL, 95.0 / 1023, 76.2102946929 / 0.01125 / 1023)}

/* The fast engine cuts a toe into eighths. This puts the lower knee on a cut, and is still below every legal code. */
#define CLOG3_LOWEST (0.15277891 - 4 * (0.15277891 - 0.097465473))

#define LOG(id, gamut, levels) [HDRTV_LOG_##id - HDRTV_BEFORE_LOGS - 1] = {HDRTV_PRIMARIES_##gamut, HDRTV_LOG_LEVELS_##levels,

static const Log logs[] = {
    LOG(APPLE, BT2020, SIGNAL) APPLE},
    LOG(APPLE2, APPLE_WIDE, SIGNAL) APPLE},
    LOG(SAMSUNG, BT2020, SIGNAL) {DECADES(0.206561909, 0.720504856, 0.258984868, 0.0003645, 1),
                                  DECADES(0, -0.24597, -0.20942, 0.016904, -1)}},
    LOG(SLOG3, SGAMUT3, CODE) SLOG3},
    LOG(SLOG3_CINE, SGAMUT3_CINE, CODE) SLOG3},
    LOG(VLOG, VGAMUT, CODE) {DECADES(0.181, 0.598206, 0.241514, 0.00873, 1), LINE(LOWEST_SIGNAL, 0.125, 5.6)}},
    /* Canon's formulas are for a white of 90%. */
    LOG(CLOG2, CINEMA_GAMUT, CODE) {DECADES(0.092864125, 0.092864125, 0.24136077, 1, 87.09937546 / 0.9),
                                    DECADES(LOWEST_SIGNAL, 0.092864125, -0.24136077, 1, -87.09937546 / 0.9)}},
    LOG(CLOG3, CINEMA_GAMUT, CODE) {DECADES(0.15277891, 0.12240537, 0.36726845, 1, 14.98325 / 0.9),
                                    LINE(0.097465473, 0.12512219, 1.9754798 / 0.9),
                                    DECADES(CLOG3_LOWEST, 0.12783901, -0.36726845, 1, -14.98325 / 0.9)}},
    LOG(LOGC3, AWG3, SIGNAL) {DECADES(0.149658, 0.385537, 0.247190, 0.052272, 5.555556),
                              LINE(LOWEST_SIGNAL, 0.092809, 5.367655)}},
    LOG(LOGC4, AWG4, SIGNAL) {EXPONENTIAL(0, 64 / 2231.826309, 95.0 / 1023, LN_2 * 14 * 1023 / 928, -64 / 2231.826309),
                              POWER(LOWEST_SIGNAL, 0.113597209, 0, 1, -0.018056996)}},
    LOG(FLOG, BT2020, CODE) {DECADES(0.100537775, 0.790453, 0.344676, 0.009468, 0.555556),
                             LINE(LOWEST_SIGNAL, 0.092864, 8.735631)}},
    LOG(FLOG2, BT2020, CODE) {DECADES(0.100686685, 0.384316, 0.245281, 0.064829, 5.555556),
                              LINE(LOWEST_SIGNAL, 0.092864, 8.799461)}},
    LOG(NLOG, BT2020, CODE) {EXPONENTIAL(452.0 / 1023, 1, 619.0 / 1023, 1023.0 / 150, 0),
                             POWER(0, 1023.0 * 1023 * 1023 / 650 / 650 / 650, 0, 3, -0.0075)}},
    LOG(DLOG, DGAMUT, CODE) {DECADES(0.14, 2.27752 / 3.89616, 1 / 3.89616, 0.0108, 0.9892),
                             LINE(LOWEST_SIGNAL, 0.0929, 6.025)}},
    LOG(LOG3G10, RED_WIDE, SIGNAL) {DECADES(0, 0, 0.224282, 1 + 0.01 * 155.975327, 155.975327),
                                    POWER(LOWEST_SIGNAL, 1 / 15.1927, 0, 1, -0.01)}},
    LOG(BMD_FILM5, BMD_WIDE, SIGNAL) {
        EXPONENTIAL(0.133883783, 1, 0.5300133392291939, 1 / 0.08692876065491224, -0.005494072432257808),
        LINE(LOWEST_SIGNAL, 0.09246575342465753, 8.283605932402494)}},
};
/* clang-format on */

int hdrtv_log_gamut(int transfer)
{
    return transfer > HDRTV_BEFORE_LOGS && transfer <= HDRTV_BEFORE_LOGS + HT_COUNT(logs)
               ? logs[transfer - HDRTV_BEFORE_LOGS - 1].gamut
               : 0;
}

static const Log *log_of(int transfer)
{
    return &logs[transfer - HDRTV_BEFORE_LOGS - 1];
}

static const Piece *lowest_piece(const Log *log)
{
    return &log->pieces[log->pieces[2].gain != 0 ? 2 : 1];
}

static double light_on(const Piece *p, double v)
{
    const double t = v - p->origin;

    return p->offset + p->gain * (p->power == 0   ? hdrtv__exp(p->rate * t)
                                  : p->power == 1 ? t
                                                  : hdrtv__pow(t, p->power));
}

static double signal_on(const Piece *p, double x)
{
    const double t = (x - p->offset) / p->gain;

    return p->origin + (p->power == 0 ? hdrtv__log(t) / p->rate : p->power == 1 ? t : hdrtv__pow(t, 1 / p->power));
}

LogDecoding hdrtv__log_decoding(int transfer)
{
    const Piece *top  = log_of(transfer)->pieces;
    const double stop = LN_2 / top->rate;

    return (LogDecoding){transfer,
                         top->start,
                         stop,
                         (lowest_piece(log_of(transfer))->start - top->start) / stop,
                         (HIGHEST_SIGNAL - top->start) / stop,
                         light_on(top, top->start) - top->offset,
                         top->offset};
}

double hdrtv__log_decode(const LogDecoding *decoding, double u)
{
    const Log *log = log_of(decoding->transfer);
    const double v = decoding->knee + hdrtv__clamp(u, decoding->lowest, decoding->highest) * decoding->stop;
    const Piece *p = log->pieces;

    while (p < lowest_piece(log) && v < p->start)
        p++;
    return light_on(p, hdrtv__max(v, p->start));
}

enum { TRANSFER, SIGNAL_OFFSET, LIGHT_OFFSET };

static double log_to_signal(double light, const double *params)
{
    const Log *log = log_of((int)params[TRANSFER]);
    const double x = light + params[LIGHT_OFFSET];
    const Piece *p = log->pieces;

    while (p < lowest_piece(log) && x < light_on(p, p->start))
        p++;
    return signal_on(p, x) - params[SIGNAL_OFFSET];
}

LogEncoding hdrtv__log_encoding(int transfer)
{
    const Piece *top = log_of(transfer)->pieces, *lowest = lowest_piece(log_of(transfer));
    const double signal = lowest->start, light = light_on(lowest, signal);

    return (LogEncoding){{
                             .function       = log_to_signal,
                             .params         = {transfer, signal, light},
                             .limit          = light_on(top, HIGHEST_SIGNAL) - light,
                             .knee           = light_on(top, top->start) - light,
                             .absolute_error = 0.05 * CODE_10BIT,
                         },
                         signal,
                         light};
}

double hdrtv__log_top(int transfer)
{
    return light_on(log_of(transfer)->pieces, 1);
}

Matrix hdrtv__log_levels(const HdrtvFormat *format, int log_levels)
{
    const int levels = log_levels == HDRTV_LOG_LEVELS_AUTO ? log_of(format->transfer)->levels : log_levels;

    if (levels == HDRTV_LOG_LEVELS_CODE && format->range == HDRTV_RANGE_NARROW && !format->is_float)
        return hdrtv__matrix_affine(876.0 / 1023, 64.0 / 1023);
    return hdrtv__matrix_affine(1, 0);
}

/* In stops above the knee, u becomes u / (1 + bend * u): so it has no corner, and still rises at the top. */
enum { KNEE, BEND };

static double shoulder(double light, const double *p)
{
    const double u = light > p[KNEE] ? hdrtv__log(light / p[KNEE]) : 0;

    return u > 0 ? p[KNEE] * hdrtv__exp(u / (1 + p[BEND] * u)) : light;
}

Curve hdrtv__shoulder_curve(double top, double ceiling)
{
    const double knee = LOG_WHITE * ceiling;

    return (Curve){.function       = shoulder,
                   .params         = {knee, 1 / hdrtv__log(ceiling / knee) - 1 / hdrtv__log(top / knee)},
                   .limit          = top,
                   .knee           = knee,
                   .relative_error = 2.5e-4,
                   .absolute_error = 1e-9};
}
