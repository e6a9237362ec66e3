/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* OpenEXR files. libvips reads only their colours, so a renderer's depth pass is read here. */

#pragma once

#include "command/picture/image.h"

gboolean exr_is_image (GBytes *file);

/* Gives floats in memory. A map has one band: the channel Z or a layer's Depth.Z, else the only
 * channel, else the grey of the colours. */
VipsImage *exr_load (gboolean is_map, const char *path, GError **error);
