/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The audit, as an embedder uses it. The scripts tests/check-*.sh have a case for each kind of finding. */
#include <string.h>

#include "helpers.h"
#include "support/scenario.h"

/* It runs the jobs backward, as threads might. */
static void run_backward(void *calls, void (*job)(void *argument, int index), void *argument, int count)
{
    ++*(int *)calls;
    while (count--)
        job(argument, count);
}

static HdrtvAudit *new_audit(int expected, HdrtvThreads threads)
{
    HdrtvAuditSetup setup;
    HdrtvAudit *audit;

    hdrtv_audit_setup_init(&setup);
    setup.expected = expected;
    setup.threads  = threads;
    ck_assert_int_eq(hdrtv_audit_create(&audit, &setup, NULL), HDRTV_OK);
    return audit;
}

/* With true tags. */
static HdrtvAuditPicture claims_of(const Picture *p, int64_t frame)
{
    HdrtvAuditPicture picture;

    hdrtv_audit_picture_init(&picture);
    picture.frame  = frame;
    picture.format = &p->format;
    picture.image  = &p->image;
    picture.tags   = (HdrtvTags){p->format.transfer, p->format.primaries, p->format.matrix, p->format.range};
    return picture;
}

static void add(HdrtvAudit *audit, const HdrtvAuditPicture picture)
{
    ck_assert_int_eq(hdrtv_audit_add(audit, &picture, NULL, NULL), HDRTV_OK);
}

/* The nth finding of this check, or NULL. */
static const HdrtvFinding *finding_of(HdrtvAudit *audit, int check, int nth)
{
    const HdrtvFinding *finding;

    ck_assert_int_eq(hdrtv_audit_finish(audit, NULL), HDRTV_OK);
    for (int64_t i = 0; (finding = hdrtv_audit_finding(audit, i)); i++)
        if (finding->check == check && !nth--)
            break;
    return finding;
}

START_TEST(each_run_outside_r103_is_a_finding)
{
    enum { FRAMES = 300 };
    Dice dice             = {.state = _i};
    Picture p             = picture_new(format_of(HDRTV_HLG, HDRTV_420, 10), 16, 8);
    HdrtvAudit *audit     = new_audit(0, (HdrtvThreads){0});
    int fails[FRAMES + 1] = {0}, runs = 0;

    /* R 103's last code is 984. */
    for (int frame = 0; frame < FRAMES; frame++) {
        fails[frame] = dice_below(&dice, 3) == 0;
        picture_fill(&p, 984 + fails[frame], 512, 512);
        add(audit, claims_of(&p, frame));
    }
    for (int first = 0, end = 0; first < FRAMES; first = ++end) {
        while (fails[end])
            end++;
        if (end == first)
            continue;

        const HdrtvFinding *finding = finding_of(audit, HDRTV_CHECK_R103, runs++);
        ck_assert(finding && finding->level == HDRTV_FAIL && finding->first == first && finding->last == end - 1);
    }
    ck_assert(runs > 40 && !finding_of(audit, HDRTV_CHECK_R103, runs));
    hdrtv_audit_free(audit);
    picture_free(&p);
}
END_TEST

/* A ramp of R'G'B' between two signals, with more red than blue. The first rows are at the highlight's signal instead.
 */
static void draw_shot(Picture *p, double low, double high, int highlight_rows, double highlight)
{
    for (int y = 0; y < p->image.height; y++) {
        for (int x = 0; x < p->image.width; x++) {
            const double signal = y < highlight_rows ? highlight : low + (high - low) * x / p->image.width;

            for (int c = 0; c < 3; c++)
                picture_set(p, c, x, y, round(64 + 876 * signal * (1 - 0.05 * c)));
        }
    }
}

static const struct {
    int transfer;
    double low, high, highlight;
    int shots, has_hdr10plus;
    const char *seen; /* NULL for no suspect */
} programmes[] = {
    /* 4% of each picture is at 6300 cd/m². One shot may be so, but not all of many. */
    {HDRTV_PQ, 0, 0.6, 0.95, 1, 0, NULL},
    {HDRTV_PQ, 0, 0.6, 0.95, 12, 0, "above 4000"},
    {HDRTV_PQ, 0, 0.6, 0.85, 12, 0, NULL},
    /* Likewise for pictures that come close to black and to white, but reach neither. */
    {HDRTV_SDR, 0.045, 0.8, 0.82, 1, 0, NULL},
    {HDRTV_SDR, 0.045, 0.8, 0.82, 12, 0, "no black, no white"},
    {HDRTV_SDR, 0.045, 0.8, 0.95, 12, 0, NULL},
    {HDRTV_SDR, 0, 0.8, 0.82, 12, 0, NULL},
    /* HDR10+ is for PQ alone, but it may have been left over from before a conversion. */
    {HDRTV_HLG, 0, 0.7, 0.75, 1, 1, "the metadata of PQ"},
    {HDRTV_HLG, 0, 0.7, 0.99, 1, 1, NULL},
};

START_TEST(a_programme_tells_more_than_a_shot)
{
    Picture p         = picture_new(rgb_of(programmes[_i].transfer, 10), 200, 50);
    HdrtvAudit *audit = new_audit(0, (HdrtvThreads){0});

    for (int frame = 0; frame < 60; frame++) {
        const int is_odd_shot     = frame * programmes[_i].shots / 60 % 2;
        HdrtvAuditPicture picture = claims_of(&p, frame);

        draw_shot(&p, programmes[_i].low, programmes[_i].high * (is_odd_shot ? 0.7 : 1),
                  2 + is_odd_shot * (programmes[_i].transfer == HDRTV_PQ) * 2, programmes[_i].highlight);
        picture.hdr10plus.presence = programmes[_i].has_hdr10plus ? HDRTV_PRESENT : HDRTV_ABSENT;
        add(audit, picture);
    }

    const HdrtvFinding *finding = finding_of(audit, HDRTV_CHECK_TRANSFER, 0);
    ck_assert_int_eq(hdrtv_audit_result(audit)->summary.frames, 60);
    if (programmes[_i].seen)
        ck_assert(finding && finding->level == HDRTV_SUSPECT && strstr(finding->seen, programmes[_i].seen));
    else
        ck_assert(!finding || finding->level == HDRTV_NOTE);
    hdrtv_audit_free(audit);
    picture_free(&p);
}
END_TEST

/* The picture has 230,400 pixels, so its 99.98th percentile is the 47th brightest. Code 723 is 1000 cd/m². */
START_TEST(max_cll_is_held_to_highlights_and_not_to_stray_pixels)
{
    const int is_area = _i & 1, has_threads = _i / 2;
    Picture p         = picture_new(format_of(HDRTV_PQ, HDRTV_444, 10), 640, 360);
    int calls         = 0;
    HdrtvAudit *audit = new_audit(0, has_threads ? (HdrtvThreads){run_backward, &calls, 3} : (HdrtvThreads){0});

    for (int frame = 0; frame < 9; frame++) {
        HdrtvAuditPicture picture = claims_of(&p, frame);

        picture_fill(&p, 509, 512, 512);
        for (int i = 0; i < (is_area ? 47 : 46) && frame % 6 == 1; i++)
            picture_set(&p, 0, 13 * i, 7 * i, 723);
        picture.label = (HdrtvLabel){.has_light_level = 1, .max_cll = 600, .max_fall = 101};
        add(audit, picture);
    }

    const HdrtvFinding *finding = finding_of(audit, HDRTV_CHECK_MAX_CLL, 0);
    ck_assert_double_eq_tol(hdrtv_audit_result(audit)->summary.max_light, 1000, 5);
    ck_assert_int_eq(calls > 0, has_threads);
    if (is_area) {
        ck_assert(finding && finding->first == 1 && finding->last == 7 && strstr(finding->seen, "in 2 frames"));
        ck_assert_str_eq(finding->mends[0].target, "pq:max_cll=1005:max_fall=101");
    } else {
        ck_assert_ptr_null(finding);
    }
    hdrtv_audit_free(audit);
    picture_free(&p);
}
END_TEST

static void assert_sentence(const char *text)
{
    ck_assert_msg(text && text[0] && text[strlen(text) - 1] == '.' && !strpbrk(text, "{}") && !strstr(text, "nan"),
                  "%s", text);
}

static void assert_findings_are_sound(HdrtvAudit *audit, int64_t frames)
{
    const HdrtvFinding *f;
    int level = hdrtv_audit_result(audit)->level;
    int64_t i = 0;

    for (; (f = hdrtv_audit_finding(audit, i)); i++) {
        ck_assert(f->level <= level && hdrtv_check_name(f->check) && f->title[0]);
        ck_assert(f->first <= f->last && f->last < frames && f->example < frames && (f->first < 0) == (f->last < 0));
        assert_sentence(f->seen);
        assert_sentence(f->meaning);
        if (f->level != HDRTV_NOTE)
            assert_sentence(f->request);
        for (int k = 0; k < f->mend_count; k++)
            ck_assert(f->mends[k].condition[0] && !strchr(f->mends[k].condition, '{') &&
                      !strpbrk(f->mends[k].target, "{} "));
        level = f->level;
    }
    ck_assert_int_eq(i, hdrtv_audit_result(audit)->findings);
}

static void claim_at_random(HdrtvAuditPicture *picture, Dice *dice)
{
    static const double lights[] = {0, 0.1, 100, 400, 1000, 10000, 1e30, -1, NAN};
    static const int levels[]    = {0, 1, 400, 1000, 65535, INT32_MAX};

    picture->tags.transfer         = dice_below(dice, 20) - 1;
    picture->tags.matrix           = dice_below(dice, 3) - 1;
    picture->label.has_luminance   = dice_below(dice, 2);
    picture->label.has_light_level = dice_below(dice, 2);
    picture->label.peak            = DICE_PICK(dice, lights);
    picture->label.black           = DICE_PICK(dice, lights);
    picture->label.max_cll         = DICE_PICK(dice, levels);
    picture->label.max_fall        = DICE_PICK(dice, levels);
    picture->hdr10plus.presence    = dice_below(dice, 3);
    picture->hdr10plus.peak        = DICE_PICK(dice, lights);
    picture->dolby.presence        = dice_below(dice, 3);
    picture->dolby.peak            = DICE_PICK(dice, lights);
    picture->is_damaged            = dice_below(dice, 6) == 0;
}

START_TEST(any_pictures_and_claims_give_whole_sentences)
{
    static const int systems[] = {0, HDRTV_SDR, HDRTV_HLG, HDRTV_PQ, HDRTV_HDR10};
    Dice dice                  = {.state = 100 + _i};
    int judged                 = 0;

    for (int i = 0; i < 30; i++) {
        HdrtvAudit *audit = new_audit(DICE_PICK(&dice, systems), (HdrtvThreads){0});
        int frames        = 0;

        for (int k = 0; k < 3; k++) {
            const Scenario s           = scenario_random(&dice);
            const HdrtvOptions options = scenario_options(&s);
            Picture p                  = scenario_source(&s, k - 1);
            HdrtvAuditPicture picture  = claims_of(&p, frames);

            picture.options = &options;
            claim_at_random(&picture, &dice);
            frames += hdrtv_audit_add(audit, &picture, NULL, NULL) == HDRTV_OK;
            picture_free(&p);
        }
        ck_assert_int_eq(hdrtv_audit_finish(audit, NULL), frames ? HDRTV_OK : HDRTV_INVALID);
        if (frames)
            assert_findings_are_sound(audit, frames);
        judged += frames;
        hdrtv_audit_free(audit);
    }
    ck_assert_int_gt(judged, 30);
}
END_TEST

START_TEST(wrong_calls_to_an_audit_are_refused)
{
    Picture p                 = picture_new(rgb_of(HDRTV_PQ, 10), 8, 8);
    HdrtvAuditPicture picture = claims_of(&p, 5);
    HdrtvAudit *audit;
    HdrtvError error;

    assert_refused(hdrtv_audit_create(&audit, &(HdrtvAuditSetup){0}, &error), &error, "hdrtv_audit_setup_init");
    assert_refused(
        hdrtv_audit_create(&audit, &(HdrtvAuditSetup){sizeof(HdrtvAuditSetup), .expected = HDRTV_WEB}, &error), &error,
        "no system");
    audit = new_audit(0, (HdrtvThreads){0});
    assert_refused(hdrtv_audit_add(audit, &(HdrtvAuditPicture){0}, NULL, &error), &error, "hdrtv_audit_picture_init");
    assert_refused(hdrtv_audit_finish(audit, &error), &error, "no picture");
    add(audit, picture);
    assert_refused(hdrtv_audit_add(audit, &picture, NULL, &error), &error, "later than");
    assert_refused(hdrtv_audit_add_damage(audit, "Lost.", 4, 3, &error), &error, "out of order");
    ck_assert_int_eq(hdrtv_audit_add_damage(audit, "Lost.", 0, 4, NULL), HDRTV_OK);
    ck_assert(!hdrtv_audit_result(audit) && !hdrtv_audit_finding(audit, 0));
    ck_assert_str_eq(finding_of(audit, HDRTV_CHECK_DAMAGE, 0)->seen, "Lost.");
    picture.frame++;
    assert_refused(hdrtv_audit_add(audit, &picture, NULL, &error), &error, "has finished");
    hdrtv_audit_free(audit);
    picture_free(&p);
}
END_TEST

SUITE(audit, {each_run_outside_r103_is_a_finding, 3}, {a_programme_tells_more_than_a_shot, COUNT(programmes)},
      {max_cll_is_held_to_highlights_and_not_to_stray_pixels, 4}, {any_pictures_and_claims_give_whole_sentences, 3},
      {wrong_calls_to_an_audit_are_refused, 1})
