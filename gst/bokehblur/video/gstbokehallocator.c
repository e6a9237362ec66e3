/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehblur/video/gstbokehallocator.h"

#define CACHE_LINE_MASK 63

struct _GstBokehAllocator {
  GstAllocator parent;
};

G_DEFINE_TYPE (GstBokehAllocator, gst_bokeh_allocator, GST_TYPE_ALLOCATOR)

static GstMemory *
gst_bokeh_allocator_alloc (GstAllocator *allocator, gsize size, GstAllocationParams *params)
{
  gsize mask = params->align | CACHE_LINE_MASK, padded = params->prefix + size + params->padding;
  /* Zeroed, so that the padding between rows never carries old heap contents downstream. */
  guint8 *block = g_try_malloc0 (padded + mask);

  if (!block)
    return NULL;
  return gst_memory_new_wrapped (params->flags, block + (-(guintptr) block & mask), padded,
      params->prefix, size, block, g_free);
}

static void
gst_bokeh_allocator_class_init (GstBokehAllocatorClass *klass)
{
  GST_ALLOCATOR_CLASS (klass)->alloc = gst_bokeh_allocator_alloc;
}

static void
gst_bokeh_allocator_init (GstBokehAllocator *self)
{
  GST_ALLOCATOR (self)->mem_type = GST_ALLOCATOR_SYSMEM;
}

void
gst_bokeh_allocator_offer (GstQuery *query)
{
  g_autoptr (GstAllocator) allocator = NULL;
  g_autoptr (GstAllocator) system = gst_allocator_find (GST_ALLOCATOR_SYSMEM);
  gboolean has_one = gst_query_get_n_allocation_params (query) > 0;
  GstAllocationParams params;

  gst_allocation_params_init (&params);
  if (has_one)
    gst_query_parse_nth_allocation_param (query, 0, &allocator, &params);
  if (allocator && allocator != system)
    return;

  g_autoptr (GstAllocator) ours =
      gst_object_ref_sink (g_object_new (GST_TYPE_BOKEH_ALLOCATOR, NULL));
  if (has_one)
    gst_query_set_nth_allocation_param (query, 0, ours, &params);
  else
    gst_query_add_allocation_param (query, ours, &params);
}
