/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finding where streams change their format, by parsing headers and by decoding a few of their packets. */
#ifndef COMMANDS_SAMPLER_H
#define COMMANDS_SAMPLER_H

#include "media.h"

typedef struct Sampler Sampler;

/* It writes what it finds to the media's scan. */
Sampler *sampler_open(Media *media);
void sampler_take(Sampler *sampler, const AVPacket *packet, double seconds);
void sampler_close(Sampler *sampler);

/* Whether a packet of AAC starts with the sync word that each has in a recording. */
int has_adts_header(const AVPacket *packet);

#endif
