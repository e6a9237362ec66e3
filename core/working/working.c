/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "working/working.h"

#include "colour/fringe.h"
#include "resample/resample.h"

/* From each of these heights of the frame on, `good` halves the picture once more. */
static const int halving_heights[] = { 720, 2038, 4076 };

/* A working picture keeps at least this many pixels a side. */
#define LEAST_SIZE 16

/* One blur without a map is faster at half size between these radii, in pixels of the frame. Below
 * them there is nothing to scatter, and above them its own grid is as coarse. */
#define LEAST_PLAIN_RADIUS 10
#define MOST_PLAIN_RADIUS 30

/* A mask's blur must span a few working pixels, or halving would be most of it. */
#define LEAST_MASK_RADIUS 2.5

/* Sprites that are stretched more than this, by `aspect` or by the pixels' shape, outgrow the
 * cache. */
#define MOST_STRETCH 4.5

typedef struct {
  BokehRows rows;
  BokehRows *source;
} Placer;

static int
step_for_quality (const BokehFormat *format, BokehQuality quality)
{
  int step = quality == BOKEH_QUALITY_FAST ? 2 : 1;

  for (gsize i = 0; i < G_N_ELEMENTS (halving_heights); i++)
    step *= format->frame_height >= halving_heights[i] ? 2 : 1;
  while (step > 1 && MIN (format->width, format->height) < LEAST_SIZE * step)
    step /= 2;
  return step;
}

/* Why depth of field with these settings needs every pixel, or NULL. */
static const char *
find_need_for_pixels (const BokehSettings *settings)
{
  gboolean is_gradient = settings->depth_source == BOKEH_SOURCE_LINEAR
      || settings->depth_source == BOKEH_SOURCE_RADIAL;

  if (settings->spread != BOKEH_SPREAD_LENS)
    return "only spread=lens has a working size";
  if (!settings->depth_refine && !is_gradient)
    return "with depth-refine=false, the map's own pixels decide what is sharp";
  return NULL;
}

BokehWorkingSize
bokeh_working_size_for (const BokehLight *frame, const BokehSettings *settings)
{
  const BokehFormat *format = frame->format;
  const BokehWorkingSize full = { .step = 1 };
  double stretch = settings->aspect / format->pixel_aspect;
  gboolean is_fast = settings->quality == BOKEH_QUALITY_FAST,
           is_mask = settings->has_map && settings->depth_mode == BOKEH_DEPTH_MASK;
  BokehWorkingSize size = { .step = step_for_quality (format, settings->quality),
    .scatters = !is_fast && !bokeh_shape_is_phased (settings->shape) };

  if (settings->quality == BOKEH_QUALITY_EXACT || settings->view != BOKEH_VIEW_RESULT
      || frame->radius == 0 || size.step == 1
      || (settings->quality == BOKEH_QUALITY_FINE && settings->has_map))
    return full;
  if (!settings->has_map) {
    size.step = 2;
    if (is_fast || settings->method != BOKEH_METHOD_AUTO || !frame->may_be_fixed16
        || format->row_height > 1 || frame->radius * MIN (stretch, 1) < LEAST_PLAIN_RADIUS
        || frame->radius > MOST_PLAIN_RADIUS)
      return full;
  }
  while (is_mask && size.step > 1
      && frame->radius * MIN (stretch, 1.0 / format->row_height) < LEAST_MASK_RADIUS * size.step)
    size.step /= 2;

  const char *reason = settings->has_map && !is_mask ? find_need_for_pixels (settings) : NULL;
  if (!reason && size.scatters && MAX (stretch, 1 / stretch) > MOST_STRETCH)
    reason = "the aperture is stretched too far for its lights to be scattered";
  return reason || size.step == 1 ? (BokehWorkingSize){ .step = 1, .reason = reason } : size;
}

static gboolean
plan_lights (BokehWorking *self, BokehArena *arena, BokehSprites *sprites)
{
  const BokehSettings *settings = &self->settings;
  double green = MAX (bokeh_fringe_scale (settings, FALSE), bokeh_fringe_scale (settings, TRUE));

  return bokeh_sprites_prepare (sprites, self->frame->format, settings, self->size.step,
             MIN (settings->radius, BOKEH_LARGEST_SPRITE) * green)
      && (self->lights = bokeh_arena_new (arena, BokehLights, 1))
      && bokeh_lights_init (self->lights, arena, &self->light, settings, sprites);
}

BokehWorking *
bokeh_working_new (BokehWorkspace *space, BokehWorkingSize size, const BokehLight *frame,
    const BokehSettings *settings, BokehSprites *sprites)
{
  const BokehFormat *format = frame->format;
  BokehWorking *self = bokeh_arena_new (&space->arena, BokehWorking, 1);

  g_assert (size.step > 1);
  if (!self)
    return NULL;
  *self = (BokehWorking){ .size = size,
    .frame = frame,
    .grid = bokeh_grid_of_blocks (format->width, format->height, size.step),
    .format = *format,
    .light = *frame,
    .settings = *settings };
  self->format.width = self->grid.x.count;
  self->format.height = self->grid.y.count;
  self->format.frame_height = bokeh_round_up (format->frame_height, size.step) / size.step;
  self->light.format = &self->format;
  self->settings.radius = self->light.radius = frame->radius / size.step;
  self->settings.reference_height = 0;
  self->pixels = bokeh_pixel_grid (self->format.width, self->format.height);
  if (frame->grain > 0 || settings->grain_match) {
    if (!bokeh_grain_tables_init (&self->grain, &space->arena, format->width))
      return NULL;
    bokeh_grain_tables_fill (&self->grain, space->kernels, frame);
  }
  return !size.scatters || plan_lights (self, &space->arena, sprites) ? self : NULL;
}

static void
produce_placed (BokehRows *rows, int y, const BokehRow *out)
{
  bokeh_rows_read (((Placer *) rows)->source, y, out);
}

BokehRows *
bokeh_working_place (
    BokehWorkspace *space, const BokehWorking *self, BokehRows *source, const BokehTiles *wanted)
{
  Placer *placer = source
      ? bokeh_rows_new (space, sizeof *placer, produce_placed, &self->grid, source->n_planes)
      : NULL;

  if (!placer)
    return NULL;
  placer->source = source;
  placer->rows.wanted = wanted;
  return &placer->rows;
}

void
bokeh_working_describe (const BokehWorking *self, GString *text)
{
  g_string_append_printf (text, "at a working size of 1/%d (%dx%d), with %s, ", self->size.step,
      self->format.width, self->format.height,
      self->lights ? "small lights scattered" : "no lights scattered");
}
