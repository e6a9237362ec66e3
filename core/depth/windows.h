/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Adds a rung of any shape to a chunk, in windows around the patches that show some of it. */

#pragma once

#include "depth/chunk.h"

typedef struct BokehWindows BokehWindows;

/* NULL if memory runs out. */
BokehWindows *bokeh_windows_new (BokehArena *arena, const BokehChunk *chunk);

void bokeh_windows_add (BokehWindows *self, const BokehRung *rung);
