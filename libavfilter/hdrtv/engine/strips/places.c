/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tells a block where it lies in the grid of local contrast. */
#include "engine/strips/strip.h"

void hdrtv__places_start(Places *places, LocalRow *row, const LocalGrid *grid, double y, const Kernels *kernels)
{
    places->row   = grid ? row : NULL;
    places->first = 0;
    if (!grid)
        return;

    const double place = hdrtv__clamp((y + 0.5) / grid->height, 0, 1) * (grid->rows - 1);
    const int above    = hdrtv__clamp_int((int)place, 0, grid->rows - 2);
    const Mix mix      = {2,
                          {(const float *)grid->cell[above], (const float *)grid->cell[above + 1]},
                          {(float)(above + 1 - place), (float)(place - above)}};
    kernels->samples->mix((float *)row->cell, &mix, (grid->columns + 1) * (int)(sizeof(LocalCell) / sizeof(float)));
}

void hdrtv__places_set(Places *places, const LocalGrid *grid, int lane, int x, int count)
{
    if (!grid)
        return;

    const int width = grid->cell_width, spare = grid->columns;
    int cell = x / width, offset = x % width;

    for (int group = lane / GROUP; group < (lane + count) / GROUP; group++, offset += CELL_PIXELS) {
        if (offset >= width) {
            offset -= width;
            cell++;
        }
        places->cell[group]   = (uint8_t)(cell < spare ? cell : spare); /* past the picture's end */
        places->offset[group] = (float)offset;
    }
}
