/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "origin.h"

#include <libavutil/hash.h>

#include "base/shell.h"
#include "formats/boxes.h"

/* Stored outputs and work folders are compared with these, so a change to them would disown those. */
#define HASH_DIGITS  32
#define SAMPLES      64
#define SAMPLE_BYTES 65536

static struct AVHashContext *hash_start(void)
{
    struct AVHashContext *hash = NULL;

    av_hash_alloc(&hash, "SHA256");
    av_hash_init(must_have(hash));
    return hash;
}

static const char *hash_end(struct AVHashContext *hash)
{
    char *digits = pool_allocate(HASH_DIGITS + 2);

    av_hash_final_hex(hash, (uint8_t *)digits, HASH_DIGITS + 1);
    av_hash_freep(&hash);
    digits[HASH_DIGITS] = 0;
    return digits;
}

const char *hash_of_text(const char *contents)
{
    struct AVHashContext *hash = hash_start();

    av_hash_update(hash, (const uint8_t *)contents, strlen(contents));
    return hash_end(hash);
}

const char *hash_of_file(const char *path)
{
    AVIOContext *file = open_for_reading(path);

    if (!file)
        return NULL;

    struct AVHashContext *hash = hash_start();
    const int64_t size = avio_size(file), step = FFMAX((size - SAMPLE_BYTES) / (SAMPLES - 1), SAMPLE_BYTES);
    const char *stated = text("%" PRId64 "\n", size);
    uint8_t *sample    = pool_allocate(SAMPLE_BYTES);

    av_hash_update(hash, (const uint8_t *)stated, strlen(stated));
    for (int64_t at = 0; at < size && avio_seek(file, at, SEEK_SET) >= 0; at += step) {
        const int length = avio_read(file, sample, SAMPLE_BYTES);

        av_hash_update(hash, sample, FFMAX(length, 0));
    }
    avio_closep(&file);
    return hash_end(hash);
}

const char *hash_of_input(const Media *input)
{
    const Sequence *sequence = &input->sequence;
    const int last = sequence->count - 1, pictures[] = {0, last / 2, last};
    Words hashes = {0};

    if (!sequence->pattern && !input->sound)
        return hash_of_file(input->path);
    ADD(&hashes, sequence->pattern ? text("%d", sequence->count) : hash_of_file(input->path));
    for (size_t i = 0; sequence->pattern && i < FF_ARRAY_ELEMS(pictures); i++)
        ADD(&hashes, hash_of_file(sequence_picture(sequence, pictures[i])));
    ADD(&hashes, input->sound ? hash_of_file(input->sound->path) : NULL);
    return hash_of_text(words_joined(hashes, " "));
}

/* Files count by their contents. The size has a place of its own, from before there were other choices. */
static Words choices_that_count(Choices choices)
{
    choices.size = choices.prints_json = 0;
    choices.sound_path = choices.extension = NULL;
    choices.lut_path                       = choices.lut_path ? hash_of_file(choices.lut_path) : NULL;
    return choices_written(&choices);
}

Origin origin_of(const Media *input, const Request *request)
{
    const Options *options = &request->options;
    Words words            = {0};

    ADD(&words, request->target.options, text("%d", request->choices.size), request->target.following);
    words_add_list(&words, choices_that_count(request->choices).word);
    for (const Option *option = options->option; option < options->option + options->count; option++)
        if (!is_among(option->name, "y,n,v,stats,nostats,nostdin,hide_banner,threads"))
            ADD(&words, option_spelled(option), option->value);
    return (Origin){hash_of_input(input), hash_of_text(shell_line(words))};
}

const char *origin_written(Origin origin)
{
    return origin.source ? text("%s-%s", origin.source, origin.options) : NULL;
}

/* A box is at the end of its file, and a comment is among the first segments. */
static const char *search_ends(const char *path)
{
    const int reach  = 1 << 20;
    const char *mark = ORIGIN_KEY "=", *found = NULL;
    AVIOContext *file = open_for_reading(path);
    char *bytes       = pool_allocate(reach + 1);

    for (int is_end = 1; file && is_end >= 0 && !found; is_end--) {
        avio_seek(file, is_end ? FFMAX(avio_size(file) - 256, 0) : 0, SEEK_SET);

        const int length = avio_read(file, (uint8_t *)bytes, reach);
        for (int i = 0; i + (int)strlen(mark) < length && !found; i++)
            if (bytes[i] == mark[0] && !memcmp(bytes + i, mark, strlen(mark)))
                found = bytes + i + strlen(mark);
    }
    avio_closep(&file);
    return found;
}

Origin origin_read(const Media *output)
{
    const char *found = tag_in(output->file->metadata, ORIGIN_KEY);

    found = found ? found : search_ends(output->path);
    if (!found || strspn(found, "0123456789abcdef-") < 2 * HASH_DIGITS + 1)
        return (Origin){0};
    return (Origin){text("%.*s", HASH_DIGITS, found), text("%.*s", HASH_DIGITS, found + HASH_DIGITS + 1)};
}
