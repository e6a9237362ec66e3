/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where `bokehblur models depth` puts the depth model, and bokehmap looks for it. */

#pragma once

#include <glib.h>

#define GST_BOKEH_MODEL_FILE "model.onnx"
#define GST_BOKEH_MODEL_CONFIG "preprocessor_config.json"

/* The folder, if `file` is NULL. Free it with g_free(). */
static inline char *
gst_bokeh_depth_model_path (const char *file)
{
  return g_build_filename (g_get_user_data_dir (), "bokehblur", "depth", file, NULL);
}
