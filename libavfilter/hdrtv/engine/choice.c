/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "engine/choice.h"

#include "colour/format.h"
#include "engine/reference/reference.h"
#include "engine/subsampled/subsampled.h"

/* In smaller pictures, fine colour is a larger part of what is seen, and there is little time to save. */
#define FEWEST_PIXELS (640 * 360)

static int suits_subsampling(const Conversion *c, const HdrtvImage *picture)
{
    return (int64_t)picture->width * picture->height >= FEWEST_PIXELS &&
           hdrtv__subsampled_engine.check(c, picture, NULL) == HDRTV_OK;
}

static void update_either(void *state, const Conversion *c, const HdrtvImage *picture)
{
    Subsampled *subsampled = state;

    if (suits_subsampling(c, picture))
        hdrtv__subsampled_engine.update(subsampled, c, picture);
    else
        hdrtv__fast_engine.update(&subsampled->fast, c, picture);
}

static void run_either(const void *state, const Conversion *c, const Slice *slice)
{
    const Subsampled *subsampled = state;

    if (suits_subsampling(c, slice->source))
        hdrtv__subsampled_engine.run(subsampled, c, slice);
    else
        hdrtv__fast_engine.run(&subsampled->fast, c, slice);
}

int hdrtv__choose_engine(Engine *engine, int *name, const Conversion *c, HdrtvError *error)
{
    /* The fixed mappings promise each pixel's accuracy, so at 10 bits only a user may give that up. */
    const int may_subsample = !hdrtv__is_sdr(c->source.format.transfer) && c->target.format.depth == 8;

    if (*name == HDRTV_ENGINE_AUTO && !(may_subsample && hdrtv__subsampled_engine.check(c, NULL, NULL) == HDRTV_OK))
        *name = HDRTV_ENGINE_FAST;
    *engine = *name == HDRTV_ENGINE_FAST        ? hdrtv__fast_engine
              : *name == HDRTV_ENGINE_REFERENCE ? hdrtv__reference_engine
                                                : hdrtv__subsampled_engine;
    if (engine->check && engine->check(c, NULL, error) < 0)
        return HDRTV_INVALID;

    /* auto chooses again for each picture. The subsampled engine's state holds the fast one's, so it serves both. */
    if (*name == HDRTV_ENGINE_AUTO) {
        engine->check  = NULL;
        engine->update = update_either;
        engine->run    = run_either;
    }
    /* The subsampled engine would not copy a picture exactly. */
    if (*name == HDRTV_ENGINE_SUBSAMPLED && hdrtv__is_identity(c))
        *engine = hdrtv__fast_engine;
    return HDRTV_OK;
}
