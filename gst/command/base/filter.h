/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Drives one element, or a pipeline with a ghost pad, in the caller's thread. A setting that is
 * changed between two frames then acts on exactly the second. */

#pragma once

#include "command/base/sample.h"

typedef struct Filter Filter;

/* Whether to pass over a message. */
typedef gboolean (*FilterIgnores) (GstMessage *message);

typedef struct {
  const char *subject; /* Errors start with this name. */
  gboolean is_live;
  FilterIgnores ignores;
} FilterOptions;

/* Starts the element. Freeing the filter leaves it ready, with any model still loaded. */
Filter *filter_new (GstElement *element, const FilterOptions *options, GError **error);
void filter_free (Filter *self);

/* The map for the next frame. */
gboolean filter_push_map (Filter *self, GstSample *map, GError **error);

/* `result` is NULL for a sink. */
gboolean filter_push (Filter *self, GstSample *frame, GstSample **result, GError **error);

/* The next frame follows on from no other, as after a seek. */
void filter_flush (Filter *self);

/* Ends the stream, which an element may have something to say about. */
gboolean filter_finish (Filter *self, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Filter, filter_free)
