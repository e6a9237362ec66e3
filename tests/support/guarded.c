/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/guarded.h"

#include <sys/mman.h>
#include <unistd.h>

Guarded *
guarded_new (gsize size, int n_rows, gboolean ends_on_trap)
{
  gsize page = sysconf (_SC_PAGESIZE), open = (size + page - 1) / page * page;
  Guarded *self = g_new (Guarded, 1);

  self->stride = page + open;
  self->mapped = n_rows * self->stride + page;
  self->mapping = mmap (NULL, self->mapped, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  g_assert_true (self->mapping != MAP_FAILED);

  self->start = (guint8 *) self->mapping + page;
  for (int row = 0; row < n_rows; row++)
    g_assert_cmpint (
        mprotect (self->start + row * self->stride, open, PROT_READ | PROT_WRITE), ==, 0);
  self->start += ends_on_trap ? open - size : 0;
  return self;
}

void
guarded_free (gpointer guarded)
{
  munmap (((Guarded *) guarded)->mapping, ((Guarded *) guarded)->mapped);
  g_free (guarded);
}
