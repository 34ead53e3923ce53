/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "log.h"

#include <stdatomic.h>

#include "av.h"

/* Decoders log from their own threads. */
static atomic_int errors, demuxer_errors, decoder_errors;
static char first_error[1024];

static void note_error(void *context, int level, const char *format, va_list arguments)
{
    const AVClass *class = context ? *(const AVClass **)context : NULL;

    /* The expression parser's complaint comes before the one that names the option. */
    if ((level & 0xff) > AV_LOG_ERROR || (class && !strcmp(class->class_name, "Eval")))
        return;
    demuxer_errors += class == avformat_get_class();
    decoder_errors += class == avcodec_get_class();
    if (context && class == avcodec_get_class() && ((AVCodecContext *)context)->opaque)
        *(atomic_int *)((AVCodecContext *)context)->opaque = 1;
    if (!errors++)
        vsnprintf(first_error, sizeof(first_error), format, arguments);
}

void log_capture(void)
{
    av_log_set_level(AV_LOG_QUIET);
    av_log_set_callback(note_error);
}

void log_reset(void)
{
    errors = demuxer_errors = decoder_errors = 0;
    first_error[0]                           = 0;
}

const char *log_first_error(void)
{
    return text("%.*s", (int)strcspn(first_error, "\n"), first_error);
}

int log_demuxer_errors(void)
{
    return demuxer_errors;
}

int log_decoder_errors(void)
{
    return decoder_errors;
}
