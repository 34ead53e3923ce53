/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdr-convert: converts a file's video for delivery, and keeps the rest of it. */
#include "base/program.h"
#include "convert.h"

static const char usage[] =
    "Usage: hdr-convert INPUT OUTPUT [TARGET[:OPTION=VALUE...]] [OPTION...]\n"
    "  or:  hdr-convert FOLDER OUTPUT-FOLDER [TARGET[:OPTION=VALUE...]] [OPTION...]\n"
    "Convert between HDR and SDR, keeping the audio, subtitles, chapters and dates. An output gets its name only once\n"
    "it has been read back and found whole. In a folder, each video becomes NAME.mp4 and each picture NAME.jpg.\n"
    "\n"
    "Targets:\n"
    "  web      SDR for browsers and phones, as 8-bit H.264; the default for video\n"
    "  still    the same as a picture; the default for .png, .jpg, .webp, .tiff, .avif and .gif\n"
    "  hdr10    10-bit HEVC for televisions, with MaxCLL and MaxFALL measured in a first pass\n"
    "  sdr      the fixed mapping for production, as 8-bit H.264\n"
    "  hlg, pq  likewise, as 10-bit HEVC\n"
    "Options of the hdr_convert filter may follow the target, as in web:from=slog3 for a camera log.\n"
    "A .webm file gets VP9.\n"
    "\n"
    "Options:\n"
    "  --size N     make the shorter side at most N pixels\n"
    "  -vf FILTERS  run these after the conversion\n"
    "  -y           replace an output that exists\n"
    "  --dry-run    print the ffmpeg command, and write nothing\n"
    "  --version    print the versions of hdrtv and FFmpeg\n"
    "Any other output option of ffmpeg may follow, such as -crf 16 or -c:v libx265.\n"
    "\n"
    "Exit status: 0 whole; 1 failed; 2 a wrong command line; 3 the input is damaged, and the rest was converted.\n"
    "\n"
    "Examples:\n"
    "  hdr-convert phone.mov phone.mp4\n"
    "  hdr-convert phone.mov thumbnail.jpg -ss 2 --size 360\n"
    "  hdr-convert holiday/ holiday-sdr/ --size 1080\n"
    "  hdr-convert untagged.mkv film.mkv hdr10:assume=hlg -crf 16 -y\n";

static int convert(Words arguments)
{
    Job job;
    const char *wrong = job_read(&job, arguments);

    if (wrong) {
        say("%s", wrong);
        return STATUS_USAGE;
    }
    return path_info(job.input).kind == PATH_FOLDER ? convert_folder(&job) : convert_file(&job);
}

int main(int argc, char **argv)
{
    return program_main("hdr-convert", usage, convert, argc, argv);
}
