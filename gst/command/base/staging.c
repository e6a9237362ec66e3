/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/staging.h"

#include "command/base/error.h"
#include "command/base/files.h"
#include "command/base/report.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/xattr.h>
#endif

/* An extended attribute that holds a result's size and time. If they still fit, the file is the
 * command's own. Where a disk cannot keep it, the user is asked. */
#define MARK "user.bokehblur.result"

#define MOST_LINKS 40

typedef struct {
  char *temporary, *path;
  char *name; /* As it was given, before links were followed. */
} Staged;

static gboolean
fail_to_write (const char *path, GError **error)
{
  return FAIL (error, "Could not write %s: %s.%s", path, g_strerror (errno),
      errno == ENOENT || errno == EACCES ? " Check its folder." : "");
}

static char *
describe (const GStatBuf *status)
{
  return g_strdup_printf ("%" G_GINT64_FORMAT " %" G_GINT64_FORMAT ".%09ld",
      (gint64) status->st_size, (gint64) status->st_mtim.tv_sec, status->st_mtim.tv_nsec);
}

static gboolean
is_marked (const char *path, const GStatBuf *status)
{
  g_autofree char *wanted = describe (status);
  char found[128] = "";

#ifdef __linux__
  getxattr (path, MARK, found, sizeof found - 1);
#endif
  return g_str_equal (found, wanted);
}

/* Without a mark, the user is only asked once more. */
static void
mark (const char *path)
{
#ifdef __linux__
  GStatBuf status;
  g_autofree char *text = g_stat (path, &status) == 0 ? describe (&status) : NULL;

  if (text)
    setxattr (path, MARK, text, strlen (text), 0);
#endif
}

static gboolean
share_a_folder (const char *a, const char *b)
{
  g_autofree char *of_a = g_path_get_dirname (a), *of_b = g_path_get_dirname (b);
  GStatBuf first, second;

  return g_stat (of_a, &first) == 0 && g_stat (of_b, &second) == 0 && first.st_dev == second.st_dev
      && first.st_ino == second.st_ino;
}

gboolean
staging_check (Staging *self, const char *path, GError **error)
{
  g_autofree char *folder = g_path_get_dirname (path);
  GStatBuf status;

  if (g_stat (path, &status) != 0)
    return (errno == ENOENT && g_access (folder, X_OK) == 0) || fail_to_write (path, error);
  if (files_is_input (&status))
    return FAIL (error, "%s cannot be both input and output. Choose another name.", path);
  if (!S_ISREG (status.st_mode) || g_access (path, W_OK) != 0)
    return FAIL (error, "%s is write-protected, or no plain file. Choose another name.", path);
  if (self->overwrites || is_marked (path, &status)
      || (self->approved && g_hash_table_contains (self->approved, path)))
    return TRUE;
  if (g_strcmp0 (path, self->chosen_path) == 0 && share_a_folder (path, self->input))
    return FAIL (error,
        "The result of %s would replace %s. Choose another folder, or give --overwrite.",
        self->input, path);
  if (!isatty (STDIN_FILENO) || !report_has_terminal ())
    return TRUE;

  g_autofree char *question = g_strdup_printf ("Replace %s?", path);
  if (!report_ask (question))
    return FAIL (
        error, "%s stays as it was. To blur several files, name a FOLDER/ after them.", path);
  if (!self->approved)
    self->approved = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_hash_table_add (self->approved, g_strdup (path));
  return TRUE;
}

/* A link stays a link, even if what it points to is not there yet. */
static char *
follow_links (const char *link)
{
  char *path = g_strdup (link);

  for (int i = 0; i < MOST_LINKS; i++) {
    g_autofree char *target = g_file_read_link (path, NULL), *folder = g_path_get_dirname (path);

    if (!target)
      break;
    g_free (path);
    path =
        g_path_is_absolute (target) ? g_strdup (target) : g_build_filename (folder, target, NULL);
  }
  return path;
}

static void
take_over_rights (int descriptor, const char *path)
{
  GStatBuf status;

  if (g_stat (path, &status) != 0)
    return;

  /* Only root may give a file away. Another group must not get the rights of the old one. */
  gboolean has_group = fchown (descriptor, status.st_uid, status.st_gid) == 0
      || fchown (descriptor, (uid_t) -1, status.st_gid) == 0;
  mode_t mode = status.st_mode & 0777;
  fchmod (descriptor, has_group ? mode : mode & (0707 | (mode & 07) << 3));
}

int
staging_add (Staging *self, const char *path, GError **error)
{
  if (!staging_check (self, path, error))
    return -1;

  g_autofree char *target = follow_links (path), *folder = g_path_get_dirname (target),
                  *temporary = g_build_filename (folder, ".bokehblur-XXXXXX", NULL);

  report_hold ();
  int descriptor = g_mkstemp_full (temporary, O_RDWR | O_CLOEXEC, 0666);
  if (descriptor < 0) {
    fail_to_write (path, error);
  } else {
    Staged file = { g_steal_pointer (&temporary), g_steal_pointer (&target), g_strdup (path) };

    report_add_temporary (file.temporary);
    take_over_rights (descriptor, file.path);
    self->files = g_slist_prepend (self->files, g_memdup2 (&file, sizeof file));
  }
  report_release ();
  return descriptor;
}

gboolean
staging_write (int descriptor, const void *data, gsize size, const char *path, GError **error)
{
  for (gsize done = 0; done < size;) {
    gssize count = write (descriptor, (const char *) data + done, size - done);

    if (count < 0 && errno != EINTR)
      return fail_to_write (path, error);
    done += MAX (count, 0);
  }
  return TRUE;
}

gboolean
staging_add_bytes (Staging *self, const char *path, GBytes *bytes, GError **error)
{
  int descriptor = staging_add (self, path, error);

  if (descriptor < 0)
    return FALSE;

  gboolean is_written = staging_write (
      descriptor, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), path, error);
  return (close (descriptor) == 0 || !is_written || fail_to_write (path, error)) && is_written;
}

/* Some disks tell only now that they are full. */
static gboolean
flush (const Staged *file, GError **error)
{
  int descriptor = g_open (file->temporary, O_RDONLY, 0);
  gboolean is_safe = (descriptor >= 0 && (fsync (descriptor) == 0 || errno == EINVAL))
      || fail_to_write (file->path, error);

  if (descriptor >= 0)
    close (descriptor);
  return is_safe;
}

static void
drop_first (Staging *self)
{
  Staged *file = self->files->data;

  report_forget_temporary (file->temporary);
  g_free (file->temporary);
  g_free (file->path);
  g_free (file->name);
  g_free (file);
  self->files = g_slist_delete_link (self->files, self->files);
}

gboolean
staging_commit (Staging *self, GError **error)
{
  g_autoptr (GHashTable) paths = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  gboolean is_done = TRUE;

  for (const GSList *link = self->files; link; link = link->next) {
    const Staged *file = link->data;

    if (!g_hash_table_add (paths, g_canonicalize_filename (file->path, NULL)))
      return FAIL (error, "%s cannot hold two results. Choose another name.", file->path);
    /* A file may have appeared there during a long render. */
    if (!staging_check (self, file->name, error) || !flush (file, error))
      return FALSE;
    mark (file->temporary);
  }

  /* Once one file has changed, it is too late to stop. */
  report_hold ();
  while (is_done && self->files) {
    const Staged *file = self->files->data;

    is_done = g_rename (file->temporary, file->path) == 0 || fail_to_write (file->path, error);
    if (is_done)
      drop_first (self);
  }
  report_release ();
  return is_done;
}

void
staging_clear (Staging *self)
{
  while (self->files) {
    g_remove (((const Staged *) self->files->data)->temporary);
    drop_first (self);
  }
  g_clear_pointer (&self->approved, g_hash_table_unref);
}
