/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/exr.h"

#include "command/base/error.h"
#include "command/base/files.h"

#include <OpenEXRConfig.h>
#include <openexr.h>
#include <unistd.h>

typedef struct {
  exr_context_t context;
  int part, channel;
  int width, height, top;
  float *values;
} Reader;

gboolean
exr_is_image (GBytes *file)
{
  return g_bytes_get_size (file) >= 4
      && memcmp (g_bytes_get_data (file, NULL), "\x76\x2f\x31\x01", 4) == 0;
}

static void
hear (exr_const_context_t context, exr_result_t code, const char *text)
{
  GST_DEBUG ("OpenEXR says: %s", text);
}

/* FALSE if the file has only colours. */
static gboolean
find_channel (Reader *self)
{
  int n_parts = 0, best = 0;

  exr_get_count (self->context, &n_parts);
  for (int part = 0; part < n_parts; part++) {
    const exr_attr_chlist_t *list = NULL;

    exr_get_channels (self->context, part, &list);
    for (int i = 0; list && i < list->num_channels; i++) {
      g_autofree char *name = g_ascii_strdown (list->entries[i].name.str, -1);
      int rank = g_str_equal (name, "z")       ? 3
          : g_str_has_suffix (name, "depth.z") ? 2
                                               : n_parts == 1 && list->num_channels == 1;

      if (rank > best && list->entries[i].x_sampling == 1 && list->entries[i].y_sampling == 1) {
        best = rank;
        self->part = part;
        self->channel = i;
      }
    }
  }
  return best > 0;
}

/* Decodes a tile or some lines, whose first pixel is at `x` and `y`. */
static exr_result_t
read_chunk (const Reader *self, const exr_chunk_info_t *chunk, gsize x, gsize y)
{
  exr_decode_pipeline_t decoder = { 0 };
  exr_result_t result = exr_decoding_initialize (self->context, self->part, chunk, &decoder);
  gsize width = chunk->width, area = width * chunk->height;

  if (result != EXR_ERR_SUCCESS)
    return result;

  /* OpenEXR 3.1 cannot be trusted to skip a channel, so the unwanted ones share a plane. */
  g_autofree float *planes = g_try_new (float, 2 * area);
  for (int i = 0; planes && i < decoder.channel_count; i++) {
    exr_coding_channel_info_t *channel = &decoder.channels[i];

    channel->decode_to_ptr = (uint8_t *) (planes + (i == self->channel ? 0 : area));
    channel->user_data_type = EXR_PIXEL_FLOAT;
    channel->user_bytes_per_element = sizeof (float);
    channel->user_pixel_stride = sizeof (float);
    channel->user_line_stride = (int) (width * sizeof (float));
  }
  result = planes ? exr_decoding_choose_default_routines (self->context, self->part, &decoder)
                  : EXR_ERR_OUT_OF_MEMORY;
  if (result == EXR_ERR_SUCCESS)
    result = exr_decoding_run (self->context, self->part, &decoder);
  for (gsize row = 0;
       planes && result == EXR_ERR_SUCCESS && row < MIN ((gsize) chunk->height, self->height - y);
       row++)
    memcpy (self->values + (y + row) * self->width + x, planes + row * width,
        MIN (width, self->width - x) * sizeof (float));
  exr_decoding_destroy (self->context, &decoder);
  return result;
}

static exr_result_t
read_channel (const Reader *self)
{
  exr_storage_t storage = EXR_STORAGE_SCANLINE;
  int across = self->width, down = 1;

  exr_get_storage (self->context, self->part, &storage);
  exr_result_t result = storage == EXR_STORAGE_TILED
      ? exr_get_tile_sizes (self->context, self->part, 0, 0, &across, &down)
      : storage == EXR_STORAGE_SCANLINE
      ? exr_get_scanlines_per_chunk (self->context, self->part, &down)
      : EXR_ERR_FEATURE_NOT_IMPLEMENTED;

  for (int y = 0; result == EXR_ERR_SUCCESS && y < self->height; y += down) {
    for (int x = 0; result == EXR_ERR_SUCCESS && x < self->width; x += across) {
      exr_chunk_info_t chunk;

      result = storage == EXR_STORAGE_TILED
          ? exr_read_tile_chunk_info (self->context, self->part, x / across, y / down, 0, 0, &chunk)
          : exr_read_scanline_chunk_info (self->context, self->part, self->top + y, &chunk);
      if (result == EXR_ERR_SUCCESS)
        result = read_chunk (self, &chunk, x, y);
    }
  }
  return result;
}

static VipsImage *
load_channel (Reader *self, const char *path, GError **error)
{
  exr_attr_box2i_t window = { 0 };
  GstVideoInfo info;

  exr_get_data_window (self->context, self->part, &window);
  self->width = (int) MIN ((gint64) window.max.x - window.min.x + 1, G_MAXINT);
  self->height = (int) MIN ((gint64) window.max.y - window.min.y + 1, G_MAXINT);
  self->top = window.min.y;
  if (!sample_set_format (&info, GST_VIDEO_FORMAT_GRAY8, self->width, self->height, path, error))
    return NULL;

  gsize size = sizeof (float) * self->width * self->height;
  g_autofree float *values = self->values = g_try_malloc (size);
  exr_result_t result = values ? read_channel (self) : EXR_ERR_OUT_OF_MEMORY;
  if (result != EXR_ERR_SUCCESS)
    return FAIL_NULL (error, "Could not read %s: %s. %s", path,
        exr_get_default_error_message (result),
        result == EXR_ERR_FEATURE_NOT_IMPLEMENTED
            ? "Save it as a flat picture, with ZIP compression."
            : "It may be truncated or damaged.");

  VipsImage *image = vips_image_new_from_memory_copy (
      values, size, self->width, self->height, 1, VIPS_FORMAT_FLOAT);
  return image ? image : FAIL_NULL (error, "Not enough memory for %s.", path);
}

static VipsImage *
load_colours (const char *name, gboolean is_map, const char *path, GError **error)
{
  g_autoptr (VipsImage) image = NULL,
                        luma = vips_image_new_matrixv (4, 1, 0.2126, 0.7152, 0.0722, 0.0);
  VipsImage *next = NULL;

  if (!vips_type_find ("VipsOperation", "openexrload"))
    return FAIL_NULL (error,
        "Cannot read %s: this libvips was built without OpenEXR. Save it as PFM or TIFF.", path);
  if (vips_openexrload (name, &image, NULL) != 0
      || (is_map && !image_step (&image, &next, vips_recomb (image, &next, luma, NULL)))) {
    image_set_error ("read", path, error);
    return NULL;
  }
  return image_load (g_steal_pointer (&image), 1, path, error);
}

static gboolean
has_colours (const Reader *self)
{
  const exr_attr_chlist_t *list = NULL;
  gboolean has = FALSE;

  exr_get_channels (self->context, 0, &list);
  for (int i = 0; list && i < list->num_channels; i++)
    has |= list->entries[i].name.length == 1 && strchr ("RGBY", *list->entries[i].name.str);
  return has;
}

/* Before OpenEXR 3.2, only the interface that libvips uses can decode DWA. It reads only colours.
 */
static gboolean
needs_libvips (const Reader *self)
{
  const exr_attr_chlist_t *list = NULL;
  exr_compression_t compression = EXR_COMPRESSION_NONE;

  exr_get_compression (self->context, self->part, &compression);
  exr_get_channels (self->context, self->part, &list);
  return OPENEXR_VERSION_MAJOR * 100 + OPENEXR_VERSION_MINOR < 302
      && (compression == EXR_COMPRESSION_DWAA || compression == EXR_COMPRESSION_DWAB) && list
      && list->num_channels == 1 && has_colours (self);
}

VipsImage *
exr_load (gboolean is_map, const char *path, GError **error)
{
  exr_context_initializer_t options = EXR_DEFAULT_CONTEXT_INITIALIZER;
  int descriptor = files_open (path, error);
  Reader self = { 0 };
  VipsImage *image = NULL;

  if (descriptor < 0)
    return NULL;

  /* Both libraries take a name, so they get that of a descriptor. */
  g_autofree char *name = g_strdup_printf ("/dev/fd/%d", descriptor);
  options.error_handler_fn = hear;
  gboolean is_open = exr_start_read (&self.context, name, &options) == EXR_ERR_SUCCESS;
  if (is_open && is_map && find_channel (&self) && !needs_libvips (&self))
    image = load_channel (&self, path, error);
  else if (!is_open || has_colours (&self))
    image = load_colours (name, is_map, path, error);
  else
    SET_ERROR (error, "%s has no channel named %sR, G, B or Y. Save the wanted layer by itself.",
        path, is_map ? "Z, Depth.Z, " : "");
  exr_finish (&self.context);
  close (descriptor);
  return image;
}
