/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Memory between pages that trap. It catches what sanitizers cannot see, such as ORC's own code. */

#pragma once

#include <glib.h>

typedef struct {
  guint8 *start; /* of the first row, which starts or ends on a trap */
  gsize stride;  /* from row to row; each has its own traps */
  gpointer mapping;
  gsize mapped;
} Guarded;

/* Zeroed rows of `size` bytes. */
Guarded *guarded_new (gsize size, int n_rows, gboolean ends_on_trap);
void guarded_free (gpointer guarded);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Guarded, guarded_free)
