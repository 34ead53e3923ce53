/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "audit/measuring.h"

#include <stdlib.h>

#include "colour/portable_math.h"

/* Several slices for each thread, so that a thread that is held up does not keep the others waiting. */
#define SLICES_PER_THREAD 4
#define MOST_THREADS      64

/* In pixels. A smaller slice is done sooner than another thread can be woken. */
#define LEAST_SLICE 50000

/* A closer look holds for this many pictures, unless their mean light changes by this factor, as at a cut. */
#define LOOK_PERIOD 4
#define LOOK_CHANGE 1.1

int hdrtv__measuring_init(Measuring *m, HdrtvThreads threads)
{
    m->threads      = threads;
    m->since_excess = LOOK_PERIOD;
    m->slice_room =
        threads.run && threads.count > 1 ? SLICES_PER_THREAD * hdrtv__clamp_int(threads.count, 1, MOST_THREADS) : 1;
    hdrtv__bin_signals(m->bin_signals);
    return (m->slices = calloc(m->slice_room, sizeof(*m->slices))) ? HDRTV_OK : HDRTV_NO_MEMORY;
}

void hdrtv__measuring_free(Measuring *m)
{
    hdrtv_meter_free(m->meter);
    free(m->slices);
}

typedef struct Pass {
    const Measuring *measuring;
    const HdrtvImage *image;
    int slices;
} Pass;

static void measure_slice(void *argument, int index)
{
    const Pass *pass   = argument;
    const Measuring *m = pass->measuring;

    hdrtv__meter_run(m->meter, pass->image, index, pass->slices, &m->slices[index].measurement,
                     m->is_surveying ? &m->slices[index].survey : NULL, NULL);
}

/* It leaves the whole picture's results in the first slice. */
static void run_pass(Measuring *m, const HdrtvImage *image)
{
    Pass pass = {m, image, (int)hdrtv__clamp((double)image->width * image->height / LEAST_SLICE, 1, m->slice_room)};

    if (pass.slices > 1)
        m->threads.run(m->threads.opaque, measure_slice, &pass, pass.slices);
    else
        measure_slice(&pass, 0);
    for (int i = 1; i < pass.slices; i++) {
        hdrtv_measurement_add(&m->slices->measurement, &m->slices[i].measurement);
        if (m->is_surveying)
            hdrtv__survey_add(&m->slices->survey, &m->slices[i].survey);
    }
}

int hdrtv__still_describes(Look *look, double mean_light)
{
    const double change = (mean_light + 0.01) / (look->mean_light + 0.01);

    if (look->pictures_left > 0 && change < LOOK_CHANGE && change > 1 / LOOK_CHANGE) {
        look->pictures_left--;
        return 1;
    }
    *look = (Look){LOOK_PERIOD - 1, mean_light};
    return 0;
}

double hdrtv__measure_picture(Measuring *m, const HdrtvImage *image, double tolerated, HdrtvMeasurement *total)
{
    /* A survey adds a third to a pass, which is less than a second pass. So one that is likely to be needed joins it.
     */
    m->is_surveying = m->since_excess < LOOK_PERIOD && !m->survey.pictures_left;
    run_pass(m, image);
    *total = m->slices->measurement;
    if (total->max_light <= tolerated) {
        m->since_excess += m->since_excess < LOOK_PERIOD;
        m->survey.pictures_left = 0;
        return 0;
    }
    m->since_excess = 0;
    if (!hdrtv__still_describes(&m->survey, hdrtv_mean_light(total))) {
        if (!m->is_surveying) {
            m->is_surveying = 1;
            run_pass(m, image);
        }
        m->top_light = hdrtv__survey_statistics(&m->slices->survey, m->bin_signals).top_light;
    }
    return hdrtv__min(m->top_light, total->max_light);
}
