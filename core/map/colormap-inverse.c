/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/colormap-inverse.h"

#include "colour/component.h"
#include "resample/resample.h"

#define CUBES_A_SIDE 64

/* Further than this from the colormap, eight cubes share one search. */
#define NEAR_COLORMAP 0.07F

/* A tangent spans this many points each way, which evens out the rounding of the colormap's
 * colours. */
#define TANGENT_REACH 2

struct BokehColormapInverse {
  guint8 closest[CUBES_A_SIDE * CUBES_A_SIDE * CUBES_A_SIDE];
  float projections[BOKEH_COLORMAP_POINTS][4]; /* onto the tangent: three factors and a constant */
};

typedef struct {
  BokehRows rows;
  const BokehColormapInverse *inverse;
  BokehRows *components[3];
  float chroma_zero;
  int *cubes;
} Stage;

BokehColormapInverse *
bokeh_colormap_inverse_new (BokehArena *arena)
{
  return bokeh_arena_new (arena, BokehColormapInverse, 1);
}

static void
find_projection (float projection[4], const BokehColormap *colormap, int point)
{
  const int last = BOKEH_COLORMAP_POINTS - 1, from = MAX (point - TANGENT_REACH, 0),
            to = MIN (point + TANGENT_REACH, last);
  float square = 0;

  for (int c = 0; c < 3; c++) {
    float along = (colormap->points[c][to] - colormap->points[c][from]) * colormap->weights[c];

    projection[c] = along * colormap->weights[c];
    square += along * along;
  }
  projection[3] = (float) point / (float) last;
  for (int c = 0; c < 3; c++) {
    projection[c] *= (float) (to - from) / (float) last / square;
    projection[3] -= projection[c] * colormap->points[c][point];
  }
}

static void
learn_eight_cubes (BokehColormapInverse *self, const BokehColormap *colormap, const int corner[3])
{
  float colour[3], square, own_square;

  for (int c = 0; c < 3; c++)
    colour[c] = (float) (corner[c] + 1) / CUBES_A_SIDE;

  int shared = bokeh_colormap_find (colormap, colour, &square);
  for (int i = 0; i < 8; i++) {
    int cube = 0;

    for (int c = 2; c >= 0; c--) {
      int place = corner[c] + (i >> c & 1);

      colour[c] = ((float) place + 0.5F) / CUBES_A_SIDE;
      cube = cube * CUBES_A_SIDE + place;
    }
    self->closest[cube] = (guint8) (square < NEAR_COLORMAP * NEAR_COLORMAP
            ? bokeh_colormap_find (colormap, colour, &own_square)
            : shared);
  }
}

void
bokeh_colormap_inverse_learn (BokehColormapInverse *self, const BokehColormap *colormap)
{
  const int side = CUBES_A_SIDE / 2;

  for (int point = 0; point < BOKEH_COLORMAP_POINTS; point++)
    find_projection (self->projections[point], colormap, point);
  for (int i = 0; i < side * side * side; i++)
    learn_eight_cubes (
        self, colormap, (int[]){ i % side * 2, i / side % side * 2, i / side / side * 2 });
}

static inline int
cube_of (float component)
{
  return (int) (component * (CUBES_A_SIDE - 0.001F));
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  const BokehColormapInverse *inverse = self->inverse;
  int width = rows->grid.x.count, *restrict cubes = self->cubes;
  float *colours[3], *restrict places = out->plane[0];

  for (int c = 0; c < 3; c++) {
    colours[c] = bokeh_rows_get (self->components[c], y).plane[0];
    rows->kernels->ramp (colours[c], colours[c], 1, c ? self->chroma_zero : 0, width);
  }
  for (int x = 0; x < width; x++)
    cubes[x] = cube_of (colours[0][x])
        + CUBES_A_SIDE * (cube_of (colours[1][x]) + CUBES_A_SIDE * cube_of (colours[2][x]));
  for (int x = 0; x < width; x++) {
    const float *to = inverse->projections[inverse->closest[cubes[x]]];

    places[x] = to[0] * colours[0][x] + to[1] * colours[1][x] + (to[2] * colours[2][x] + to[3]);
  }
}

BokehRows *
bokeh_colormap_invert (BokehWorkspace *space, const BokehColormapInverse *inverse,
    const BokehLight *light, const BokehPicture *picture)
{
  Stage *self = bokeh_rows_new (space, sizeof *self, produce, light->grids, 1);
  BokehRows *first = NULL;

  if (!self || !(self->cubes = bokeh_arena_new (&space->arena, int, light->format->width)))
    return NULL;
  self->inverse = inverse;
  self->chroma_zero = light->has_matrix ? 0.5F : 0;
  for (int c = 0; c < 3; c++) {
    BokehRows *component = bokeh_component_open (space, light, picture, c, first);

    first = c ? first : component;
    self->components[c] = bokeh_resample (space, component, light->grids, BOKEH_RESAMPLE_LINEAR);
    if (!bokeh_rows_keep (self->components[c], space, 1))
      return NULL;
  }
  return &self->rows;
}
