/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Test-time augmentation for a still. Away from a webcam the person model hedges, and it does so in
 * other places for each crop. So many overlapping squares vote on each sample. */

#pragma once

#include "bokehmap/inference/crop.h"

G_BEGIN_DECLS

/* Replaces a first mask of the whole picture by the result of the vote. */
gboolean gst_bokeh_vote (
    const GstBokehRaster *mask, const GstBokehNetworkInput *input, GError **error);

G_END_DECLS
