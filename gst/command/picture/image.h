/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* libvips, as the command uses it: on bytes in memory, with errors for the user. */

#pragma once

#include "command/base/sample.h"

#include <vips/vips.h>

#ifndef HAVE_VIPS_AUTOPTR
G_DEFINE_AUTOPTR_CLEANUP_FUNC (VipsSource, g_object_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (VipsImage, g_object_unref)
#endif

void image_init (void);

/* A loader's short name, such as "jpeg", or NULL. It is never one that runs other programs. */
const char *image_find_kind (GBytes *bytes);

/* Reads only the header, and keeps the bytes. An animation's frames lie below each other. */
VipsImage *image_open (GBytes *bytes, const char *path, GError **error);

/* Takes the image, and gives its pixels in memory, turned by an EXIF orientation. */
VipsImage *image_load (VipsImage *image, int orientation, const char *path, GError **error);

/* Replaces `*image` by `*next` if an operation's `status` is good. That operation has filled it. */
gboolean image_step (VipsImage **image, VipsImage **next, int status);

/* For `return`. It gives libvips' own words after "Could not `verb` `path`". */
void image_set_error (const char *verb, const char *path, GError **error);

/* NULL if there is none. */
GBytes *image_get_blob (VipsImage *image, const char *name);
void image_set_blob (VipsImage *image, const char *name, GBytes *bytes);
int image_get_int (VipsImage *image, const char *name, int otherwise);

/* Shares the pixels of one page of a loaded image: grey, RGB or RGBA, or 16-bit grey or RGBA. */
GstSample *image_to_sample (VipsImage *image, int page, GstVideoTransferFunction transfer,
    const char *path, GError **error);

/* Shares the pixels of a sample in one of those formats. */
VipsImage *image_from_sample (GstSample *sample);
