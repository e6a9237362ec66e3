/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/files.h"

#include "command/base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <unistd.h>

static GHashTable *inputs; /* of identities */

static char *
identify (const GStatBuf *status)
{
  return g_strdup_printf ("%ju %ju", (uintmax_t) status->st_dev, (uintmax_t) status->st_ino);
}

gboolean
files_add_input (const char *path, GError **error)
{
  GStatBuf status;

  if (g_stat (path, &status) != 0 || g_access (path, R_OK) != 0) {
    return errno == ENOENT ? FAIL (error, "%s does not exist. Check its name and folder.", path)
                           : FAIL (error, "Could not read %s: %s.", path, g_strerror (errno));
  }
  if (!S_ISREG (status.st_mode))
    return FAIL (error,
        "%s is a folder, pipe or device. Name a file, or a sequence such as frame%%04d.png.", path);
  if (status.st_size == 0)
    return FAIL (error, "%s is empty. Copy or save it again.", path);
  if (!inputs)
    inputs = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_hash_table_add (inputs, identify (&status));
  return TRUE;
}

gboolean
files_is_input (const GStatBuf *status)
{
  g_autofree char *identity = identify (status);

  return inputs && g_hash_table_contains (inputs, identity);
}

int
files_open (const char *path, GError **error)
{
  if (!files_add_input (path, error))
    return -1;

  int descriptor = g_open (path, O_RDONLY | O_CLOEXEC, 0);
  if (descriptor < 0)
    SET_ERROR (error, "Could not read %s: %s.", path, g_strerror (errno));
  return descriptor;
}

GBytes *
files_map (const char *path, GError **error)
{
  int descriptor = files_open (path, error);

  if (descriptor < 0)
    return NULL;

  g_autoptr (GError) cause = NULL;
  g_autoptr (GMappedFile) file = g_mapped_file_new_from_fd (descriptor, FALSE, &cause);
  close (descriptor);
  return file ? g_mapped_file_get_bytes (file)
              : FAIL_NULL (error, "Could not read %s: %s.", path, cause->message);
}

gboolean
files_has_suffix (const char *path, const char *suffixes)
{
  const char *own = strrchr (path, '.');
  g_autofree char *lower = g_ascii_strdown (own ? own : "", -1);
  g_auto (GStrv) list = g_strsplit (suffixes, " ", -1);

  return g_strv_contains ((const char *const *) list, lower);
}
