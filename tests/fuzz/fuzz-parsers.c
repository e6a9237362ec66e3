/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* All that the command reads by itself in a stranger's file. Each parser gets the same bytes. */

#include "command/phone/parts.h"
#include "command/picture/chunks.h"
#include "command/picture/colours.h"
#include "command/picture/contents.h"
#include "command/picture/markers.h"
#include "command/picture/numpy.h"
#include "command/video/structure.h"
#include "common/gstbokehpreprocessing.h"
#include "fuzz/target.h"

/* Reads every byte, so that a part that lies outside its file is caught. */
static void
take (GBytes *bytes)
{
  if (!bytes)
    return;
  g_free (g_compute_checksum_for_bytes (G_CHECKSUM_MD5, bytes));
  g_bytes_unref (bytes);
}

static void
read_as_jpeg (GBytes *file)
{
  Parts parts = parts_find_in_jpeg (file);

  g_assert (!(parts.focus[0] < 0 || parts.focus[0] > 1));
  g_assert (parts.coding != CODING_LINEAR || (parts.near > 0 && parts.far > parts.near));
  g_assert (markers_estimate_quality (file) <= 100);
  take (parts.map);
  take (parts.matte);
  take (parts.original);
}

int
LLVMFuzzerTestOneInput (const guint8 *bytes, size_t size)
{
  static gboolean has_started;
  g_autoptr (GBytes) file = g_bytes_new (bytes, size);
  g_autoptr (Inventory) inventory = inventory_new ();
  GstBokehPreprocessing preprocessing;

  /* The command refuses an empty file before it parses any. */
  if (size == 0)
    return 0;
  if (!has_started)
    image_init ();
  has_started = TRUE;

  read_as_jpeg (file);
  picture_list_structure (inventory, file, FALSE);
  structure_list_boxes (inventory, file, FALSE);
  structure_is_cut_gif (file);
  take (chunks_carry (file, &(ChunkSources){ file, file, size % 2 != 0, size % 3 == 0 }));
  g_free (gst_bokeh_preprocessing_parse (&preprocessing, g_bytes_get_data (file, NULL), size));

  Colours colours = colours_of_png (file);
  take (colours.is_special ? colours_to_profile (&colours, size % 2 != 0) : NULL);

  g_autoptr (VipsImage) array = numpy_is_array (file) ? numpy_open (file, "a.npy", NULL) : NULL;
  if (array)
    g_free (vips_image_write_to_memory (array, NULL));
  return 0;
}
