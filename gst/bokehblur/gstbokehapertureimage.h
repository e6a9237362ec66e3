/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Loads the picture of an aperture, through a small pipeline of its own. */

#pragma once

#include "bokeh.h"

#include <gst/gst.h>

G_BEGIN_DECLS

/* `location` may be NULL, which is an error. Every error names the file. */
BokehApertureImage *gst_bokeh_aperture_image_load (const char *location, GError **error);

G_END_DECLS
