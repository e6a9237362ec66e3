/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/media/check.h"

#include "command/base/error.h"
#include "command/picture/contents.h"
#include "command/video/contents.h"

static Inventory *
list_input (const Output *output, const VideoListing *listing, GError **error)
{
  const Source *source = output->source;
  const Decoder *video = source_get_video (source);

  if (!video)
    return source->picture.file && output->clip
        ? picture_list_contents (source->picture.file, listing->strips)
        : inventory_new ();

  Inventory *inventory = video_list_contents (source->path, listing, NULL, error);
  /* A picture gets its colours from the frame, and no other side data means anything in it. */
  if (inventory && output->clip)
    video_list_side_data (inventory, output->first_frame);
  return inventory;
}

static gboolean
check_clip (const Output *output, Inventory *had, const VideoListing *listing, GError **error)
{
  const Container *container = container_find (output->path);
  g_autofree char *path = clip_get_readable_path (output->clip),
                  *name = g_strconcat (container->suffix, " file", NULL);
  guint64 n_frames = 0;
  g_autoptr (Inventory) has =
      video_list_contents (path, &(VideoListing){ FALSE, listing->is_part }, &n_frames, NULL);

  if (!has)
    return FAIL (
        error, "%s cannot be read back, so it is not kept. Try another format.", output->path);

  /* Some side data is inside the frames, and decoding one is worth it only if there was any. */
  g_autoptr (Decoder) decoder =
      inventory_has_family (had, "side data") ? decoder_open (path, NULL) : NULL;
  if (decoder)
    video_list_side_data (has, decoder->frame);

  /* An input's packets are no measure of its frames, since some hold a field or nothing to show. */
  const Decoder *input = listing->is_part ? NULL : source_get_video (output->source);
  if (!container->has_constant_rate) {
    inventory_add_amount (
        had, VIDEO_FRAMES, NULL, (double) (input ? input->n_decoded : output->count), 0);
    inventory_add_amount (has, VIDEO_FRAMES, NULL, (double) n_frames, 0);
  }
  inventory_report_losses (had, has, name);
  return TRUE;
}

gboolean
check_output (const Output *output, GError **error)
{
  const VideoListing listing = { output->options.strips, output->options.is_part };

  /* One picture from a chosen time is a preview, which nobody expects to have sound. */
  if (output->count == 0 || output->options.is_map || (output->is_picture && listing.is_part))
    return TRUE;

  g_autoptr (Inventory) had = list_input (output, &listing, error), nothing = inventory_new ();
  if (!had)
    return FALSE;
  if (output->clip)
    return check_clip (output, had, &listing, error);
  inventory_report_losses (had, nothing, output->is_picture ? "picture" : "pictures");
  return TRUE;
}
