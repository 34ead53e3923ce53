/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dice.h"

uint32_t dice_bits(Dice *dice)
{
    dice->state = dice->state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((dice->state ^ dice->state >> 29) * 0x9e3779b97f4a7c15U >> 32);
}

int dice_below(Dice *dice, int bound)
{
    if (dice->script_size < 2)
        return (int)(dice_bits(dice) % (uint32_t)bound);
    dice->script += 2;
    dice->script_size -= 2;
    return (dice->script[-2] | dice->script[-1] << 8) % bound;
}

double dice_between(Dice *dice, double low, double high)
{
    return low + (high - low) * (dice->script_size < 2 ? dice_bits(dice) / 0x1p32 : dice_below(dice, 65536) / 65535.0);
}
