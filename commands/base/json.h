/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writing JSON. Each function returns one value, as text on one line. */
#ifndef COMMANDS_JSON_H
#define COMMANDS_JSON_H

#include "text.h"

/* NULL gives null. JSON is UTF-8, so each byte that is not becomes U+FFFD, the replacement character. */
const char *json_string(const char *value);

/* A number that is not finite gives null. */
const char *json_number(double value);

const char *json_strings(Words values);

/* Of values that are JSON already. */
const char *json_array(Words values);

/* Adds a member, whose value is JSON already, to those of an object. */
void json_add(Words *members, const char *key, const char *value);
const char *json_object(Words members);

#endif
