/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading hdr-convert's command line. */
#include "common/system.h"
#include "convert.h"

#define TARGETS "web,still,hdr10,sdr,hlg,pq"

/* Before the output's name, any other word with a dash is a file. */
#define EARLY_OPTIONS "-y,-n,-vf,-v,-loglevel,-nostats,-nostdin,-hide_banner"

static const char *read_size(Job *job, const char *value)
{
    char *end;
    const long size = value ? strtol(value, &end, 10) : 0;

    if (size < 2 || size > 65536 || *end)
        return text("--size needs the shorter side in pixels, such as 1080, not '%s'", value ? value : "");
    job->request.size = (int)size;
    return NULL;
}

static const char *take_name(Job *job, const char *word)
{
    if (!job->input)
        job->input = path_as_given(word);
    else if (!job->output)
        job->output = path_as_given(word);
    else if (job->request.target)
        return text("'%s' is one word too many: there is one input, one output and one target", word);
    else if (!is_among(text("%.*s", (int)strcspn(word, ":"), word), TARGETS))
        return text("the target must be web, still, hdr10, sdr, hlg or pq, not '%s'", word);
    else
        job->request.target = word;
    return NULL;
}

const char *job_read(Job *job, Words arguments)
{
    const char *wrong = NULL, *value;
    Words for_ffmpeg  = {0};

    *job = (Job){0};
    for (int i = 0; i < arguments.count && !wrong; i++) {
        const char *word = arguments.word[i];

        if (!strcmp(word, "--dry-run")) {
            job->is_dry_run = 1;
        } else if (!strcmp(word, "--size")) {
            wrong = read_size(job, arguments.word[++i]);
        } else if (av_strstart(word, "--size=", &value)) {
            wrong = read_size(job, value);
        } else if (av_strstart(word, "--", NULL)) {
            wrong = text("there is no option %s", word);
        } else if (word[0] == '-' && word[1] && (job->output || is_among(word, EARLY_OPTIONS))) {
            ADD(&for_ffmpeg, word, option_takes_value(word) ? arguments.word[++i] : NULL);
        } else {
            wrong = take_name(job, word);
        }
    }
    if (!wrong && (!job->output || !job->input[0] || !job->output[0]))
        return "give an input and an output";
    return wrong ? wrong : options_read(&job->request.options, for_ffmpeg);
}

int job_overwrites(const Job *job)
{
    return option_value(&job->request.options, "y", ANY_STREAM) &&
           !option_value(&job->request.options, "n", ANY_STREAM);
}
