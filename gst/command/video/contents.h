/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inventory of a video file. */

#pragma once

#include "command/base/inventory.h"
#include "command/video/libav.h"

#define VIDEO_FRAMES "frames"

typedef struct {
  gboolean strips;  /* What --strip removes is not listed. */
  gboolean is_part; /* Only a part is rendered, so lengths and chapters are not listed. */
} VideoListing;

/* Lists the tracks, tags, chapters, boxes and the stream's side data. `*n_frames` gets the number
 * of the video's packets, unless it is NULL. NULL if the file cannot be read. */
Inventory *video_list_contents (
    const char *path, const VideoListing *listing, guint64 *n_frames, GError **error);

/* Adds the side data of a decoded frame. */
void video_list_side_data (Inventory *inventory, const AVFrame *frame);
