/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/dof-field.h"

void
surface_add (Surface *sum, const Surface *surface, double share)
{
  double weight = sum->weight + surface->weight * share;

  for (int p = 0; p < 4; p++)
    sum->light[p] += surface->light[p] * share;
  sum->radius = weight > 0
      ? (sum->radius * sum->weight + surface->radius * surface->weight * share) / weight
      : 0;
  sum->weight = weight;
}

static Axis
axis_of (int n_pixels, int step)
{
  double origin = step == 1 ? 0 : -(step + 1) / 2.0;

  return (Axis){ (int) ceil ((n_pixels - 1 - origin) / step) + 1, step, origin };
}

Field
field_new_like (const Field *model)
{
  return (Field){ model->x, model->y, g_new0 (Sample, (gsize) model->x.count * model->y.count) };
}

Field
field_new (int width, int height, int step)
{
  return field_new_like (&(Field){ axis_of (width, step), axis_of (height, step), NULL });
}

void
field_clear (Field *field)
{
  g_clear_pointer (&field->samples, g_free);
}

void
field_replace (Field *field, Field by)
{
  field_clear (field);
  *field = by;
}

Sample *
field_at (const Field *field, int x, int y)
{
  return &field->samples[(gsize) CLAMP (y, 0, field->y.count - 1) * field->x.count
      + CLAMP (x, 0, field->x.count - 1)];
}

/* A row or a column. */
typedef struct {
  const Sample *first;
  gssize stride;
  int count;
} Line;

static const Sample *
line_at (const Line *line, int i)
{
  return line->first + CLAMP (i, 0, line->count - 1) * line->stride;
}

static double
tent (double distance, double width)
{
  return fmax (width - fabs (distance), 0) / (width * width);
}

static Sample
reduce (const Line *line, double position, double width, double parting)
{
  int first = MAX ((int) (position - width), 0),
      end = MIN ((int) (position + width) + 1, line->count);
  double nearest = 1e6;
  Sample sum = { 0 };

  for (int i = 2 * first; i < 2 * end; i++) {
    const Surface *surface = i % 2 ? &line_at (line, i / 2)->back : &line_at (line, i / 2)->front;

    if (surface->weight * tent (floor (i / 2.0) - position, width) > BOKEH_LEAST_WEIGHT)
      nearest = fmin (nearest, surface->radius);
  }
  for (int i = 2 * first; i < 2 * end; i++) {
    const Surface *surface = i % 2 ? &line_at (line, i / 2)->back : &line_at (line, i / 2)->front;
    double share = tent (floor (i / 2.0) - position, width);
    double behind = parting > 0 ? ramp (surface->radius - nearest, parting, 2 * parting) : 0;

    surface_add (&sum.front, surface, share * (1 - behind));
    surface_add (&sum.back, surface, share * behind);
  }
  return sum;
}

/* Catmull-Rom, held between its middle points. */
static double
cubic (double a, double b, double c, double d, double t)
{
  double value = b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2;

  return CLAMP (value, fmin (b, c), fmax (b, c));
}

static Sample
enlarge (const Line *line, double position, Resampling resampling)
{
  int i = (int) floor (position);
  double t = position - i;
  const Surface *a = &line_at (line, i - 1)->front, *b = &line_at (line, i)->front,
                *c = &line_at (line, i + 1)->front, *d = &line_at (line, i + 2)->front;
  Surface sum = { 0 };

  surface_add (&sum, b, 1 - t);
  surface_add (&sum, c, t);
  if (resampling == RESAMPLE_CUBIC) {
    for (int p = 0; p < 4; p++)
      sum.light[p] = cubic (a->light[p], b->light[p], c->light[p], d->light[p], t);
    sum.weight = cubic (a->weight, b->weight, c->weight, d->weight, t);
  }
  return (Sample){ .front = sum };
}

static Sample
resample (const Line *line, Axis from, Axis to, int index, Resampling resampling)
{
  double position = (to.origin + index * to.step - from.origin) / from.step;

  if (resampling == RESAMPLE_LINEAR || resampling == RESAMPLE_CUBIC)
    return enlarge (line, position, resampling);
  return reduce (line, position, (double) to.step / from.step,
      resampling == RESAMPLE_PARTING ? BOKEH_PARTING * (double) to.step : 0);
}

Field
field_resample (const Field *field, const Field *model, Resampling resampling)
{
  g_auto (Field) between = field_new_like (&(Field){ field->x, model->y, NULL });
  Field result = field_new_like (model);

  FOR_EACH_SAMPLE (&between, x, y)
    *field_at (&between, x, y) =
        resample (&(Line){ field_at (field, x, 0), field->x.count, field->y.count }, field->y,
            model->y, y, resampling);
  FOR_EACH_SAMPLE (&result, x, y)
    *field_at (&result, x, y) = resample (
        &(Line){ field_at (&between, 0, y), 1, field->x.count }, field->x, model->x, x, resampling);
  return result;
}
