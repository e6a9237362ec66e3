/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The reference's steps 1 to 3, for a map of the picture's size. */

#include "support/dof-field.h"

typedef struct {
  Light light;
  int n_planes;
  double unit;
  Plane radii, shares; /* after steepening */
  Plane trust, beyond;
} Edges;

static double
at (const Plane *plane, int x, int y)
{
  return *plane_at (plane, CLAMP (x, 0, plane->width - 1), CLAMP (y, 0, plane->height - 1));
}

typedef struct {
  double end, steepest, last_step;
} Ray;

static Ray
follow (const Plane *radii, int x, int y, int dx, int dy, double unit)
{
  Ray ray = { .end = at (radii, x, y) };
  double sign = at (radii, x + dx, y + dy) > ray.end ? 1 : -1;

  for (int k = 1; k <= BOKEH_RAY_STEPS; k++) {
    double next = at (radii, x + k * dx, y + k * dy), step = (next - ray.end) * sign;

    if (step <= BOKEH_LEVEL_STEP * unit)
      return (Ray){ ray.end, ray.steepest, 0 };
    ray = (Ray){ next, fmax (ray.steepest, step), step };
  }
  return ray;
}

static void
steepen (Edges *edges, const Plane *radii, int x, int y)
{
  double own = at (radii, x, y), least = own, most = own, least_level = own, most_level = own;
  double across = fmax (fabs (at (radii, x - 1, y) - own), fabs (at (radii, x + 1, y) - own));
  double down = fmax (fabs (at (radii, x, y - 1) - own), fabs (at (radii, x, y + 1) - own));
  double steepest = 0, last_step = 0;

  for (int way = -1; way <= 1; way += 2) {
    Ray ray = follow (radii, x, y, across > down ? way : 0, across > down ? 0 : way, edges->unit);

    least = fmin (least, ray.end);
    most = fmax (most, ray.end);
    steepest = fmax (steepest, ray.steepest);
    last_step = fmax (last_step, ray.last_step);
    if (ray.last_step <= ray.steepest * BOKEH_SLOPE_SHARE) {
      least_level = fmin (least_level, ray.end);
      most_level = fmax (most_level, ray.end);
    }
  }

  double past_middle = own - (least + most) / 2;
  gboolean is_edge = steepest > BOKEH_STEEP_STEP * edges->unit
      && most - least > BOKEH_JUMP * edges->unit && last_step < steepest * BOKEH_SLOPE_SHARE;
  *plane_at (&edges->radii, x, y) = !is_edge ? own : past_middle > 0 ? most_level : least_level;
  *plane_at (&edges->shares, x, y) =
      is_edge ? fmin (0.5 + fabs (past_middle) / fmax (across, down), 1) : 1;
}

static void
find_jump (Edges *edges, int x, int y)
{
  double own = at (&edges->radii, x, y), least = own, most = own, trust = 1;

  for (int distance = 1; distance <= 2; distance++) {
    for (int i = 0; i < 9; i++) {
      int dx = i % 3 - 1, dy = i / 3 - 1;
      double radius = at (&edges->radii, x + distance * dx, y + distance * dy);

      if (distance == 1 || dx == 0 || dy == 0) {
        least = fmin (least, radius);
        most = fmax (most, radius);
      }
    }
    if (trust == 1 && fmax (most - own, own - least) > BOKEH_JUMP * edges->unit)
      trust = distance == 1 ? BOKEH_TRUST_AT_ONE : BOKEH_TRUST_AT_TWO;
  }
  *plane_at (&edges->trust, x, y) = trust;
  *plane_at (&edges->beyond, x, y) = most - own > own - least ? most : least;
}

typedef struct {
  double light[4], weight, square, variance;
} Side;

static Side
measure_side (const Edges *edges, int x, int y, double radius, double jump)
{
  static const BokehNeighbour neighbours[] = BOKEH_NEIGHBOURS;
  Side side = { 0 };
  double mean_square = 0;

  for (const BokehNeighbour *n = neighbours; n < neighbours + G_N_ELEMENTS (neighbours); n++) {
    double off = fabs (at (&edges->radii, x + n->dx, y + n->dy) - radius);
    double weight = n->weight * at (&edges->trust, x + n->dx, y + n->dy)
        * (1 - ramp (off, 0, jump * BOKEH_SURFACE_TOLERANCE));

    side.weight += weight;
    for (int p = 0; p < edges->n_planes; p++) {
      side.light[p] += weight * at (&edges->light.planes[p], x + n->dx, y + n->dy);
      mean_square += weight * pow (at (&edges->light.planes[p], x + n->dx, y + n->dy), 2);
    }
  }
  for (int p = 0; p < edges->n_planes && side.weight > 0; p++)
    mean_square -= side.weight * pow (side.light[p] /= side.weight, 2);
  for (int p = 0; p < 3; p++)
    side.square += pow (side.light[p], 2);
  side.variance = side.weight > 0 ? fmax (mean_square / side.weight, 0) : 0;
  return side;
}

static Sample
unmix (const Edges *edges, int x, int y, Surface own)
{
  Surface other = { .radius = at (&edges->beyond, x, y) };
  double jump = fabs (other.radius - own.radius);
  Side a = measure_side (edges, x, y, own.radius, jump),
       b = measure_side (edges, x, y, other.radius, jump);
  double brightness = BOKEH_DOUBT_DARK, along = 0, length = 0;

  for (int p = 0; p < edges->n_planes; p++) {
    brightness += p < 3 ? a.light[p] + b.light[p] : 0;
    along += (own.light[p] - b.light[p]) * (a.light[p] - b.light[p]);
    length += pow (a.light[p] - b.light[p], 2);
  }

  double doubt = BOKEH_DOUBT_BRIGHTNESS * brightness * brightness
      + BOKEH_DOUBT_VARIANCE * (a.variance + b.variance);
  double share = (along * length + doubt * doubt * at (&edges->shares, x, y))
      / (length * length + doubt * doubt);
  own.weight = b.weight > 0 ? ramp (share, BOKEH_PURE_SHARE, 1 - BOKEH_PURE_SHARE) : 1;
  other.weight = 1 - own.weight;

  double own_noise = pow (own.weight, 2) * (a.variance + BOKEH_PLAIN_VARIANCE * (a.square + 1e-4));
  double other_noise =
      pow (other.weight, 2) * (b.variance + BOKEH_PLAIN_VARIANCE * (b.square + 1e-4));
  for (int p = 0; p < 4; p++) {
    double light = own.light[p], left = light - a.light[p] * own.weight - b.light[p] * other.weight;
    double mine = a.light[p] * own.weight + left * own_noise / (own_noise + other_noise);

    own.light[p] = p < edges->n_planes
        ? CLAMP (mine, fmax (light - other.weight, 0), fmin (light, own.weight))
        : light * own.weight;
    other.light[p] = light - own.light[p];
  }
  return own.weight > 0 && (own.radius < other.radius || other.weight == 0)
      ? (Sample){ own, other }
      : (Sample){ other, own };
}

static double
find_gain (const Surface *surface, const Picture *picture, const Lens *lens, double smallness)
{
  double straight[3];

  for (int p = 0; p < 3; p++)
    straight[p] = surface->light[p] / fmax (surface->light[3], 1e-30);
  return 1 + (reference_gain (straight, &picture->info, lens->exposure) - 1) * smallness;
}

static double
brightness_at (const Light *light, int x, int y)
{
  return at (&light->planes[0], x, y) + at (&light->planes[1], x, y) + at (&light->planes[2], x, y)
      + 1e-9;
}

static void
lift (Surface *surface, double gain)
{
  for (int p = 0; p < 3; p++)
    surface->light[p] *=
        1 + (gain - 1) * ramp (fabs (surface->radius), BOKEH_SHARP_RADIUS, BOKEH_LIFTED_RADIUS);
}

Field
reference_surfaces (const Picture *picture, const Light *light, const Light *lifted,
    const Plane *radii, const Lens *lens)
{
  int width = radii->width, height = radii->height;
  Field field = field_new (width, height, 1);

  g_auto (Plane) steep = plane_new (width, height), shares = plane_new (width, height),
                 trust = plane_new (width, height), beyond = plane_new (width, height);
  Edges edges = { *light, picture->n_components, fmax (lens->radius / BOKEH_EDGE_UNIT_RADIUS, 1),
    steep, shares, trust, beyond };

  g_auto (Plane) smallness = reference_smallness (picture, lens->character.highlight_size);

  g_assert_cmpint (picture->n_components, >=, 3);
  FOR_EACH_SAMPLE (&field, x, y)
    steepen (&edges, radii, x, y);
  FOR_EACH_SAMPLE (&field, x, y) {
    double radius = at (lens->refines ? &steep : radii, x, y);

    *plane_at (&steep, x, y) =
        radius * (1 - (radius < 0 ? lens->character.near_cut : lens->character.far_cut));
  }
  FOR_EACH_SAMPLE (&field, x, y)
    find_jump (&edges, x, y);
  FOR_EACH_SAMPLE (&field, x, y) {
    Sample *sample = field_at (&field, x, y);

    sample->front = (Surface){ .weight = 1, .radius = at (&steep, x, y) };
    for (int p = 0; p < 4; p++)
      sample->front.light[p] = at (&light->planes[p], x, y);
    if (lens->refines && at (&trust, x, y) < 1)
      *sample = unmix (&edges, x, y, sample->front);
    for (int i = 0; i < 2; i++) {
      Surface *surface = i ? &sample->back : &sample->front;

      lift (surface,
          lifted ? brightness_at (lifted, x, y) / brightness_at (light, x, y)
                 : find_gain (surface, picture, lens, at (&smallness, x, y)));
    }
  }
  return field;
}
