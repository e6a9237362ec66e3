/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehblur/video/gstbokehformat.h"

void
gst_bokeh_format_warn_if_too_large (GstElement *element, GstQuery *query)
{
  GstCaps *caps = NULL;
  int width = 0, height = 0;

  if (GST_QUERY_TYPE (query) == GST_QUERY_ACCEPT_CAPS)
    gst_query_parse_accept_caps (query, &caps);
  else if (GST_QUERY_TYPE (query) == GST_QUERY_CAPS)
    gst_query_parse_caps (query, &caps);

  for (guint i = 0; caps && i < gst_caps_get_size (caps); i++) {
    if (!gst_structure_get (gst_caps_get_structure (caps, i), "width", G_TYPE_INT, &width, "height",
            G_TYPE_INT, &height, NULL)
        || MAX (width, height) <= BOKEH_MAX_SIZE)
      return;
  }
  if (width > 0) {
    GST_ELEMENT_WARNING (element, STREAM, FORMAT,
        ("The video is %dx%d, and may be at most %d pixels a side", width, height, BOKEH_MAX_SIZE),
        (NULL));
  }
}

gboolean
gst_bokeh_format_is_direct (const GstVideoFormatInfo *finfo)
{
  gboolean native = !GST_VIDEO_FORMAT_INFO_IS_LE (finfo) == (G_BYTE_ORDER == G_BIG_ENDIAN);

  /* Only where GstVideoFormatInfo's offsets tell the whole truth. It has VYUY's chroma swapped,
   * and no offsets for packed formats of more than 8 bits. */
  if (finfo->flags & (GST_VIDEO_FORMAT_FLAG_COMPLEX | GST_VIDEO_FORMAT_FLAG_TILED)
      || finfo->format == GST_VIDEO_FORMAT_VYUY || finfo->pixel_stride[0] == 0)
    return FALSE;
  if (finfo->bits == 8)
    return TRUE;
  return finfo->bits > 8 && finfo->bits <= 16 && native && finfo->pixel_stride[0] == 2;
}

gboolean
gst_bokeh_part_is_woven (const GstVideoInfo *info, GstBokehPart part)
{
  return part != GST_BOKEH_PART_FRAME && info->interlace_mode != GST_VIDEO_INTERLACE_MODE_ALTERNATE;
}

static BokehComponent
describe_component (const GstVideoFormatInfo *finfo, int c)
{
  BokehComponent component = {
    .depth = (int) finfo->depth[c], .sub_x = (int) finfo->w_sub[c], .sub_y = (int) finfo->h_sub[c]
  };

  if (gst_bokeh_format_is_direct (finfo)) {
    component.plane = (int) finfo->plane[c];
    component.bytes = finfo->bits > 8 ? 2 : 1;
    /* Some versions count the offset of P010's second chroma sample in samples. */
    component.offset = GST_ROUND_UP_N ((int) finfo->poffset[c], component.bytes);
    component.step = finfo->pixel_stride[c];
    component.shift = (int) finfo->shift[c];
  } else {
    /* An unpacked line has each code in its top bits, and repeats subsampled ones. */
    const GstVideoFormatInfo *line = gst_video_format_get_info (finfo->unpack_format);

    component.bytes = (int) line->bits / 8;
    component.offset = (int) line->poffset[c];
    component.step = line->pixel_stride[c] << component.sub_x;
    component.shift = (int) line->bits - component.depth;
  }
  return component;
}

static double
to_linear (int id, double coded)
{
  return gst_video_transfer_function_decode ((GstVideoTransferFunction) id, coded);
}

static double
to_coded (int id, double linear)
{
  return gst_video_transfer_function_encode ((GstVideoTransferFunction) id, linear);
}

static void
describe_colour (BokehFormat *format, const GstVideoInfo *info)
{
  const GstVideoColorimetry *colorimetry = &info->colorimetry;
  GstVideoTransferFunction transfer = colorimetry->transfer;

  format->model = GST_VIDEO_INFO_IS_YUV (info) ? BOKEH_MODEL_YUV
      : GST_VIDEO_INFO_IS_RGB (info)           ? BOKEH_MODEL_RGB
                                               : BOKEH_MODEL_GREY;
  format->full_range = colorimetry->range == GST_VIDEO_COLOR_RANGE_UNKNOWN
      ? format->model != BOKEH_MODEL_YUV
      : colorimetry->range == GST_VIDEO_COLOR_RANGE_0_255;

  /* GStreamer's own guess, where the matrix is unknown. */
  if (!gst_video_color_matrix_get_Kr_Kb (colorimetry->matrix, &format->kr, &format->kb)) {
    gst_video_color_matrix_get_Kr_Kb (
        info->height > 576 ? GST_VIDEO_COLOR_MATRIX_BT709 : GST_VIDEO_COLOR_MATRIX_BT601,
        &format->kr, &format->kb);
  }
  format->transfer = (BokehTransfer){ to_linear, to_coded,
    transfer == GST_VIDEO_TRANSFER_UNKNOWN ? GST_VIDEO_TRANSFER_SRGB : (int) transfer };
}

static void
describe_chroma_site (BokehFormat *format, const GstVideoInfo *info, GstBokehPart part)
{
  const BokehComponent *chroma = &format->components[1];

  if (!(info->chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED))
    format->chroma_x = ((1 << chroma->sub_x) - 1) / 2.0;
  if (info->chroma_site & GST_VIDEO_CHROMA_SITE_V_COSITED)
    return;

  /* The chroma rows of a frame stay where they are when it is split into fields. */
  double in_frame = ((1 << chroma->sub_y) - 1) / 2.0;
  format->chroma_y = part == GST_BOKEH_PART_FRAME ? in_frame
      : part == GST_BOKEH_PART_TOP_FIELD          ? in_frame / 2
                                                  : in_frame * 3 / 2;
}

BokehFormat
gst_bokeh_format_describe (const GstVideoInfo *info, GstBokehPart part)
{
  const GstVideoFormatInfo *finfo = info->finfo;
  BokehFormat format = {
    .width = info->width,
    .height = GST_VIDEO_INFO_FIELD_HEIGHT (info),
    .frame_height = info->height,
    .row_height = part == GST_BOKEH_PART_FRAME ? 1 : 2,
    .first_row = part == GST_BOKEH_PART_BOTTOM_FIELD,
    .pixel_aspect = info->par_n > 0 && info->par_d > 0 ? (double) info->par_n / info->par_d : 1,
    /* Y410 and AV12, among others, lack the alpha flag. */
    .has_alpha = finfo->n_components == 4,
  };

  if (gst_bokeh_part_is_woven (info, part))
    format.height = (info->height + (part == GST_BOKEH_PART_TOP_FIELD)) / 2;

  for (int c = 0; c < (int) finfo->n_components; c++)
    format.components[c] = describe_component (finfo, c);
  describe_colour (&format, info);
  describe_chroma_site (&format, info, part);
  return format;
}

gboolean
gst_bokeh_format_parse (GstVideoInfo *info, const GstCaps *caps)
{
  const char *text = gst_structure_get_string (gst_caps_get_structure (caps, 0), "colorimetry");
  GstVideoColorimetry stated;

  if (!gst_video_info_from_caps (info, caps))
    return FALSE;
  if (text && gst_video_colorimetry_from_string (&stated, text)) {
    if (stated.range != GST_VIDEO_COLOR_RANGE_UNKNOWN)
      info->colorimetry.range = stated.range;
    if (stated.transfer != GST_VIDEO_TRANSFER_UNKNOWN)
      info->colorimetry.transfer = stated.transfer;
  }
  return TRUE;
}

int
gst_bokeh_format_get_views (const GstVideoInfo *info, GstBokehView views[GST_BOKEH_MAX_VIEWS])
{
  GstVideoMultiviewMode mode = GST_VIDEO_INFO_MULTIVIEW_MODE (info);
  int stretch =
      GST_VIDEO_INFO_MULTIVIEW_FLAGS (info) & GST_VIDEO_MULTIVIEW_FLAGS_HALF_ASPECT ? 2 : 1;
  /* The seam lies between chroma samples, and between pairs of a top and a bottom row. */
  int x = GST_ROUND_UP_N (info->width / 2, 1 << info->finfo->w_sub[1]),
      y = GST_ROUND_UP_N (
          info->height / 2, (1 + GST_VIDEO_INFO_IS_INTERLACED (info)) << info->finfo->h_sub[1]);

  views[0] = views[1] = (GstBokehView){ .info = *info };
  if ((mode == GST_VIDEO_MULTIVIEW_MODE_SIDE_BY_SIDE
          || mode == GST_VIDEO_MULTIVIEW_MODE_SIDE_BY_SIDE_QUINCUNX)
      && x > 0 && x < info->width) {
    views[0].half = BOKEH_LEFT_HALF;
    views[1].half = BOKEH_RIGHT_HALF;
    views[1].info.width -= views[0].info.width = views[1].x = x;
    gst_util_fraction_multiply (
        info->par_n, info->par_d, stretch, 1, &views[0].info.par_n, &views[0].info.par_d);
  } else if (mode == GST_VIDEO_MULTIVIEW_MODE_TOP_BOTTOM && y > 0 && y + 1 < info->height) {
    views[0].half = BOKEH_TOP_HALF;
    views[1].half = BOKEH_BOTTOM_HALF;
    views[1].info.height -= views[0].info.height = y;
    views[1].y = info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE ? y / 2 : y;
    gst_util_fraction_multiply (
        info->par_n, info->par_d, 1, stretch, &views[0].info.par_n, &views[0].info.par_d);
  }
  views[1].info.par_n = views[0].info.par_n;
  views[1].info.par_d = views[0].info.par_d;
  return views[0].half == BOKEH_WHOLE ? 1 : 2;
}
