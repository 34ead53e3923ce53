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
    "  --as FORMAT        same, prores, prores-4444, dnxhr, avc-intra, xdcam, ffv1, h264, hevc, av1 or vp9\n"
    "  --size N           make the shorter side at most N pixels\n"
    "  --dynamic WHAT     HDR10+ and Dolby Vision in HEVC: keep (the default), or none; or hdr10plus or dolby,\n"
    "                     which also measure that if there is none to keep. Measured Dolby Vision is experimental\n"
    "  --audio A+B...     make one track of these channels, counted from 1; repeat it for more, or give none\n"
    "  --audio-from FILE  take the sound from this file\n"
    "  --program N        convert this programme of a transport stream\n"
    "  --lut FILE         convert by this .cube; the target names what comes out\n"
    "  --lut-range pc|tv  the LUT's 0 and 1 are black and 100% (pc, the default), or the codes 0 and 1023\n"
    "  --linear-unit N    the cd/m2 that 1.0 stands for in linear light, as in OpenEXR (203)\n"
    "  --ext EXT          the container for a folder's videos\n"
    "  --json             print a line of JSON for each file\n"
    "  -vf FILTERS        run these after the conversion\n"
    "  -y                 replace an output that exists\n"
    "  --dry-run          print the ffmpeg command, and write nothing\n"
    "  --version          print the versions of hdrtv and FFmpeg\n"
    "An INPUT such as frame%04d.tif is an image sequence, to which -framerate and -start_number apply.\n"
    "Any other output option of ffmpeg may follow, such as -crf 16 or -c:v libx265.\n"
    "\n"
    "Exit status: 0 whole; 1 failed; 2 a wrong command line; 3 the input is damaged, and the rest was converted.\n"
    "\n"
    "Examples:\n"
    "  hdr-convert phone.mov phone.mp4\n"
    "  hdr-convert phone.mov thumbnail.jpg -ss 2 --size 360\n"
    "  hdr-convert holiday/ holiday-sdr/ --size 1080\n"
    "  hdr-convert untagged.mkv film.mkv hdr10:assume=hlg -crf 16 -y\n"
    "  hdr-convert master.mxf playout.mxf sdr --as xdcam\n"
    "  hdr-convert master.mxf proxy.mp4 web --audio 1+2\n";

static int convert(Words arguments)
{
    Report report;
    Job job;
    const char *wrong = job_read(&job, arguments);

    if (wrong) {
        say("%s", wrong);
        return STATUS_USAGE;
    }
    if (path_info(job.input).kind == PATH_FOLDER)
        return convert_folder(&job);
    report_begin(&report, job.input, path_of_name(job.output));
    return report_end(&report, convert_file(&job, &report), job.request.choices.prints_json);
}

int main(int argc, char **argv)
{
    return program_main("hdr-convert", usage, convert, argc, argv);
}
