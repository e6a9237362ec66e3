/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A subject is nearer than what is beside it, which the ground is not. Its head is what matters, so
 * samples count for more the higher they are. */

#include "map/subject.h"

#include "map/holes.h"

#include <math.h>
#include <stdlib.h>

#define N_ACROSS 48
#define N_DOWN 32
#define N_SAMPLES (N_ACROSS * N_DOWN)

/* One thing's values lie within this share of the map's range, on either side. */
#define DEPTH_OF_A_THING 0.1F

/* A rival must weigh this many times as much as the subject, to take its place. */
#define LOYALTY 2.5F

typedef struct {
  float value, weight;
} Sample;

static int
compare_values (const void *a, const void *b)
{
  float first = ((const Sample *) a)->value, second = ((const Sample *) b)->value;

  return (first > second) - (first < second);
}

/* Gives how many are no holes. */
static int
sample_row (Sample *samples, BokehRows *map, const BokehPlane *people, double y)
{
  const float *row = bokeh_rows_get (map, (int) (y * map->grid.y.count)).plane[0];
  int count = 0;

  for (int i = 0; i < N_ACROSS; i++) {
    samples[count] = (Sample){ row[(int) ((i + 0.5) / N_ACROSS * map->grid.x.count)], 0 };
    if (people)
      samples[count].weight =
          bokeh_plane_row (
              people, (int) (y * people->height))[(int) ((i + 0.5) / N_ACROSS * people->width)]
              > 0.9F
          ? (float) (1 - y)
          : 0;
    count += samples[count].value != BOKEH_HOLE;
  }
  if (people)
    return count;
  qsort (samples, count, sizeof *samples, compare_values);
  for (int i = count / 4; i < count; i++) {
    float height = (samples[i].value - samples[count / 4].value) * (float) (1 - y);

    samples[i].weight = height * height;
  }
  return count;
}

/* Of sorted samples, the run that is at most `span` deep and weighs the most. */
static float
find_heaviest (const Sample *samples, int count, float span, int *from, int *to)
{
  double sum = 0, most = 0;

  for (int first = 0, end = 0; end < count; end++) {
    sum += samples[end].weight;
    while (samples[end].value - samples[first].value > span)
      sum -= samples[first++].weight;
    if (sum > most) {
      most = sum;
      *from = first;
      *to = end + 1;
    }
  }
  return (float) most;
}

static float
find_median (const Sample *samples, int first, int end)
{
  double rest = 0;

  for (int i = first; i < end; i++)
    rest += samples[i].weight / 2;
  while (first + 1 < end && (rest -= samples[first].weight) > 0)
    first++;
  return samples[first].value;
}

static gboolean
find (BokehRows *map, const BokehPlane *people, gboolean is_steady, double *value)
{
  Sample samples[N_SAMPLES];
  int count = 0, first = 0, end = 0, near = 0, past = 0, kept_first = 0, kept_end = 0;

  for (int i = 0; i < N_DOWN; i++)
    count += sample_row (samples + count, map, people, (i + 0.5) / N_DOWN);
  if (count == 0)
    return FALSE;
  qsort (samples, count, sizeof *samples, compare_values);

  float reach =
            DEPTH_OF_A_THING * (samples[count - 1 - count / 50].value - samples[count / 50].value),
        weight = find_heaviest (samples, count, 2 * reach, &first, &end);
  if (weight == 0)
    return FALSE;
  for (int i = 0; is_steady && i < count; i++) {
    near += samples[i].value < *value - 1.5F * reach;
    past += samples[i].value <= *value + 1.5F * reach;
  }
  *value = LOYALTY * find_heaviest (samples + near, past - near, 2 * reach, &kept_first, &kept_end)
          > weight
      ? find_median (samples + near, kept_first, kept_end)
      : find_median (samples, first, end);
  return TRUE;
}

gboolean
bokeh_subject_find (BokehRows *map, const BokehRows *people, gboolean is_steady, double *value)
{
  BokehPlane mask = people ? bokeh_image_plane (people, 0) : (BokehPlane){ 0 };

  return (people && find (map, &mask, is_steady, value)) || find (map, NULL, is_steady, value);
}
