/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The values of the properties that bokehblur and bokehportrait both have. Each plugin registers
 * types of its own from them. */

#pragma once

#include "bokeh.h"

#include <gst/gst.h>

G_BEGIN_DECLS

extern const GEnumValue gst_bokeh_qualities[], gst_bokeh_views[], gst_bokeh_focus_targets[];

/* Registers an enum that is part of a plugin's interface. */
GType gst_bokeh_enum_register (const char *name, const GEnumValue *values);

G_END_DECLS
