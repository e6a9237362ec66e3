/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A track of sound or subtitles that the container cannot hold as it is. */

#pragma once

#include "command/video/muxer.h"

typedef struct Recoder Recoder;

/* Adds its stream to the muxer, and gives it in `stream`. NULL if it cannot be decoded or encoded.
 */
Recoder *recoder_new (const AVStream *from, Muxer *muxer, AVStream **stream);
void recoder_free (Recoder *self);

/* The packet's times count from the start of the output. NULL stands for the end. */
gboolean recoder_write (Recoder *self, const AVPacket *packet, GError **error);
