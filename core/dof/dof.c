/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/dof.h"

#include "colour/encode.h"
#include "colour/fringe.h"
#include "dof/composite/occlusion.h"
#include "dof/prepare/surfaces.h"
#include "methods/geometry.h"
#include "methods/prefix/varying.h"
#include "working/upsample.h"

/* Working rows past the end of a band that upsampling it reads. */
#define WORKING_OVERHANG 4

/* With a fringe, the second of each pair is green's. */
struct BokehDof {
  int n_passes;

  BokehVarying *varyings[2]; /* if each pixel gets its own formula, and the plans are not used */
  BokehPadding padding;
  float radius;

  BokehDofPlan plans[2];
  BokehPrepass prepass;
  BokehPrepared prepared;

  BokehWorking *working; /* NULL at full size. */
  BokehDetail detail;
  BokehDownsampling downsampling;
  BokehTiles needed; /* The tiles whose light the slices and the edges read. */
  BokehDecodedTiles decoded, decoded_fine;
};

typedef struct {
  const BokehDof *dof;
  const BokehScene *scene;
} Job;

static gboolean
plan_formulas (
    BokehDof *dof, BokehArena *arena, const BokehFormat *format, const BokehSettings *settings)
{
  dof->radius = (float) bokeh_frame_radius (format, settings);
  dof->padding = bokeh_padding_for (format, settings, 1, 1);
  for (int i = 0; i < dof->n_passes; i++) {
    if (!(dof->varyings[i] = bokeh_varying_new (arena, format, settings, i > 0)))
      return FALSE;
  }
  return TRUE;
}

static gboolean
plan_working (BokehDof *dof, BokehWorkspace *space)
{
  const BokehWorking *working = dof->working;
  BokehPrepass *prepass = &dof->prepass;
  BokehArena *arena = &space->arena;
  BokehGrid grid =
      bokeh_grid_of_blocks (working->format.width, working->format.height, dof->plans->split_step);

  prepass->downsampling = &dof->downsampling;
  prepass->decoded_fine = &dof->decoded_fine;
  dof->detail = (BokehDetail){ .changed = &prepass->changed.tiles,
    .around = &prepass->changed.around,
    .detailed = &prepass->fine };
  dof->downsampling =
      (BokehDownsampling){ .boosted = bokeh_image_new (space, &grid, working->light.n_planes),
        .resampling = BOKEH_RESAMPLE_WHOLE_TENT,
        .wanted = &dof->decoded,
        .search = { &prepass->lit.tiles, bokeh_prepass_describe_block, prepass } };
  if (working->light.has_highlight
      && !(dof->downsampling.plain = bokeh_image_new (space, &grid, working->light.n_planes)))
    return FALSE;
  return dof->downsampling.boosted && bokeh_detail_init (&dof->detail, arena, working)
      && bokeh_tiles_init (&dof->needed, arena, working->format.height)
      && bokeh_decoded_tiles_init (&dof->decoded, arena, working, &dof->needed)
      && bokeh_decoded_tiles_init (&dof->decoded_fine, arena, working, &prepass->fine);
}

static gboolean
plan_slices (
    BokehDof *dof, BokehWorkspace *space, const BokehLight *light, const BokehSettings *settings)
{
  for (int i = 0; i < dof->n_passes; i++) {
    if (!bokeh_dof_plan_init (&dof->plans[i], space, light, settings,
            dof->working ? dof->working->size.step : 1, i > 0))
      return FALSE;
  }
  return bokeh_prepass_init (
             &dof->prepass, space, light->format, dof->plans, dof->n_passes, dof->working)
      && bokeh_prepared_init (&dof->prepared, space, &dof->prepass)
      && (!dof->working || plan_working (dof, space));
}

BokehDof *
bokeh_dof_new (BokehWorkspace *space, const BokehLight *light, const BokehSettings *settings,
    BokehWorking *working)
{
  BokehDof *dof = bokeh_arena_new (&space->arena, BokehDof, 1);
  gboolean varies = settings->spread != BOKEH_SPREAD_LENS
      && settings->quality == BOKEH_QUALITY_EXACT && bokeh_varying_can_make (settings);

  if (!dof)
    return NULL;
  dof->working = working;
  dof->n_passes = settings->fringe != 0 ? 2 : 1;
  return (varies ? plan_formulas (dof, &space->arena, light->format, settings)
                 : plan_slices (dof, space, light, settings))
      ? dof
      : NULL;
}

static BokehRows *
join_passes (BokehWorkspace *space, const Job *job, BokehRows *first, BokehRows *green)
{
  return job->dof->n_passes > 1
      ? bokeh_fringe_join (space, job->scene->light, first, bokeh_fringe_split (space, green))
      : first;
}

/* After its light, `shared` has a plane of kept shares, and one of sharpness if there is grain. */
static gboolean
keep_sharp (BokehKept *kept, BokehWorkspace *space, const BokehScene *scene, BokehRows *shared)
{
  int n_light = scene->light->n_planes;

  *kept = (BokehKept){ scene->in,
    .rows = bokeh_rows_plane (space, shared, n_light + BOKEH_SHARE_KEPT) };
  return kept->rows
      && (scene->light->grain == 0
          || (kept->sharpness = bokeh_rows_plane (space, shared, n_light + BOKEH_SHARE_SHARP)));
}

static gboolean
composite_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehDof *dof = job->dof;
  const BokehLight *light = job->scene->light;
  BokehSchedule schedules[2];
  BokehComposite passes[2] = { 0 };
  BokehKept kept;

  if (!bokeh_schedule_init (schedules, space, dof->plans, &dof->prepared,
          dof->plans->padding.y + (band->first + bokeh_band_count_left (band)) / job->scene->step
              + (dof->working ? WORKING_OVERHANG : 0)))
    return FALSE;
  schedules[1] = schedules[0];
  schedules[1].plan++;
  for (int i = 0; i < (dof->n_passes > 1 ? 2 : 1); i++) {
    if (!bokeh_composite_open (&passes[i], &schedules[i], job->scene))
      return FALSE;
  }

  BokehRows *fine = join_passes (space, job, passes[0].fine, passes[1].fine);
  if (dof->working)
    return bokeh_upsample (space, dof->working, &dof->detail,
               bokeh_occlusion_open (schedules, passes, fine), passes->input, job->scene, band)
        && !schedules[0].out_of_memory && !schedules[1].out_of_memory;
  if (!keep_sharp (&kept, space, job->scene, fine))
    return FALSE;
  kept.fine = fine;
  kept.fine_shares = bokeh_rows_plane (space, fine, light->n_planes + BOKEH_SHARE_FINE);
  kept.changed = &dof->prepass.changed.tiles;
  return bokeh_encode (space, light, join_passes (space, job, passes[0].flat, passes[1].flat),
             &kept, job->scene->out, band)
      && !schedules[0].out_of_memory && !schedules[1].out_of_memory;
}

static gboolean
convolve_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehDof *dof = job->dof;
  const BokehLight *light = job->scene->light;
  BokehGrid pixels = bokeh_pixel_grid (light->format->width, light->format->height);
  BokehRows *passes[2] = { NULL };
  BokehKept kept;

  for (int i = 0; i < (dof->n_passes > 1 ? 2 : 1); i++) {
    BokehRows *surfaces = bokeh_surfaces_open_whole (space, job->scene, dof->radius);

    passes[i] = bokeh_varying_open (space, dof->varyings[i],
        bokeh_pad (space, bokeh_layers_front (space, surfaces), dof->padding), light->n_planes);
  }

  BokehRows *result =
      bokeh_crop (space, join_passes (space, job, passes[0], passes[1]), dof->padding, &pixels);
  return keep_sharp (&kept, space, job->scene, result)
      && bokeh_encode (space, light, result, &kept, job->scene->out, band);
}

/* Makes the working picture where the prepass needs it, and takes its lights out. */
static gboolean
downsample (BokehDof *dof, BokehWorkers *workers, const BokehScene *scene)
{
  const BokehPrepass *prepass = &dof->prepass;

  for (int y = 0; y < dof->needed.n_rows; y++) {
    dof->needed.rows[y] = prepass->lit.around.rows[y];
    bokeh_blocks_add (&dof->needed.rows[y], &prepass->edgy.around.rows[y]);
    bokeh_blocks_add (&dof->needed.rows[y], &prepass->fine.rows[y]);
  }
  bokeh_detail_update (&dof->detail, dof->working);
  bokeh_decoded_tiles_update (&dof->decoded, dof->working);
  bokeh_decoded_tiles_update (&dof->decoded_fine, dof->working);
  return bokeh_downsample (dof->working, workers, scene->in, &dof->downsampling);
}

static gboolean
prepare (BokehDof *dof, BokehWorkers *workers, const BokehScene *scene)
{
  return bokeh_prepass_run (&dof->prepass, workers, scene)
      && (!dof->working || downsample (dof, workers, scene))
      && bokeh_prepare (&dof->prepared, workers, scene);
}

gboolean
bokeh_dof_run (BokehDof *dof, BokehWorkers *workers, const BokehScene *scene)
{
  return (dof->varyings[0] || prepare (dof, workers, scene))
      && bokeh_workers_run (workers, scene->light->format->height,
          dof->varyings[0] ? convolve_band : composite_band, &(Job){ dof, scene });
}

void
bokeh_dof_describe (const BokehDof *dof, GString *text)
{
  if (dof->n_passes > 1)
    g_string_append (text, "for green and for the rest, ");
  if (dof->varyings[0]) {
    g_string_append (text, "a formula for each pixel's own radius, at scale 1/1");
    return;
  }
  bokeh_dof_plan_describe (dof->plans, text);
  if (dof->plans->spread != BOKEH_SPREAD_LENS)
    g_string_append (text,
        "; slices are cross-faded, since only a round disc at exact quality has a formula for each "
        "pixel");
}
