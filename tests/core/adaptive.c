/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Adaptive tone mapping over time. Figures are 8-bit codes of the picture's mean luma. */
#include "model.h"

enum { WIDTH = 200, HEIGHT = 100, SCENES = 5 };

#define FRAME (1.0 / 25)

/* What a frame shows. */
typedef struct Shot {
    int scene;
    double gain; /* on light; 0 for none */
    double fade; /* the share of the PQ signal that is lost */
    double lamp; /* the light of 1% of the area, or 0 */
    int bars;    /* rows of black above and below */
} Shot;

/* Daylight under a bright sky; night with a fire; snow; a room under reference white; and a face by a window. */
static double light_at(int scene, int x, int y)
{
    const double u = (double)x / WIDTH, v = (double)y / HEIGHT, grain = 0.5 + 0.5 * sin(37.0 * x + 11.0 * y * y);

    switch (scene) {
    case 0:
        return v < 0.45 ? 350 + 500 * u * grain : 4 * pow(50, u * (0.6 + 0.4 * grain));
    case 1:
        return 0.3 + 8 * grain * v + 3000 * exp(-80 * ((u - 0.7) * (u - 0.7) + (v - 0.3) * (v - 0.3)));
    case 2:
        return u < 0.15 ? 30 + 300 * grain : 3000 + 6500 * v * (0.7 + 0.3 * grain);
    case 3:
        return 200 * pow((1 - u) * (0.8 + 0.2 * grain), 2.4);
    default:
        return u < 0.25 ? 600 * pow(4, grain * v) : 15 + 60 * v * grain;
    }
}

static int is_lamp(int x, int y)
{
    return x >= 80 && x < 120 && y >= 85 && y < 90;
}

static HdrtvStream *stream_with(int engine, double local)
{
    const HdrtvFormat pq = rgb_of(HDRTV_PQ, 32), sdr = rgb_of(HDRTV_SDR, 32);
    HdrtvOptions o = default_options();
    HdrtvStream *stream;

    o.tonemap = HDRTV_TONEMAP_ADAPTIVE;
    o.gamut   = HDRTV_GAMUT_SOFT;
    o.engine  = engine;
    o.local   = local;
    ck_assert_int_eq(hdrtv_stream_create(&stream, NULL), HDRTV_OK);
    ck_assert_int_eq(hdrtv_stream_configure(stream, &pq, &sdr, &o, NULL), HDRTV_OK);
    return stream;
}

static HdrtvStream *stream_of(int engine)
{
    return stream_with(engine, 1);
}

/* Frees the source. */
static Picture streamed(HdrtvStream *stream, Picture in, double seconds)
{
    Picture out = picture_new(rgb_of(HDRTV_SDR, 32), in.image.width, in.image.height);

    ck_assert_int_eq(hdrtv_stream_advance(stream, &in.image, seconds, NULL), HDRTV_OK);
    ck_assert_int_eq(hdrtv_plan_run(hdrtv_stream_plan(stream), &in.image, &out.image, 0, 1, NULL), HDRTV_OK);
    picture_free(&in);
    return out;
}

static Picture shown(HdrtvStream *stream, Shot shot, double seconds)
{
    Picture in = picture_new(rgb_of(HDRTV_PQ, 32), WIDTH, HEIGHT + 2 * shot.bars);

    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            const double light  = shot.lamp != 0 && is_lamp(x, y)
                                      ? shot.lamp
                                      : light_at(shot.scene, x, y) * (shot.gain != 0 ? shot.gain : 1);
            const double signal = model_pq(light) * (1 - shot.fade);

            for (int c = 0; c < 3; c++)
                picture_set(&in, c, x, y + shot.bars, signal);
        }
    }
    return streamed(stream, in, seconds);
}

/* Without the lamp's place, and without the bars. */
static double mean_of(HdrtvStream *stream, Shot shot, double seconds)
{
    Picture out = shown(stream, shot, seconds);
    double sum  = 0;

    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            sum += is_lamp(x, y) ? 0 : picture_get(&out, 1, x, y + shot.bars);
    picture_free(&out);
    return 255 * sum / (0.99 * WIDTH * HEIGHT);
}

static double mean_alone(Shot shot)
{
    HdrtvStream *stream = stream_of(HDRTV_ENGINE_FAST);
    const double mean   = mean_of(stream, shot, 0);

    hdrtv_stream_free(stream);
    return mean;
}

/* Without local contrast, and with it. */
START_TEST(a_lamp_hardly_moves_the_rest)
{
    static const double lamps[] = {203, 1000, 10000};
    const int is_local          = _i / SCENES / 3;
    HdrtvStream *stream         = stream_with(HDRTV_ENGINE_FAST, is_local);
    const double first          = mean_of(stream, (Shot){.scene = _i % SCENES}, FRAME);
    double last                 = first;

    for (int i = 1; i < 60; i++) {
        const double mean =
            mean_of(stream, (Shot){.scene = _i % SCENES, .lamp = i < 52 ? lamps[_i / SCENES % 3] : 0}, FRAME);

        assert_near(mean, last, 0.5);
        assert_near(mean, first, is_local ? 3 : 2);
        last = mean;
    }
    hdrtv_stream_free(stream);
}
END_TEST

START_TEST(black_bars_change_nothing)
{
    assert_near(mean_alone((Shot){.scene = _i, .bars = 17}), mean_alone((Shot){.scene = _i}), 1);
}
END_TEST

/* To each other scene, and to the same at another exposure. */
START_TEST(a_cut_starts_afresh)
{
    const int from = _i / SCENES, to = _i % SCENES;
    const Shot after    = {.scene = to, .gain = from == to ? 0.5 : 1};
    HdrtvStream *stream = stream_of(HDRTV_ENGINE_FAST);

    for (int i = 0; i < 8; i++)
        mean_of(stream, (Shot){.scene = from}, FRAME);
    assert_near(mean_of(stream, after, FRAME), mean_alone(after), 1);
    hdrtv_stream_free(stream);
}
END_TEST

/* In light and in the signal, over one second and over four. */
START_TEST(a_fade_never_brightens_or_jumps)
{
    const int scene = _i % SCENES, in_light = _i / SCENES % 2, frames = _i / SCENES / 2 ? 100 : 25;
    HdrtvStream *stream = stream_of(HDRTV_ENGINE_FAST);
    double last = 0, last_step = 0;

    for (int i = -10; i < frames; i++) {
        const double gone = fmax(i, 0) / frames;
        const double mean = mean_of(
            stream, in_light ? (Shot){.scene = scene, .gain = 1 - gone} : (Shot){.scene = scene, .fade = gone}, FRAME);

        if (i > 0) {
            /* A tenth of a code is below what dither shows. Light that fades evenly dims ever faster to the eye. */
            ck_assert_double_le(mean, last + 0.1);
            ck_assert_double_le(last - mean, 2.5 * last_step + 255.0 / frames * 3);
        }
        last_step = i > 0 ? last - mean : 0;
        last      = mean;
    }
    hdrtv_stream_free(stream);
}
END_TEST

/* In light and in the signal, over one second and over four. */
START_TEST(a_fade_from_black_does_not_overshoot)
{
    const int scene = _i % SCENES, in_light = _i / SCENES % 2, frames = _i / SCENES / 2 ? 100 : 25;
    HdrtvStream *stream  = stream_of(HDRTV_ENGINE_FAST);
    const double settled = mean_alone((Shot){.scene = scene});

    for (int i = 1; i < frames + 10; i++) {
        const double up = fmin((double)i / frames, 1);
        const Shot shot = in_light ? (Shot){.scene = scene, .gain = up} : (Shot){.scene = scene, .fade = 1 - up};

        /* Snow is all of one level. On its way up it just fits, and is left near white, which is above where it
         * settles. */
        ck_assert_double_le(mean_of(stream, shot, FRAME), fmax(settled, scene == 2 ? mean_alone(shot) : 0) + 4);
    }
    hdrtv_stream_free(stream);
}
END_TEST

/* Of 10-bit codes, from the picture's top to its bottom. */
typedef struct Ramp {
    double top, bottom;
} Ramp;

static Picture split_screen(Ramp left, Ramp right)
{
    Picture in = picture_new(rgb_of(HDRTV_PQ, 32), 160, 90);

    for (int i = 0; i < 3 * 160 * 90; i++) {
        const int x = i / 3 % 160, y = i / 3 / 160;
        const Ramp ramp = x > 80 ? right : left;

        picture_set(&in, i % 3, x, y, signal_of(ramp.top + (ramp.bottom - ramp.top) * y / 90));
    }
    return in;
}

static double mean_of_left(const Picture *out)
{
    double mean = 0;

    for (int i = 0; i < 64 * 90; i++)
        mean += 219 * picture_get(out, 1, i % 64, i / 64) / (64 * 90);
    return mean;
}

static void set_white(HdrtvStream *stream, double white)
{
    const HdrtvFormat pq = rgb_of(HDRTV_PQ, 32), sdr = rgb_of(HDRTV_SDR, 32);
    HdrtvOptions o = web_options(HDRTV_ENGINE_FAST);

    o.white = white;
    ck_assert_int_eq(hdrtv_stream_configure(stream, &pq, &sdr, &o, NULL), HDRTV_OK);
}

/* The right half flashes every eighth frame; or stays lit from then on; or flashes while white is being changed. */
START_TEST(a_flash_over_half_the_picture_is_no_cut)
{
    const Ramp usual = {400, 720}, lit = {790, 790};
    HdrtvStream *stream = stream_of(HDRTV_ENGINE_FAST);
    double last         = 0;

    for (int n = 0; n < 20; n++) {
        if (_i == 2)
            set_white(stream, 203 + 0.01 * n);

        Picture out = streamed(stream, split_screen(usual, (_i == 1 ? n >= 7 : n % 8 == 7) ? lit : usual), FRAME);
        assert_near(mean_of_left(&out), n ? last : mean_of_left(&out), 3);
        last = mean_of_left(&out);
        picture_free(&out);
    }
    hdrtv_stream_free(stream);
}
END_TEST

/* The history follows a slow change of white, and a sudden one is a cut. */
START_TEST(white_takes_effect_at_once)
{
    const Shot shot      = {.scene = 0};
    HdrtvStream *changed = stream_of(HDRTV_ENGINE_FAST), *fresh = stream_of(HDRTV_ENGINE_FAST);
    const double white = _i ? 100 : 210;

    for (int n = 0; n < 10; n++)
        mean_of(changed, shot, FRAME);
    set_white(changed, white);
    set_white(fresh, white);
    assert_near(mean_of(changed, shot, FRAME), mean_of(fresh, shot, FRAME), 2);
    hdrtv_stream_free(changed);
    hdrtv_stream_free(fresh);
}
END_TEST

/* The right half cuts, or strobes, from dark to a ramp of 300 to 1700 cd/m². Without local contrast, and with it. */
START_TEST(a_cut_in_half_the_picture_does_not_burn_out)
{
    const Ramp steady = {450, 450}, dark = {300, 300}, bright = {610, 770};
    HdrtvStream *stream = stream_with(HDRTV_ENGINE_FAST, _i % 2);
    double last         = 0;

    for (int n = 0; n < 100; n++) {
        const int is_bright = n >= 50 && (_i < 2 || n % 4 == 2);
        Picture out         = streamed(stream, split_screen(steady, is_bright ? bright : dark), FRAME);

        /* Each fifth of the ramp keeps a step that is plain to see. */
        for (int y = 0; y < 85 && is_bright; y += 17)
            ck_assert_double_gt(219 * (picture_get(&out, 1, 130, y + 17) - picture_get(&out, 1, 130, y)), 6);
        assert_near(mean_of_left(&out), n ? last : mean_of_left(&out), 2);
        last = mean_of_left(&out);
        picture_free(&out);
    }
    hdrtv_stream_free(stream);
}
END_TEST

/* An 18% grey card in S-Log3, beside a window that fills more and more of the picture. sdr gives it 109. */
START_TEST(a_log_keeps_its_exposure)
{
    HdrtvFormat log = format_of(HDRTV_LOG_SLOG3, HDRTV_444, 10);
    HdrtvOptions o  = web_options(HDRTV_ENGINE_FAST);

    log.primaries = hdrtv_log_gamut(HDRTV_LOG_SLOG3);
    o.local       = _i % 2;

    Picture in = picture_new(log, 160, 90);
    picture_fill(&in, 420, 512, 512);
    for (int y = 0; y < 90; y++)
        for (int x = 128 >> _i / 2; x < 160; x++)
            picture_set(&in, 0, x, y, 600 + 280.0 * y / 90);

    Picture out = converted_alone(&in, format_of(HDRTV_SDR, HDRTV_444, 8), o);
    ck_assert_double_ge(picture_get(&out, 0, 4, 45), 95);
    ck_assert_double_le(picture_get(&out, 0, 4, 45), 110);
    ck_assert_double_gt(picture_get(&out, 0, 150, 70) - picture_get(&out, 0, 150, 20), 25);
    picture_free(&in);
    picture_free(&out);
}
END_TEST

/* While the curve is still following a change of light, so that forgetting would show too. */
START_TEST(a_flash_leaves_no_trace)
{
    HdrtvStream *calm = stream_of(HDRTV_ENGINE_FAST), *flashed = stream_of(HDRTV_ENGINE_FAST);

    for (int i = 0; i < 40; i++) {
        const Shot shot       = {.scene = _i, .gain = 1 - 0.01 * i};
        const double expected = mean_of(calm, shot, FRAME),
                     mean     = mean_of(flashed, i == 30 ? (Shot){.scene = 2, .gain = _i == 2 ? 0.1 : 1} : shot, FRAME);

        if (i != 30)
            assert_near(mean, expected, 0.5);
    }
    hdrtv_stream_free(calm);
    hdrtv_stream_free(flashed);
}
END_TEST

/* Light drifts all the time, and there are cuts and a flash on the way. */
static uint64_t hash_of_run(int first, int compared, double seconds)
{
    HdrtvStream *stream = stream_of(HDRTV_ENGINE_FAST);
    uint64_t hash       = HASH_START;

    for (int i = first; i < compared + 4; i++) {
        const Shot shot = {.scene = i == compared - 9 ? 2 : i < 5 ? 1 : 0, .gain = 1 + 0.3 * sin(i * seconds)};
        Picture out     = shown(stream, shot, i == first ? 0 : seconds);

        hash = i >= compared ? picture_hash(&out, hash) : hash;
        picture_free(&out);
    }
    hdrtv_stream_free(stream);
    return hash;
}

START_TEST(two_seconds_early_is_a_whole_run)
{
    static const double rates[] = {2, 24000.0 / 1001, 60, 240};
    const int early = (int)(2 * rates[_i]), compared = early + 11;
    const uint64_t whole = hash_of_run(0, compared, 1 / rates[_i]);

    ck_assert_uint_eq(hash_of_run(compared - early, compared, 1 / rates[_i]), whole);
    ck_assert_uint_ne(hash_of_run(compared, compared, 1 / rates[_i]), whole);
}
END_TEST

START_TEST(strange_times_do_no_harm)
{
    static const double times[] = {0, -5, NAN, INFINITY, 1e-300, 1e300, -INFINITY};
    HdrtvStream *stream         = stream_of(HDRTV_ENGINE_FAST);
    const double expected       = mean_alone((Shot){0});

    for (int i = 0; i < 2 * COUNT(times); i++)
        assert_near(mean_of(stream, (Shot){0}, times[i / 2]), expected, 0.01);
    hdrtv_stream_free(stream);
}
END_TEST

/* BT.1886 gives the expected signal. */
START_TEST(a_picture_that_fits_is_untouched)
{
    HdrtvStream *stream = stream_of(_i);
    Picture out         = shown(stream, (Shot){.scene = 3}, 0);

    for (int i = 0; i < WIDTH * HEIGHT; i++)
        assert_near(255 * picture_get(&out, 0, i % WIDTH, i / WIDTH),
                    255 * pow(light_at(3, i % WIDTH, i / WIDTH) / HDRTV_REFERENCE_WHITE, 1 / 2.4), 0.05);
    picture_free(&out);
    hdrtv_stream_free(stream);
}
END_TEST

START_TEST(flat_and_tiny_frames_are_sensible)
{
    static const double lights[] = {0, 0.01, 26, 203, 204, 777, 10000};
    const double light           = lights[_i / 2];
    HdrtvStream *stream          = stream_of(HDRTV_ENGINE_FAST);
    Picture in                   = picture_new(rgb_of(HDRTV_PQ, 32), _i % 2 ? 1 : 33, _i % 2 ? 1 : 9);

    picture_fill(&in, model_pq(light), model_pq(light), model_pq(light));
    Picture out = streamed(stream, in, 0);
    assert_near(255 * picture_get(&out, 2, 0, 0), 255 * pow(fmin(light / HDRTV_REFERENCE_WHITE, 1), 1 / 2.4), 0.5);
    picture_free(&out);
    hdrtv_stream_free(stream);
}
END_TEST

/* However coarse its steps are, a bright scale keeps every one. */
START_TEST(grey_steps_stay_apart)
{
    const int steps     = 8 << _i;
    HdrtvStream *stream = stream_of(HDRTV_ENGINE_FAST);
    Picture in          = picture_new(rgb_of(HDRTV_PQ, 32), steps, 1);

    for (int i = 0; i < 3 * steps; i++)
        picture_set(&in, i % 3, i / 3, 0, model_pq(4000) * (i - i % 3 + 3) / (3 * steps));
    Picture out = streamed(stream, in, 0);
    for (int x = steps / 4; x < steps; x++)
        ck_assert_double_gt(picture_get(&out, 1, x, 0) - picture_get(&out, 1, x - 1, 0), 0.1 / steps);
    picture_free(&out);
    hdrtv_stream_free(stream);
}
END_TEST

/* From 100 to 4000 cd/m², in several oranges. Pink has as much blue as green, so green's lead must grow. */
START_TEST(orange_brightens_toward_yellow)
{
    static const Triple oranges[] = {{{1, 0.45, 0.1}}, {{1, 0.3, 0.03}}, {{1, 0.6, 0.25}}};
    HdrtvStream *stream           = stream_of(_i % 2);
    Picture in                    = picture_new(rgb_of(HDRTV_PQ, 32), WIDTH, 1);
    double last_luma = 0, first_hue = 0;

    for (int x = 0; x < WIDTH; x++)
        for (int c = 0; c < 3; c++)
            picture_set(&in, c, x, 0, model_pq(oranges[_i / 2].v[c] * 100 * pow(40, x / (WIDTH - 1.0))));
    Picture out = streamed(stream, in, 0);
    for (int x = 0; x < WIDTH; x++) {
        const double r = picture_get(&out, 0, x, 0), g = picture_get(&out, 1, x, 0), b = picture_get(&out, 2, x, 0);
        const double luma = 0.2126 * r + 0.7152 * g + 0.0722 * b, hue = 60 * (g - b) / (r - b);

        first_hue = x ? first_hue : hue;
        ck_assert_double_gt(luma, last_luma);
        ck_assert_double_gt(hue, first_hue + (x == WIDTH - 1 ? 3 : -0.1));
        last_luma = luma;
    }
    picture_free(&out);
    hdrtv_stream_free(stream);
}
END_TEST

SUITE(adaptive, {a_lamp_hardly_moves_the_rest, 6 * SCENES}, {black_bars_change_nothing, SCENES},
      {a_cut_starts_afresh, SCENES *SCENES}, {a_fade_never_brightens_or_jumps, 4 * SCENES},
      {a_fade_from_black_does_not_overshoot, 4 * SCENES}, {a_flash_over_half_the_picture_is_no_cut, 3},
      {white_takes_effect_at_once, 2}, {a_cut_in_half_the_picture_does_not_burn_out, 4}, {a_log_keeps_its_exposure, 8},
      {a_flash_leaves_no_trace, SCENES}, {two_seconds_early_is_a_whole_run, 4}, {strange_times_do_no_harm, 1},
      {a_picture_that_fits_is_untouched, 2}, {flat_and_tiny_frames_are_sensible, 14}, {grey_steps_stay_apart, 6},
      {orange_brightens_toward_yellow, 6})
