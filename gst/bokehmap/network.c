/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/network.h"

#include <math.h>
#include <onnxruntime_c_api.h>

#define MAX_SIDE 4096
#define MAX_RANK 4

/* Vision transformers need multiples of 14, and convolutional networks of 32. */
#define FREE_SIDE_STEP 224
#define FREE_LONG_SIDE (2 * FREE_SIDE_STEP)

/* The oldest interface with all that is used here, so that newer headers need no newer library. */
#define API_VERSION 14

typedef struct {
  size_t rank;
  int64_t sizes[MAX_RANK]; /* negative where the model leaves one free */
  gboolean has_floats;
} Shape;

struct GstBokehNetwork {
  const OrtApi *api;
  char *path;
  OrtEnv *environment;
  OrtSession *session;
  OrtMemoryInfo *memory;
  OrtAllocator *allocator;
  char *input_name, *output_name;

  gboolean is_planar; /* NCHW */
  GstBokehSize size;  /* negative where it is free */
  GstBokehRaster input;
  OrtValue *output;
};

gboolean
gst_bokeh_raster_resize (GstBokehRaster *raster, GstBokehSize size, int n_channels, GError **error)
{
  if (!raster->values || !gst_bokeh_size_is_equal (raster->size, size)) {
    g_free (raster->values);
    *raster =
        (GstBokehRaster){ size, g_try_new (float, (gsize) size.width *size.height *n_channels) };
  }
  if (!raster->values)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
        "Not enough memory for a %dx%d map", size.width, size.height);
  return raster->values != NULL;
}

void
gst_bokeh_raster_clear (GstBokehRaster *raster)
{
  g_clear_pointer (&raster->values, g_free);
}

static gboolean
refuse (const GstBokehNetwork *self, const char *cause, GError **error)
{
  g_autofree char *name = g_filename_display_name (self->path);

  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "Cannot use the model %s: %.300s. Expected is an ONNX file with one RGB input of floats, "
      "NCHW or "
      "NHWC and at most %d pixels a side, and one map of floats as its output",
      name, cause, MAX_SIDE);
  return FALSE;
}

static gboolean
check (const GstBokehNetwork *self, OrtStatus *status, GError **error)
{
  if (!status)
    return TRUE;
  refuse (self, self->api->GetErrorMessage (status), error);
  self->api->ReleaseStatus (status);
  return FALSE;
}

/* What is no tensor, or has too many axes, gets no floats. Takes `info` over. */
static gboolean
read_shape (const GstBokehNetwork *self, OrtTypeInfo *info, Shape *shape, GError **error)
{
  const OrtApi *api = self->api;
  const OrtTensorTypeAndShapeInfo *tensor = NULL;
  ONNXTensorElementDataType type = ONNX_TENSOR_ELEMENT_DATA_TYPE_UNDEFINED;
  gboolean done = check (self, api->CastTypeInfoToTensorInfo (info, &tensor), error);

  *shape = (Shape){ 0 };
  if (done && tensor)
    done = check (self, api->GetTensorElementType (tensor, &type), error)
        && check (self, api->GetDimensionsCount (tensor, &shape->rank), error)
        && check (
            self, api->GetDimensions (tensor, shape->sizes, MIN (shape->rank, MAX_RANK)), error);
  shape->has_floats = type == ONNX_TENSOR_ELEMENT_DATA_TYPE_FLOAT && shape->rank <= MAX_RANK;
  api->ReleaseTypeInfo (info);
  return done;
}

static gboolean
open_session (GstBokehNetwork *self, guint n_threads, GError **error)
{
  const OrtApi *api = self->api;
  OrtSessionOptions *options = NULL;
  gboolean done =
      check (self, api->CreateEnv (ORT_LOGGING_LEVEL_FATAL, "bokehmap", &self->environment), error)
      && check (self, api->DisableTelemetryEvents (self->environment), error)
      && check (self, api->CreateSessionOptions (&options), error)
      && check (self, api->SetIntraOpNumThreads (options, (int) n_threads), error)
      && check (
          self, api->AddSessionConfigEntry (options, "session.intra_op.allow_spinning", "0"), error)
      && check (
          self, api->CreateSession (self->environment, self->path, options, &self->session), error)
      && check (self,
          api->CreateCpuMemoryInfo (OrtArenaAllocator, OrtMemTypeDefault, &self->memory), error)
      && check (self, api->GetAllocatorWithDefaultOptions (&self->allocator), error);

  api->ReleaseSessionOptions (options);
  return done;
}

static gboolean
inspect (GstBokehNetwork *self, GError **error)
{
  const OrtApi *api = self->api;
  size_t n_inputs, n_outputs;
  OrtTypeInfo *info;
  Shape shape;

  if (!check (self, api->SessionGetInputCount (self->session, &n_inputs), error)
      || !check (self, api->SessionGetOutputCount (self->session, &n_outputs), error))
    return FALSE;
  if (n_inputs != 1 || n_outputs != 1)
    return refuse (self, "it has another number of inputs or outputs", error);
  if (!check (self, api->SessionGetInputName (self->session, 0, self->allocator, &self->input_name),
          error)
      || !check (self,
          api->SessionGetOutputName (self->session, 0, self->allocator, &self->output_name), error)
      || !check (self, api->SessionGetInputTypeInfo (self->session, 0, &info), error)
      || !read_shape (self, info, &shape, error))
    return FALSE;

  self->is_planar = shape.sizes[1] == 3 || (shape.sizes[1] < 0 && shape.sizes[3] != 3);
  if (!shape.has_floats || shape.rank != 4 || shape.sizes[0] > 1
      || (!self->is_planar && shape.sizes[3] != 3))
    return refuse (self, "its input is no such picture", error);

  int64_t height = shape.sizes[self->is_planar ? 2 : 1],
          width = shape.sizes[self->is_planar ? 3 : 2];
  if (MAX (width, height) > MAX_SIDE || width == 0 || height == 0)
    return refuse (self, "its input is too large, or empty", error);
  self->size = (GstBokehSize){ (int) MAX (width, -1), (int) MAX (height, -1) };
  return TRUE;
}

GstBokehNetwork *
gst_bokeh_network_open (const char *path, guint n_threads, GError **error)
{
  GstBokehNetwork *self = g_new0 (GstBokehNetwork, 1);

  self->api = OrtGetApiBase ()->GetApi (API_VERSION);
  self->path = g_strdup (path);
  g_assert (self->api);
  if (!g_file_test (path, G_FILE_TEST_IS_REGULAR))
    refuse (self, "there is no such file", error);
  else if (open_session (self, n_threads, error) && inspect (self, error))
    return self;
  gst_bokeh_network_free (self);
  return NULL;
}

void
gst_bokeh_network_free (GstBokehNetwork *self)
{
  if (self->input_name)
    self->allocator->Free (self->allocator, self->input_name);
  if (self->output_name)
    self->allocator->Free (self->allocator, self->output_name);
  self->api->ReleaseValue (self->output);
  self->api->ReleaseMemoryInfo (self->memory);
  self->api->ReleaseSession (self->session);
  self->api->ReleaseEnv (self->environment);
  gst_bokeh_raster_clear (&self->input);
  g_free (self->path);
  g_free (self);
}

static int
choose_side (int fixed, double over_other_side)
{
  long steps = lround (FREE_LONG_SIDE * MIN (over_other_side, 1) / FREE_SIDE_STEP);

  return fixed > 0 ? fixed : FREE_SIDE_STEP * (int) MAX (steps, 1);
}

GstBokehSize
gst_bokeh_network_get_size (const GstBokehNetwork *self, double aspect)
{
  return (GstBokehSize){ choose_side (self->size.width, aspect),
    choose_side (self->size.height, 1 / aspect) };
}

static void
fill_input (GstBokehNetwork *self, const GstBokehRaster *rgb, GstBokehModelInput scale)
{
  static const struct {
    float mean[3], deviation[3];
  } scales[] = {
    [GST_BOKEH_INPUT_UNIT] = { { 0, 0, 0 }, { 1, 1, 1 } },
    [GST_BOKEH_INPUT_BYTES] = { { 0, 0, 0 }, { 1 / 255.0F, 1 / 255.0F, 1 / 255.0F } },
    [GST_BOKEH_INPUT_IMAGENET] = { { 0.485F, 0.456F, 0.406F }, { 0.229F, 0.224F, 0.225F } },
    [GST_BOKEH_INPUT_SIGNED] = { { 0.5F, 0.5F, 0.5F }, { 0.5F, 0.5F, 0.5F } },
  };
  gsize n = (gsize) rgb->size.width * rgb->size.height, step = self->is_planar ? 1 : 3;

  for (int c = 0; c < 3; c++) {
    float *channel = self->input.values + (self->is_planar ? n : 1) * c;
    float mean = scales[scale].mean[c], gain = 1 / scales[scale].deviation[c];

    for (gsize i = 0; i < n; i++)
      channel[i * step] = (rgb->values[3 * i + c] - mean) * gain;
  }
}

static gboolean
read_output (GstBokehNetwork *self, GstBokehRaster *map, GError **error)
{
  OrtTypeInfo *info;
  Shape shape;
  int sides[MAX_RANK], n_sides = 0;

  if (!check (self, self->api->GetTypeInfo (self->output, &info), error)
      || !read_shape (self, info, &shape, error))
    return FALSE;
  for (size_t i = 0; shape.has_floats && i < shape.rank; i++) {
    if (shape.sizes[i] != 1)
      sides[n_sides++] = shape.sizes[i] > MAX_SIDE ? 0 : (int) shape.sizes[i];
  }
  if (n_sides != 2 || sides[0] == 0 || sides[1] == 0)
    return refuse (self, "its output is no such map", error);
  map->size = (GstBokehSize){ sides[1], sides[0] };
  return check (
      self, self->api->GetTensorMutableData (self->output, (void **) &map->values), error);
}

gboolean
gst_bokeh_network_run (GstBokehNetwork *self, const GstBokehRaster *rgb, GstBokehModelInput scale,
    GstBokehRaster *map, GError **error)
{
  const OrtApi *api = self->api;
  int width = rgb->size.width, height = rgb->size.height;
  const int64_t planar[] = { 1, 3, height, width }, packed[] = { 1, height, width, 3 };
  OrtValue *input = NULL;

  if (!gst_bokeh_raster_resize (&self->input, rgb->size, 3, error))
    return FALSE;
  fill_input (self, rgb, scale);
  g_clear_pointer (&self->output, api->ReleaseValue);

  gboolean done = check (self,
                      api->CreateTensorWithDataAsOrtValue (self->memory, self->input.values,
                          3 * sizeof (float) * width * height, self->is_planar ? planar : packed, 4,
                          ONNX_TENSOR_ELEMENT_DATA_TYPE_FLOAT, &input),
                      error)
      && check (self,
          api->Run (self->session, NULL, (const char *[]){ self->input_name },
              (const OrtValue *[]){ input }, 1, (const char *[]){ self->output_name }, 1,
              &self->output),
          error);
  api->ReleaseValue (input);
  return done && read_output (self, map, error);
}
