/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Colour spaces that libvips does not pass on: a PNG's gAMA and cHRM, and the codes in HEIF. */

#pragma once

#include <gst/video/video.h>

typedef struct {
  /* The picture is not in sRGB, and has no profile. The other fields then describe it. */
  gboolean is_special, is_hdr;
  double gamma; /* It is 0 for sRGB's curve. */
  /* These are the chromaticities of white, red, green and blue. */
  double xy[4][2];
} Colours;

Colours colours_of_png (GBytes *file);
Colours colours_of_heif (GBytes *file);
Colours colours_of_video (const GstVideoColorimetry *colorimetry);

/* The nearest that the blur knows; unknown for sRGB. */
GstVideoTransferFunction colours_get_transfer (const Colours *self);

/* An ICC profile that says the same, or NULL. */
GBytes *colours_to_profile (const Colours *self, gboolean is_grey);
