/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/instances.h"

#include <math.h>

#define SIDE BOKEH_BLOB_SIDE

/* A quantile is found to one of this many steps of its values' range. */
#define N_FINE_BINS 1024

/* The histogram of a blob has this many bins over the picture's range of depths. That range leaves
 * out this share of the cells at each end. */
#define N_BINS 64
#define OUTLIERS 0.02

/* Two modes are apart if each is this many times as high as the valley between them. */
#define PROMINENCE 3

/* A person moves from their blob's depth to their own as the gap to another grows between
 * these shares of the range. A doubtful split then does not flicker. */
#define LEAST_GAP 0.06F
#define CLEAR_GAP 0.14F

/* A person has at least this many cells, and one in so many of their blob's. */
#define LEAST_CELLS 30
#define MOST_PARTS 14

/* A network errs by less than this share of the range within one body. Across such a gap, a part
 * is another person even if its head does not show in the outline. */
#define CERTAIN_GAP 0.3F

/* The outline dips by this many cells on both sides of a head. */
#define NECK_CELLS 3

/* What is this many times narrower than its neighbour is that one's hair or outline. */
#define FRINGE_RATIO 6

typedef struct {
  BokehBlobs blobs;
  float depths[BOKEH_N_CELLS];
  float farthest, range; /* These are of the whole picture. */
} Cells;

/* A connected part of a blob that lies in one mode. */
typedef struct {
  int widths[SIDE];      /* It has so many cells in each row, */
  float middles[SIDE];   /* whose mean column is this. */
  gboolean is_uncovered; /* Nothing of its blob is above its top. */
  gboolean has_head;     /* That top is a peak of the blob's outline, as a shoulder's is not. */
  float depth;
  int person;       /* This is its label in the result, or 0 until it has one. */
  gboolean is_body; /* It is the largest part of that person. */
} Part;

/* Of the cells that have this label, or of all if `labels` is NULL. */
static float
find_quantile (const float *depths, const guint8 *labels, int label, double share)
{
  int counts[N_FINE_BINS] = { 0 }, count = 0, bin = 0;
  float least = G_MAXFLOAT, most = -G_MAXFLOAT;

  for (int i = 0; i < BOKEH_N_CELLS; i++) {
    if (!labels || labels[i] == label) {
      least = MIN (least, depths[i]);
      most = MAX (most, depths[i]);
      count++;
    }
  }
  g_assert (count > 0);

  const float step = MAX (most - least, 1e-20F) / (N_FINE_BINS - 1);
  for (int i = 0; i < BOKEH_N_CELLS; i++) {
    if (!labels || labels[i] == label)
      counts[(int) ((depths[i] - least) / step + 0.5F)]++;
  }
  for (int rest = (int) (share * count); (rest -= counts[bin]) >= 0;)
    bin++;
  return least + step * (float) bin;
}

static int
find_bin (const Cells *cells, int cell)
{
  return (int) CLAMP (
      (cells->depths[cell] - cells->farthest) / cells->range * N_BINS, 0, N_BINS - 1);
}

/* Numbers the mode of each of a blob's cells from 1, and leaves the others 0. Gives how many modes
 * there are. */
static int
find_modes (guint8 *modes, const Cells *cells, int label)
{
  int heights[N_BINS] = { 0 }, n_modes = 1, peak = 0, valley = 0;
  guint8 starts[N_BINS] = { 0 }; /* A new mode starts at each bin that is marked. */

  /* Each cell adds a tent, which smooths the histogram. */
  for (int i = 0; i < BOKEH_N_CELLS; i++) {
    for (int k = -2; cells->blobs.labels[i] == label && k <= 2; k++)
      heights[CLAMP (find_bin (cells, i) + k, 0, N_BINS - 1)] += 3 - ABS (k);
  }
  for (int bin = 1; bin < N_BINS; bin++) {
    gboolean is_apart = MIN (heights[peak], heights[bin]) > PROMINENCE * heights[valley];

    starts[valley] |= is_apart;
    if (is_apart || heights[bin] > heights[peak])
      peak = valley = bin;
    else if (heights[bin] <= heights[valley])
      valley = bin;
  }
  for (int bin = 0; bin < N_BINS; bin++)
    starts[bin] = (guint8) (n_modes += starts[bin]);
  for (int i = 0; i < BOKEH_N_CELLS; i++)
    modes[i] = cells->blobs.labels[i] == label ? starts[find_bin (cells, i)] : 0;
  return n_modes;
}

/* Gives the first row of a column that a blob has, or SIDE. */
static int
find_top (const BokehBlobs *blobs, int label, int x)
{
  int y = 0;

  while (y < SIDE && blobs->labels[y * SIDE + x] != label)
    y++;
  return y;
}

/* Tells whether the blob's outline dips before it rises, going sideways from a column. */
static gboolean
dips (const BokehBlobs *blobs, int label, int x, int step)
{
  const int top = find_top (blobs, label, x);

  for (x += step; x >= 0 && x < SIDE; x += step) {
    int fall = find_top (blobs, label, x) - top;

    if (ABS (fall) >= NECK_CELLS)
      return fall > 0;
  }
  return TRUE;
}

static void
measure_part (Part *self, const Cells *cells, int blob, const BokehBlobs *parts, int label)
{
  /* A network's depth may lose this many cells of hair. */
  const int hair = 4, top = (int) lroundf (parts->blobs[label - 1].box.top * SIDE);

  *self = (Part){ .depth = find_quantile (cells->depths, parts->labels, label, 0.5) };
  for (int i = 0; i < BOKEH_N_CELLS; i++) {
    const int x = i % SIDE, y = i / SIDE;

    if (parts->labels[i] != label)
      continue;
    self->widths[y]++;
    self->middles[y] += (float) x;
    if (y == top && find_top (&cells->blobs, blob, x) > top - hair) {
      self->is_uncovered = TRUE;
      self->has_head |= dips (&cells->blobs, blob, x, -1) && dips (&cells->blobs, blob, x, 1);
    }
  }
  for (int y = 0; y < SIDE; y++)
    self->middles[y] /= (float) MAX (self->widths[y], 1);
}

/* Tells whether a part stands beside a larger one, and is neither above, below nor inside it. */
static gboolean
stands_beside (const Part *self, const Part *other)
{
  int n_cells = 0, own_cells = 0, other_cells = 0;
  float distance = 0;

  for (int y = 0; y < SIDE; y++) {
    n_cells += self->widths[y];
    if (self->widths[y] == 0 || other->widths[y] == 0)
      continue;
    own_cells += self->widths[y];
    other_cells += other->widths[y];
    distance += fabsf (self->middles[y] - other->middles[y]);
  }
  /* Most of it lies in rows that both have. The middles of two runs that touch are half the sum of
   * their widths apart. */
  return 5 * own_cells >= 3 * n_cells && FRINGE_RATIO * own_cells >= other_cells
      && 3 * distance >= (float) (own_cells + other_cells);
}

/* Gives the label of the person whom part `index` belongs to, or 0 if it is one more. */
static int
find_owner (const Part *parts, const BokehBlobs *found, int index, float range)
{
  const Part *self = &parts[index];
  const BokehBox *own = &found->blobs[index].box;
  float least_gap = G_MAXFLOAT;
  int owner = 0;

  for (int i = 0; i < found->count; i++) {
    const BokehBox *other = &found->blobs[i].box;
    const float gap = fabsf (parts[i].depth - self->depth) / range;
    const gboolean is_apart = own->left > other->right || own->right < other->left,
                   is_another = (self->has_head || (self->is_uncovered && gap >= CERTAIN_GAP))
        && (is_apart || stands_beside (self, &parts[i]));

    if (parts[i].is_body && !is_another && gap < least_gap) {
      least_gap = gap;
      owner = parts[i].person;
    }
  }
  return owner;
}

/* Labels the parts of one blob, from the largest on. The blob's own label goes to the first, and
 * each further person gets a new one. The cells between the parts are left free. */
static void
label_parts (BokehBlobs *people, const Cells *cells, const BokehBlobs *found, int label)
{
  Part parts[MOST_PARTS];

  g_assert (found->count <= MOST_PARTS);
  for (int i = 0; i < found->count; i++)
    measure_part (&parts[i], cells, label, found, i + 1);
  for (int n_done = 0; n_done < found->count; n_done++) {
    int next = -1;

    for (int i = 0; i < found->count; i++) {
      if (!parts[i].person && (next < 0 || found->blobs[i].n_cells > found->blobs[next].n_cells))
        next = i;
    }

    int owner = find_owner (parts, found, next, cells->range);
    parts[next].is_body = !owner;
    if (!owner)
      owner = n_done == 0 || people->count == BOKEH_MOST_BLOBS ? label : ++people->count;
    parts[next].person = owner;
  }
  for (int i = 0; i < BOKEH_N_CELLS; i++) {
    if (people->labels[i] == label)
      people->labels[i] = found->labels[i] ? (guint8) parts[found->labels[i] - 1].person : 0;
  }
}

/* Finds the depths of a blob's people, who have its own label and those from `first` on. */
static void
separate (BokehInstances *self, const Cells *cells, int label, int first)
{
  const float common = self->depths[label];
  const int count = self->people.count - first + 2;
  float own[MOST_PARTS];

  for (int i = 0; i < count; i++)
    own[i] = find_quantile (cells->depths, self->people.labels, i ? first + i - 1 : label, 0.5);
  for (int i = 0; i < count; i++) {
    float gap = 0;

    for (int j = 0; j < count; j++)
      gap = MAX (gap, fabsf (own[i] - own[j]) / cells->range);
    self->depths[i ? first + i - 1 : label] =
        common + (own[i] - common) * CLAMP ((gap - LEAST_GAP) / (CLEAR_GAP - LEAST_GAP), 0, 1);
  }
}

void
bokeh_instances_find (BokehInstances *self, const BokehPlane *mask, const BokehPlane *depth)
{
  guint8 modes[BOKEH_N_CELLS];
  BokehBlobs parts;
  Cells cells;

  bokeh_blobs_find (&cells.blobs, mask);
  for (int i = 0; i < BOKEH_N_CELLS; i++)
    cells.depths[i] = bokeh_blobs_read (depth, i);
  cells.farthest = find_quantile (cells.depths, NULL, 0, OUTLIERS);
  cells.range = MAX (find_quantile (cells.depths, NULL, 0, 1 - OUTLIERS) - cells.farthest, 1e-20F);

  self->people = cells.blobs;
  for (int label = 1; label <= cells.blobs.count; label++) {
    const int first = self->people.count + 1;

    self->depths[label] = find_quantile (cells.depths, cells.blobs.labels, label, 0.5);
    if (find_modes (modes, &cells, label) < 2)
      continue;
    bokeh_blobs_find_classes (
        &parts, modes, MAX (cells.blobs.blobs[label - 1].n_cells / MOST_PARTS + 1, LEAST_CELLS));
    if (parts.count < 2)
      continue;
    label_parts (&self->people, &cells, &parts, label);
    bokeh_blobs_grow (&self->people, modes, BOKEH_N_CELLS);
    separate (self, &cells, label, first);
  }
}
