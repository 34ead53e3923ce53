/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Soft gamut mapping. A component that nears zero is raised, so that the source's whole excess fits into a narrow zone
 * inside the target's edge. Measuring against luminance keeps the zone narrow in blue, where a trace of red shows most.
 */
#include "methods/methods.h"

/* The zone's width, against the excess. The patches of a colour checker stay outside it. */
#define ZONE_SHARE 0.2

/*
 * Raising red alone turns greens toward yellow, and raising all three turns them as far toward cyan. More than this
 * would make the purest greens duller than less pure ones.
 */
#define RED_SHARE 0.2

#define LEAST_EXCESS 1e-3

static void add(Recipe *recipe, int from, int to)
{
    const Matrix matrix = hdrtv__primaries_matrix(from, to);
    /* In zones: half of the zone is spent at an even slope, so that gradations last to the source's very edge. */
    const double reach = 1 + 1 / ZONE_SHARE, slope = 0.5 / reach, ease = 0.5 * reach / (reach - 1);
    Op op = {OP_COMPRESS_GAMUT, .gamut = {.red_share = RED_SHARE}};
    double luminance[3];

    hdrtv__luminance_weights(to, op.gamut.weights);
    hdrtv__luminance_weights(from, luminance);
    for (int c = 0; c < 3; c++) {
        double excess = LEAST_EXCESS;

        for (int primary = 0; primary < 3; primary++)
            excess = hdrtv__max(excess, -matrix.m[c][primary] / luminance[primary]);
        op.gamut.zone[c]     = ZONE_SHARE * excess;
        op.gamut.ease[c]     = ease * op.gamut.zone[c];
        op.gamut.strength[c] = 1 - slope;
    }
    hdrtv__add(recipe, op);
}

const GamutMethod hdrtv__gamut_SOFT = {add};
