/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube.h"

#include "base/paths.h"
#include "base/system.h"

/* The most points along an edge that lut3d takes. */
#define LARGEST_SIZE 256

/* In bytes. The largest LUT fits, with long numbers. */
#define LARGEST_FILE (INT64_C(1) << 30)

#define BLANKS " \t"
#define RESAVE "Save it as a plain 3D LUT whose inputs run from 0 to 1"

typedef struct Cube {
    int size;
    double domain_min[3], domain_max[3];
    int64_t rows;
    char *table, *end; /* the rows as lut3d is to read them */
} Cube;

/* Reads so many numbers, and returns whether they are all that the line has. */
static int read_numbers(const char *line, int count, double *numbers)
{
    for (int i = 0; i < count; i++) {
        char *end;

        numbers[i] = strtod(line, &end);
        if (end == line || !(fabs(numbers[i]) < 1e30) || !strchr(BLANKS, *end))
            return 0;
        line = end;
    }
    return !line[strspn(line, BLANKS)];
}

static const char *take_size(Cube *cube, const char *values)
{
    double size;

    if (cube->size)
        return "it states a second size, so it may hold two LUTs. Keep one in each file";
    if (!read_numbers(values, 1, &size) || size < 2 || size > LARGEST_SIZE || size != floor(size))
        return "LUT_3D_SIZE must be a whole number from 2 to " AV_STRINGIFY(LARGEST_SIZE);
    cube->size = (int)size;
    return NULL;
}

static const char *take_input_range(Cube *cube, const char *values)
{
    double range[2];

    if (!read_numbers(values, 2, range))
        return "LUT_3D_INPUT_RANGE needs two numbers";
    for (int i = 0; i < 3; i++) {
        cube->domain_min[i] = range[0];
        cube->domain_max[i] = range[1];
    }
    return NULL;
}

static const char *take_keyword(Cube *cube, const char *line)
{
    const char *values = line + strcspn(line, BLANKS "\""), *keyword = text("%.*s", (int)(values - line), line);

    if (!strcmp(keyword, "TITLE"))
        return NULL;
    if (!strcmp(keyword, "LUT_3D_SIZE"))
        return take_size(cube, values);
    if (!strcmp(keyword, "LUT_3D_INPUT_RANGE"))
        return take_input_range(cube, values);
    if (!strcmp(keyword, "DOMAIN_MIN") || !strcmp(keyword, "DOMAIN_MAX"))
        return read_numbers(values, 3, strcmp(keyword, "DOMAIN_MIN") ? cube->domain_max : cube->domain_min)
                   ? NULL
                   : text("%s needs three numbers", keyword);
    if (av_strstart(keyword, "LUT_1D_", NULL))
        return "it has a 1D LUT or a shaper, which FFmpeg's lut3d cannot apply. " RESAVE;
    if (is_among(keyword, "LUT_IN_VIDEO_RANGE,LUT_OUT_VIDEO_RANGE"))
        return text("FFmpeg ignores %s. If the LUT has that flag for both its input and its output, take both lines "
                    "out and add --lut-range tv",
                    keyword);
    return text("'%.40s' is neither three numbers nor a keyword of a .cube file", line);
}

/* lut3d reads at most 511 bytes of a line. */
static const char *take_row(Cube *cube, const char *line)
{
    if (!read_numbers(line, 3, (double[3]){0}) || line[strspn(line, BLANKS "0123456789+-.eE")] || strlen(line) > 500)
        return text("'%.40s' is not three numbers, each with a decimal point and no comma", line);
    if (!cube->size)
        return "its table starts before LUT_3D_SIZE has said how large that is";
    for (const char *c = line; *c; c++)
        *cube->end++ = (char)(*c == '\t' ? ' ' : *c);
    *cube->end++ = '\n';
    cube->rows++;
    return NULL;
}

static const char *check_whole(const Cube *cube)
{
    const int64_t rows = (int64_t)cube->size * cube->size * cube->size;

    if (!cube->size)
        return "it has no line LUT_3D_SIZE, so it is no 3D LUT in the .cube format";
    if (cube->rows != rows)
        return text("it has %" PRId64 " rows, but a size of %d needs %" PRId64 ". Save or copy it again", cube->rows,
                    cube->size, rows);
    /* lut3d takes no account of the minimum, and never stretches its input. */
    for (int i = 0; i < 3; i++)
        if (cube->domain_min[i] != 0 || cube->domain_max[i] < 1)
            return text("its DOMAIN runs from %g to %g, which FFmpeg's lut3d would misread. " RESAVE,
                        cube->domain_min[i], cube->domain_max[i]);
    return NULL;
}

const char *cube_parse(const char *name, const char *contents, const char **plain)
{
    char *copy = text("%s", contents), *rest = copy + (av_strstart(copy, "\xef\xbb\xbf", NULL) ? 3 : 0);
    Cube cube         = {.domain_max = {1, 1, 1}, .table = pool_allocate(strlen(copy) + 1)};
    const char *wrong = NULL;

    cube.end = cube.table;
    for (int number = 1; *rest; number++) {
        char *line = rest + strspn(rest, BLANKS), *end = line + strcspn(line, "\r\n");

        rest = end + (end[0] == '\r' && end[1] == '\n' ? 2 : end[0] != 0);
        *end = 0;
        /* Some old tools end a file with Control-Z. */
        line[strcspn(line, "#\032")] = 0;
        if (line[0] && (wrong = strchr("0123456789+-.", line[0]) ? take_row(&cube, line) : take_keyword(&cube, line)))
            return text("cannot use the LUT %s: on line %d, %s", name, number, wrong);
    }
    if ((wrong = check_whole(&cube)))
        return text("cannot use the LUT %s: %s", name, wrong);
    *plain = text("LUT_3D_SIZE %d\nDOMAIN_MAX %.9g %.9g %.9g\n%s", cube.size, cube.domain_max[0], cube.domain_max[1],
                  cube.domain_max[2], cube.table);
    return NULL;
}

const char *cube_read(const char *path, const char **plain)
{
    const PathInfo info = path_info(path);
    const Bytes bytes   = info.size < LARGEST_FILE ? file_contents(path) : (Bytes){0};

    if (!bytes.data)
        return text("cannot read the LUT %s: %s", path,
                    info.kind != PATH_FILE      ? "there is no such file"
                    : info.size >= LARGEST_FILE ? "it is too large to be one"
                                                : strerror(errno));
    if (memchr(bytes.data, 0, bytes.size))
        return text("cannot use the LUT %s: it is UTF-16, or no text at all. Save it as a .cube in UTF-8 or ASCII",
                    path);
    return cube_parse(path, (const char *)bytes.data, plain);
}
