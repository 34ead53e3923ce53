#include "options.h"

#include "error.h"
#include "systems.h"
#include "tonemap.h"
#include "transfer.h"

void hdrtv_options_init(HdrtvOptions *options)
{
    *options = (HdrtvOptions){
        .white            = HDRTV_REFERENCE_WHITE,
        .hlg_peak         = HLG_REFERENCE_PEAK,
        .sdr_gamma_adjust = 1,
        .edition          = 2,
    };
}

static double nominal_peak(const HdrtvOptions *o, int transfer, double pq_peak)
{
    return transfer == HDRTV_SDR ? o->white : transfer == HDRTV_HLG ? o->hlg_peak : pq_peak;
}

static double target_peak(const HdrtvOptions *o, int transfer)
{
    return o->target_peak != 0 ? o->target_peak : nominal_peak(o, transfer, PQ_PEAK);
}

static int check_ranges(const HdrtvOptions *o, HdrtvError *error)
{
    const Bounded bounds[] = {
        {"peak", o->peak == 0 ? DEFAULT_PEAK : o->peak, LOWEST_PEAK, PQ_PEAK},
        {"target_peak", o->target_peak == 0 ? PQ_PEAK : o->target_peak, 10, PQ_PEAK},
        {"target_black", o->target_black, 0, PQ_PEAK},
        {"white", o->white, 10, PQ_PEAK},
        {"sdr_gamma_adjust", o->sdr_gamma_adjust, 0.5, 2},
        {"crosstalk", o->crosstalk, 0, 0.33},
        {"light", o->light, 0, HDRTV_LIGHT_SCENE},
        {"tonemap_mode", o->tonemap_mode, 0, HDRTV_MODE_YCBCR},
        {"sdr_oetf", o->sdr_oetf, 0, HDRTV_SDR_OETF_SQUARE},
        {"gamut", o->gamut, 0, HDRTV_GAMUT_DESATURATE},
        {"coeffs", o->coeffs, 0, HDRTV_COEFFS_ROUNDED},
        {"limit", o->limit, 0, HDRTV_LIMIT_R103},
        {"dither", o->dither, 0, HDRTV_DITHER_ORDERED},
        {"engine", o->engine, 0, HDRTV_ENGINE_REFERENCE},
        {"edition", o->edition, 0, 2},
        {"isa", o->isa, 0, HDRTV_ISA_NEON},
    };

    if (ht_check_bounds(bounds, HT_COUNT(bounds), error) < 0)
        return HDRTV_INVALID;
    if (!ht_tone_method(o->tonemap))
        return HT_INVALID(error, "tonemap=%d is unknown: use a value of enum HdrtvTonemap", o->tonemap);
    return ht_hlg_display_check(ht_hlg_display(o->hlg_peak, o->hlg_black, o->hlg_gamma, o->edition), "hlg_", error);
}

static int check_agreement(const HdrtvOptions *o, HdrtvError *error)
{
    const ToneMethod *method = ht_tone_method(o->tonemap);
    const int eetf           = o->tonemap == HDRTV_TONEMAP_AUTO || o->tonemap == HDRTV_TONEMAP_BT2390;
    const int scene = o->light == HDRTV_LIGHT_SCENE, whole_mapping = method->upward_peak != 0;
    const struct {
        int clashes;
        const char *option;
    } against_method[] = {
        {o->tonemap_mode != HDRTV_MODE_MAXRGB && !eetf, "tonemap_mode"},
        {o->target_black != 0 && !eetf, "target_black"},
        {o->target_peak != 0 && !method->uses_target_peak, "target_peak"},
        {scene && whole_mapping, "light=scene"},
        {o->sdr_gamma_adjust != 1 && whole_mapping, "sdr_gamma_adjust"},
    };

    for (int i = 0; i < HT_COUNT(against_method); i++)
        if (against_method[i].clashes)
            return HT_INVALID(error, "%s does not go with tonemap=%s: leave it out, or use tonemap=bt2390",
                              against_method[i].option, method->name);
    if (o->crosstalk != 0 && o->tonemap != HDRTV_TONEMAP_BT2446C)
        return HT_INVALID(error, "crosstalk belongs to tonemap=bt2446c: set that, or leave it out");
    if (scene && o->sdr_gamma_adjust != 1)
        return HT_INVALID(error, "sdr_gamma_adjust acts on display light: leave out either it or light=scene");
    if (!scene && o->sdr_oetf != HDRTV_SDR_OETF_BT709)
        return HT_INVALID(error, "sdr_oetf acts on scene light: add light=scene, or leave it out");
    return HDRTV_OK;
}

int ht_options_check(const HdrtvOptions *o, int target_transfer, HdrtvError *error)
{
    if (check_ranges(o, error) < 0 || check_agreement(o, error) < 0)
        return HDRTV_INVALID;

    /* Half of the PQ span: the EETF's black lift would leave no shadows beyond that. */
    const double peak = target_peak(o, target_transfer), highest_black = ht_pq_eotf(ht_pq_inverse_eotf(peak) / 2);
    if (o->target_black > highest_black)
        return HT_INVALID(error, "target_black=%g is too high for a target_peak of %g: give at most %.3g",
                          o->target_black, peak, 0.99 * highest_black);
    return HDRTV_OK;
}

Choices ht_choose(const HdrtvOptions *o, int source_transfer, int target_transfer)
{
    const int crosses = (source_transfer == HDRTV_SDR) != (target_transfer == HDRTV_SDR);
    Choices c         = {
                .tonemap      = o->tonemap,
                .scene_light  = crosses && o->light == HDRTV_LIGHT_SCENE,
                .source_peak  = nominal_peak(o, source_transfer, o->peak != 0 ? o->peak : DEFAULT_PEAK),
                .source_black = source_transfer == HDRTV_HLG ? o->hlg_black : 0,
                .target_peak  = target_peak(o, target_transfer),
                .target_black = ht_max(o->target_black, target_transfer == HDRTV_HLG ? o->hlg_black : 0),
    };
    const int exceeds = c.source_peak > c.target_peak;

    if (c.tonemap == HDRTV_TONEMAP_AUTO)
        c.tonemap = c.scene_light ? HDRTV_TONEMAP_NONE : HDRTV_TONEMAP_BT2390;
    /* In a mixed stream, what is already in the target's system needs no mapping to it. */
    if ((c.tonemap == HDRTV_TONEMAP_BT2390 && !exceeds) ||
        (ht_tone_method(c.tonemap)->upward_peak != 0 && source_transfer == target_transfer))
        c.tonemap = HDRTV_TONEMAP_NONE;

    const ToneMethod *method = ht_tone_method(c.tonemap);
    c.result_peak            = method->uses_target_peak && exceeds ? c.target_peak : c.source_peak;
    c.result_black           = c.tonemap == HDRTV_TONEMAP_BT2390 ? c.target_black : c.source_black;
    if (method->upward_peak != 0)
        c.result_peak = target_transfer == HDRTV_SDR ? o->white : method->upward_peak;
    return c;
}
