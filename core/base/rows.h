/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pictures as streams of float rows.
 *
 * Each stage of the blur is a BokehRows that makes a row on demand from the rows of the stage
 * before it, and keeps its latest few in a ring. So a picture flows through the cache, and no
 * stage needs a whole frame. Stages live in an arena and serve one thread for one picture.
 *
 * Every function that makes a stage returns NULL if memory runs out or its source is NULL, so a
 * chain of them needs one check, at the end. */

#pragma once

#include "base/arena.h"
#include "base/band.h"
#include "base/tiles.h"

/* This many floats may be read and written before each row, and after its last block. */
#define BOKEH_MARGIN 96

/* What a thread builds its stages with. */
typedef struct BokehWorkspace {
  BokehArena arena;
  const BokehKernels *kernels;
  /* A worker has this second workspace, which any stage may rewind and reuse. */
  struct BokehWorkspace *brief;
} BokehWorkspace;

/* Samples along one axis: sample i lies at pixel `origin + i * step` of the picture. */
typedef struct {
  int count;
  int step;
  double origin;
} BokehAxis;

typedef struct {
  BokehAxis x, y;
} BokehGrid;

/* The two sides of an edge each have light, its square and a weight, and the back has a radius.
 * Guided upsampling needs as many: the light before and after the blur, and five shares. */
#define BOKEH_ROW_PLANES (2 * (BOKEH_MAX_PLANES + 2) + 1)

/* The planes of a stage's row are evenly spaced. */
typedef struct {
  float *plane[BOKEH_ROW_PLANES];
} BokehRow;

/* The first `count` planes, from sample `x` on. */
static inline BokehPlanes
bokeh_row_planes (const BokehRow *row, int x, int count)
{
  return (BokehPlanes){ row->plane[0] + x, count > 1 ? row->plane[1] - row->plane[0] : 0, count };
}

/* The values in a stream of rows: from 0 to `peak`, where differences of `resolution` matter. */
typedef struct {
  double peak, resolution;
} BokehRange;

/* One place in a stage's ring. */
typedef struct {
  BokehRow row;
  int y; /* The slot holds this row. */
} BokehSlot;

typedef struct BokehRows BokehRows;
typedef void (*BokehProduceFunc) (BokehRows *rows, int y, const BokehRow *out);

struct BokehRows {
  BokehGrid grid;
  int n_planes;
  const BokehKernels *kernels;
  /* A filter reads this many samples at each end of a row, but need not blur them. */
  int surround;
  /* If this is a window on the grid that a filter was planned for, its sample 0 lies here. */
  int left, top;
  const BokehTiles *wanted; /* A row need only be defined in these tiles. */
  BokehProduceFunc produce; /* It makes a row. An image has none. */
  /* If it is set, `produce` makes up to so many rows at once, by bokeh_rows_claim(). */
  int batch;

  /* In a view, this is the stage that it shows one `plane` of. */
  BokehRows *whole;
  int plane;

  BokehSlot *slots; /* This is the ring. */
  int n_slots;
  /* Planes are this many floats apart. A row follows the last plane of the one before. */
  gssize stride;
};

static inline int
bokeh_round_up (int value, int multiple)
{
  return (value + multiple - 1) / multiple * multiple;
}

static inline BokehGrid
bokeh_pixel_grid (int width, int height)
{
  return (BokehGrid){ { width, 1, 0 }, { height, 1, 0 } };
}

static inline gboolean
bokeh_grids_are_equal (const BokehGrid *a, const BokehGrid *b)
{
  return a->x.count == b->x.count && a->x.step == b->x.step && a->x.origin == b->x.origin
      && a->y.count == b->y.count && a->y.step == b->y.step && a->y.origin == b->y.origin;
}

/* Moves on to the next samples of row `y` that are wanted. A search starts from an empty run. */
static inline gboolean
bokeh_rows_next_run (const BokehRows *rows, int y, BokehRun *run)
{
  return bokeh_tiles_next_run (
      rows->wanted, y * rows->grid.y.step, rows->grid.x.step, rows->grid.x.count, run);
}

/* A picture comes from main memory, a row at a time between long spells of other work. The
 * processor sees no pattern in that, so this asks for `n` bytes before they are needed. */
static inline void
bokeh_prefetch (gconstpointer bytes, gssize n)
{
  for (gssize i = 0; i < n; i += BOKEH_ALIGNMENT)
    __builtin_prefetch ((const guint8 *) bytes + i, 0, 2);
}

/* The same planes, from sample `x` on. */
static inline BokehRow
bokeh_row_from (const BokehRow *row, int x, int n_planes)
{
  BokehRow moved = *row;

  for (int p = 0; p < n_planes; p++)
    moved.plane[p] = row->plane[p] + x;
  return moved;
}

/* Gives the words from one row to the next, for rows of at least `width` words. */
gsize bokeh_row_stride (int width);

/* One zeroed row with its margins. */
float *bokeh_row_new (BokehArena *arena, int width);

/* The same, filled with ones. */
float *bokeh_ones_new (BokehArena *arena, int width);

/* A zeroed stage of `size` bytes, whose first member is its BokehRows. */
gpointer bokeh_rows_new (BokehWorkspace *space, gsize size, BokehProduceFunc produce,
    const BokehGrid *grid, int n_planes);

/* A consumer calls this before any bokeh_rows_get(), to have that many adjacent rows valid at
 * once. Returns FALSE if memory runs out or `rows` is NULL. */
gboolean bokeh_rows_keep (BokehRows *rows, BokehWorkspace *space, int n_rows);

/* Row `y` of the grid. Ascending order is the cheapest. */
static inline BokehRow
bokeh_rows_get (BokehRows *rows, int y)
{
  BokehRows *owner = rows->whole ? rows->whole : rows;
  BokehSlot *slot = &owner->slots[y % owner->n_slots];

  if (slot->y != y) {
    owner->produce (owner, y, &slot->row);
    slot->y = y;
  }

  BokehRow row = slot->row;
  row.plane[0] = slot->row.plane[rows->plane];
  return row;
}

/* Gives row `y` its place in the ring, to be filled. The rows of a batch, which starts on a
 * multiple of its size, lie bokeh_rows_spacing() apart. */
BokehRow bokeh_rows_claim (BokehRows *rows, int y);

static inline gssize
bokeh_rows_spacing (const BokehRows *rows)
{
  return rows->stride * rows->n_planes;
}

/* All the planes of a row of an image. Unlike its slots, this takes no trip to memory. */
static inline BokehPlanes
bokeh_image_row (const BokehRows *image, int y)
{
  return (BokehPlanes){ image->slots->row.plane[0] + y * bokeh_rows_spacing (image), image->stride,
    image->n_planes };
}

/* All the planes of row `y`, from sample `x` on. */
static inline BokehPlanes
bokeh_rows_get_planes (BokehRows *rows, int y, int x)
{
  BokehRow row = bokeh_rows_get (rows, y);

  return bokeh_row_planes (&row, x, rows->n_planes);
}

/* Puts row `y` in the caller's memory, past the ring; `rows` is not a view, and has no batches. */
void bokeh_rows_read (BokehRows *rows, int y, const BokehRow *out);

/* A view of one plane. It shares the ring of `whole`, which must keep enough rows for all its
 * views. */
BokehRows *bokeh_rows_plane (BokehWorkspace *space, BokehRows *whole, int plane);

/* Repeats the end samples of a row: `reach` times before it, and as far past its last block. */
void bokeh_row_extend (float *row, int width, int reach);

/* The same for each row of a stage, whose ring it takes the place of. */
BokehRows *bokeh_rows_extend (BokehWorkspace *space, BokehRows *source, int reach);

/* An image is a stage that holds all its rows, for threads to share. It starts undefined. */
BokehRows *bokeh_image_new (BokehWorkspace *space, const BokehGrid *grid, int n_planes);

/* Fills a row of an image from a stage of the same shape. */
void bokeh_image_fill_row (BokehRows *image, BokehRows *source, int y);

/* The same for a band of rows. FALSE if `source` is NULL. */
gboolean bokeh_image_fill (BokehRows *image, BokehRows *source, BokehBand *band);

/* One plane of an image, for work that does not go row by row. */
typedef struct {
  float *samples;
  gssize stride;
  int width, height;
} BokehPlane;

BokehPlane bokeh_image_plane (const BokehRows *image, int plane);

/* Zeroed, with margins. Its samples are NULL if memory runs out. */
BokehPlane bokeh_plane_new (BokehArena *arena, int width, int height);

static inline float *
bokeh_plane_row (const BokehPlane *plane, int y)
{
  return plane->samples + y * plane->stride;
}

/* Reads between the samples, bilinearly. The edges repeat. */
static inline float
bokeh_plane_read (const BokehPlane *plane, float x, float y)
{
  x = CLAMP (x, 0, (float) plane->width - 1);
  y = CLAMP (y, 0, (float) plane->height - 1);

  int left = (int) x, top = (int) y, right = MIN (left + 1, plane->width - 1);
  const float *above = bokeh_plane_row (plane, top),
              *below = bokeh_plane_row (plane, MIN (top + 1, plane->height - 1));
  float across = x - (float) left, upper = above[left] + (above[right] - above[left]) * across,
        lower = below[left] + (below[right] - below[left]) * across;
  return upper + (lower - upper) * (y - (float) top);
}
