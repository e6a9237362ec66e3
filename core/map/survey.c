/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/survey.h"

#include "colour/component.h"
#include "map/colormaps.h"

#include <math.h>

/* Colours are taken at so many points a side, and extremes along whole rows. */
#define N_POINTS 32

/* Each is a share of a component's range. Compression leaves colours this far from grey or from
 * their colormap on average; photographs are several times as far. */
#define GREY_DISTANCE (2.5 / 255)
#define COLORMAP_DISTANCE (9.0 / 255)
#define BLANK_SPAN (8.0 / 255)
/* Millimetres, or 8 or 12 bits stored in 16, stay below this. */
#define FIXED16_SHARE 0.2

typedef struct {
  float colours[N_POINTS * N_POINTS][3];
  BokehInterval extremes[BOKEH_MAX_PLANES];
} Sample;

static gboolean
take_sample (
    Sample *sample, BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture)
{
  for (int c = 0; c < light->n_colours + !!light->format->has_alpha; c++) {
    BokehRows *rows = bokeh_component_open (space, light, picture, c, NULL);
    BokehInterval *extremes = &sample->extremes[c];

    if (!bokeh_rows_keep (rows, space, 1))
      return FALSE;
    *extremes = (BokehInterval){ G_MAXFLOAT, -G_MAXFLOAT };
    for (int j = 0; j < N_POINTS; j++) {
      const float *row =
          bokeh_rows_get (rows, (2 * j + 1) * rows->grid.y.count / (2 * N_POINTS)).plane[0];

      for (int x = 0; x < rows->grid.x.count; x++)
        *extremes = (BokehInterval){ MIN (extremes->least, row[x]), MAX (extremes->most, row[x]) };
      for (int i = 0; c < light->n_colours && i < N_POINTS; i++)
        sample->colours[j * N_POINTS + i][c] =
            row[(2 * i + 1) * rows->grid.x.count / (2 * N_POINTS)]
            + (c && light->has_matrix ? 0.5F : 0);
    }
  }
  return TRUE;
}

static double
distance_from_grey (const Sample *sample, const BokehLight *light)
{
  double sum = 0;

  for (int i = 0; light->n_colours > 1 && i < N_POINTS * N_POINTS; i++) {
    const float *colour = sample->colours[i];

    sum += light->has_matrix ? hypot (colour[1] - 0.5, colour[2] - 0.5)
                             : hypotf (colour[0] - colour[1], colour[2] - colour[1]);
  }
  return sum / (N_POINTS * N_POINTS);
}

static double
distance_from_colormap (const Sample *sample, BokehEncoding encoding, const BokehFormat *format)
{
  BokehColormap colormap;
  double sum = 0;

  bokeh_colormap_init (&colormap, encoding, format);
  for (int i = 0; i < N_POINTS * N_POINTS; i++) {
    float square;

    bokeh_colormap_find (&colormap, sample->colours[i], &square);
    sum += sqrtf (square);
  }
  return sum / (N_POINTS * N_POINTS);
}

/* Takes the closest colormap from `first` to `last` that is within `limit`. Scripts often convert
 * by one matrix and state another, or none, so the usual two are tried as well. */
static gboolean
find_colormap (BokehSurvey *survey, const Sample *sample, BokehFormat format, int first, int last,
    double limit)
{
  const double matrices[][2] = { { format.kr, format.kb }, { 0.299, 0.114 }, { 0.2126, 0.0722 } };
  gboolean found = FALSE;

  for (int m = 0; m < (format.model == BOKEH_MODEL_YUV ? 3 : 1); m++) {
    format.kr = matrices[m][0];
    format.kb = matrices[m][1];
    for (int encoding = first; encoding <= last; encoding++) {
      double distance = distance_from_colormap (sample, encoding, &format);

      if (distance < limit) {
        limit = distance;
        found = TRUE;
        survey->reading.encoding = encoding;
        survey->kr = format.kr;
        survey->kb = format.kb;
      }
    }
  }
  return found;
}

static BokehMapWarning
warning_about_range (
    const BokehLight *light, int component, double largest, const BokehSettings *settings)
{
  const BokehWord *word = &light->stores[component];
  double code = round (largest * word->scale + word->offset);

  if (largest >= FIXED16_SHARE * MAX (settings->depth_white, settings->depth_black) || code < 1)
    return BOKEH_MAP_WARNING_NONE;
  if (settings->depth_mode == BOKEH_DEPTH_MASK && code == 1)
    return BOKEH_MAP_WARNING_ZERO_AND_ONE;
  return word->max == G_MAXUINT16 && settings->depth_mode != BOKEH_DEPTH_DISTANCE
      ? BOKEH_MAP_WARNING_NARROW_RANGE
      : BOKEH_MAP_WARNING_NONE;
}

static BokehMapWarning
choose_encoding (BokehSurvey *survey, const Sample *sample, const BokehLight *light,
    const BokehSettings *settings)
{
  const BokehFormat *format = light->format;
  BokehEncoding asked = settings->depth_encoding;
  BokehInterval alpha = sample->extremes[light->n_colours];
  double from_grey = distance_from_grey (sample, light);
  gboolean is_grey = from_grey<GREY_DISTANCE, alpha_varies = alpha.most - alpha.least> BLANK_SPAN;

  /* An even alpha over a grey picture is only padding. */
  if (asked == BOKEH_ENCODING_AUTO && settings->depth_mode == BOKEH_DEPTH_MASK && format->has_alpha
      && (alpha_varies || (alpha.most < BLANK_SPAN && !(is_grey && survey->is_settled)))) {
    asked = BOKEH_ENCODING_ALPHA;
    survey->is_settled |= alpha_varies;
  }
  if (asked == BOKEH_ENCODING_ALPHA && format->has_alpha)
    survey->reading.encoding = asked;
  else if (asked >= BOKEH_FIRST_COLORMAP && light->n_colours > 1)
    find_colormap (survey, sample, *format, (int) asked, (int) asked, INFINITY);
  else if (asked > BOKEH_ENCODING_GREY)
    return BOKEH_MAP_WARNING_NO_SUCH_ENCODING;
  else if (asked == BOKEH_ENCODING_AUTO && !is_grey
      && !find_colormap (survey, sample, *format, BOKEH_FIRST_COLORMAP, BOKEH_LAST_COLORMAP,
          MIN (COLORMAP_DISTANCE, from_grey / 2)))
    return BOKEH_MAP_WARNING_COLOURS;
  return BOKEH_MAP_WARNING_NONE;
}

gboolean
bokeh_survey_map (BokehSurvey *survey, BokehWorkspace *space, const BokehLight *light,
    const BokehPicture *picture, const BokehSettings *settings)
{
  BokehMapReading *reading = &survey->reading;
  int grey = light->format->model == BOKEH_MODEL_RGB;
  Sample sample = { 0 };

  if (!take_sample (&sample, space, light, picture))
    return FALSE;
  for (int c = 0; c < light->n_colours; c++)
    survey->is_settled |= sample.extremes[c].most - sample.extremes[c].least > BLANK_SPAN;

  reading->encoding = BOKEH_ENCODING_GREY;
  BokehMapWarning warning = choose_encoding (survey, &sample, light, settings);
  if (!warning && reading->encoding == BOKEH_ENCODING_GREY
      && sample.extremes[grey].least < sample.extremes[grey].most)
    warning = warning_about_range (light, grey, sample.extremes[grey].most, settings);

  /* The first warning stands, so that there is one warning. */
  if (!reading->warning) {
    reading->warning = warning;
    reading->largest = sample.extremes[grey].most;
  }
  return TRUE;
}
