/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The part of tests/generated.sh that is in C. Of the commands, it takes only the profile table and the text helpers.
 *
 * - "oracle profiles" lists the profile table.
 * - "oracle pattern WIDTH HEIGHT FIRST FRAMES" writes an input's frames.
 * - "oracle count FILE" prints how many frames decode, and how many errors there were.
 * - "oracle judge INPUT OUTPUT LOG KEY=VALUE..." prints the faults of a conversion. judge.h explains the keys.
 */
#include "base/av.h"
#include "base/paths.h"
#include "formats/profile.h"
#include "judge.h"

static const char *or_dash(const char *list)
{
    return list ? list : "-";
}

static void list_profiles(void)
{
    const Profile *row;

    for (int i = 0; (row = profile_at(i)); i++)
        if (row->encoders || row->extensions)
            printf("%s %s %s %s %s\n", row->name, or_dash(row->traits & PROFILE_BY_NAME ? NULL : row->encoders),
                   or_dash(row->variants), or_dash(row->extensions), or_dash(row->format.name));
}

static double number_of(const AVDictionary *values, const char *key, double usual)
{
    return tag_in(values, key) ? strtod(tag_in(values, key), NULL) : usual;
}

static int judge_files(Case *c, char **argv)
{
    AVDictionary *values = NULL;

    for (char **pair = argv + 3; *pair; pair++)
        av_dict_parse_string(&values, *pair, "=", " ", 0);
    c->log             = (const char *)file_contents(argv[2]).data;
    c->target          = tag_in(values, "target");
    c->start           = number_of(values, "start", -INFINITY);
    c->end             = number_of(values, "end", INFINITY);
    c->most_frames     = (int)number_of(values, "most_frames", 0);
    c->size            = (int)number_of(values, "size", 0);
    c->is_picture      = (int)number_of(values, "is_picture", 0);
    c->has_pattern     = (int)number_of(values, "has_pattern", 1);
    c->is_log          = (int)number_of(values, "is_log", 0);
    c->interlaces      = (int)number_of(values, "interlaces", 0);
    c->has_half_frames = (int)number_of(values, "has_half_frames", 0);
    c->has_raster      = (int)number_of(values, "has_raster", 0);
    c->channels        = (int)number_of(values, "channels", 0);
    c->keeps_sound     = (int)number_of(values, "keeps_sound", 1);
    contents_read(&c->input, argv[0], (int)number_of(values, "programme", 0),
                  !c->has_pattern && c->most_frames ? c->most_frames : MOST_FRAMES);
    contents_read(&c->output, argv[1], 0, MOST_FRAMES);

    const int faults = judge(c);
    av_dict_free(&values);
    return faults > 0;
}

int main(int argc, char **argv)
{
    static Case c;

    if (argc == 2 && !strcmp(argv[1], "profiles")) {
        list_profiles();
    } else if (argc == 6 && !strcmp(argv[1], "pattern")) {
        pattern_write(atoi(argv[2]), atoi(argv[3]), atoi(argv[4]), atoi(argv[5]));
    } else if (argc == 3 && !strcmp(argv[1], "count")) {
        contents_read(&c.input, argv[2], 0, MOST_FRAMES);
        printf("%d %d\n", c.input.frame_count, c.input.errors);
    } else {
        return argc > 5 && !strcmp(argv[1], "judge") ? judge_files(&c, argv + 2) : 2;
    }
    return 0;
}
