/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The blur of one input, with its settings and its maps. */

#pragma once

#include "command/effect/depth.h"

/* It lasts from one input to the next. */
typedef struct {
  Settings settings;
  const char *depth, *matte; /* These are the values of depth= and matte=, or NULL. */
  AVRational rate;           /* Pictures are shown at this many a second. */
  Networks networks;
} Recipe;

typedef struct {
  Recipe *recipe;
  Depth depth;
  GstElement *blur;
  Filter *filter;
  gboolean is_camera, is_still;
  GString *implied; /* These settings were not typed. Each has a space in front. */
  /* If the frames are reduced for a preview, the input has this many rows. Otherwise it is 0. */
  int full_height;

  GstSample *mapped; /* This is the newest frame, with the maps that travel as its meta. */
  GstSample *paired; /* This is its map from a file, or NULL. It is the depth's own. */
} Effect;

/* `input` is NULL for a camera. */
gboolean effect_open (Effect *self, Recipe *recipe, Source *input, GError **error);
void effect_clear (Effect *self);

/* The input is at the first frame that is rendered. `end` may be none. */
gboolean effect_start (Effect *self, Source *input, GstClockTime end, GError **error);

GstSample *effect_apply (Effect *self, GstSample *frame, GError **error);
gboolean effect_finish (Effect *self, GError **error);

/* Blurs the newest frame again, by the same maps. Autofocus arrives at once. */
GstSample *effect_repeat (Effect *self, GError **error);

/* Forgets the maps and the focus of earlier frames. */
void effect_flush (Effect *self);

/* Merges `later` into the recipe's settings, from the next frame on. */
void effect_change (Effect *self, Settings *later);

/* The frames to come are a reduced copy of an input of this height. The blur shrinks with them. */
void effect_set_full_height (Effect *self, int height);

/* A frame depends on those this long before it. It is none if that has no end. */
GstClockTime effect_find_memory (const Effect *self);

/* Tells whether the picture comes out as it went in, since depth=auto has found nobody. */
gboolean effect_is_idle (const Effect *self);

/* Gives a line for each setting that cannot act. */
GStrv effect_advise (const Effect *self);

/* Tells whether the blur reads a map that has a focus. A mask or a map of radii has none. */
gboolean effect_has_depth (const Effect *self);

/* What autofocus has found, such as "focus=0.43", to so many decimals; NULL if it is off. */
char *effect_describe_focus (const Effect *self, int n_decimals);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Effect, effect_clear)
