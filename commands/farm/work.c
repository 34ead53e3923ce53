/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "work.h"

#include "base/av.h"
#include "base/paths.h"
#include "base/shell.h"
#include "base/system.h"

#include <libavutil/random_seed.h>

#define FILTER_NAME "hdr_convert="

/* No difference of two can overflow. */
#define MOST_TICKS (INT64_MAX / 4)

static const struct {
    const char *key;
    size_t offset;
} settings[] = {
#define SETTING(member)                 \
    {                                   \
#member, offsetof(Work, member) \
    }
    SETTING(input),    SETTING(input_hash), SETTING(before), SETTING(filter), SETTING(after),   SETTING(encoder),
    SETTING(encoding), SETTING(container),  SETTING(size),   SETTING(tags),   SETTING(choices),
};

#define VALUE_OF(work, i) (*(const char **)((char *)(work) + settings[i].offset))

static int is_number(const char *word, int64_t least, int64_t most, int64_t *number)
{
    char *end;

    *number = strtoll(word, &end, 10);
    return end != word && !*end && *number >= least && *number <= most;
}

static int is_time(const char *word, int64_t *time)
{
    return is_number(word, -MOST_TICKS, MOST_TICKS, time);
}

/* As an editor on Windows may have saved it. */
static const char *without_byte_order_mark(const char *contents)
{
    av_strstart(contents, "\xef\xbb\xbf", &contents);
    return contents;
}

const char *work_parse_settings(Work *work, const char *contents)
{
    int64_t version = 1, step = 1;

    for (size_t i = 0; i < FF_ARRAY_ELEMS(settings); i++)
        VALUE_OF(work, i) = "";
    for (const char *rest = without_byte_order_mark(contents); *(rest += strspn(rest, " \t\r\n"));) {
        const char *line = text("%.*s", (int)strcspn(rest, "\r\n"), rest), *value = NULL;
        const char *key = text("%.*s", (int)strspn(rest, "abcdefghijklmnopqrstuvwxyz_"), rest);

        if (line[0] == '#') {
            rest += strlen(line);
            continue;
        }
        if (key[0] && av_strstart(rest + strlen(key), "=", &rest))
            value = shell_read_word(&rest, SHELL_OPERATORS);
        if (!value || (!strcmp(key, "version") && !is_number(value, 1, INT_MAX, &version)))
            return text("its settings have a line that is not NAME=VALUE, with a plain or quoted value: %s", line);
        if (!strcmp(key, "step") && !is_number(value, 1, 2, &step))
            return "its step is neither 1 nor 2";
        if (version > WORK_VERSION)
            return "it was planned by a later hdr-farm: use that one";
        for (size_t i = 0; i < FF_ARRAY_ELEMS(settings); i++)
            if (!strcmp(key, settings[i].key))
                VALUE_OF(work, i) = value;
    }
    work->version   = (int)version;
    work->step      = (int)step;
    work->container = version == 1 ? "mkv" : work->container;
    work->encoding  = version < 3 ? work->encoder : work->encoding;
    if (!work->input[0] || !av_strstart(work->filter, FILTER_NAME, NULL))
        return "its settings lack the input, or a filter that starts with " FILTER_NAME;
    if (shell_split(&(Words){0}, work->encoder) || shell_split(&(Words){0}, work->encoding) ||
        shell_split(&(Words){0}, work->choices))
        return "its options have a quote that is not closed";
    return is_among(work->container, "mov,mp4,mxf,nut,mkv") ? NULL
                                                            : "its chunks' container is not mov, mp4, mxf, nut or mkv";
}

static int is_seconds(const char *word)
{
    return word[0] && !word[strspn(word, "-.0123456789")] && strlen(word) < 32;
}

const char *work_parse_chunks(Work *work, const char *contents)
{
    const Words lines = words_split(without_byte_order_mark(contents), "\r\n");

    work->chunks      = pool_allocate(lines.count * sizeof(Chunk));
    work->chunk_count = lines.count;
    for (int i = 0; i < lines.count; i++) {
        const Words fields = words_split(lines.word[i], " \t");
        Chunk *chunk       = &work->chunks[i];

        if (fields.count < 4 || !is_time(fields.word[0], &chunk->start) ||
            !is_number(fields.word[1], 1, INT_MAX, &chunk->frames) || !is_seconds(fields.word[2]) ||
            !is_seconds(fields.word[3]) || !is_time(fields.word[fields.count > 4 ? 4 : 0], &chunk->lead) ||
            chunk->lead > chunk->start || (i && chunk->start <= chunk[-1].start))
            return text("line %d of its chunks is damaged", i + 1);
        chunk->seek    = strcmp(fields.word[2], "-") != 0 ? fields.word[2] : NULL;
        chunk->seconds = strtod(fields.word[3], NULL);
    }
    return lines.count ? NULL : "its list of chunks is empty";
}

const char *work_parse_frames(Work *work, const char *contents)
{
    Times *frames = &work->frames;

    *frames = (Times){0};
    for (const char *rest = without_byte_order_mark(contents); *(rest += strspn(rest, " \t\r\n"));) {
        const size_t length = strcspn(rest, " \t\r\n");
        char word[32];
        int64_t time;

        av_strlcpy(word, rest, FFMIN(length + 1, sizeof(word)));
        if (!is_time(word, &time) || (frames->count && time <= frames->at[frames->count - 1]))
            return text("line %" PRId64 " of its frames is damaged", frames->count + 1);
        times_add(frames, time);
        rest += length;
    }
    /* Version 1 counted packets, some of which give no frame. */
    for (int n = 1; n <= work->chunk_count && work->version > 1; n++)
        if (work_frames_of(work, n).count != work->chunks[n - 1].frames)
            return text("its list of frames does not fit chunk %d", n);
    return frames->count ? NULL : "its list of frames is empty";
}

Times work_frames_of(const Work *work, int chunk)
{
    const Times *all    = &work->frames;
    const int64_t first = times_before(all, work->chunks[chunk - 1].start);
    const int64_t end   = chunk < work->chunk_count ? times_before(all, work->chunks[chunk].start) : all->count;

    return (Times){end > first ? all->at + first : NULL, end - first};
}

Times work_made_from(const Work *work, Times frames)
{
    Times made = {0};

    for (int64_t i = 0; i < frames.count; i += work->step)
        times_add(&made, frames.at[i]);
    return made;
}

const char *work_path(const Work *work, const char *name)
{
    return text("%s/%s", work->folder, name);
}

const char *work_load(const Work *work, const char *name)
{
    return (const char *)file_contents(work_path(work, name)).data;
}

const char *work_partial_name(int chunk, const char *extension)
{
    return text("partial-%d-%08" PRIx32 ".%s", chunk, av_get_random_seed(), extension);
}

int work_save(const Work *work, const char *name, const char *contents)
{
    const char *partial = work_path(work, work_partial_name(0, "txt"));
    FILE *file          = path_open(partial, "wb");
    const int is_lost   = file && fputs(contents, file) < 0;

    if (file && !fclose(file) && !is_lost && !path_replace(partial, work_path(work, name)))
        return STATUS_WHOLE;
    fail("cannot write %s: %s", work_path(work, name), strerror(errno));
    path_remove(partial);
    return STATUS_FAILED;
}

const char *work_read(Work *work, const char *folder)
{
    *work = (Work){.folder = path_resolved(folder)};

    const char *stated = work->folder ? work_load(work, "settings") : NULL;
    if (!stated)
        return text("%s holds no plan: run 'hdr-farm plan' first", folder);

    const char *chunks = work_load(work, "chunks"), *frames = work_load(work, "frames");
    const char *wrong = work_parse_settings(work, stated);
    wrong             = wrong ? wrong : work_parse_chunks(work, chunks ? chunks : "");
    if (!wrong && (frames || work->version > 1))
        wrong = work_parse_frames(work, frames ? frames : "");
    return wrong ? text("cannot use %s: %s", folder, wrong) : NULL;
}

int work_write_frames(const Work *work)
{
    char *contents = pool_allocate(work->frames.count * 22), *end = contents;

    for (int64_t i = 0; i < work->frames.count; i++)
        end += sprintf(end, "%" PRId64 "\n", work->frames.at[i]);
    return work_save(work, "frames", contents);
}

int work_write(const Work *work)
{
    Words chunks = {0}, lines = {0};

    for (const Chunk *c = work->chunks; c < work->chunks + work->chunk_count; c++)
        ADD(&chunks, text("%" PRId64 " %" PRId64 " %s %.6f %" PRId64 "\n", c->start, c->frames, c->seek ? c->seek : "-",
                          c->seconds, c->lead));
    ADD(&lines, text("version=%d\nstep=%d\n", WORK_VERSION, work->step));
    for (size_t i = 0; i < FF_ARRAY_ELEMS(settings); i++)
        ADD(&lines, text("%s=%s\n", settings[i].key, shell_word(VALUE_OF(work, i))));
    return work_write_frames(work) || work_save(work, "chunks", words_joined(chunks, "")) ||
           work_save(work, "settings", words_joined(lines, ""));
}

const char *work_chunk_name(const Work *work, int chunk)
{
    return text("chunk-%d.%s", chunk, work->container);
}

int work_owns_name(const char *name)
{
    const char *number = strchr(name, '-');

    if (number && av_isdigit(number[1]))
        return is_among(text("%.*s", (int)(number - name), name), "chunk,seam,release,partial");
    return is_among(name, "settings,frames,chunks," WORK_LUT "," WORK_SHOTS);
}

const char *work_chunk_settings(const Work *work)
{
    Words words = {0};

    ADD(&words, work->before, work->filter, work->after, work->encoding, work->container, work->size, work->tags);
    ADD(&words, work->choices[0] ? work->choices : NULL);
    return shell_line(words);
}

const char *work_target(const Work *work)
{
    return work->filter + strlen(FILTER_NAME);
}
