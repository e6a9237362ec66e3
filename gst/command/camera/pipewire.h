/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A camera that other programs find in PipeWire. It is a stream of libpipewire's own, since
 * GStreamer's pipewiresink does not say whether anybody reads it. */

#pragma once

#include "command/base/sample.h"

#define PIPEWIRE_NODE_NAME "bokehblur"

typedef struct PipewireCamera PipewireCamera;

/* Offers frames of this size and rate, as YUY2, which every video call takes. */
PipewireCamera *pipewire_camera_new (const GstVideoInfo *frames, GError **error);
void pipewire_camera_free (PipewireCamera *self);

/* Fails if PipeWire has gone away. */
gboolean pipewire_camera_check (PipewireCamera *self, GError **error);

gboolean pipewire_camera_has_client (PipewireCamera *self);

/* The frame is dropped if there is no client, or one that still holds every buffer. */
gboolean pipewire_camera_send (PipewireCamera *self, GstSample *frame, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (PipewireCamera, pipewire_camera_free)
