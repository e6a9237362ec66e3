/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pipelines, built from elements. Every error in one is a failure of the command. */

#pragma once

#include <gst/app/gstappsink.h>
#include <gst/video/video.h>

/* Its errors name `subject`, which is a file or a device. With none, they are left on its bus. */
GstElement *pipeline_new (const char *subject);
void pipeline_play (GstElement *pipeline);

/* Waits for the end of the stream. */
void pipeline_finish (GstElement *pipeline);
void pipeline_free (GstElement *pipeline);

/* Makes an element. The arguments are pairs of a property and its value as text, then NULL. */
GstElement *element_new (const char *factory, ...) G_GNUC_NULL_TERMINATED;
GstElement *caps_filter_new (GstCaps *caps);
GstElement *file_element_new (const char *factory, const char *path);

/* Adds the elements and links each to the one before. Returns the last. */
GstElement *pipeline_add (GstElement *pipeline, GstElement *first, ...) G_GNUC_NULL_TERMINATED;

/* Adds `next`, and links it after `last`, which is in a pipeline already. Returns `next`. */
GstElement *pipeline_append (GstElement *last, GstElement *next);

/* Links the first pad that appears on `decoder` with that kind of media, such as "video/". */
void pipeline_link_later (GstElement *decoder, const char *media, GstElement *next);

/* A pad of the command's own that feeds `sink`, in the caller's thread. The pipeline must play. */
GstPad *feed_new (GstElement *element, const char *sink);
void feed_push (GstPad *feed, GstSample *sample);

/* One sample through videoconvert to `caps`, and then through `encoder` unless that is NULL. */
GstSample *convert_sample (
    GstSample *sample, GstCaps *caps, GstElement *encoder, const char *subject);

GstVideoInfo info_of_sample (GstSample *sample);
