/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What libFuzzer and the seeded test both do with the parsers of dynamic metadata. */
#ifndef TESTS_METADATA_FUZZ_H
#define TESTS_METADATA_FUZZ_H

#include <stddef.h>
#include <stdint.h>

/* Returns as how many things the bytes were accepted. It aborts on a fault. */
int try_metadata(const uint8_t *data, size_t size);

#endif
