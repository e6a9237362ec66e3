/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehblur/gstbokehblur.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  return GST_ELEMENT_REGISTER (bokehblur, plugin);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, bokehblur, "Lens blur", plugin_init,
    VERSION, "LGPL", PACKAGE, "Unknown package origin")
