#include "tonemap.h"

#include "error.h"

static int add_clip(Recipe *recipe, const ToneTask *task, HdrtvError *error)
{
    (void)error;
    ht_add_clamp(recipe, OP_CLAMP, 0, task->target_peak);
    return HDRTV_OK;
}

const ToneMethod *ht_tone_method(int tonemap)
{
    static const ToneMethod methods[] = {
        [HDRTV_TONEMAP_AUTO]    = {.name = "auto", .uses_target_peak = 1},
        [HDRTV_TONEMAP_NONE]    = {.name = "none"},
        [HDRTV_TONEMAP_CLIP]    = {.name = "clip", .add = add_clip, .uses_target_peak = 1},
        [HDRTV_TONEMAP_BT2390]  = {.name = "bt2390", .add = ht_add_bt2390, .uses_target_peak = 1},
        [HDRTV_TONEMAP_BT2446A] = {.name = "bt2446a", .add = ht_add_bt2446a, .upward_peak = 1000},
        /* Method C takes 1000 cd/m² to 107%, so that is its range too. */
        [HDRTV_TONEMAP_BT2446C] = {.name = "bt2446c", .add = ht_add_bt2446c, .upward_peak = 1000},
    };

    return tonemap >= 0 && tonemap < HT_COUNT(methods) ? &methods[tonemap] : NULL;
}
