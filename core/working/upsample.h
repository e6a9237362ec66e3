/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Guided upsampling: from the working size back to the frame, with the frame's own detail.
 *
 * Around each working pixel, the coded result is fitted as `gain * input + offset`. The gain and
 * the offset are enlarged, and applied to the frame's own codes (He and Sun, "Fast Guided Filter",
 * 2015). The gain is 1 and the offset 0 inside a sharp subject, which so keeps its bytes. The gain
 * is 0 in the blur, and in between on an outline, which so stays as crisp as it was. */

#pragma once

#include "working/shares.h"
#include "working/working.h"

/* Where a picture's detail is, in tiles of the working picture and of the frame. */
typedef struct {
  const BokehTiles *changed, *around; /* All others keep their bytes; the second is dilated. */
  const BokehTiles *detailed;         /* Those that are changed and have something sharp. */
  BokehTiles spare, gain_tiles;
  BokehTiles frame_changed, frame_detailed, frame_spare;
} BokehDetail;

/* FALSE if memory runs out. */
gboolean bokeh_detail_init (BokehDetail *self, BokehArena *arena, const BokehWorking *working);

/* Finds the frame's tiles from the three sets of the working picture, which the caller has set. */
void bokeh_detail_update (BokehDetail *self, const BokehWorking *working);

/* Writes a band of the frame's rows. `blurred` is on the working pixels, and has their light in the
 * changed tiles, and all the shares in the detailed ones. `input` is their light before the blur,
 * in the detailed tiles. FALSE if memory runs out. */
gboolean bokeh_upsample (BokehWorkspace *space, const BokehWorking *working,
    const BokehDetail *detail, BokehRows *blurred, BokehRows *input, const BokehScene *scene,
    BokehBand *band);
