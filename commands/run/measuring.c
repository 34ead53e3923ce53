/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "measuring.h"

/* The most that rounding to the pass's 16 bits adds to a light, as a ratio. */
#define ROUNDING 1.0005

/* A level that only rounding takes past a peak is that peak. */
static int without_rounding(int level, int peak)
{
    return level > peak && level <= ceil(peak * ROUNDING) ? peak : level;
}

static Run measuring_run(const Media *source, const char *what, int64_t frames)
{
    Run run = run_for(source, NULL);

    run.what                    = what;
    run.total                   = frames;
    run.is_measuring            = 1;
    run.messages.shows_warnings = 0; /* the conversion gives the same */
    return run;
}

int run_measuring_output(const Media *output, const char *what, Words *shots)
{
    Run run          = measuring_run(output, what, 0);
    const int status = run_ffmpeg(&run, arguments_for_shots(output));

    *shots = run.shots;
    return status;
}

int run_measuring(Request *request, const Plan *plan, const Media *source, const char *what, Words *shots)
{
    const AVMasteringDisplayMetadata *display = &plan->video.result.colour.mastering;
    const int peak                            = display->has_luminance ? (int)ceil(av_q2d(display->max_luminance)) : 0;
    Run run                                   = measuring_run(source, what, plan->video.frames);

    if (run_ffmpeg(&run, arguments_for_measuring((Arguments){plan, request, .source = source})))
        return STATUS_FAILED;
    if (run.max_cll < 0)
        return fail("the first pass measured no frame of %s", source->path);
    *shots = run.shots;
    if (!request_needs_light_levels(request))
        return STATUS_WHOLE;

    const int max_cll = without_rounding(without_rounding(run.max_cll, request->target.target_peak), peak);
    if (peak && max_cll > peak)
        say("MaxCLL is %d cd/m2, which is above the mastering peak of %d. After hdr10, add "
            ":tonemap=clip:target_peak=%d to hold the picture to that, or :mastering_peak=%d to declare a brighter "
            "display",
            max_cll, peak, peak, max_cll);

    const char *wrong = target_set(&request->target, "max_cll", text("%d", max_cll));
    if (!wrong && !request->target.has_max_fall)
        wrong = target_set(&request->target, "max_fall", text("%d", FFMIN(run.max_fall, max_cll)));
    return wrong ? fail("%s", wrong) : STATUS_WHOLE;
}
