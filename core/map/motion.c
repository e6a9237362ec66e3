/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Patches are matched from coarse to fine by inverse search, after Kroeger and others, "Fast
 * optical flow using dense inverse search" (2016). */

#include "map/motion.h"

#include <math.h>

#define PATCH 8
#define AREA (PATCH * PATCH)
#define SPACING 4
#define N_STEPS 3

/* Shifts that differ by less than this share of a pixel are taken for one. */
#define SAME_SHIFT 0.1F

/* On the coarsest level, where that is an eighth of the picture. */
#define SEARCH 4

/* As squared differences. A flat patch has no say, and must not wander with the noise. */
#define NOISE 1e-5F
#define DAMPING (4 * NOISE * AREA)

/* A patch is lost if it differs by 18 codes, or if most of its texture is not matched. */
#define LOST_DIFFERENCE 0.005F
#define LEAST_TEXTURE 4e-4F
#define LOST_TEXTURE 0.6F
/* Somebody who walks past the lens hides less than this. */
#define LOST_AT_A_CUT 0.55F

typedef struct {
  const float *now, *before;
  int width, height;
} Level;

typedef struct {
  float values[AREA], mean, variance;
  int x, y;
} Patch;

BokehGrid
bokeh_motion_grid (double aspect)
{
  /* The coarsest level must hold a patch. */
  const int unit = 1 << BOKEH_MOTION_LEVELS;
  int shorter =
      unit * (int) MAX (lround (BOKEH_MOTION_SIDE / MAX (aspect, 1 / aspect) / unit), PATCH + 2);

  return aspect >= 1 ? bokeh_pixel_grid (BOKEH_MOTION_SIDE, shorter)
                     : bokeh_pixel_grid (shorter, BOKEH_MOTION_SIDE);
}

void
bokeh_motion_take (BokehMotion *self, const BokehPlane *brightness)
{
  BokehPlane from = *brightness;

  g_assert (MAX (from.width, from.height) == BOKEH_MOTION_SIDE);
  if (self->width != from.width / 2 || self->height != from.height / 2)
    bokeh_motion_forget (self);
  self->width = from.width / 2;
  self->height = from.height / 2;
  self->newest = !self->newest;
  self->n_taken = MIN (self->n_taken + 1, 2);
  for (int level = 0; level < BOKEH_MOTION_LEVELS; level++) {
    BokehPlane to = { self->pixels[self->newest][level], from.width / 2, from.width / 2,
      from.height / 2 };

    for (int y = 0; y < to.height; y++) {
      const float *above = bokeh_plane_row (&from, 2 * y), *below = above + from.stride;
      float *row = bokeh_plane_row (&to, y);

      for (gssize x = 0; x < to.width; x++)
        row[x] = (above[2 * x] + above[2 * x + 1] + below[2 * x] + below[2 * x + 1]) / 4;
    }
    from = to;
  }
}

static Level
level_of (const BokehMotion *self, int index)
{
  return (Level){ self->pixels[self->newest][index], self->pixels[!self->newest][index],
    self->width >> index, self->height >> index };
}

/* Sums go down the columns first, which lets the compiler use vectors. */
static inline float
dot (const float *a, const float *b)
{
  float columns[PATCH] = { 0 }, sum = 0;

  for (int i = 0; i < AREA; i += PATCH) {
    for (int x = 0; x < PATCH; x++)
      columns[x] += a[i + x] * (b ? b[i + x] : 1);
  }
  for (int x = 0; x < PATCH; x++)
    sum += columns[x];
  return sum;
}

/* Takes the mean off. */
static void
finish_patch (Patch *patch)
{
  patch->mean = dot (patch->values, NULL) / AREA;
  for (int i = 0; i < AREA; i++)
    patch->values[i] -= patch->mean;
  patch->variance = dot (patch->values, patch->values) / AREA;
}

static Patch
cut_patch (const Level *level, int column, int row)
{
  Patch patch = { .x = CLAMP (column * SPACING - (PATCH - SPACING) / 2, 0, level->width - PATCH),
    .y = CLAMP (row * SPACING - (PATCH - SPACING) / 2, 0, level->height - PATCH) };

  for (gssize y = 0; y < PATCH; y++)
    memcpy (patch.values + y * PATCH, level->now + (patch.y + y) * level->width + patch.x,
        PATCH * sizeof (float));
  finish_patch (&patch);
  return patch;
}

/* The patch of the picture before, less this one. `shift` is in pixels. */
static Patch
compare (const Level *level, const Patch *patch, BokehShift shift)
{
  float x = CLAMP ((float) patch->x + shift.x, 0, (float) (level->width - PATCH)),
        y = CLAMP ((float) patch->y + shift.y, 0, (float) (level->height - PATCH));
  int left = MIN ((int) x, level->width - PATCH - 1),
      top = MIN ((int) y, level->height - PATCH - 1);
  const float *above = level->before + (gssize) top * level->width + left;
  float across = x - (float) left, down = y - (float) top;
  Patch difference;

  for (int i = 0; i < AREA; i += PATCH, above += level->width) {
    const float *below = above + level->width;

    for (int k = 0; k < PATCH; k++) {
      float upper = above[k] + (above[k + 1] - above[k]) * across,
            lower = below[k] + (below[k + 1] - below[k]) * across;

      difference.values[i + k] = upper + (lower - upper) * down - patch->values[i + k];
    }
  }
  finish_patch (&difference);
  difference.mean -= patch->mean;
  return difference;
}

static inline gboolean
is_same (BokehShift a, BokehShift b)
{
  return fabsf (a.x - b.x) < SAME_SHIFT && fabsf (a.y - b.y) < SAME_SHIFT;
}

static void
try_shift (
    const Level *level, const Patch *patch, BokehShift shift, BokehShift *best, float *misfit)
{
  Patch difference = compare (level, patch, shift);
  float cost = difference.variance + difference.mean * difference.mean / 4;

  if (cost + NOISE < *misfit) {
    *best = shift;
    *misfit = cost;
  }
}

/* Gauss and Newton's steps, with the patch's own gradients. */
static BokehShift
descend (const Level *level, const Patch *patch, BokehShift shift)
{
  float dx[AREA], dy[AREA];

  for (int i = 0; i < AREA; i++) {
    int left = i % PATCH > 0, right = i % PATCH < PATCH - 1, up = i >= PATCH,
        down = i < AREA - PATCH;

    dx[i] = (patch->values[i + right] - patch->values[i - left]) * (left + right > 1 ? 0.5F : 1);
    dy[i] = (patch->values[i + down * PATCH] - patch->values[i - up * PATCH])
        * (up + down > 1 ? 0.5F : 1);
  }

  float xx = dot (dx, dx) + DAMPING, yy = dot (dy, dy) + DAMPING, xy = dot (dx, dy),
        scale = 1 / (xx * yy - xy * xy);
  for (int step = 0; step < N_STEPS; step++) {
    Patch difference = compare (level, patch, shift);
    float along_x = dot (dx, difference.values), along_y = dot (dy, difference.values);
    BokehShift before = shift;

    shift.x -= CLAMP ((yy * along_x - xy * along_y) * scale, -1, 1);
    shift.y -= CLAMP ((xx * along_y - xy * along_x) * scale, -1, 1);
    if (is_same (shift, before))
      break;
  }
  return shift;
}

static BokehShift
match (const Level *level, const Patch *patch, const BokehShift *guesses, int n_guesses, int search)
{
  BokehShift best = guesses[0];
  float misfit = G_MAXFLOAT;

  for (int i = 0; i < n_guesses; i++) {
    if (i == 0 || !is_same (guesses[i], best))
      try_shift (level, patch, guesses[i], &best, &misfit);
  }
  for (int y = -search; search > 0 && y <= search; y++) {
    for (int x = -search; x <= search; x++)
      try_shift (level, patch, (BokehShift){ (float) x, (float) y }, &best, &misfit);
  }
  misfit += NOISE;
  try_shift (level, patch, descend (level, patch, best), &best, &misfit);
  return best;
}

static inline float
median_of_three (float a, float b, float c)
{
  return MAX (MIN (a, b), MIN (MAX (a, b), c));
}

/* Takes out stray matches, and goes from pixels to the flow's unit. */
static void
settle (BokehFlow *flow, const BokehFlow *found, const Level *level)
{
  flow->width = found->width;
  flow->height = found->height;
  for (int i = 0; i < flow->width * flow->height; i++) {
    int x = i % flow->width, y = i / flow->width;
    BokehShift rows[3];

    for (int k = 0; k < 3; k++) {
      const BokehShift *row =
          found->nodes + (gssize) CLAMP (y + k - 1, 0, flow->height - 1) * flow->width;
      BokehShift left = row[MAX (x - 1, 0)], right = row[MIN (x + 1, flow->width - 1)];

      rows[k] = (BokehShift){ median_of_three (left.x, row[x].x, right.x),
        median_of_three (left.y, row[x].y, right.y) };
    }
    flow->nodes[i] =
        (BokehShift){ median_of_three (rows[0].x, rows[1].x, rows[2].x) / (float) level->width,
          median_of_three (rows[0].y, rows[1].y, rows[2].y) / (float) level->height };
  }
}

static BokehShift
guess_from (const BokehFlow *flow, const Level *level, int column, int row)
{
  BokehShift shift = bokeh_flow_at (flow, ((float) column + 0.5F) * SPACING / (float) level->width,
      ((float) row + 0.5F) * SPACING / (float) level->height);

  return (BokehShift){ shift.x * (float) level->width, shift.y * (float) level->height };
}

static void
refine (BokehFlow *flow, const Level *level, int search)
{
  BokehFlow found = { level->width / SPACING, .height = level->height / SPACING };

  for (int i = 0; i < found.width * found.height; i++) {
    int column = i % found.width, row = i / found.width;
    Patch patch = cut_patch (level, column, row);
    BokehShift guess = guess_from (flow, level, column, row);

    found.nodes[i] = match (level, &patch,
        (BokehShift[]){ guess, column ? found.nodes[i - 1] : guess,
            row ? found.nodes[i - found.width] : guess },
        3, search);
  }
  settle (flow, &found, level);
}

static gboolean
is_matched (const Level *level, const BokehFlow *flow)
{
  int n_lost = 0, n_patches = 0;

  for (int row = 0; row < level->height / SPACING; row += 2) {
    for (int column = 0; column < level->width / SPACING; column += 2, n_patches++) {
      Patch patch = cut_patch (level, column, row),
            difference = compare (level, &patch, guess_from (flow, level, column, row));

      n_lost += difference.variance + difference.mean * difference.mean > LOST_DIFFERENCE
          || difference.variance > MAX (LEAST_TEXTURE, LOST_TEXTURE * patch.variance);
    }
  }
  return (float) n_lost < LOST_AT_A_CUT * (float) n_patches;
}

gboolean
bokeh_motion_find (const BokehMotion *self, BokehFlow *flow)
{
  Level level = { 0 };

  flow->width = flow->height = 0;
  if (self->n_taken < 2)
    return FALSE;
  for (int i = BOKEH_MOTION_LEVELS - 1; i >= 0; i--) {
    level = level_of (self, i);
    refine (flow, &level, i == BOKEH_MOTION_LEVELS - 1 ? SEARCH : 0);
  }
  return is_matched (&level, flow);
}

static inline BokehShift
mix_shifts (BokehShift a, BokehShift b, float share)
{
  return (BokehShift){ a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share };
}

BokehShift
bokeh_flow_at (const BokehFlow *flow, float x, float y)
{
  if (flow->width == 0)
    return (BokehShift){ 0 };
  x = CLAMP (x * (float) flow->width - 0.5F, 0, (float) flow->width - 1);
  y = CLAMP (y * (float) flow->height - 0.5F, 0, (float) flow->height - 1);

  int left = MIN ((int) x, flow->width - 2), top = MIN ((int) y, flow->height - 2);
  const BokehShift *above = flow->nodes + (gssize) top * flow->width + left,
                   *below = above + flow->width;
  return mix_shifts (mix_shifts (above[0], above[1], x - (float) left),
      mix_shifts (below[0], below[1], x - (float) left), y - (float) top);
}

void
bokeh_flow_extend (BokehFlow *flow, const BokehFlow *step)
{
  const BokehFlow earlier = *flow;

  *flow = *step;
  for (int i = 0; i < step->width * step->height; i++) {
    int row = i / step->width;
    BokehShift *shift = &flow->nodes[i],
               more = bokeh_flow_at (&earlier,
                   ((float) (i % step->width) + 0.5F) / (float) step->width + shift->x,
                   ((float) row + 0.5F) / (float) step->height + shift->y);

    *shift = (BokehShift){ shift->x + more.x, shift->y + more.y };
  }
}

/* Between its ends, a run this long takes the flow for a straight line. */
#define RUN 8

/* It moves as one if its ends differ by less than this share of a pixel, which no flow can tell. */
#define EVEN_SHIFT 0.6F

/* A run that moves as one, from a place that is wholly inside. FALSE if it is not. */
static inline gboolean
carry_evenly (float *restrict dst, const BokehPlane *src, float x, float y)
{
  if (!(x >= 0 && y >= 0 && x < (float) (src->width - RUN) && y < (float) (src->height - 1)))
    return FALSE;

  const float *above = bokeh_plane_row (src, (int) y) + (int) x, *below = above + src->stride;
  float across = x - (float) (int) x, down = y - (float) (int) y;
  for (int k = 0; k < RUN; k++) {
    float upper = above[k] + (above[k + 1] - above[k]) * across,
          lower = below[k] + (below[k + 1] - below[k]) * across;

    dst[k] = upper + (lower - upper) * down;
  }
  return TRUE;
}

/* In pixels of the plane. */
static inline BokehShift
shift_of_pixel (const BokehFlow *flow, const BokehPlane *plane, int x, int y)
{
  const float width = (float) plane->width, height = (float) plane->height;
  BokehShift shift = bokeh_flow_at (flow, ((float) x + 0.5F) / width, ((float) y + 0.5F) / height);

  return (BokehShift){ shift.x * width, shift.y * height };
}

void
bokeh_flow_carry (const BokehFlow *flow, const BokehPlane *dst, const BokehPlane *src)
{
  for (int y = 0; y < dst->height; y++) {
    float *row = bokeh_plane_row (dst, y);
    BokehShift from = shift_of_pixel (flow, src, 0, y), to;

    for (int first = 0; first < dst->width; first += RUN, from = to) {
      to = shift_of_pixel (flow, src, first + RUN, y);

      BokehShift middle = mix_shifts (from, to, 0.5F);
      if (first + RUN <= dst->width
          && MAX (fabsf (to.x - from.x), fabsf (to.y - from.y)) < EVEN_SHIFT
          && carry_evenly (row + first, src, (float) first + middle.x, (float) y + middle.y))
        continue;
      for (int x = first; x < MIN (first + RUN, dst->width); x++) {
        BokehShift shift = mix_shifts (from, to, (float) (x - first) / RUN);

        row[x] = bokeh_plane_read (src, (float) x + shift.x, (float) y + shift.y);
      }
    }
  }
}
