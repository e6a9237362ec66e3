/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/gstbokehmap.h"

/* The model is beside the plugin, so an installation can be moved. */
static gboolean
plugin_init (GstPlugin *plugin)
{
  const char *file = gst_plugin_get_filename (plugin);
  g_autofree char *plugins = file ? g_path_get_dirname (file) : g_strdup (PLUGIN_DIR),
                  *folder = g_build_filename (plugins, "bokehmap", NULL);

  return gst_bokeh_mapper_register (plugin, folder);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, bokehmap,
    "Masks and depth maps from a neural network", plugin_init, VERSION, "LGPL", PACKAGE,
    "Unknown package origin")
