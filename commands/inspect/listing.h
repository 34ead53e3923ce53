/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The videos and pictures in a tree of folders. */
#ifndef COMMANDS_LISTING_H
#define COMMANDS_LISTING_H

#include "base/text.h"

/* Its paths start from the top of the tree, and are in no order. */
typedef struct Listing {
    Words files, folders, unreadable;
    int passed_over;
} Listing;

/* It says what it passes over or cannot read. left_out is a file or folder that is no input, or NULL. */
Listing listing_of(const char *top, const char *left_out);

/* These go by the extension. */
int is_picture_name(const char *name);
int is_media_name(const char *name);

#endif
