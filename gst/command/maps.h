/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gives each frame its map from a file. */

#pragma once

#include "command/video/source.h"

typedef struct {
  Source source;
  GstPad *feed;
  const char *orientation;
  gboolean by_order;
  GstClockTime start; /* of the first map */
  GstSample *latest;  /* by time: the map before the source's current one */
} Maps;

/* `maps->source` must be open, and the blur's pipeline must play. */
void maps_connect (Maps *self, const Source *video, GstElement *blur);

/* For the next frame, whose middle is `elapsed` after the start of the first. */
void maps_push (Maps *self, GstClockTime elapsed);

void maps_clear (Maps *self);
