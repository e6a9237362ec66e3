/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decodes the picture of an aperture on a thread of its own, so that no live stream stops for it.
 */

#pragma once

#include "bokeh.h"

#include <gst/gst.h>

G_BEGIN_DECLS

typedef struct GstBokehApertureLoader GstBokehApertureLoader;

/* Starts to decode. A `location` of NULL ends in an error. */
GstBokehApertureLoader *gst_bokeh_aperture_loader_new (const char *location);
/* Waits for the thread, which a damaged file can hold for ten seconds. */
void gst_bokeh_aperture_loader_free (GstBokehApertureLoader *self);

gboolean gst_bokeh_aperture_loader_is_done (GstBokehApertureLoader *self);
/* Waits until it is done. The picture is the loader's, and every error names the file. */
const BokehApertureImage *gst_bokeh_aperture_loader_get (
    GstBokehApertureLoader *self, GError **error);

G_END_DECLS
