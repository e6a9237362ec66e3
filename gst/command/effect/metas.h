/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Maps that travel on their frames, as bokehmap sends them. */

#pragma once

#include "command/base/filter.h"
#include "common/gstbokehmeta.h"

/* A buffer with no pixels that carries this map, which is 16-bit grey. */
GstBuffer *metas_new_holder (GstSample *map, gboolean is_mask, GError **error);

/* The frame with the maps that `map_holder` has. */
GstSample *metas_attach (GstSample *frame, GstBuffer *map_holder);

/* The one map that the frame's maps come to. `merger` is a blur that shows its map as it is. */
GstSample *metas_merge (GstSample *frame, Filter *merger, gboolean *is_mask, GError **error);
