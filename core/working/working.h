/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The working size. Below `quality=fine`, the blur runs on a smaller copy of the picture, and only
 * what is sharp comes back at full size. docs/model.md says why that looks the same. */

#pragma once

#include "map/map.h"
#include "working/grain.h"
#include "working/lights.h"

/* How a picture is to be blurred. */
typedef struct {
  int step;           /* Pixels of the frame in a working pixel: 1 at full size, up to 16. */
  gboolean scatters;  /* Small lights are scattered. */
  const char *reason; /* For the log: why it is not the usual size for its quality, or NULL. */
} BokehWorkingSize;

typedef struct {
  BokehWorkingSize size;
  const BokehLight *frame;
  BokehGrid grid;   /* Where the working pixels lie in the frame. */
  BokehGrid pixels; /* The same, as a picture of their own. */

  /* What the blur is planned for, as if the working picture were the frame. */
  BokehFormat format;
  BokehLight light;
  BokehSettings settings;

  BokehLights *lights;    /* NULL unless they are scattered. */
  BokehGrainTables grain; /* They are made only if the settings have grain, or match it. */
} BokehWorking;

/* The size that suits resolved settings. */
BokehWorkingSize bokeh_working_size_for (const BokehLight *frame, const BokehSettings *settings);

/* `size` is less than full. `frame` and `sprites` must outlive the result, which is NULL if memory
 * runs out. */
BokehWorking *bokeh_working_new (BokehWorkspace *space, BokehWorkingSize size,
    const BokehLight *frame, const BokehSettings *settings, BokehSprites *sprites);

/* The same rows of working pixels, on the grid that they have in the frame. The result is wanted in
 * the frame's tiles `wanted`. */
BokehRows *bokeh_working_place (
    BokehWorkspace *space, const BokehWorking *self, BokehRows *source, const BokehTiles *wanted);

void bokeh_working_describe (const BokehWorking *self, GString *text);
