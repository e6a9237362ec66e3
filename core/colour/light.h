/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the blur works on, and how a format's samples turn into it and back.
 *
 * Light is one plane of grey or three of red, green and blue, never negative, with white at 1.
 * With alpha, they are multiplied by it and it follows as the last plane. */

#pragma once

#include "base/blocks.h"
#include "colour/curve.h"

typedef struct {
  const BokehFormat *format;
  int n_colours, n_planes;
  gboolean has_alpha; /* if not, any that the format has is ignored, and written opaque */

  BokehGrid grids[BOKEH_MAX_PLANES];
  int offsets[BOKEH_MAX_PLANES]; /* bytes before the first word of a row */
  BokehWord loads[BOKEH_MAX_PLANES], stores[BOKEH_MAX_PLANES];

  /* NULL where the codes themselves can stand for the light, YUV included. */
  const BokehCurves *curves;
  gboolean has_matrix;
  BokehYuvMatrix to_rgb;
  BokehRgbMatrix to_yuv;
  gboolean has_highlight;
  BokehHighlight highlight;
  gboolean may_be_narrow; /* nothing but the layout could keep it from 16-bit integers */

  BokehRange range;

  /* What a cubic has enlarged from this step or more is smooth enough to finish by straight lines.
   */
  int smooth_step;
} BokehLight;

/* `curves` must suit `settings->linear_light`. It and `format` must outlive the result. */
void bokeh_light_init (BokehLight *light, const BokehFormat *format, const BokehCurves *curves,
    const BokehSettings *settings);

/* Rows of pixels from one of luma to the last that its chroma mixes. */
int bokeh_light_shared_rows (const BokehLight *light);

/* Room for one line of a picture's callback. */
guint8 *bokeh_line_new (BokehArena *arena, const BokehFormat *format);

/* One component on its own grid, scaled as `loads` says. */
BokehRows *bokeh_decode_component (
    BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture, int index);

/* Puts a run of a row of such a stage at the start of `dst`. */
void bokeh_component_load (BokehRows *component, int y, float *dst, BokehRun run);

/* The light of a picture, on its pixels. If `gain_shares` is not NULL, the caller keeps in it
 * how much of the highlight gain each pixel of the next row gets. */
BokehRows *bokeh_decode (BokehWorkspace *space, const BokehLight *light,
    const BokehPicture *picture, const float *gain_shares);

/* The same, reduced to `grid` by a tent. */
BokehRows *bokeh_decode_reduced (BokehWorkspace *space, const BokehLight *light,
    const BokehPicture *picture, const BokehGrid *grid);

/* Whether the curve is near enough a square, and nothing else is in the way, for the next function.
 */
gboolean bokeh_light_can_halve (const BokehLight *light);

/* Nearly the mean light of each square of four pixels, for a quarter of the work: the squares of
 * the coded values are averaged, and only then decoded. */
BokehRows *bokeh_decode_halved (
    BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture);

/* Puts only a run of a row of such a stage in its place in `out`. The run starts a block. */
void bokeh_decode_run (BokehRows *decoder, int y, const BokehRow *out, BokehRun run);

/* `rows` is the share of each pixel's codes that comes from `picture`: at 1 it keeps its bytes. */
typedef struct {
  BokehRows *rows;
  const BokehPicture *picture;
} BokehKept;

/* Writes pixel rows `first` to `end - 1`, and the subsampled rows that start among them, from
 * light on any grid no finer than the pixels. `kept` may be NULL. Returns FALSE if memory runs out.
 */
gboolean bokeh_encode (BokehWorkspace *space, const BokehLight *light, BokehRows *source,
    const BokehKept *kept, const BokehPicture *picture, int first, int end);
