/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/sequence.h"

#include "command/base/error.h"
#include "command/base/files.h"

/* The last number in the file's own name. */
typedef struct {
  const char *start, *end; /* NULL if there is none */
  int width;
} Slot;

static Slot
find_slot (const char *path)
{
  const char *name = strrchr (path, '/');
  Slot slot = { 0 };

  for (const char *at = name ? name : path; (at = strchr (at, '%')); at++) {
    gboolean is_padded = at[1] == '0' && g_ascii_isdigit (at[2]);

    if (at[is_padded ? 3 : 1] == 'd')
      slot = (Slot){ at, at + (is_padded ? 4 : 2), is_padded ? at[2] - '0' : 0 };
  }
  return slot;
}

gboolean
sequence_is_pattern (const char *path)
{
  return find_slot (path).start != NULL;
}

char *
sequence_name_at (const char *pattern, guint64 number)
{
  Slot slot = find_slot (pattern);

  g_assert (slot.start);
  return g_strdup_printf ("%.*s%0*" G_GUINT64_FORMAT "%s", (int) (slot.start - pattern), pattern,
      slot.width, number, slot.end);
}

Sequence
sequence_find (const char *pattern)
{
  g_autofree char *folder = g_path_get_dirname (pattern), *own = g_path_get_basename (pattern);
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);
  gsize prefix = find_slot (own).start - own;
  Sequence found = { .first = G_MAXUINT64 };

  for (const char *name; listing && (name = g_dir_read_name (listing));) {
    guint64 number = g_ascii_strtoull (name + MIN (prefix, strlen (name)), NULL, 10);
    g_autofree char *wanted = sequence_name_at (own, number);

    if (g_str_equal (name, wanted)) {
      found.first = MIN (found.first, number);
      found.last = MAX (found.last, number);
      found.count++;
    }
  }
  return found;
}

gboolean
sequence_add_inputs (const char *pattern, Sequence *found, GError **error)
{
  *found = sequence_find (pattern);
  if (found->count == 0)
    return FAIL (error,
        "%s does not exist, and no numbered file matches it. Check its name and folder.", pattern);
  for (guint64 i = 0; i <= found->last - found->first; i++) {
    g_autofree char *path = sequence_name_at (pattern, found->first + i);

    if (!files_add_input (path, error))
      return FALSE;
  }
  return TRUE;
}
