/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Adds rungs that are small discs to a chunk, in narrow strips that each have their own rows. */

#pragma once

#include "depth/chunk.h"

typedef struct BokehStrips BokehStrips;

/* The chunk is no taller than a strip. NULL if memory runs out. */
BokehStrips *bokeh_strips_new (BokehArena *arena, const BokehChunk *chunk);

/* Adds all the rungs of the chunk's layer. */
void bokeh_strips_paint (const BokehStrips *self);
