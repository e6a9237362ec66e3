/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/inference/network.h"

#include "bokehmap/inference/tensor.h"

#include <onnxruntime_c_api.h>

#define MAX_SIDE GST_BOKEH_LARGEST_INPUT
#define MAX_RANK 8

/* A share may ring a little below 0, and a logit for the background is far below. */
#define LOGIT_BELOW (-1.5F)

/* The oldest interface with all that is used here, so that newer headers need no newer library. */
#define API_VERSION 14

typedef struct {
  size_t rank;
  int64_t sizes[MAX_RANK]; /* negative where the model leaves one free */
  GstBokehNumber number;
  ONNXTensorElementDataType type;
} Shape;

struct GstBokehNetwork {
  const OrtApi *api;
  char *path;
  OrtEnv *environment;
  OrtSession *session;
  OrtMemoryInfo *memory;
  OrtAllocator *allocator;
  char *input_name, *output_name;

  Shape shape;               /* of the input */
  gboolean is_planar;        /* NCHW */
  GstBokehSize size;         /* negative where it is free */
  GstBokehRaster input, map; /* the first is only room for a tensor */
  gboolean gives_logits;
};

struct GstBokehCancellable {
  const OrtApi *api;
  OrtRunOptions *options; /* NULL if the runtime is too old, which opening a network reports. */
  int is_cancelled;
};

GstBokehCancellable *
gst_bokeh_cancellable_new (void)
{
  GstBokehCancellable *self = g_new0 (GstBokehCancellable, 1);

  self->api = OrtGetApiBase ()->GetApi (API_VERSION);
  if (self->api)
    self->api->ReleaseStatus (self->api->CreateRunOptions (&self->options));
  return self;
}

void
gst_bokeh_cancellable_free (GstBokehCancellable *self)
{
  if (self->options)
    self->api->ReleaseRunOptions (self->options);
  g_free (self);
}

void
gst_bokeh_cancellable_set (GstBokehCancellable *self, gboolean is_cancelled)
{
  g_atomic_int_set (&self->is_cancelled, is_cancelled);
  if (self->options)
    self->api->ReleaseStatus (is_cancelled ? self->api->RunOptionsSetTerminate (self->options)
                                           : self->api->RunOptionsUnsetTerminate (self->options));
}

gboolean
gst_bokeh_cancellable_is_set (GstBokehCancellable *self)
{
  return g_atomic_int_get (&self->is_cancelled);
}

static gboolean
refuse (const GstBokehNetwork *self, const char *cause, GError **error)
{
  g_autofree char *name = g_filename_display_name (self->path);

  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "Cannot use the model %s: %.300s. Expected is an ONNX file with one RGB input of floats, "
      "half floats or bytes, NCHW or NHWC and at most %d pixels a side, and a map as its first "
      "output",
      name, cause, MAX_SIDE);
  return FALSE;
}

static gboolean
refuse_shape (const GstBokehNetwork *self, const char *what, const Shape *shape, GError **error)
{
  g_autoptr (GString) cause = g_string_new (NULL);

  g_string_printf (cause, "its %s is [", what);
  for (size_t i = 0; i < MIN (shape->rank, MAX_RANK); i++)
    g_string_append_printf (cause, "%s%" G_GINT64_FORMAT, i ? ", " : "", (gint64) shape->sizes[i]);
  g_string_append (cause, shape->number ? "]" : "] of another type");
  return refuse (self, cause->str, error);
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

/* What is no tensor, or has too many axes, gets no kind of number. Takes `info` over. */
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
  shape->type = type;
  if (shape->rank <= MAX_RANK)
    shape->number = type == ONNX_TENSOR_ELEMENT_DATA_TYPE_FLOAT ? GST_BOKEH_NUMBER_FLOAT
        : type == ONNX_TENSOR_ELEMENT_DATA_TYPE_FLOAT16         ? GST_BOKEH_NUMBER_HALF
        : type == ONNX_TENSOR_ELEMENT_DATA_TYPE_UINT8           ? GST_BOKEH_NUMBER_BYTE
                                                                : GST_BOKEH_NUMBER_OTHER;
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
  if (n_inputs != 1 || n_outputs == 0) {
    g_autofree char *cause =
        g_strdup_printf ("it has %zu inputs and %zu outputs", n_inputs, n_outputs);

    return refuse (self, cause, error);
  }
  if (!check (self, api->SessionGetInputName (self->session, 0, self->allocator, &self->input_name),
          error)
      || !check (self,
          api->SessionGetOutputName (self->session, 0, self->allocator, &self->output_name), error)
      || !check (self, api->SessionGetInputTypeInfo (self->session, 0, &info), error)
      || !read_shape (self, info, &shape, error))
    return FALSE;

  if (!shape.number || shape.rank < 3)
    return refuse_shape (self, "input", &shape, error);

  const int64_t *last = shape.sizes + shape.rank - 3;
  self->shape = shape;
  self->is_planar = last[0] == 3 || (last[0] < 0 && last[2] != 3);
  for (const int64_t *size = shape.sizes; size <= last; size++) {
    if (size < last ? *size > 1 : !self->is_planar && last[2] != 3)
      return refuse_shape (self, "input", &shape, error);
  }

  int64_t height = last[self->is_planar], width = last[self->is_planar + 1];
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

  self->api->ReleaseMemoryInfo (self->memory);
  self->api->ReleaseSession (self->session);
  self->api->ReleaseEnv (self->environment);
  gst_bokeh_raster_clear (&self->input);
  gst_bokeh_raster_clear (&self->map);
  g_free (self->path);
  g_free (self);
}

GstBokehSize
gst_bokeh_network_get_size (const GstBokehNetwork *self, GstBokehSize free)
{
  return (GstBokehSize){ self->size.width > 0 ? self->size.width : free.width,
    self->size.height > 0 ? self->size.height : free.height };
}

gboolean
gst_bokeh_network_takes_bytes (const GstBokehNetwork *self)
{
  return self->shape.number == GST_BOKEH_NUMBER_BYTE;
}

static inline void
fill_input (
    GstBokehNetwork *self, const GstBokehRaster *rgb, GstBokehScale scale, GstBokehNumber number)
{
  gsize n = gst_bokeh_size_get_area (rgb->size), step = self->is_planar ? 1 : 3,
        plane = self->is_planar ? n : 1;

  for (int c = 0; c < 3; c++) {
    for (gsize i = 0; i < n; i++)
      gst_bokeh_tensor_put (self->input.values, number, c * plane + i * step,
          rgb->values[3 * i + c] * scale.gains[c] + scale.offsets[c]);
  }
}

static gboolean
make_input (GstBokehNetwork *self, const GstBokehRaster *rgb, const GstBokehScale *scale,
    OrtValue **input, GError **error)
{
  Shape shape = self->shape;
  int64_t *last = shape.sizes + shape.rank - 3;

  if (!gst_bokeh_raster_resize (&self->input, rgb->size, 3, error))
    return FALSE;
  if (shape.number == GST_BOKEH_NUMBER_FLOAT)
    fill_input (self, rgb, *scale, GST_BOKEH_NUMBER_FLOAT);
  else
    fill_input (self, rgb,
        gst_bokeh_network_takes_bytes (self) ? gst_bokeh_scale_for (GST_BOKEH_INPUT_UNIT) : *scale,
        shape.number);
  for (int64_t *size = shape.sizes; size < last; size++)
    *size = 1;
  last[self->is_planar ? 0 : 2] = 3;
  last[self->is_planar] = rgb->size.height;
  last[self->is_planar + 1] = rgb->size.width;
  return check (self,
      self->api->CreateTensorWithDataAsOrtValue (self->memory, self->input.values,
          3 * gst_bokeh_size_get_area (rgb->size) * shape.number, shape.sizes, shape.rank,
          shape.type, input),
      error);
}

/* Of two classes, a logit counts by how far it is ahead of the first. */
static void
take_map (GstBokehNetwork *self, gconstpointer tensor, GstBokehNumber number, gsize step,
    gsize second, gboolean is_share)
{
  gsize n = gst_bokeh_size_get_area (self->map.size);
  float *values = self->map.values;

  for (gsize i = 0; i < n; i++) {
    values[i] = gst_bokeh_tensor_get (tensor, number, i * step + second);
    self->gives_logits |= is_share && isfinite (values[i]) && values[i] < LOGIT_BELOW;
  }
  for (gsize i = 0; self->gives_logits && i < n; i++)
    values[i] =
        1 / (1 + expf ((second ? gst_bokeh_tensor_get (tensor, number, i * step) : 0) - values[i]));
}

static gboolean
read_output (GstBokehNetwork *self, OrtValue *output, gboolean is_share, GError **error)
{
  OrtTypeInfo *info;
  Shape shape;
  gpointer tensor;
  int sides[MAX_RANK], n_sides = 0;

  if (!check (self, self->api->GetTypeInfo (output, &info), error)
      || !read_shape (self, info, &shape, error))
    return FALSE;
  for (size_t i = 0; shape.number && i < shape.rank; i++) {
    if (shape.sizes[i] != 1)
      sides[n_sides++] = shape.sizes[i] > MAX_SIDE ? 0 : (int) shape.sizes[i];
  }

  gboolean classes_lead = n_sides == 3 && sides[0] == 2,
           classes_follow = n_sides == 3 && !classes_lead && sides[2] == 2;
  if (n_sides != 2 + (classes_lead || classes_follow) || sides[classes_lead] == 0
      || sides[classes_lead + 1] == 0)
    return refuse_shape (self, "output", &shape, error);

  GstBokehSize size = { sides[classes_lead + 1], sides[classes_lead] };
  if (!check (self, self->api->GetTensorMutableData (output, &tensor), error)
      || !gst_bokeh_raster_resize (&self->map, size, 1, error))
    return FALSE;
  take_map (self, tensor, shape.number, 1 + classes_follow,
      classes_lead ? gst_bokeh_size_get_area (size) : (gsize) classes_follow, is_share);
  return TRUE;
}

GstBokehRaster *
gst_bokeh_network_run (GstBokehNetwork *self, const GstBokehRaster *rgb, const GstBokehScale *scale,
    gboolean is_share, GstBokehCancellable *cancellable, GError **error)
{
  OrtValue *input = NULL, *output = NULL;
  gboolean done = make_input (self, rgb, scale, &input, error)
      && check (self,
          self->api->Run (self->session, cancellable->options, (const char *[]){ self->input_name },
              (const OrtValue *[]){ input }, 1, (const char *[]){ self->output_name }, 1, &output),
          error)
      && read_output (self, output, is_share, error);

  self->api->ReleaseValue (input);
  self->api->ReleaseValue (output);
  return done ? &self->map : NULL;
}
