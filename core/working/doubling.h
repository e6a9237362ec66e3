/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The tuned way from the working size to 8-bit video: all the work at full size is done in 16-bit
 * integers. Rows are doubled until they are wide enough, and then interpolated down the picture. */

#pragma once

#include "map/map.h"
#include "working/grain.h"

/* What is enlarged, and what is mixed into it. A set of tiles that is NULL is the whole picture. */
typedef struct {
  /* Coded components on the working grid of the frame. If there are `detailed` tiles, these are
   * the offsets of guided upsampling, and its gain follows them. */
  BokehRows *coded;
  const BokehTiles *coded_tiles; /* Of the working picture: where its rows are defined, */
  const BokehTiles *gain_tiles;  /* and where the gain is read. */

  const BokehTiles *changed;  /* Of the frame. All others keep their bytes. */
  const BokehTiles *detailed; /* Of the frame: where the gain is not 0. NULL if there is none. */
  BokehRows
      *matte; /* If not NULL, the share of each pixel that keeps its codes, in its own tiles. */
  const BokehGrainTables *grain; /* They are filled, if the light has grain. */
} BokehDoubling;

/* Whether the pictures are 8-bit and opaque, and lie in memory in a way that can be packed. */
gboolean bokeh_doubling_suits (const BokehScene *scene);

/* Writes a band of the frame's rows. FALSE if memory runs out. */
gboolean bokeh_doubling_run (
    BokehWorkspace *space, const BokehDoubling *how, const BokehScene *scene, BokehBand *band);
