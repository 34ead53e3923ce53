/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "json.h"

#include <libavutil/avstring.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define REPLACEMENT_CHARACTER 0xfffd

/* Some readers of lines take U+0085, U+2028 and U+2029 for line ends. */
static int needs_escape(int32_t code)
{
    return code < 0x20 || (code >= 0x7f && code <= 0x9f) || code == 0x2028 || code == 0x2029 ||
           code == REPLACEMENT_CHARACTER;
}

const char *json_string(const char *value)
{
    if (!value)
        return "null";

    const uint8_t *rest = (const uint8_t *)value, *end = rest + strlen(value);
    char *quoted = pool_allocate(strlen("\\ufffd") * strlen(value) + 2), *out = quoted;

    *out++ = '"';
    while (rest < end) {
        const uint8_t *start = rest;
        int32_t code;

        if (av_utf8_decode(&code, &rest, end, AV_UTF8_FLAG_ACCEPT_NON_CHARACTERS) < 0) {
            code = REPLACEMENT_CHARACTER;
            rest = start + 1;
        }
        if (code == '\n')
            out += sprintf(out, "\\n");
        else if (needs_escape(code))
            out += sprintf(out, "\\u%04x", (unsigned)code);
        else
            out += sprintf(out, "%s%.*s", code == '"' || code == '\\' ? "\\" : "", (int)(rest - start), start);
    }
    *out = '"';
    return quoted;
}

const char *json_number(double value)
{
    return isfinite(value) ? text("%.15g", value) : "null";
}

const char *json_array(Words values)
{
    return text("[%s]", words_joined(values, ", "));
}

const char *json_strings(Words values)
{
    Words quoted = {0};

    for (int i = 0; i < values.count; i++)
        ADD(&quoted, json_string(values.word[i]));
    return json_array(quoted);
}

void json_add(Words *members, const char *key, const char *value)
{
    ADD(members, text("%s: %s", json_string(key), value));
}

const char *json_object(Words members)
{
    return text("{%s}", words_joined(members, ", "));
}
