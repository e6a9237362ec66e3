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

/* What is this many times narrower than its neighbour is that one's hair or outline. */
#define FRINGE_RATIO 6

typedef struct {
  BokehBlobs blobs;
  float depths[BOKEH_N_CELLS];
  float farthest, range; /* These are of the whole picture. */
} Cells;

/* A connected part of a blob that lies in one mode. */
typedef struct {
  int widths[SIDE];    /* It has so many cells in each row, */
  float middles[SIDE]; /* whose mean column is this. */
  gboolean has_head;   /* Nothing of its blob is above its top. */
  float depth;
  int person; /* This is its label in the result, or 0 until it has one. */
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

static void
measure_part (Part *self, const Cells *cells, const BokehBlobs *parts, int label)
{
  /* A network's depth may lose this many cells of hair. */
  const int hair = 4, top = (int) lroundf (parts->blobs[label - 1].box.top * SIDE);

  *self = (Part){ .depth = find_quantile (cells->depths, parts->labels, label, 0.5) };
  for (int i = 0; i < BOKEH_N_CELLS; i++) {
    if (parts->labels[i] != label)
      continue;
    self->widths[i / SIDE]++;
    self->middles[i / SIDE] += (float) (i % SIDE);
    self->has_head |= i / SIDE == top && (top < hair || !cells->blobs.labels[i - hair * SIDE]);
  }
  for (int y = 0; y < SIDE; y++)
    self->middles[y] /= (float) MAX (self->widths[y], 1);
}

/* Tells whether a part stands beside a larger one, and is neither above, below nor inside it. */
static gboolean
stands_beside (const Part *self, const Part *other)
{
  int n_rows = 0, n_shared = 0, own_cells = 0, other_cells = 0;
  float distance = 0;

  for (int y = 0; y < SIDE; y++) {
    n_rows += self->widths[y] > 0;
    if (self->widths[y] == 0 || other->widths[y] == 0)
      continue;
    n_shared++;
    own_cells += self->widths[y];
    other_cells += other->widths[y];
    distance += fabsf (self->middles[y] - other->middles[y]);
  }
  /* The middles of two runs that touch are half the sum of their widths apart. */
  return self->has_head && 3 * n_shared >= n_rows && FRINGE_RATIO * own_cells >= other_cells
      && 3 * distance >= (float) (own_cells + other_cells);
}

/* Gives the label of the person whom part `index` belongs to, or 0 if it is one more. */
static int
find_owner (const Part *parts, const BokehBlobs *found, const gboolean *is_body, int index)
{
  const BokehBox *own = &found->blobs[index].box;
  const Part *owner = NULL;

  for (int i = 0; i < found->count; i++) {
    const BokehBox *other = &found->blobs[i].box;
    gboolean is_clear = own->left > other->right || own->right < other->left
        ? parts[index].has_head
        : stands_beside (&parts[index], &parts[i]);

    if (is_body[i] && !is_clear
        && (!owner
            || fabsf (parts[i].depth - parts[index].depth)
                < fabsf (owner->depth - parts[index].depth)))
      owner = &parts[i];
  }
  return owner ? owner->person : 0;
}

/* Labels the parts of one blob, from the largest on. The blob's own label goes to the first, and
 * each further person gets a new one. The cells between the parts are left free. */
static void
label_parts (BokehBlobs *people, const Cells *cells, const BokehBlobs *found, int label)
{
  Part parts[MOST_PARTS];
  gboolean is_body[MOST_PARTS] = { FALSE }; /* That part is the largest of its person. */

  g_assert (found->count <= MOST_PARTS);
  for (int i = 0; i < found->count; i++)
    measure_part (&parts[i], cells, found, i + 1);
  for (int n_done = 0; n_done < found->count; n_done++) {
    int next = -1;

    for (int i = 0; i < found->count; i++) {
      if (!parts[i].person && (next < 0 || found->blobs[i].n_cells > found->blobs[next].n_cells))
        next = i;
    }

    int owner = find_owner (parts, found, is_body, next);
    is_body[next] = !owner;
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
