/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Test pictures as plain arrays of codes, moved in and out of buffers by GStreamer's packers. */

#pragma once

#include <gst/video/video.h>

/* A grid of doubles: the codes of a component, light, or the weights of a kernel. */
typedef struct {
  int width, height;
  double *values;
} Plane;

Plane plane_new (int width, int height);
void plane_clear (Plane *plane);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Plane, plane_clear)

static inline double *
plane_at (const Plane *plane, int x, int y)
{
  return &plane->values[(gsize) y * plane->width + x];
}

double plane_sum (const Plane *plane);

/* Components are in GStreamer's order, each at its own resolution. */
typedef struct {
  GstVideoInfo info;
  int n_components;
  Plane components[GST_VIDEO_MAX_COMPONENTS];
} Picture;

/* All zeros. `fields` holds further caps fields, or is empty. */
Picture *picture_new (const char *format, int width, int height, const char *fields);
Picture *picture_new_like (const Picture *model);
void picture_free (Picture *picture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Picture, picture_free)

int picture_max_code (const Picture *picture, int component);

/* Sets a rectangle of pixels. Levels run from 0 to 1 over all the codes. */
void picture_paint (Picture *picture, GstVideoRectangle area, const double levels[4]);
void picture_fill (Picture *picture, const double levels[4]);

/* Seeded patches of colour with grain, and small lights. */
void picture_paint_scene (Picture *picture, guint32 seed);
Picture *picture_new_scene (const char *format, int width, int height);

/* How rows lie in a buffer, as its video meta then says. */
typedef struct {
  int padding; /* bytes after each; an odd number also puts the first at an odd address */
  gboolean is_upside_down;
} Layout;

/* Zeroed, and between pages that trap: in turn, it starts on one and ends on one. */
GstMemory *guarded_memory_new (gsize size);

/* Both are in such memory. */
GstBuffer *picture_to_buffer (const Picture *picture);
GstBuffer *picture_to_buffer_as (const Picture *picture, Layout layout);
Picture *picture_from_buffer (const GstVideoInfo *info, GstBuffer *buffer);

/* The largest difference, in codes. */
double picture_difference (const Picture *a, const Picture *b);
double picture_psnr (const Picture *a, const Picture *b);
