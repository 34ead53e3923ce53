/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The curve for greys, for a ratio. It need only be near: the ratios make up for its errors. */
#include "colour/camera_log.h"
#include "engine/subsampled/state.h"

/* In output codes: what is this near to black, or to the brightest grey, has reached it. */
#define REACHED 0.05

/* From black, in output codes. */
static double grey_at(const Subsampled *s, const Conversion *c, double word)
{
    const Codes *codes = &c->source.component[0].codes;
    double v[3]        = {ldexp(word, c->source.format.depth - LUMA_BITS) - codes->zero, s->neutral[0], s->neutral[1]};

    hdrtv__recipe_apply_within(&c->recipe, (Surroundings){.flat = c->local ? &c->local->flat : NULL}, v);
    return hdrtv__clamp(v[0], 0, 255);
}

/* The least luma from low on that gives more than this, to within a quarter of a 10-bit code. */
static int first_above(const Subsampled *s, const Conversion *c, int low, double level)
{
    int high = (1 << LUMA_BITS) - 1;

    while (high - low > 4) {
        const int middle = (low + high) / 2;

        if (grey_at(s, c, middle) <= level)
            low = middle;
        else
            high = middle;
    }
    return high;
}

static void set_coefficient(GreyCurve *grey, int piece, int power, double value)
{
    const unsigned word = (unsigned)(int)floor(hdrtv__clamp(value, INT16_MIN, INT16_MAX) + 0.5);

    grey->coefficients[power].words[piece] = (uint16_t)word;
    grey->coefficients[power].low[piece]   = (uint8_t)word;
    grey->coefficients[power].high[piece]  = (uint8_t)(word >> 8);
}

void hdrtv__fit_grey_curve(Subsampled *s, const Conversion *c)
{
    GreyCurve *grey = &s->grey;
    const int zero  = (int)ldexp(c->source.component[0].codes.zero, LUMA_BITS - c->source.format.depth);
    /* The pieces need not span the corners where greys leave black, as a log's do late, and where they reach the top.
     */
    const int black = hdrtv__is_log(c->source.format.transfer) ? first_above(s, c, zero, REACHED) - 4 : zero;
    const int top   = first_above(s, c, black, grey_at(s, c, (1 << LUMA_BITS) - 1) - REACHED);
    const int span = hdrtv__clamp_int(top - black, GREY_PIECES, UINT16_MAX), factor = UINT16_MAX / span;
    const double width = 65536.0 / GREY_PIECES / factor, unit = 1 << GREY_BITS;
    double start = floor((grey_at(s, c, black) + GREY_PEDESTAL) * unit + 0.5);

    *grey = (GreyCurve){.black = (uint16_t)black, .span = (uint16_t)span, .factor = (uint16_t)factor};
    for (int i = 0; i < GREY_PIECES && i * width <= span; i++) {
        /* The last piece is used only in part. No piece may fall. */
        const double used = hdrtv__clamp(span / width - i, 1.0 / 16, 1), from = black + i * width;
        const double middle = (grey_at(s, c, from + used * width / 2) + GREY_PEDESTAL) * unit - start;
        const double rise =
            hdrtv__max(floor((grey_at(s, c, from + used * width) + GREY_PEDESTAL) * unit + 0.5) - start, 0);
        const double slope = floor(used < 0.25 ? rise : hdrtv__clamp(4 * middle - rise, 0, 2 * rise));

        set_coefficient(grey, i, 0, start);
        set_coefficient(grey, i, 1, slope / used);
        set_coefficient(grey, i, 2, (rise - slope) / (used * used));
        start += rise;
    }
}
