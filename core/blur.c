/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A stream's blur: owns its memory and threads, and hands each picture to the plan that suits. */

#include "aperture/character.h"
#include "colour/noise.h"
#include "dof/dof.h"
#include "dof/model.h"
#include "methods/route.h"
#include "uniform/uniform.h"
#include "view.h"

/* A thread is not worth waking for fewer rows. */
#define MIN_BAND_HEIGHT 16

struct BokehBlur {
  BokehFormat format;
  BokehKernels kernels;
  BokehWorkers *workers;

  BokehWorkspace stream_space;
  BokehCurves linear_curves, coded_curves;
  BokehSprites sprites;

  BokehWorkspace plan_space;
  BokehSettings settings; /* without the pointers, which only planning may use */
  BokehLight light;
  BokehWorkingSize size;
  BokehWorking *working; /* NULL at full size. */
  BokehUniform *uniform; /* one of these two, unless there is a view to draw */
  BokehDof *dof;
  gboolean fell_back;  /* to another method than the one that was asked for */
  gboolean is_coarser; /* than the quality that was asked for */

  BokehMapReader maps;
};

BokehBlur *
bokeh_blur_new (const BokehFormat *format, BokehSimd level, GError **error)
{
  BokehBlur *blur = g_try_new0 (BokehBlur, 1);

  if (blur) {
    blur->format = *format;
    bokeh_kernels_init (&blur->kernels, level);
    blur->stream_space.kernels = blur->plan_space.kernels = blur->maps.space.kernels =
        blur->maps.source.space.kernels = &blur->kernels;
    blur->workers = bokeh_workers_new (&blur->kernels);
  }
  if (!blur || !blur->workers
      || !bokeh_curves_init (&blur->linear_curves, &blur->stream_space, format, TRUE)
      || !bokeh_curves_init (&blur->coded_curves, &blur->stream_space, format, FALSE)) {
    bokeh_fail_no_memory (error);
    g_clear_pointer (&blur, bokeh_blur_free);
  }
  return blur;
}

void
bokeh_blur_free (BokehBlur *blur)
{
  g_clear_pointer (&blur->workers, bokeh_workers_free);
  bokeh_arena_clear (&blur->plan_space.arena);
  bokeh_arena_clear (&blur->sprites.arena);
  bokeh_map_reader_clear (&blur->maps);
  bokeh_arena_clear (&blur->stream_space.arena);
  g_free (blur);
}

gboolean
bokeh_settings_change_nothing (const BokehSettings *settings)
{
  return settings->radius == 0 && settings->view == BOKEH_VIEW_RESULT
      && settings->depth_source != BOKEH_SOURCE_ALPHA;
}

gboolean
bokeh_settings_follow_map (const BokehSettings *settings)
{
  gboolean has_values = settings->depth_source == BOKEH_SOURCE_ALPHA || settings->has_map;

  return settings->depth_source == BOKEH_SOURCE_LINEAR
      || settings->depth_source == BOKEH_SOURCE_RADIAL
      || (has_values && settings->depth_mode != BOKEH_DEPTH_MASK);
}

gboolean
bokeh_settings_check (const BokehSettings *settings, GError **error)
{
  return bokeh_aperture_check (settings, error);
}

BokehFallback
bokeh_settings_find_fallback (const BokehSettings *settings)
{
  if (!bokeh_method_can_make (settings->method, settings->shape))
    return BOKEH_FALLBACK_SHAPE;
  if (!bokeh_method_can_follow_map (settings->method) && bokeh_settings_follow_map (settings))
    return BOKEH_FALLBACK_MAP;
  if (settings->method != BOKEH_METHOD_AUTO && settings->cat_eye > 0)
    return BOKEH_FALLBACK_CAT_EYE;
  return BOKEH_FALLBACK_NONE;
}

/* One blur for everything gets its grain as it grows, so that leaving passthrough is no jump. A
 * blur that follows a map does the same for each pixel. */
static double
find_grain_share (const BokehFormat *format, const BokehSettings *settings)
{
  double radius = bokeh_frame_radius (format, settings);

  return bokeh_settings_follow_map (settings)
      ? 1
      : CLAMP ((radius - BOKEH_SHARP_RADIUS) / (BOKEH_GRAINED_RADIUS - BOKEH_SHARP_RADIUS), 0, 1);
}

/* Settles what one setting makes of another. */
static BokehSettings
resolve (const BokehFormat *format, BokehSettings settings)
{
  gboolean has_values = settings.depth_source == BOKEH_SOURCE_ALPHA
      || (settings.depth_source == BOKEH_SOURCE_PAD && settings.has_map);

  /* One blur lies behind the focus. */
  if (!bokeh_settings_follow_map (&settings)) {
    settings.radius *= settings.far_amount;
    settings.far_amount = 1;
  }
  settings.grain *= find_grain_share (format, &settings);
  if (format->model == BOKEH_MODEL_GREY || settings.radius == 0)
    settings.fringe = 0;

  /* The gain comes in over the first pixel of radius, so that leaving passthrough is no jump. */
  double radius = bokeh_frame_radius (format, &settings);
  settings.highlight_gain *= MIN (radius, 1);
  if (settings.quality == BOKEH_QUALITY_EXACT && settings.cat_eye > 0
      && radius > BOKEH_LARGEST_EXACT_CAT_EYE)
    settings.quality = BOKEH_QUALITY_FINE;
  if (bokeh_settings_find_fallback (&settings) || settings.radius == 0)
    settings.method = BOKEH_METHOD_AUTO;

  /* A gradient is the blur itself. So is the white that a view shows when there is no map. */
  if (!has_values) {
    settings.depth_mode = BOKEH_DEPTH_RADIUS;
    settings.depth_black = 0;
    settings.depth_white = 1;
    settings.depth_invert &= settings.depth_source != BOKEH_SOURCE_PAD;
  }
  settings.has_map |= settings.depth_source != BOKEH_SOURCE_PAD
      || settings.view != BOKEH_VIEW_RESULT || radius == 0;
  if (settings.view != BOKEH_VIEW_RESULT) {
    settings.highlight_gain = settings.grain = 0;
    settings.linear_light = settings.grain_match = FALSE;
  }
  return settings;
}

static gboolean
plan (BokehBlur *blur, const BokehSettings *settings)
{
  BokehWorkspace *space = &blur->plan_space;
  const BokehLight *light = &blur->light;

  if (blur->size.step > 1) {
    if (!(blur->working = bokeh_working_new (space, blur->size, light, settings, &blur->sprites)))
      return FALSE;
    light = &blur->working->light;
    settings = &blur->working->settings;
  }
  if (settings->has_map && (settings->depth_mode != BOKEH_DEPTH_MASK || settings->radius == 0))
    blur->dof = bokeh_dof_new (space, light, settings, blur->working);
  else
    blur->uniform = bokeh_uniform_new (space, blur->workers, light, settings, blur->working);
  return blur->dof || blur->uniform;
}

gboolean
bokeh_blur_configure (BokehBlur *blur, const BokehSettings *settings, GError **error)
{
  const BokehFormat *format = &blur->format;
  guint wanted = settings->n_threads ? settings->n_threads : g_get_num_processors ();
  BokehSettings resolved = resolve (format, *settings);

  if (!bokeh_aperture_check (settings, error)
      || !bokeh_workers_resize (
          blur->workers, (int) MIN (wanted, (guint) format->height / MIN_BAND_HEIGHT), error))
    return FALSE;

  bokeh_workers_keep_spares (blur->workers, FALSE);
  bokeh_light_init (&blur->light, format,
      resolved.linear_light ? &blur->linear_curves : &blur->coded_curves, &resolved);

  blur->light.radius = bokeh_frame_radius (format, &resolved);
  blur->settings = resolved;
  blur->settings.profile = NULL;
  blur->settings.aperture_image = NULL;
  blur->fell_back = resolved.method != settings->method;
  blur->is_coarser = resolved.quality != settings->quality;
  blur->size = bokeh_working_size_for (&blur->light, &resolved);
  blur->working = NULL;
  blur->uniform = NULL;
  blur->dof = NULL;
  bokeh_arena_rewind (&blur->plan_space.arena);
  return resolved.view != BOKEH_VIEW_RESULT || plan (blur, &resolved)
      || bokeh_fail_no_memory (error);
}

char *
bokeh_blur_describe (const BokehBlur *blur)
{
  GString *text = g_string_new (NULL);

  g_string_printf (text, "SIMD level %s, %d threads: ", bokeh_simd_name (blur->kernels.level),
      bokeh_workers_count (blur->workers));
  if (blur->working)
    bokeh_working_describe (blur->working, text);
  if (blur->size.reason)
    g_string_append_printf (text, "at full size, since %s: ", blur->size.reason);
  if (blur->dof)
    bokeh_dof_describe (blur->dof, text);
  else if (blur->uniform)
    bokeh_uniform_describe (blur->uniform, text);
  else
    g_string_append (text, "a view, with no blur");
  if (blur->fell_back)
    g_string_append (text, "; the method fell back to auto");
  if (blur->is_coarser)
    g_string_append (text, "; the quality fell back to fine, since the cat's eyes are large");
  bokeh_kernels_describe (&blur->kernels, text);
  return g_string_free (text, FALSE);
}

typedef struct {
  BokehBlur *blur;
  const BokehPicture *in;
} Job;

/* Sets the grain to the picture's own noise, unless the settings ask for more. */
static gboolean
match_grain (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  BokehBlur *blur = job->blur;
  double noise;

  if (!bokeh_noise_measure (space, &blur->light, job->in, &noise))
    return FALSE;
  blur->light.grain =
      MAX (blur->settings.grain, noise * find_grain_share (&blur->format, &blur->settings));
  if (blur->working)
    bokeh_grain_tables_fill (&blur->working->grain, space->kernels, &blur->light);
  return TRUE;
}

gboolean
bokeh_blur_process (BokehBlur *blur, const BokehPicture *in, const BokehMap *map,
    BokehMoment moment, const BokehPicture *out, GError **error)
{
  const BokehSettings *settings = &blur->settings;
  BokehScene scene = { .light = &blur->light,
    .in = in,
    .out = out,
    .maps = settings->has_map ? &blur->maps : NULL,
    .step = blur->size.step };
  gboolean done = !scene.maps
      || bokeh_map_reader_take (&blur->maps, blur->workers,
          settings->depth_source == BOKEH_SOURCE_PAD ? map : NULL, &scene, settings,
          moment.seconds);

  blur->light.grain_seed = moment.timestamp;
  if (done && settings->grain_match)
    done = bokeh_workers_run (blur->workers, 1, match_grain, &(Job){ blur, in });
  if (done && blur->dof)
    done = bokeh_dof_run (blur->dof, blur->workers, &scene);
  else if (done && blur->uniform)
    done = bokeh_uniform_run (blur->uniform, blur->workers, &scene);
  else if (done)
    done = bokeh_view_run (settings->view, (float) bokeh_frame_radius (&blur->format, settings),
        blur->workers, &scene);
  bokeh_workers_rewind (blur->workers);
  /* The first picture has freed what earlier settings needed. Later ones differ in their steps. */
  bokeh_workers_keep_spares (blur->workers, TRUE);
  return done || bokeh_fail_no_memory (error);
}

void
bokeh_blur_forget (BokehBlur *blur)
{
  blur->maps.remembers = FALSE;
}

gboolean
bokeh_blur_get_autofocus (const BokehBlur *blur, double *focus)
{
  const BokehSettings *settings = &blur->settings;

  *focus = blur->maps.focus;
  return settings->has_map && settings->autofocus
      && (settings->depth_mode == BOKEH_DEPTH_DISPARITY
          || settings->depth_mode == BOKEH_DEPTH_DISTANCE);
}

BokehFocusState
bokeh_blur_save_focus (const BokehBlur *blur)
{
  return bokeh_map_reader_save_focus (&blur->maps);
}

void
bokeh_blur_restore_focus (BokehBlur *blur, const BokehFocusState *state)
{
  bokeh_map_reader_restore_focus (&blur->maps, state);
}

BokehMapReading
bokeh_blur_get_reading (const BokehBlur *blur)
{
  return blur->maps.source.survey.reading;
}

double
bokeh_blur_get_grain (const BokehBlur *blur)
{
  return blur->light.grain;
}

BokehUsage
bokeh_blur_get_usage (const BokehBlur *blur)
{
  BokehUsage usage = { 0 };

  bokeh_arena_add_usage (&blur->stream_space.arena, &usage);
  bokeh_arena_add_usage (&blur->sprites.arena, &usage);
  bokeh_arena_add_usage (&blur->plan_space.arena, &usage);
  bokeh_arena_add_usage (&blur->maps.space.arena, &usage);
  bokeh_arena_add_usage (&blur->maps.source.space.arena, &usage);
  bokeh_workers_add_usage (blur->workers, &usage);
  return usage;
}
