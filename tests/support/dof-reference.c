/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The reference's steps 4 to 7. */

#include "support/dof-field.h"

typedef struct {
  const Lens *lens;
  int width, height; /* with the padding */
  int padding;
  double fringe;                      /* of the colours at hand */
  double radii[BOKEH_MAX_SLICES + 2]; /* the first is the sharp one */
  int levels[BOKEH_MAX_SLICES + 2];   /* of each slice */
  int n_slices, n_levels;
  Field fields[BOKEH_MAX_LEVELS];
  Field inside[BOKEH_MAX_LEVELS]; /* the weight of each sample that is in the frame */
} Model;

static void
place_slices (Model *model, int first_step)
{
  const BokehSpacing *spacing = &model->lens->spacing;
  const double most = BOKEH_MAX_SLICES, largest = model->lens->radius;
  double growth = fmax (spacing->growth, (largest - spacing->gap * most) / (most * most));
  int k = 0, level = 0;

  do {
    double radius = BOKEH_SHARP_RADIUS + spacing->gap * k + growth * k * k;

    model->radii[k] = radius + 0.01 < largest ? radius : largest;
    while (k > 1 && first_step > 1 && level + 1 < BOKEH_MAX_LEVELS
        && model->radii[k] >= spacing->coarser_from[level]
        && 8 * first_step << (level + 1) <= MIN (model->width, model->height) - 2 * model->padding)
      level++;
    model->levels[k] = level;
  } while (model->radii[k++] < largest);
  model->n_slices = k - 1;
  model->n_levels = level + 1;
}

static Field
reduce (const Model *model, const Field *field, int step, Resampling resampling)
{
  g_auto (Field) grid = field_new (model->width, model->height, step);

  return field_resample (field, &grid, resampling);
}

static double
hiding (const Surface *front, double behind)
{
  return front->weight * ramp (-front->radius, BOKEH_SHARP_RADIUS, BOKEH_VEILING_RADIUS)
      * ramp (behind - front->radius, BOKEH_HIDING_GAP, 2 * BOKEH_HIDING_GAP);
}

/* Each coarser level spreads the seeds twice as far. */
static Field
spread_seeds (const Model *model, const Field *seeds)
{
  Field levels[16] = { reduce (model, seeds, model->lens->spacing.seed_step, RESAMPLE_TENT) };
  int last = 0;

  for (; levels[last].x.step < model->lens->radius; last++)
    levels[last + 1] = reduce (model, &levels[last], 2 * levels[last].x.step, RESAMPLE_TENT);
  for (int i = last - 1; i >= 0; i--) {
    g_auto (Field) coarser = field_resample (&levels[i + 1], &levels[i], RESAMPLE_LINEAR);

    FOR_EACH_SAMPLE (&coarser, x, y)
      surface_add (&field_at (&levels[i], x, y)->front, &field_at (&coarser, x, y)->front,
          BOKEH_SEED_FALLOFF);
    field_clear (&levels[i + 1]);
  }
  return levels[0];
}

static void
inpaint (const Model *model, const Field *pixels, Field *field)
{
  g_auto (Field) seeds = reduce (model, pixels, 2, RESAMPLE_PARTING);
  double step = model->lens->spacing.seed_step;

  FOR_EACH_SAMPLE (&seeds, x, y) {
    Sample *sample = field_at (&seeds, x, y), seed = { 0 };

    surface_add (&seed.front, &sample->back, hiding (&sample->front, sample->back.radius));
    *sample = seed;
  }
  field_replace (&seeds, spread_seeds (model, &seeds));
  field_replace (&seeds, field_resample (&seeds, field, RESAMPLE_LINEAR));
  FOR_EACH_SAMPLE (field, x, y) {
    Sample *sample = field_at (field, x, y);
    const Surface *guess = &field_at (&seeds, x, y)->front;
    double seen = guess->weight * pow (step - sample->front.radius, 3) / (step * step);

    if (guess->weight > 0)
      surface_add (&sample->back, guess,
          hiding (&sample->front, guess->radius)
              * ramp (seen, BOKEH_LEAST_GUESS, 2 * BOKEH_LEAST_GUESS) / guess->weight);
  }
}

/* Slices count from -n, the nearest, to n. */
static double
radius_of (const Model *model, int k)
{
  return k < 0 ? -model->radii[-k] : model->radii[k];
}

/* The share of a surface that is in slice `k` or behind it. Slice 0 is the whole sharp zone. */
static double
reached (const Model *model, int k, double radius)
{
  if (ABS (k) > model->n_slices || k == -model->n_slices)
    return k < 0;
  return ramp (
      radius, radius_of (model, k - 1), k == 0 ? -BOKEH_SHARP_RADIUS : radius_of (model, k));
}

/* The front is the slice, and the back's weight is that of it and all behind it. */
static Field
cut (const Model *model, int k)
{
  const Field *field = &model->fields[model->levels[ABS (k)]];
  Field slice = field_new_like (field);

  FOR_EACH_SAMPLE (field, x, y) {
    const Surface *front = &field_at (field, x, y)->front, *back = &field_at (field, x, y)->back;
    Sample *out = field_at (&slice, x, y);
    double before = radius_of (model, k - (k > -model->n_slices));
    double hides = k == -model->n_slices ? 0 : ramp (before - front->radius, 0, 1);
    double room = field_at (&model->inside[model->levels[ABS (k)]], x, y)->front.weight
        - front->weight * (1 - hides);

    surface_add (&out->front, front,
        reached (model, k, front->radius) - reached (model, k + 1, front->radius));
    surface_add (
        &out->front, back, reached (model, k, back->radius) - reached (model, k + 1, back->radius));
    out->back.weight = front->weight * reached (model, k, front->radius)
        + CLAMP (room, 0, back->weight) * reached (model, k, back->radius);
  }
  return slice;
}

/* Reducing and enlarging blur too, so the shape is smaller by three times their variance. */
static double
radius_in_samples (const Model *model, int k, int step)
{
  double variance = step > 1 ? step * step / 4.0 : 0,
         radius =
             model->radii[ABS (k)] * (1 + BOKEH_FRINGE * (k < 0 ? -model->fringe : model->fringe));

  return fmax (sqrt (radius * radius - 3 * variance) / step, 0.01);
}

/* In half-diagonals from the centre. */
static double
place_of (const Model *model, const Axis *axis, int index, int n_pixels)
{
  return (axis->origin + index * axis->step - (n_pixels - 1) / 2.0) * 2
      / hypot (model->width - 2 * model->padding, model->height - 2 * model->padding);
}

static void
cover (Surface *bottom, Surface top)
{
  surface_add (&top, bottom, 1 - top.weight);
  *bottom = top;
}

static void
lay_slice (const Model *model, int k, Field *stack)
{
  g_auto (Field) slice = cut (model, k), blurred = field_new_like (&slice);
  double radius = radius_in_samples (model, k, slice.x.step),
         cat_eye = model->lens->character.cat_eye;
  Polygon polygon = model->lens->aperture;

  polygon.degrees += k < 0 ? 180 : 0;

  g_auto (Plane) shape =
      polygon.n_corners ? shape_polygon (polygon, radius, radius) : shape_disc (radius, radius);
  g_auto (Eye) eye = eye_new (polygon, cat_eye > 0 ? radius : 1, k < 0 ? -cat_eye : cat_eye);
  int reach = shape.width / 2;
  double area = plane_sum (&shape);

  FOR_EACH_SAMPLE (&slice, x, y) {
    const Sample *source = field_at (&slice, x, y);

    for (int j = MAX (y - reach, 0);
         source->back.weight > 0 && j <= MIN (y + reach, slice.y.count - 1); j++) {
      for (int i = MAX (x - reach, 0); i <= MIN (x + reach, slice.x.count - 1); i++) {
        double share = (cat_eye > 0 ? eye_at (&eye, place_of (model, &slice.x, x, model->width),
                            place_of (model, &slice.y, y, model->height), i - x, j - y)
                                    : shape_at (&shape, i - x, j - y))
            / area;

        if (source->front.weight > 0)
          surface_add (&field_at (&blurred, i, j)->front, &source->front, share);
        field_at (&blurred, i, j)->back.weight += source->back.weight * share;
      }
    }
  }
  FOR_EACH_SAMPLE (&slice, x, y) {
    const Sample *arrived = field_at (&blurred, x, y);
    Surface layer = { 0 };

    surface_add (&layer, &arrived->front,
        1 / fmax (fmax (arrived->front.weight, arrived->back.weight), 2e-5));
    cover (&field_at (stack, x, y)->front, layer);
  }
}

static void
lay_rearmost (const Model *model, Field *stack)
{
  FOR_EACH_SAMPLE (stack, x, y) {
    const Sample *own = field_at (model->fields, x, y);
    double rear = ramp (own->back.weight, 0, BOKEH_REAR_WEIGHT);
    Surface layer = { 0 };

    if (rear > 0)
      surface_add (
          &layer, &own->back, rear * (1 - reached (model, 1, own->back.radius)) / own->back.weight);
    if (own->front.weight > 0)
      surface_add (&layer, &own->front,
          (1 - rear) * (1 - reached (model, 1, own->front.radius)) / own->front.weight);
    cover (&field_at (stack, x, y)->front, layer);
  }
}

static Field
stack_far (const Model *model)
{
  Field stack = field_new_like (&model->fields[model->n_levels - 1]);

  for (int k = model->n_slices; k >= 1; k--) {
    while (stack.x.step > model->fields[model->levels[k]].x.step)
      field_replace (&stack, reduce (model, &stack, stack.x.step / 2, RESAMPLE_CUBIC));
    if (k == 1)
      lay_rearmost (model, &stack);
    lay_slice (model, k, &stack);
  }
  return stack;
}

static Field
stack_near (const Model *model)
{
  Field nearer = field_new_like (&model->fields[model->n_levels - 1]);

  for (int level = model->n_levels - 1; level >= 0; level--) {
    Field stack = field_new_like (&model->fields[level]);

    for (int k = 1; k <= model->n_slices; k++) {
      if (model->levels[k] == level)
        lay_slice (model, -k, &stack);
    }
    field_replace (&nearer, field_resample (&nearer, &stack, RESAMPLE_CUBIC));
    FOR_EACH_SAMPLE (&stack, x, y)
      cover (&field_at (&stack, x, y)->front, field_at (&nearer, x, y)->front);
    field_replace (&nearer, stack);
  }
  return nearer;
}

/* Makes `far` opaque, and lays `near` over it. */
static void
flatten (const Model *model, Field *far, const Field *near)
{
  FOR_EACH_SAMPLE (far, x, y) {
    Surface *result = &field_at (far, x, y)->front, own = field_at (model->fields, x, y)->front,
            opaque = { 0 };

    surface_add (&own, &field_at (model->fields, x, y)->back, 1);
    if (own.weight > 0)
      surface_add (result, &own, fmax (BOKEH_ENOUGH_COVER - result->weight, 0) / own.weight);
    surface_add (&opaque, result, 1 / fmax (result->weight, BOKEH_ENOUGH_COVER));
    cover (&opaque, field_at (near, x, y)->front);
    *result = opaque;
  }
}

static double
sharp_share (const Model *model, double radius)
{
  return 1 - pow (ramp (fabs (radius), model->radii[0], model->radii[1]), radius < 0 ? 2 : 1);
}

static void
multiply_by_clearness (
    const Model *model, const Field *flat, const Field *near, const Field *pixels, Field *clear)
{
  g_auto (Field) own = field_new_like (flat);

  FOR_EACH_SAMPLE (flat, x, y) {
    const double *light = field_at (flat, x, y)->front.light;
    const Surface *veil = &field_at (near, x, y)->front;

    field_at (&own, x, y)->front.weight = 1
        - ramp (veil->weight
                + (veil->light[0] + veil->light[1] + veil->light[2])
                    / (BOKEH_DETAIL_DARK + light[0] + light[1] + light[2]),
            0, BOKEH_DETAIL_VEIL);
  }
  field_replace (&own, field_resample (&own, pixels, RESAMPLE_CUBIC));
  FOR_EACH_SAMPLE (clear, x, y)
    field_at (clear, x, y)->front.weight *=
        field_at (&own, x + model->padding, y + model->padding)->front.weight;
}

static Light
composite (const Model *model, const Field *pixels, Field *clear)
{
  g_auto (Field) blurred = stack_far (model), near = stack_near (model);
  Light light;

  flatten (model, &blurred, &near);
  if (clear)
    multiply_by_clearness (model, &blurred, &near, pixels, clear);
  field_replace (&blurred, field_resample (&blurred, pixels, RESAMPLE_CUBIC));
  field_replace (&near, field_resample (&near, pixels, RESAMPLE_LINEAR));
  for (int p = 0; p < 4; p++)
    light.planes[p] =
        plane_new (model->width - 2 * model->padding, model->height - 2 * model->padding);
  for (int i = 0; i < light.planes->width * light.planes->height; i++) {
    int x = model->padding + i % light.planes->width, y = model->padding + i / light.planes->width;
    const Sample *own = field_at (pixels, x, y);
    const Surface *veil = &field_at (&near, x, y)->front;
    Surface sharp = { 0 };

    surface_add (&sharp, &own->front, sharp_share (model, own->front.radius));
    surface_add (&sharp, &own->back, sharp_share (model, own->back.radius));
    if (clear && model->fringe == 0)
      field_at (clear, x - model->padding, y - model->padding)->back.weight =
          sharp.weight * (1 - veil->weight);
    for (int p = 0; p < 4; p++)
      light.planes[p].values[i] = field_at (&blurred, x, y)->front.light[p] * (1 - sharp.weight)
          + veil->light[p] * sharp.weight + sharp.light[p] * (1 - veil->weight);
  }
  return light;
}

static Field
pad (const Model *model, const Field *field)
{
  Field padded = field_new (model->width, model->height, 1);

  FOR_EACH_SAMPLE (&padded, x, y)
    *field_at (&padded, x, y) = *field_at (field, x - model->padding, y - model->padding);
  return padded;
}

Light
reference_composite (const Field *surfaces, const Lens *lens, Field *clear)
{
  const int coarsest = BOKEH_COARSEST_STEP;
  int padding = lens->character.extends ? coarsest
          * (int) ceil (
              lens->radius * (1 + BOKEH_FRINGE * fabs (lens->character.fringe)) / coarsest)
                                        : 0;
  Model model = { .lens = lens,
    .width = surfaces->x.count + 2 * padding,
    .height = surfaces->y.count + 2 * padding,
    .padding = padding };
  g_auto (Field) pixels = pad (&model, surfaces), whole = field_new_like (&pixels);
  int step = lens->radius > lens->spacing.halved_from ? 2 : 1;

  place_slices (&model, step);
  FOR_EACH_SAMPLE (&whole, x, y)
    field_at (&whole, x, y)->front.weight = 1;
  for (int i = 0; i < model.n_levels; i++, step *= 2) {
    model.inside[i] = reduce (&model, i ? &model.inside[i - 1] : &whole, step, RESAMPLE_TENT);
    model.fields[i] = step == 1
        ? pad (&model, surfaces)
        : reduce (&model, i ? &model.fields[i - 1] : &pixels, step, RESAMPLE_PARTING);
    if (i == 0)
      inpaint (&model, &pixels, model.fields);
  }

  Light light = composite (&model, &pixels, clear);
  if ((model.fringe = lens->character.fringe) != 0) {
    g_auto (Light) green = composite (&model, &pixels, clear);

    reference_take_green (&light, &green);
  }
  for (int i = 0; i < model.n_levels; i++) {
    field_clear (&model.fields[i]);
    field_clear (&model.inside[i]);
  }
  return light;
}

Picture *
reference_depth_of_field (const Picture *picture, const Plane *radii, const Lens *lens)
{
  g_auto (Light) sharp =
      reference_decode (picture, (Exposure){ .coded_values = lens->exposure.coded_values });
  g_auto (Field) surfaces = reference_surfaces (picture, &sharp, NULL, radii, lens);
  g_auto (Light) light = reference_composite (&surfaces, lens, NULL);

  return reference_encode (&light, picture, lens->exposure);
}
