/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Maps that travel on their frames, as bokehmap sends them. */

#pragma once

#include "command/base/sample.h"
#include "common/gstbokehmeta.h"

/* A buffer with no pixels that carries this map, which is 16-bit grey. */
GstBuffer *metas_new_holder (GstSample *map, gboolean is_mask, GError **error);

/* The frame with the maps that `map_holder` has. */
GstSample *metas_attach (GstSample *frame, GstBuffer *map_holder);

/* Gives the largest code of the holder's mask, or -1 if it has none. */
int metas_find_largest (GstBuffer *map_holder);
