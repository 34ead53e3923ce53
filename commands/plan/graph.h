/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A user's filter graph, as text. */
#ifndef COMMANDS_GRAPH_H
#define COMMANDS_GRAPH_H

#include "base/av.h"

/* The graph of -vf in a form that can stand between two commas of a chain, although its ends may have labels. */
const char *graph_as_chain(const char *graph);

/* The label of its open output, in brackets; NULL if that has none. */
const char *graph_output_label(const char *graph);

/* Whether one of its filters can write a file as soon as it starts. */
int graph_may_write(const char *graph);

/* The name of its first filter that may change a pixel's light, or make a frame of several; or NULL. */
const char *graph_light_changer(const char *graph);

/* Those of its filters that change the picture's size, or move it, with their options. */
Words graph_shaping_filters(const char *graph);

#endif
