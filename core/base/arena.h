/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Scratch memory that is reused rather than freed.
 *
 * After a rewind, the nth request gets the block that the nth request got before, if it is of a
 * similar size. Work that repeats therefore allocates only once, and nothing built in an arena
 * needs a destructor. An all-zero BokehArena is empty. */

#pragma once

#include "bokeh.h"

#define BOKEH_ALIGNMENT 64

typedef struct BokehBlock BokehBlock;

typedef struct {
  BokehBlock *first;
  BokehBlock *last_used;
  BokehUsage usage;
  /* Blocks are never given back. That suits work that differs each time. */
  gboolean only_grows;
  /* A request gets any free block that suits it, and unused ones are kept. That suits work that
   * leaves out some steps now and then. */
  gboolean keeps_spares;
} BokehArena;

/* Both return aligned memory, or NULL if there is none. Only the first zeroes it. */
gpointer bokeh_arena_alloc0 (BokehArena *arena, gsize count, gsize size);
gpointer bokeh_arena_alloc (BokehArena *arena, gsize count, gsize size);

#define bokeh_arena_new(arena, Type, count)                                                        \
  ((Type *) bokeh_arena_alloc0 ((arena), (gsize) (count), sizeof (Type)))

/* Ends the life of all that was requested since `mark` was the arena's `last_used`. */
void bokeh_arena_return_to (BokehArena *arena, BokehBlock *mark);

/* Ends the life of all that was requested, and frees the blocks that went unused. */
void bokeh_arena_rewind (BokehArena *arena);
void bokeh_arena_clear (BokehArena *arena);

void bokeh_arena_add_usage (const BokehArena *arena, BokehUsage *total);

/* Sets the error for a request that returned NULL, and returns FALSE. */
gboolean bokeh_fail_no_memory (GError **error);
