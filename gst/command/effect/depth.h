/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What depth= and matte= give one input: a file of maps, a phone's own, or those of networks. */

#pragma once

#include "command/effect/matte.h"
#include "command/effect/networks.h"
#include "command/settings/advice.h"

typedef struct {
  const char *word;  /* This is the value of depth=, or NULL. */
  const char *matte; /* This is the value of matte=, or NULL. */
  const Settings *settings;
  SourceOptions reading;
  Networks *networks;
} DepthOptions;

typedef struct {
  Supply supply;
  /* This sentence says what depth=auto took. It may be NULL. */
  const char *choice;
  double focus[2]; /* This is the input's own focus point, or NaN. */

  gboolean is_cut_out; /* The file's alpha is its map. */
  /* With nobody in a still, depth=auto has nothing to go by, and keeps all of it. */
  gboolean needs_somebody, keeps_all;

  Pairing pairing;
  Matte matte;
  Networks *networks; /* It is NULL if they are not used. */
  GstSample *still;   /* They have yet to see this picture. */
  /* This empty buffer has the maps that all frames get, as its meta. */
  GstBuffer *map_holder;
} Depth;

/* Whether the word finds the settings too. */
gboolean depth_is_automatic (const char *word);

/* `input` is NULL for a camera. It gets a phone's sharp original if its file holds one. */
gboolean depth_open (Depth *self, const DepthOptions *options, Source *input, GError **error);
void depth_clear (Depth *self);

/* The input is at the first frame that is rendered. `end` may be none. */
gboolean depth_start (Depth *self, Source *input, GstClockTime end, GError **error);

/* Tells whether the frames of a clip get different maps. */
gboolean depth_moves (const Depth *self);

/* The next frame is so many before the first that is rendered. */
void depth_rewind (Depth *self, guint64 n_frames);

/* The frame with any maps as metas. A file's map is given in `map`, and is not the caller's. */
GstSample *depth_supply (Depth *self, GstSample *frame, GstSample **map, GError **error);

gboolean depth_finish (Depth *self, GError **error);
