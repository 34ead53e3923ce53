/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "shots.h"

#include "base/av.h"

#define MOST_CODE 4095
#define MOST_SIZE 16384

/* Reads a whole number, or a list of so many. Returns whether they are all there, and within the limit. */
static int read_numbers(const char *line, const char *key, int *numbers, int count, int most)
{
    const char *mark = text("\"%s\":%s", key, count > 1 ? "[" : ""), *at = strstr(line, mark);

    at = at ? at + strlen(mark) : "";
    for (int i = 0; i < count; i++) {
        char *end;
        const long long number = strtoll(at, &end, 10);

        if (!av_isdigit(*at) || number > most || *end != (count > 1 && i == count - 1 ? ']' : ','))
            return 0;
        numbers[i] = (int)number;
        at         = end + 1;
    }
    return 1;
}

static int read_shot(Shot *s, const char *line)
{
    int size[2], sides[4];

    if (!read_numbers(line, "frames", &s->frames, 1, INT_MAX) ||
        !read_numbers(line, "maxscl", s->hdr10plus.maxscl, 3, HDR10PLUS_MOST_LIGHT) ||
        !read_numbers(line, "average", &s->hdr10plus.average, 1, HDR10PLUS_MOST_LIGHT) ||
        !read_numbers(line, "distribution", s->hdr10plus.distribution, HDR10PLUS_ENTRIES, HDR10PLUS_MOST_LIGHT) ||
        !read_numbers(line, "min_pq", &s->levels.min, 1, MOST_CODE) ||
        !read_numbers(line, "max_pq", &s->levels.max, 1, MOST_CODE) ||
        !read_numbers(line, "avg_pq", &s->levels.average, 1, MOST_CODE) ||
        !read_numbers(line, "size", size, 2, MOST_SIZE) || !read_numbers(line, "borders", sides, 4, MOST_SIZE))
        return 0;
    s->width   = size[0];
    s->height  = size[1];
    s->borders = (Borders){sides[0], sides[1], sides[2], sides[3]};
    return s->frames > 0;
}

Shots shots_read(Words lines)
{
    Shots shots = {pool_allocate(lines.count * sizeof(Shot)), .count = lines.count};

    for (int i = 0; i < lines.count; i++) {
        if (!read_shot(&shots.shot[i], lines.word[i]))
            return (Shots){0};
        shots.frames += shots.shot[i].frames;
    }
    return shots;
}
