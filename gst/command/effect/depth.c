/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/effect/depth.h"

#include "command/base/error.h"
#include "command/base/report.h"
#include "command/effect/metas.h"
#include "command/phone/portrait.h"

#include <math.h>

gboolean
depth_is_automatic (const char *word)
{
  return word && (g_str_equal (word, "auto") || g_str_equal (word, "embedded"))
      && !source_is_readable (word);
}

static gboolean
take_portrait (Depth *self, const Portrait *portrait, GError **error)
{
  GstSample *map = portrait->disparity ? portrait->disparity : portrait->matte;

  if (!map)
    return TRUE;
  self->supply = portrait->disparity ? SUPPLY_DISPARITY : SUPPLY_MASK;
  self->map_holder = metas_new_holder (map, !portrait->disparity, error);
  if (!self->map_holder || !portrait->disparity || !portrait->matte)
    return self->map_holder != NULL;

  g_autoptr (GstBuffer) people = metas_new_holder (portrait->matte, TRUE, error);
  if (!people)
    return FALSE;

  const GstBokehMetaMap mask = gst_bokeh_meta_get (people).mask;
  gst_bokeh_meta_set (self->map_holder, &mask, TRUE);
  return TRUE;
}

/* If it `has_others` to fall back on, a map that cannot be read is no failure. */
static gboolean
take_own_map (Depth *self, Source *input, gboolean has_others, GError **error)
{
  g_auto (Portrait) portrait = { 0 };
  g_autoptr (GError) failure = NULL;

  if (!portrait_read (&portrait, input->path, has_others ? &failure : error)) {
    if (has_others)
      report_note ("The photo's own map is passed over. %s", failure->message);
    return has_others;
  }
  memcpy (self->focus, portrait.focus, sizeof self->focus);
  return take_portrait (self, &portrait, error)
      && (!portrait.original || source_replace_pixels (input, portrait.original, error));
}

static gboolean
take_networks (Depth *self, const DepthOptions *options, const Source *input, GError **error)
{
  if (!networks_load (
          options->networks, options->word, options->matte != NULL, options->settings, error))
    return FALSE;
  if (!networks_are_loaded (options->networks))
    return TRUE;
  self->networks = options->networks;
  self->supply = networks_make_depth (self->networks) ? SUPPLY_DISPARITY : SUPPLY_MASK;
  self->still = input && source_is_still (input) ? gst_sample_ref (input->frame) : NULL;
  /* In video, the decoder, the blur and the encoder keep the other cores busy. */
  if (!settings_find (options->settings, "n-threads"))
    networks_set_threads (self->networks, self->still ? 0 : 1);
  self->needs_somebody =
      self->still && self->supply == SUPPLY_MASK && g_str_equal (options->word, "auto");
  if (g_str_equal (options->word, "auto"))
    self->choice = self->supply == SUPPLY_DISPARITY
        ? "depth=auto takes the depth model, and keeps people whole."
        : "depth=auto takes the people alone. For real depth, first run: bokehblur models depth";
  return TRUE;
}

static gboolean
take_word (Depth *self, const DepthOptions *options, Source *input, GError **error)
{
  const char *word = options->word;

  if (depth_is_automatic (word)) {
    if (input && source_is_still (input) && input->picture.image && !input->files.count
        && !take_own_map (self, input, g_str_equal (word, "auto"), error))
      return FALSE;
    if (self->supply && g_str_equal (word, "auto"))
      self->choice = "depth=auto takes the map inside the photo.";
    if (self->supply || g_str_equal (word, "embedded"))
      return self->supply
          || FAIL (error,
              "%s has no depth inside it, as a phone's portrait photo has. Try depth=auto.",
              input ? input->path : "A camera");
  }
  if (networks_are_meant (word))
    return take_networks (self, options, input, error);

  Source *maps = &self->pairing.maps;
  g_auto (Portrait) portrait = { 0 };
  if (!source_open (maps, word, &options->reading, error)
      || (maps->picture.image && !maps->files.count && !portrait_read (&portrait, word, error))
      || !take_portrait (self, &portrait, error))
    return FALSE;
  if (self->supply) {
    source_clear (maps);
    return TRUE;
  }
  self->supply = SUPPLY_FILE;
  self->is_cut_out = matte_is_cut_out (maps, input);
  return TRUE;
}

gboolean
depth_open (Depth *self, const DepthOptions *options, Source *input, GError **error)
{
  *self = (Depth){ .focus = { NAN, NAN } };
  if (options->matte && !matte_open (&self->matte, options->matte, options->reading.rate, error))
    return FALSE;
  if (options->word && !take_word (self, options, input, error))
    return FALSE;
  if (options->matte && !self->supply)
    self->supply = SUPPLY_MASK;
  return TRUE;
}

static gboolean
has_matte (const Depth *self)
{
  return self->matte.pairing.maps.frame != NULL;
}

void
depth_clear (Depth *self)
{
  source_clear (&self->pairing.maps);
  matte_clear (&self->matte);
  g_clear_pointer (&self->networks, networks_stop);
  g_clear_pointer (&self->still, gst_sample_unref);
  gst_clear_buffer (&self->map_holder);
}

/* Gives the still a mask that is all white. */
static gboolean
keep_all (Depth *self, GError **error)
{
  g_autoptr (GstSample) white = viewer_new_canvas (1, 1, error);

  if (!white)
    return FALSE;
  gst_buffer_memset (gst_sample_get_buffer (white), 0, G_MAXUINT8, sizeof (guint16));
  gst_clear_buffer (&self->map_holder);
  self->map_holder = metas_new_holder (white, TRUE, error);
  self->keeps_all = TRUE;
  return self->map_holder != NULL;
}

gboolean
depth_start (Depth *self, Source *input, GstClockTime end, GError **error)
{
  if (has_matte (self) && !matte_start (&self->matte, input, end, error))
    return FALSE;
  if (self->supply == SUPPLY_FILE)
    return pairing_start (&self->pairing, input, end, error);
  if (self->networks
      && !networks_start (self->networks, input ? input->path : "The camera", !input,
          self->supply == SUPPLY_MASK && !self->needs_somebody, error))
    return FALSE;
  if (!self->still)
    return TRUE;

  /* Once, however many frames are made of it. */
  g_autoptr (GstSample) seen = networks_run (self->networks, self->still, error);
  if (!seen)
    return FALSE;
  self->map_holder = gst_buffer_ref (gst_sample_get_buffer (seen));

  int largest = self->needs_somebody ? metas_find_largest (self->map_holder) : -1;
  return largest < 0 || largest > G_MAXUINT16 / 2 || keep_all (self, error);
}

gboolean
depth_moves (const Depth *self)
{
  return self->networks || (self->supply == SUPPLY_FILE && !source_is_still (&self->pairing.maps))
      || (has_matte (self) && !source_is_still (&self->matte.pairing.maps));
}

void
depth_rewind (Depth *self, guint64 n_frames)
{
  pairing_rewind (&self->pairing, n_frames);
  pairing_rewind (&self->matte.pairing, n_frames);
}

GstSample *
depth_supply (Depth *self, GstSample *frame, GstSample **map, GError **error)
{
  g_autoptr (GstSample) mapped = self->map_holder ? metas_attach (frame, self->map_holder)
      : self->networks                            ? networks_run (self->networks, frame, error)
                                                  : gst_sample_ref (frame);

  *map = NULL;
  if (!mapped
      || (self->supply == SUPPLY_FILE && !(*map = pairing_find (&self->pairing, frame, error))))
    return NULL;
  if (!has_matte (self))
    return g_steal_pointer (&mapped);

  const GstBokehMetaMap mask = matte_find (&self->matte, frame, error);
  if (!mask.buffer)
    return NULL;

  GstSample *matted = sample_copy (mapped);
  if (*map)
    gst_bokeh_meta_set_pad_people (gst_sample_get_buffer (matted), &mask);
  else
    gst_bokeh_meta_set (gst_sample_get_buffer (matted), &mask, TRUE);
  return matted;
}

gboolean
depth_finish (Depth *self, GError **error)
{
  return !self->networks || networks_finish (self->networks, error);
}
