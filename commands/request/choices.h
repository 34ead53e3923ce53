/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The commands' own options, such as --as and --audio. hdr-convert and hdr-farm read them alike. */
#ifndef COMMANDS_CHOICES_H
#define COMMANDS_CHOICES_H

#include "base/av.h"

/* The channels of one new audio track, counted from 1 across all the input's tracks. */
typedef struct ChannelList {
    int *number;
    int count;
} ChannelList;

/* The values of --dynamic. The last two also keep what is there. */
enum DynamicChoice { CHOICE_KEEP, CHOICE_NONE, CHOICE_HDR10PLUS, CHOICE_DOLBY };

/* What was not given is 0 or NULL. */
typedef struct Choices {
    const char *format; /* --as */
    int size;           /* the most that the shorter side may be */

    ChannelList *tracks; /* --audio */
    int track_count, drops_sound;
    const char *sound_path; /* --audio-from */

    enum DynamicChoice dynamic;

    int programme;
    const char *lut_path;
    int has_lut_range, is_lut_narrow;
    double linear_unit; /* the cd/m² that 1.0 stands for in linear light */

    const char *frame_rate, *first_number; /* of an image sequence */

    const char *extension; /* of a folder's videos, or of the file that a farm will join */
    int prints_json;
} Choices;

/* Whether a word is one of these options, as in "--as" or "--as=prores". */
int choices_know(const char *word);

/* Reads the option at *index, and leaves that at its last word. Returns what is wrong, or NULL. */
const char *choices_take(Choices *choices, Words arguments, int *index);

/* Returns why the options do not go together, or NULL. */
const char *choices_check(const Choices *choices);

/* Reads a list that has only these options, and checks it. Returns what is wrong, or NULL. */
const char *choices_read(Choices *choices, Words arguments);

/* Whether --audio or --audio-from replace the input's audio streams. */
int has_new_sound(const Choices *choices);

/* As the user writes it, such as "--dynamic keep". */
const char *dynamic_choice_written(enum DynamicChoice choice);

/* Whether --dynamic asks for metadata that must be measured, unless the source has it. */
int asks_for_dynamic(const Choices *choices);

/* The extension for the video that is made from this input, where the user names no output. */
const char *choices_extension(const Choices *choices, const char *input);

/* As arguments that give the same choices. */
Words choices_written(const Choices *choices);

#endif
