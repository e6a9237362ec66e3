/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a model wants its pictures: their scale and size. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_BOKEH_LARGEST_INPUT 4096

typedef struct {
  int width, height;
} GstBokehSize;

/* Editors store these values: never renumber one. */
typedef enum {
  GST_BOKEH_INPUT_UNIT = 0,
  GST_BOKEH_INPUT_BYTES = 1,
  GST_BOKEH_INPUT_IMAGENET = 2,
  GST_BOKEH_INPUT_SIGNED = 3,
  GST_BOKEH_INPUT_AUTO = 4, /* As the model's configuration says, or else from 0 to 1. */
} GstBokehModelInput;

/* A colour from 0 to 1 is fed as `colour * gain + offset`. */
typedef struct {
  float gains[3], offsets[3];
} GstBokehScale;

typedef struct {
  GstBokehScale scale;
  gboolean is_stated; /* A configuration was found. */
  GstBokehSize size;  /* It states this size, or zeros. */
  /* That size bounds the shorter side, and the picture is not stretched. */
  gboolean keeps_aspect;
  /* Each side must be a multiple of this. It is 0 if that is not stated. */
  int multiple;
} GstBokehPreprocessing;

/* `input` is not auto. */
GstBokehScale gst_bokeh_scale_for (GstBokehModelInput input);

/* From the text of a preprocessor_config.json. Gives what is wrong with it, or NULL. */
char *gst_bokeh_preprocessing_parse (GstBokehPreprocessing *self, const char *text, gsize length);

/* From the preprocessor_config.json beside the model or one folder up, if there is one. */
gboolean gst_bokeh_preprocessing_read (
    GstBokehPreprocessing *self, const char *model, GError **error);

/* For a model that leaves its size free. `shorter` is the side that the user asked for, or 0. */
GstBokehSize gst_bokeh_preprocessing_get_size (
    const GstBokehPreprocessing *self, double aspect, int shorter, gboolean is_still);

G_END_DECLS
