/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* All that bokehmap and bokehblur share: the names of a GstCustomMeta, which bokehmap registers.
 * The map lies over the whole frame, as it is stored. */

#pragma once

#define GST_BOKEH_META_NAME "GstBokehMapMeta"

/* A GstBuffer of rows of 16-bit grey in native byte order, each padded to 4 bytes. */
#define GST_BOKEH_META_MAP "map"
#define GST_BOKEH_META_WIDTH "width"
#define GST_BOKEH_META_HEIGHT "height"

/* A boolean. If false, the map is disparity. */
#define GST_BOKEH_META_IS_MASK "is-mask"
