/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/models/hub.h"

#include "command/base/error.h"
#include "command/base/progress.h"
#include "command/base/report.h"
#include "command/base/staging.h"

#include <curl/curl.h>

#define HUB "https://huggingface.co"
#define PATIENCE_SECONDS 30L
#define TOO_MANY_REQUESTS 429
#define MOST_RETRIES 3
#define LARGEST_FILE ((guint64) 1 << 30)

typedef struct {
  const char *file, *path;
  int descriptor;
  GChecksum *checksum;
  guint64 size;
  char *stated; /* The SHA-256 digest that the hub gives for the file. */
  char *etag;   /* After a redirect this may be another kind of hash, so only a match counts. */
  long response, pause; /* The last HTTP status, and the seconds that it asked us to wait. */
  Progress progress;
  GError *error;
} Download;

static size_t
take_header (char *bytes, size_t size, size_t count, void *data)
{
  Download *self = data;
  g_autofree char *line = g_ascii_strdown (bytes, (gssize) (size * count));
  g_auto (GStrv) found = g_regex_split_simple (
      "^(x-linked-)?etag:\\s*(?:w/)?\"?([0-9a-f]{64})\"?\\s*$", line, G_REGEX_RAW, 0);

  if (g_strv_length (found) > 2) {
    char **digest = *found[1] ? &self->stated : &self->etag;

    g_free (*digest);
    *digest = g_strdup (found[2]);
  }
  if (g_str_has_prefix (line, "retry-after:"))
    self->pause = (long) g_ascii_strtoll (strchr (line, ':') + 1, NULL, 10);
  return size * count;
}

static size_t
take_bytes (char *bytes, size_t size, size_t count, void *data)
{
  Download *self = data;

  g_checksum_update (self->checksum, (const guchar *) bytes, (gssize) (size * count));
  self->size += size * count;
  if (self->size > LARGEST_FILE
      && !FAIL (&self->error, "The hub's %s is far too large.", self->file))
    return 0;
  return staging_write (self->descriptor, bytes, size * count, self->path, &self->error)
      ? size * count
      : 0;
}

static int
show_progress (void *data, curl_off_t total, curl_off_t done, curl_off_t to_send, curl_off_t sent)
{
  Download *self = data;
  g_autofree char *what = progress_is_due (&self->progress)
      ? g_strdup_printf ("%s: %.0f MB", self->file, (double) done / 1e6)
      : NULL;

  if (what)
    progress_show (&self->progress, what, total > 0 ? (double) done / (double) total : -1);
  return 0;
}

static gboolean
transfer (Download *self, const char *url, gboolean only_headers, GError **error)
{
  CURL *curl = curl_easy_init ();
  const char *authorities = g_getenv ("SSL_CERT_FILE");
  char words[CURL_ERROR_SIZE] = "";

  curl_easy_setopt (curl, CURLOPT_URL, url);
  curl_easy_setopt (curl, CURLOPT_NOBODY, (long) only_headers);
  curl_easy_setopt (curl, CURLOPT_USERAGENT, "bokehblur/" VERSION);
  curl_easy_setopt (curl, CURLOPT_FOLLOWLOCATION, 1L);
  curl_easy_setopt (curl, CURLOPT_MAXREDIRS, 10L);
  curl_easy_setopt (curl, CURLOPT_FAILONERROR, 1L);
  curl_easy_setopt (curl, CURLOPT_NOSIGNAL, 1L);
  curl_easy_setopt (curl, CURLOPT_CONNECTTIMEOUT, PATIENCE_SECONDS);
  curl_easy_setopt (curl, CURLOPT_LOW_SPEED_TIME, PATIENCE_SECONDS);
  curl_easy_setopt (curl, CURLOPT_LOW_SPEED_LIMIT, 100L);
  curl_easy_setopt (curl, CURLOPT_ERRORBUFFER, words);
  curl_easy_setopt (curl, CURLOPT_HEADERFUNCTION, take_header);
  curl_easy_setopt (curl, CURLOPT_HEADERDATA, self);
  curl_easy_setopt (curl, CURLOPT_WRITEFUNCTION, take_bytes);
  curl_easy_setopt (curl, CURLOPT_WRITEDATA, self);
  curl_easy_setopt (curl, CURLOPT_XFERINFOFUNCTION, show_progress);
  curl_easy_setopt (curl, CURLOPT_XFERINFODATA, self);
  curl_easy_setopt (curl, CURLOPT_NOPROGRESS, 0L);
  if (authorities && *authorities)
    curl_easy_setopt (curl, CURLOPT_CAINFO, authorities);

  CURLcode status = curl_easy_perform (curl);
  curl_easy_getinfo (curl, CURLINFO_RESPONSE_CODE, &self->response);
  curl_easy_cleanup (curl);
  report_status ("");
  if (self->error)
    g_propagate_error (error, self->error);
  else if (status == CURLE_HTTP_RETURNED_ERROR)
    SET_ERROR (error,
        "The hub refused %s, with status %ld. Try later, or name a mirror in HF_ENDPOINT.", url,
        self->response);
  else if (status == CURLE_PARTIAL_FILE || (status == CURLE_RECV_ERROR && self->size > 0))
    SET_ERROR (error, "The download of %s was cut short. Try again.", url);
  else if (status != CURLE_OK)
    SET_ERROR (error, "Could not fetch %s: %s. Check the network.", url,
        *words ? words : curl_easy_strerror (status));
  return status == CURLE_OK;
}

/* A busy hub sends no bytes with its refusal, so the file is still empty for the next try. */
static gboolean
transfer_patiently (Download *self, const char *url, GError **error)
{
  for (int retries = 0;; retries++) {
    GError *failure = NULL;

    self->pause = 1L << retries;
    if (transfer (self, url, FALSE, &failure))
      return TRUE;
    if (self->response != TOO_MANY_REQUESTS || retries == MOST_RETRIES) {
      g_propagate_error (error, failure);
      return FALSE;
    }
    g_error_free (failure);
    g_usleep (CLAMP (self->pause, 0, PATIENCE_SECONDS) * G_USEC_PER_SEC);
  }
}

gboolean
hub_fetch (const char *repository, const char *file, const char *known_digest, int descriptor,
    const char *path, GError **error)
{
  const char *endpoint = g_getenv ("HF_ENDPOINT");
  g_autofree char *url = g_build_path (
      "/", endpoint && *endpoint ? endpoint : HUB, repository, "resolve/main", file, NULL);
  g_autoptr (GChecksum) checksum = g_checksum_new (G_CHECKSUM_SHA256);
  Download self = { file, path, descriptor, .checksum = checksum };
  gboolean is_whole = transfer_patiently (&self, url, error);
  g_autofree char *digest = g_strdup (g_checksum_get_string (checksum));
  gboolean is_known = g_strcmp0 (digest, known_digest) == 0;

  /* Some mirrors state it only when they are asked for the headers alone. */
  if (is_whole && known_digest && !is_known && !self.stated && g_strcmp0 (digest, self.etag) != 0)
    transfer (&self, url, TRUE, NULL);

  g_autofree char *stated = self.stated, *etag = self.etag;
  if (!is_whole || is_known || g_strcmp0 (digest, stated ? stated : etag) == 0
      || (!stated && !known_digest))
    return is_whole;
  return stated
      ? FAIL (error, "%s does not have the SHA-256 digest that the hub states. Try again.", url)
      : FAIL (error,
          "%s does not have the known SHA-256 digest, and the hub states no other that fits.", url);
}
