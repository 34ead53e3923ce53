/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "audit/wording.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "colour/camera_log.h"
#include "colour/portable_math.h"

const char *hdrtv_check_name(int check)
{
    static const char *const names[] = {"expect", "tags", "max_cll", "r103",   "transfer", "range",
                                        "depth",  "bars", "dynamic", "damage", "letterbox"};

    return check >= 0 && check < HT_COUNT(names) ? names[check] : NULL;
}

const char *hdrtv__system_name(int transfer)
{
    if (hdrtv__is_log(transfer))
        return "camera log";
    return transfer == HDRTV_PQ ? "PQ" : transfer == HDRTV_HLG ? "HLG" : transfer == HDRTV_HDR10 ? "HDR10" : "SDR";
}

typedef struct Word {
    char text[32];
} Word;

/* A number below 10 gets one decimal, and one below 0.1 up to four. No locale changes it. */
static Word number_word(double number)
{
    const double size = hdrtv__clamp(number, 0, 1e12);
    int places        = size < 0.1 ? 4 : size < 10;
    long long unit = places == 4 ? 10000 : places ? 10 : 1, steps = llrint(size * (double)unit);
    Word word;

    for (; unit >= 10 && steps % 10 == 0; places--) {
        steps /= 10;
        unit /= 10;
    }
    snprintf(word.text, sizeof(word.text), "%lld%s%.*d", steps / unit, places ? "." : "", places, (int)(steps % unit));
    return word;
}

static Word frames_word(int64_t frames)
{
    Word word;

    snprintf(word.text, sizeof(word.text), "%" PRId64 " frame%s", frames, frames == 1 ? "" : "s");
    return word;
}

/* Replaces each name in braces. Returns the buffer, or NULL for no pattern. */
static const char *fill_in(char *buffer, size_t size, const char *pattern, const Record *record,
                           const HdrtvAuditResult *result)
{
    const int transfer = result->format.transfer;
    const Word value = number_word(record->value), limit = number_word(record->limit),
               frames            = frames_word(record->frames),
               max_cll           = number_word(hdrtv_light_level(result->summary.max_light)),
               max_fall          = number_word(hdrtv_light_level(result->summary.max_mean_light));
    const char *const words[][2] = {
        {"{value}", value.text},
        {"{limit}", limit.text},
        {"{frames}", frames.text},
        {"{text}", record->text ? record->text : ""},
        {"{system}", hdrtv__system_name(transfer)},
        {"{target}", transfer == HDRTV_PQ                               ? "pq"
                     : transfer == HDRTV_HLG || hdrtv__is_log(transfer) ? "hlg"
                                                                        : "sdr"},
        {"{max_cll}", max_cll.text},
        {"{max_fall}", max_fall.text},
    };
    size_t used = 0;

    if (!pattern)
        return NULL;
    while (*pattern && used < size - 1) {
        int i = 0;

        while (i < HT_COUNT(words) && strncmp(pattern, words[i][0], strlen(words[i][0])) != 0)
            i++;
        if (i == HT_COUNT(words)) {
            buffer[used++] = *pattern++;
            continue;
        }
        for (const char *letter = words[i][1]; *letter && used < size - 1; letter++)
            buffer[used++] = *letter;
        pattern += strlen(words[i][0]);
    }
    buffer[used] = 0;
    return buffer;
}

void hdrtv__word_finding(WordedFinding *w, const Record *record, const HdrtvAuditResult *result)
{
    const Rule *rule = record->rule;

    w->finding = (HdrtvFinding){
        .check    = rule->check,
        .level    = rule->level,
        .first    = record->first,
        .last     = record->last,
        .example  = record->example,
        .severity = record->value,
        .title    = rule->title,
        .seen     = fill_in(w->seen, sizeof(w->seen), rule->seen, record, result),
        .meaning  = fill_in(w->meaning, sizeof(w->meaning), rule->meaning, record, result),
        .request  = fill_in(w->request, sizeof(w->request), rule->request, record, result),
    };
    for (int i = 0; i < HT_COUNT(rule->mends) && rule->mends[i].target; i++) {
        HdrtvMend *mend = &w->finding.mends[w->finding.mend_count++];

        *mend           = rule->mends[i];
        mend->condition = fill_in(w->conditions[i], sizeof(w->conditions[i]), mend->condition, record, result);
        mend->target    = fill_in(w->targets[i], sizeof(w->targets[i]), mend->target, record, result);
    }
}
