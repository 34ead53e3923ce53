/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* libFuzzer's entry for the work folder's reader. The input is settings, chunks and frames, between form feeds. */
#include <stdlib.h>
#include <string.h>

#include "farm/work.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const size_t mark = pool_mark();
    const Words files = words_split(memcpy(pool_allocate(size + 1), data, size), "\f");
    Work work         = {0};
    const int is_read = files.count == 3 && !work_parse_settings(&work, files.word[0]) &&
                        !work_parse_chunks(&work, files.word[1]) && !work_parse_frames(&work, files.word[2]);

    /* What is accepted is safe to use: its names stay within the folder, and its chunks do not overlap. */
    for (int64_t n = 1, frames = 0; is_read && n <= work.chunk_count; n++) {
        frames += work_frames_of(&work, (int)n).count;
        if (frames > work.frames.count || strchr(work_chunk_name(&work, (int)n), '/') || work_target(&work)[-1] != '=')
            abort();
    }
    pool_release(mark);
    return is_read ? 0 : -1;
}
