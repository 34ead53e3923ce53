/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <libavutil/intreadwrite.h>
#include <string.h>

#include "base/system.h"
#include "edits.h"

/* T.81 Table B.1. */
enum { MARKER_APP0 = 0xe0, MARKER_APP1 = 0xe1, MARKER_APP15 = 0xef, MARKER_COMMENT = 0xfe };

/* CIPA DC-008, 4.6. */
enum { TAG_ORIENTATION = 0x112, TAG_EXIF_FOLDER = 0x8769, TAG_WIDTH = 0xa002, TAG_HEIGHT = 0xa003, TYPE_SHORT = 3 };

#define ENTRY_SIZE 12

/* The new segment goes after those whose markers are from APP0 to the last one given. */
static int insert_segment(const char *path, int marker, int after, Bytes contents)
{
    const Bytes old = file_contents(path);
    size_t at       = 2;

    if (old.size < 2)
        return -1;
    while (at + 4 <= old.size && old.data[at + 1] >= MARKER_APP0 && old.data[at + 1] <= after &&
           at + 2 + AV_RB16(old.data + at + 2) <= old.size)
        at += 2 + AV_RB16(old.data + at + 2);

    const uint8_t header[] = {0xff, marker, (contents.size + 2) >> 8, (contents.size + 2) & 255};
    FILE *file             = path_open(path, "wb");
    if (!file)
        return -1;
    fwrite(old.data, 1, at, file);
    fwrite(header, 1, sizeof(header), file);
    fwrite(contents.data, 1, contents.size, file);
    fwrite(old.data + at, 1, old.size - at, file);

    const int error = ferror(file);
    return fclose(file) || error ? -1 : 0;
}

int jpeg_add_note(const char *path, const char *note)
{
    return insert_segment(path, MARKER_COMMENT, MARKER_APP15, (Bytes){(uint8_t *)text("%s", note), strlen(note)});
}

/* A TIFF structure says in its first byte which way round its numbers are. What is beyond its end reads as zero. */
static size_t number_at(Bytes tiff, size_t at, size_t bytes)
{
    size_t number = 0;

    for (size_t i = 0; i < bytes && at < tiff.size && bytes <= tiff.size - at; i++)
        number = number << 8 | tiff.data[at + (tiff.data[0] == 'M' ? i : bytes - 1 - i)];
    return number;
}

static void set_number(Bytes tiff, size_t at, size_t bytes, unsigned number)
{
    for (size_t i = 0; i < bytes && at < tiff.size && bytes <= tiff.size - at; i++)
        tiff.data[at + (tiff.data[0] == 'M' ? bytes - 1 - i : i)] = number >> 8 * i & 255;
}

/* The offset of a tag's entry in a folder, or 0. */
static size_t entry_of(Bytes tiff, size_t folder, unsigned tag)
{
    for (size_t i = 0; folder && i < number_at(tiff, folder, 2); i++)
        if (number_at(tiff, folder + 2 + i * ENTRY_SIZE, 2) == tag)
            return folder + 2 + i * ENTRY_SIZE;
    return 0;
}

static void set_tag(Bytes tiff, size_t folder, unsigned tag, unsigned value)
{
    const size_t entry = entry_of(tiff, folder, tag);

    if (entry)
        set_number(tiff, entry + 8, number_at(tiff, entry + 2, 2) == TYPE_SHORT ? 2 : 4, value);
}

int jpeg_add_exif(const char *path, Bytes exif, int width, int height)
{
    static const char name[6] = "Exif";
    const Bytes segment       = {pool_allocate(sizeof(name) + exif.size), sizeof(name) + exif.size};
    const Bytes tiff          = {segment.data + sizeof(name), exif.size};

    memcpy(segment.data, name, sizeof(name));
    memcpy(tiff.data, exif.data, exif.size);

    const size_t first = number_at(tiff, 4, 4), pointer = entry_of(tiff, first, TAG_EXIF_FOLDER);
    const size_t details = pointer ? number_at(tiff, pointer + 8, 4) : 0;
    set_tag(tiff, first, TAG_ORIENTATION, 1);
    set_tag(tiff, details, TAG_WIDTH, width);
    set_tag(tiff, details, TAG_HEIGHT, height);
    /* The next folder is the thumbnail, which has been neither turned nor converted. */
    set_number(tiff, first + 2 + number_at(tiff, first, 2) * ENTRY_SIZE, 4, 0);
    return insert_segment(path, MARKER_APP1, MARKER_APP0, segment);
}
