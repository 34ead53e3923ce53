/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "answer.h"

#include "system.h"

const char *process_answer(Words command)
{
    Process *process =
        process_start(&(Launch){command, .reports_output = 1, .reads_messages = 1, .outlasts_a_stop = 1});
    Words parts = {0};
    enum Channel channel;
    char block[4096];

    for (int length; process && (length = process_read(process, &channel, block, sizeof(block))) >= 0;)
        if (channel == CHANNEL_REPORTS && length)
            ADD(&parts, text("%.*s", length, block));
    return words_joined(parts, "");
}
