/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/files.h"

#include "command/base/report.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
  char *temporary, *path;
} Staged;

static GHashTable *inputs; /* of identities */
static GSList *staged;

static char *
identify (const GStatBuf *status)
{
  return g_strdup_printf ("%ju %ju", (uintmax_t) status->st_dev, (uintmax_t) status->st_ino);
}

void
files_add_input (const char *path)
{
  GStatBuf status;

  if (g_stat (path, &status) != 0 && errno == ENOENT)
    report_failure ("%s does not exist. Check its name and folder.", path);
  if (g_access (path, R_OK) != 0)
    report_failure ("Could not read %s: %s.", path, g_strerror (errno));
  if (!S_ISREG (status.st_mode))
    report_failure (
        "%s is a folder, pipe or device. Name a file, or a sequence such as frame%%04d.png.", path);
  if (status.st_size == 0)
    report_failure ("%s is empty. Copy or save it again.", path);
  if (!inputs)
    inputs = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_hash_table_add (inputs, identify (&status));
}

static void
check_replaceable (const char *path, const GStatBuf *status)
{
  g_autofree char *identity = identify (status);

  if (inputs && g_hash_table_contains (inputs, identity))
    report_failure ("%s cannot be both input and output. Choose another name.", path);
  if (!S_ISREG (status->st_mode) || g_access (path, W_OK) != 0)
    report_failure ("%s is write-protected, or no plain file. Choose another name.", path);
}

const char *
files_stage (const char *path)
{
  GStatBuf status;
  gboolean exists = g_stat (path, &status) == 0;
  Staged *file = g_new (Staged, 1);

  if (exists)
    check_replaceable (path, &status);
  else if (errno == ENAMETOOLONG)
    report_failure ("Could not write %s: %s.", path, g_strerror (errno));

  /* A link stays a link. */
  file->path = exists ? realpath (path, NULL) : g_strdup (path);
  g_autofree char *folder = g_path_get_dirname (file->path);
  file->temporary = g_build_filename (folder, ".bokehblur-XXXXXX", NULL);

  report_hold ();
  int descriptor = g_mkstemp_full (file->temporary, O_WRONLY, 0666);
  if (descriptor < 0)
    report_failure ("Could not write %s: %s. Check its folder.", path, g_strerror (errno));
  report_add_temporary (file->temporary);
  report_release ();
  if (exists)
    fchmod (descriptor, status.st_mode & 0777);
  close (descriptor);
  staged = g_slist_prepend (staged, file);
  return file->temporary;
}

void
files_commit (void)
{
  /* Some disks tell only now that they are full. */
  for (const GSList *link = staged; link; link = link->next) {
    const Staged *file = link->data;
    int descriptor = g_open (file->temporary, O_WRONLY, 0);

    if (descriptor < 0 || (fsync (descriptor) != 0 && errno != EINVAL) || close (descriptor) != 0)
      report_failure ("Could not write %s: %s.", file->path, g_strerror (errno));
  }

  /* Never released: once files have changed, it is too late to stop. */
  report_hold ();
  for (const GSList *link = staged; link; link = link->next) {
    const Staged *file = link->data;

    if (g_rename (file->temporary, file->path) != 0)
      report_failure ("Could not write %s: %s.", file->path, g_strerror (errno));
  }
}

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
files_is_pattern (const char *path)
{
  return find_slot (path).start != NULL;
}

char *
files_name_at (const char *pattern, guint64 number)
{
  Slot slot = find_slot (pattern);

  g_assert (slot.start);
  return g_strdup_printf ("%.*s%0*" G_GUINT64_FORMAT "%s", (int) (slot.start - pattern), pattern,
      slot.width, number, slot.end);
}

GPtrArray *
files_list (const char *pattern, guint64 *first_number)
{
  g_autofree char *folder = g_path_get_dirname (pattern), *own = g_path_get_basename (pattern);
  g_autoptr (GDir) listing = g_dir_open (folder, 0, NULL);
  gsize prefix = find_slot (own).start - own;
  guint64 first = G_MAXUINT64, last = 0;
  GPtrArray *paths = g_ptr_array_new_with_free_func (g_free);

  for (const char *name; listing && (name = g_dir_read_name (listing));) {
    guint64 number = g_ascii_strtoull (name + MIN (prefix, strlen (name)), NULL, 10);
    g_autofree char *wanted = files_name_at (own, number);

    if (g_str_equal (name, wanted)) {
      first = MIN (first, number);
      last = MAX (last, number);
    }
  }
  if (first > last)
    report_failure (
        "%s does not exist, and no numbered file matches it. Check its name and folder.", pattern);
  for (guint64 i = 0; i <= last - first; i++) {
    g_ptr_array_add (paths, files_name_at (pattern, first + i));
    files_add_input (paths->pdata[i]);
  }
  *first_number = first;
  return paths;
}
