/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Stacks the layers, far to near: the fill, the far ones from coarse to fine, what is sharp, then
 * the near ones from fine to coarse. */

#include "depth/field.h"

#include "colour/encode.h"
#include "depth/layer.h"
#include "depth/sharp.h"
#include "depth/stack.h"
#include "resample/resample.h"

#include <math.h>

/* Rows of the near layers that enlarging them and the whole stack spans. */
#define SHARED_ROWS 4

struct BokehField {
  BokehLadder ladder;
  BokehPyramid pyramid;
  BokehFill fill;     /* for a lens */
  gboolean uses_fill; /* for the picture at hand */
};

typedef struct {
  const BokehField *field;
  const BokehScene *scene;
} Job;

BokehField *
bokeh_field_new (BokehWorkspace *space, const BokehLight *light, const BokehSettings *settings)
{
  BokehField *field = bokeh_arena_new (&space->arena, BokehField, 1);

  return field && bokeh_ladder_init (&field->ladder, space, light, settings)
          && bokeh_pyramid_init (&field->pyramid, space, &field->ladder, light->n_planes)
          && (settings->spread != BOKEH_SPREAD_LENS
              || bokeh_fill_init (&field->fill, space, &field->ladder, light, settings))
      ? field
      : NULL;
}

/* All the layers of one side, on the finest grid that has rungs. */
static BokehRows *
open_side (const BokehField *field, BokehLayerContext *context, BokehSide side)
{
  const BokehLadder *ladder = &field->ladder;
  BokehWorkspace *space = context->space;
  gboolean is_lens = ladder->spread == BOKEH_SPREAD_LENS;
  int finest = ladder->layers[side][0].n_rungs > 0 ? 0 : 1;
  int fill_octave = side == BOKEH_FAR && field->uses_fill ? field->fill.octave : 0;
  BokehResampling enlargement = BOKEH_RESAMPLE_LINEAR; /* until there is more than the fill */
  BokehRows *outer = NULL;

  for (int octave = MAX (ladder->n_octaves, BOKEH_LEAST_OCTAVES) - 1; octave >= finest; octave--) {
    const BokehLayer *layer = &ladder->layers[side][octave];
    const BokehLevel *level = &field->pyramid.levels[side][octave];

    if (outer && !(outer = bokeh_resample (space, outer, &layer->grid, enlargement)))
      return NULL;
    if (octave > 0 && octave == fill_octave) {
      BokehRows *fill = bokeh_fill_open (space, &field->fill);

      if (!(outer = outer ? bokeh_stack (space, outer, fill, FALSE) : fill))
        return NULL;
    }
    if (!level->is_built && octave > finest)
      continue;
    enlargement = BOKEH_RESAMPLE_CUBIC;

    gboolean covers_outer = side == BOKEH_FAR || !is_lens || !outer;
    BokehRows *rows = bokeh_layer_open (context, side, layer, level, covers_outer ? outer : NULL);
    if (!(outer = covers_outer ? rows : bokeh_stack (space, outer, rows, FALSE)))
      return NULL;
  }
  return outer;
}

static gboolean
has_near (const BokehField *field)
{
  const BokehInterval in_front = { -INFINITY, -1.001F * BOKEH_SHARP_RADIUS };
  const BokehLevel *levels = field->pyramid.levels[BOKEH_NEAR];
  const BokehLevel *finest = levels->is_built ? levels : levels + 1;

  return finest->is_built && bokeh_patches_have (&finest->patches, in_front);
}

static BokehRows *
open_result (const BokehField *field, BokehLayerContext *context)
{
  BokehWorkspace *space = context->space;
  gboolean is_lens = field->ladder.spread == BOKEH_SPREAD_LENS;
  BokehRows *blurred = open_side (field, context, BOKEH_FAR), *near = NULL;

  if (has_near (field)) {
    near = open_side (field, context, BOKEH_NEAR);
    if (!bokeh_rows_keep (near, space, SHARED_ROWS))
      return NULL;
    blurred = bokeh_stack (space, near, blurred, !is_lens);
  }
  return is_lens ? bokeh_sharp_insert (space, &field->ladder, context->full_size, blurred, near)
                 : bokeh_sharp_add (space, &field->ladder, context->full_size, blurred);
}

static gboolean
encode_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehScene *scene = job->scene;
  const BokehLadder *ladder = &job->field->ladder;
  gboolean is_lazy = ladder->layers[BOKEH_FAR][0].n_rungs == 0;
  BokehLayerContext context = { space, ladder,
    bokeh_source_open (space, scene, ladder->radius, is_lazy),
    band->first + bokeh_band_count_left (band), FALSE };
  BokehRows *result = context.full_size ? open_result (job->field, &context) : NULL;
  BokehKept kept = { bokeh_rows_plane (space, result, scene->light->n_planes), scene->in };

  return bokeh_encode (space, scene->light, result, &kept, scene->out, band)
      && !context.out_of_memory;
}

gboolean
bokeh_field_run (BokehField *field, BokehWorkers *workers, const BokehScene *scene)
{
  field->uses_fill = field->ladder.spread == BOKEH_SPREAD_LENS
      && (field->fill.is_always_needed || bokeh_map_can_be_near (scene->maps));
  return bokeh_pyramid_build (&field->pyramid, workers, &field->ladder, scene,
             field->uses_fill ? &field->fill : NULL)
      && bokeh_workers_run (
          workers, scene->light->format->height, encode_band, &(Job){ field, scene });
}
