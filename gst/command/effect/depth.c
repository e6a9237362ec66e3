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
  if (!portrait->map)
    return TRUE;
  self->supply = portrait->is_mask ? SUPPLY_MASK : SUPPLY_DISPARITY;
  self->map_holder = metas_new_holder (portrait->map, portrait->is_mask, error);
  return self->map_holder != NULL;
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
  if (!networks_load (options->networks, options->word, options->settings, error))
    return FALSE;
  self->networks = options->networks;
  self->supply = networks_make_depth (self->networks) ? SUPPLY_DISPARITY : SUPPLY_MASK;
  self->still = input && source_is_still (input) ? gst_sample_ref (input->frame) : NULL;
  /* In video, the decoder, the blur and the encoder keep the other cores busy. */
  if (!settings_find (options->settings, "n-threads"))
    networks_set_threads (self->networks, self->still ? 0 : 1);
  if (g_str_equal (options->word, "auto"))
    self->choice = self->supply == SUPPLY_DISPARITY
        ? "depth=auto takes the depth model, and keeps people whole."
        : "depth=auto takes the people alone. For real depth, first run: bokehblur models depth";
  return TRUE;
}

gboolean
depth_open (Depth *self, const DepthOptions *options, Source *input, GError **error)
{
  const char *word = options->word;

  *self = (Depth){ .focus = { NAN, NAN } };
  if (!word)
    return TRUE;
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
  if (self->supply)
    source_clear (maps);
  else
    self->supply = SUPPLY_FILE;
  return TRUE;
}

void
depth_clear (Depth *self)
{
  source_clear (&self->pairing.maps);
  g_clear_pointer (&self->networks, networks_stop);
  g_clear_pointer (&self->still, gst_sample_unref);
  gst_clear_buffer (&self->map_holder);
}

gboolean
depth_start (Depth *self, Source *input, GstClockTime end, GError **error)
{
  if (self->supply == SUPPLY_FILE)
    return pairing_start (&self->pairing, input, end, error);
  if (self->networks
      && !networks_start (self->networks, input ? input->path : "The camera", !input, error))
    return FALSE;
  if (!self->still)
    return TRUE;

  /* Once, however many frames are made of it. */
  g_autoptr (GstSample) seen = networks_run (self->networks, self->still, error);
  self->map_holder = seen ? gst_buffer_ref (gst_sample_get_buffer (seen)) : NULL;
  return seen != NULL;
}

GstSample *
depth_supply (Depth *self, GstSample *frame, GstSample **map, GError **error)
{
  *map = NULL;
  if (self->map_holder)
    return metas_attach (frame, self->map_holder);
  if (self->networks)
    return networks_run (self->networks, frame, error);
  if (self->supply == SUPPLY_FILE && !(*map = pairing_find (&self->pairing, frame, error)))
    return NULL;
  return gst_sample_ref (frame);
}

gboolean
depth_finish (Depth *self, GError **error)
{
  return !self->networks || networks_finish (self->networks, error);
}
