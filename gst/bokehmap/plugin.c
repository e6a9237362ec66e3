/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/gstbokehmap.h"
#include "bokehmap/gstbokehportrait.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  return GST_ELEMENT_REGISTER (bokehmap, plugin) && GST_ELEMENT_REGISTER (bokehportrait, plugin);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, bokehmap,
    "Masks and depth maps from a neural network", plugin_init, VERSION, "LGPL", PACKAGE,
    "Unknown package origin")
