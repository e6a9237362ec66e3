/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/arena.h"

#include <string.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

#define HUGE_PAGE ((gsize) 2 << 20)

/* AddressSanitizer is told which part of a block was asked for. */
#ifdef BOKEH_SANITIZED
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size)
#define ASAN_UNPOISON_MEMORY_REGION(start, size)
#endif

struct BokehBlock {
  BokehBlock *next;
  gsize size;
};

GQuark
bokeh_error_quark (void)
{
  return g_quark_from_static_string ("bokeh-error-quark");
}

gboolean
bokeh_fail_no_memory (GError **error)
{
  g_set_error_literal (error, BOKEH_ERROR, BOKEH_ERROR_NO_MEMORY, "Not enough memory for the blur");
  return FALSE;
}

static void
drop_block (BokehArena *arena, BokehBlock **link)
{
  BokehBlock *block = *link;

  *link = block->next;
  arena->usage.bytes -= block->size;
  g_free (block);
}

static BokehBlock **
next_link (BokehArena *arena)
{
  return arena->last_used ? &arena->last_used->next : &arena->first;
}

/* Taps that are many rows apart otherwise miss the TLB, each on its own small page. */
static void
ask_for_huge_pages (guint8 *start, gsize size)
{
#ifdef MADV_HUGEPAGE
  gsize lead = -(guintptr) start & (HUGE_PAGE - 1);

  if (size >= lead + HUGE_PAGE)
    madvise (start + lead, (size - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
}

static gboolean
suits (const BokehArena *arena, const BokehBlock *block, gsize bytes)
{
  return block && block->size >= bytes && (arena->only_grows || block->size <= 2 * bytes + 4096);
}

/* Moves the free block that suits best to `link`. FALSE if none does. */
static gboolean
take_spare (const BokehArena *arena, BokehBlock **link, gsize bytes)
{
  BokehBlock **best = NULL;

  for (BokehBlock **other = link; *other && !(best && (*best)->size == bytes);
       other = &(*other)->next) {
    if (suits (arena, *other, bytes) && (!best || (*other)->size < (*best)->size))
      best = other;
  }
  if (best && best != link) {
    BokehBlock *block = *best;

    *best = block->next;
    block->next = *link;
    *link = block;
  }
  return best != NULL;
}

gpointer
bokeh_arena_alloc (BokehArena *arena, gsize count, gsize size)
{
  BokehBlock **link = next_link (arena);
  gsize bytes;

  if (!g_size_checked_mul (&bytes, count, size) || bytes > G_MAXSIZE / 4)
    return NULL;

  if (!suits (arena, *link, bytes) && !(arena->keeps_spares && take_spare (arena, link, bytes))) {
    gboolean replaces = *link && !arena->keeps_spares;
    /* A block that was outgrown is likely to be again, as under an animated radius. */
    gsize room = replaces && (*link)->size < bytes ? bytes + bytes / 8 : bytes;
    BokehBlock *block;

    if (replaces)
      drop_block (arena, link);
    block = g_try_malloc (sizeof (BokehBlock) + BOKEH_ALIGNMENT + room);
    if (!block)
      return NULL;
    ask_for_huge_pages ((guint8 *) block, room);
    *block = (BokehBlock){ .next = *link, .size = room };
    *link = block;
    arena->usage.bytes += room;
    arena->usage.allocations++;
  }

  arena->last_used = *link;
  guint8 *start = (guint8 *) (*link + 1);
  ASAN_POISON_MEMORY_REGION (start, BOKEH_ALIGNMENT + (*link)->size);
  start += -(guintptr) start & (BOKEH_ALIGNMENT - 1);
  ASAN_UNPOISON_MEMORY_REGION (start, bytes);
  return start;
}

gpointer
bokeh_arena_alloc0 (BokehArena *arena, gsize count, gsize size)
{
  gpointer memory = bokeh_arena_alloc (arena, count, size);

  return memory ? memset (memory, 0, count * size) : NULL;
}

void
bokeh_arena_return_to (BokehArena *arena, BokehBlock *mark)
{
  arena->last_used = mark;
}

void
bokeh_arena_rewind (BokehArena *arena)
{
  BokehBlock **link = next_link (arena);

  while (*link && !arena->only_grows && !arena->keeps_spares)
    drop_block (arena, link);
  arena->last_used = NULL;
}

void
bokeh_arena_clear (BokehArena *arena)
{
  while (arena->first)
    drop_block (arena, &arena->first);
  arena->last_used = NULL;
}

void
bokeh_arena_add_usage (const BokehArena *arena, BokehUsage *total)
{
  total->bytes += arena->usage.bytes;
  total->allocations += arena->usage.allocations;
}
