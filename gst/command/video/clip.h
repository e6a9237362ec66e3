/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Video files: their encoder and container, and the input's other tracks. */

#pragma once

#include "command/video/source.h"

typedef struct {
  const char *suffix, *muxer;
  const char *sound_encoder; /* for sound that the container cannot hold as it is */
} Container;

/* By the name's ending, in either case. NULL if it is none. */
const Container *clip_find_container (const char *path);

/* Ends the chain at `last` in a file. `info` describes the frames that reach it. */
void clip_append (GstElement *last, const GstVideoInfo *info, const Source *source,
    const Container *container, const char *path);

/* Feeds the muxer with all of the file but its video, and returns once its tracks are linked. */
void tracks_copy (const char *path, GstElement *muxer, const Container *container);
