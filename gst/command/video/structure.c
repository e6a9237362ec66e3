/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/structure.h"

#include <libavutil/intreadwrite.h>
#include <string.h>

/* The bytes in a video's sample entry before its boxes, and the place of its size among them. */
#define ENTRY_FIELDS 78
#define ENTRY_SIZE_AT 24

/* The start of the identifier of the box that holds XMP. */
#define XMP_UUID "\xBE\x7A\xCF\xCB"

typedef struct {
  const guint8 *data;
  gsize size;
  char type[5];
} Box;

/* Takes the first box out of `rest`. FALSE at its end, or where it is broken. */
static gboolean
take_box (Box *rest, Box *box)
{
  guint64 size = rest->size >= 8 ? AV_RB32 (rest->data) : 1, head = 8;

  if (size == 1 && rest->size >= 16) {
    size = AV_RB64 (rest->data + 8);
    head = 16;
  }
  size = size ? size : rest->size;
  if (size < head || size > rest->size)
    return FALSE;
  *box = (Box){ rest->data + head, size - head, "" };
  for (int i = 0; i < 4; i++)
    box->type[i] = g_ascii_isgraph (rest->data[4 + i]) ? (char) rest->data[4 + i] : '?';
  rest->data += size;
  rest->size -= size;
  return TRUE;
}

static Box
skip (Box box, gsize n)
{
  return n <= box.size ? (Box){ box.data + n, box.size - n, "" } : (Box){ 0 };
}

/* The first box of that type in `parent`, or an empty one. */
static Box
find (Box parent, const char *type)
{
  for (Box box; take_box (&parent, &box);) {
    if (g_str_equal (box.type, type))
      return box;
  }
  return (Box){ 0 };
}

/* The clean aperture is two fractions, and many files state one that crops nothing. */
static gboolean
crops (Box aperture, Box entry)
{
  gboolean any = FALSE;

  for (gsize i = 0; aperture.size >= 16 && i < 2; i++)
    any |= AV_RB32 (aperture.data + 8 * i) < (guint64) AV_RB16 (entry.data + ENTRY_SIZE_AT + 2 * i)
            * AV_RB32 (aperture.data + 8 * i + 4);
  return any;
}

static void
list_video_entry (Inventory *inventory, Box media)
{
  /* These configure a codec, or FFmpeg reads them into what the rest of the inventory lists. */
  const char *known =
      "avcC hvcC av1C vpcC esds glbl d263 jp2h pasp colr fiel btrt gama chrm ccst auxi mdcv "
      "clli SmDm CoLL st3d sv3d dvcC dvvC ACLR APRG ARES ADHR SMI? m4ds free uuid ????";
  Box handler = find (media, "hdlr"), entry,
      entries = skip (find (find (find (media, "minf"), "stbl"), "stsd"), 8);

  if (handler.size < 12 || memcmp (handler.data + 8, "vide", 4) != 0
      || !take_box (&entries, &entry))
    return;
  for (Box rest = skip (entry, ENTRY_FIELDS), box; take_box (&rest, &box);) {
    if (g_str_equal (box.type, "lhvC"))
      inventory_set (inventory, "second view of the stereo video", NULL);
    else if (g_str_equal (box.type, "amve"))
      inventory_set (inventory, "side data", "Ambient viewing environment");
    else if (g_str_equal (box.type, "clap") && crops (box, entry))
      inventory_set (inventory, "side data", "Frame Cropping");
    else if (!g_str_equal (box.type, "clap") && !strstr (known, box.type))
      inventory_set (inventory, "MP4 boxes", box.type);
  }
}

static void
list_user_data (Inventory *inventory, Box parent, gboolean strips)
{
  /* FFmpeg reads these as tags or chapters. So it does with those that start with a copyright sign.
   */
  const char *known =
      "meta chpl loci name cprt keyw free skip hnti hinf kind tsel WLOC SelO AllF LOOP";

  for (Box rest = find (parent, "udta"), box; take_box (&rest, &box);) {
    if (g_str_equal (box.type, "XMP_"))
      inventory_set (inventory, "XMP", NULL);
    else if (!strips && box.type[0] != '?' && !strstr (known, box.type))
      inventory_set (inventory, "camera's own data", box.type);
  }
}

void
structure_list_boxes (Inventory *inventory, GBytes *file, gboolean strips)
{
  const Box whole = { g_bytes_get_data (file, NULL), g_bytes_get_size (file), "" },
            movie = find (whole, "moov");

  for (Box rest = whole, box; take_box (&rest, &box);) {
    if (g_str_equal (box.type, "uuid") && box.size >= 4 && memcmp (box.data, XMP_UUID, 4) == 0)
      inventory_set (inventory, "XMP", NULL);
  }
  list_user_data (inventory, movie, strips);
  for (Box rest = movie, box; take_box (&rest, &box);) {
    if (g_str_equal (box.type, "trak")) {
      list_user_data (inventory, box, strips);
      list_video_entry (inventory, find (box, "mdia"));
    }
  }
}

/* The bytes of the colour table that a GIF's flags announce. */
static gsize
measure_palette (guint8 flags)
{
  return flags & 0x80 ? (gsize) 6 << (flags & 7) : 0;
}

gboolean
structure_is_cut_gif (GBytes *file)
{
  const gsize header = 13, descriptor = 10;
  gsize size;
  const guint8 *bytes = g_bytes_get_data (file, &size);

  if (size < header || memcmp (bytes, "GIF8", 4) != 0)
    return FALSE;

  /* An extension starts with '!' and a picture with ','. Both end in blocks that follow their
   * lengths. */
  gsize at = header + measure_palette (bytes[header - 3]);
  while (at < size && (bytes[at] == '!' || bytes[at] == ',')) {
    at += bytes[at] == '!' ? 2
                           : descriptor
            + (at + descriptor <= size ? measure_palette (bytes[at + descriptor - 1]) : 0) + 1;
    while (at < size && bytes[at] != 0)
      at += 1 + bytes[at];
    at++;
  }
  return at > size;
}
