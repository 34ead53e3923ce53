/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Seeded choices. Call one in each statement: C leaves the order within a statement to the compiler. */
#ifndef TESTS_DICE_H
#define TESTS_DICE_H

#include <stddef.h>
#include <stdint.h>

typedef struct Dice {
    uint64_t state;
    const uint8_t *script; /* a fuzzer's bytes, which decide while they last */
    size_t script_size;
} Dice;

uint32_t dice_bits(Dice *dice);
int dice_below(Dice *dice, int bound);
double dice_between(Dice *dice, double low, double high);

#define DICE_PICK(dice, array) ((array)[dice_below(dice, (int)(sizeof(array) / sizeof((array)[0])))])

#endif
