/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "methods/methods.h"

#include "colour/error.h"

const ToneMethod hdrtv__tonemap_AUTO = {.takes = TAKES_TARGET_PEAK | TAKES_TARGET_BLACK | TAKES_MODE};
const ToneMethod hdrtv__tonemap_NONE = {0};

#define TONE_METHOD(id, name, text)  [HDRTV_TONEMAP_##id] = &hdrtv__tonemap_##id,
#define TONE_NAME(id, name, text)    [HDRTV_TONEMAP_##id] = (name),
#define GAMUT_METHOD(id, name, text) [HDRTV_GAMUT_##id] = &hdrtv__gamut_##id,

const ToneMethod *hdrtv__tone_method(int tonemap)
{
    static const ToneMethod *const methods[] = {HDRTV_TONEMAPS(TONE_METHOD)};

    return tonemap >= 0 && tonemap < HT_COUNT(methods) ? methods[tonemap] : NULL;
}

const char *hdrtv_tonemap_name(int tonemap)
{
    static const char *const names[] = {HDRTV_TONEMAPS(TONE_NAME)};

    return hdrtv__tone_method(tonemap) ? names[tonemap] : NULL;
}

const GamutMethod *hdrtv__gamut_method(int gamut)
{
    static const GamutMethod *const methods[] = {HDRTV_GAMUTS(GAMUT_METHOD)};

    return gamut >= 0 && gamut < HT_COUNT(methods) ? methods[gamut] : NULL;
}
