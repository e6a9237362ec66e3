/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* For struct ucred and accept4(). */
#define _GNU_SOURCE

#include "command/live/control.h"

#include "command/base/error.h"
#include "command/base/report.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define VERB "set"
#define SOCKET_PREFIX "camera-"
#define MOST_REQUEST_BYTES 4096
#define MOST_REPLY_BYTES 65536
#define BACKLOG 16

/* A client sends its request as soon as it has connected, so a second is plenty. */
#define REQUEST_MICROSECONDS G_USEC_PER_SEC
/* A camera answers between two frames, and may wait ten seconds for one. */
#define REPLY_MILLISECONDS 15000

struct Control {
  ControlHandler handler;
  gpointer data;
  char *path; /* It is NULL until the socket has been bound there. */
  int listener;
  int client;      /* This connection has not sent its request yet. It is -1 if there is none, */
  gint64 deadline; /* and is dropped at this monotonic time. */
};

/* A connection to a camera, which runs as that process. */
typedef struct {
  int socket, process;
} Peer;

static char *
open_folder (GError **error)
{
  g_autofree char *folder = g_build_filename (g_get_user_runtime_dir (), "bokehblur", NULL);
  GStatBuf status;

  if (g_mkdir_with_parents (folder, 0700) != 0 || g_lstat (folder, &status) != 0)
    return FAIL_NULL (
        error, "%s cannot be made: %s. Check XDG_RUNTIME_DIR.", folder, g_strerror (errno));
  if (!S_ISDIR (status.st_mode) || status.st_uid != geteuid () || g_chmod (folder, 0700) != 0)
    return FAIL_NULL (error, "%s is not this user's own folder. Check XDG_RUNTIME_DIR.", folder);
  return g_steal_pointer (&folder);
}

/* Gives a socket that never blocks, bound or connected to `path`; or -1, and sets errno. */
static int
open_socket (const char *path, gboolean binds)
{
  struct sockaddr_un address = { .sun_family = AF_UNIX };

  if (g_strlcpy (address.sun_path, path, sizeof address.sun_path) >= sizeof address.sun_path) {
    errno = ENAMETOOLONG;
    return -1;
  }

  int fd = socket (AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (fd < 0 || (binds ? bind : connect) (fd, (struct sockaddr *) &address, sizeof address) == 0)
    return fd;

  int cause = errno;
  close (fd);
  errno = cause;
  return -1;
}

/* Gives the process at the other end, or -1 if that is another user's. */
static int
identify_peer (int fd)
{
  struct ucred peer;
  socklen_t size = sizeof peer;

  return getsockopt (fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.uid == geteuid ()
      ? peer.pid
      : -1;
}

static void
close_peer (gpointer peer)
{
  close (((Peer *) peer)->socket);
}

/* Connects to every camera, and removes each socket on which nobody listens. */
static GArray *
find_cameras (const char *folder)
{
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  GArray *cameras = g_array_new (FALSE, FALSE, sizeof (Peer));

  g_array_set_clear_func (cameras, close_peer);
  for (const char *name; dir && (name = g_dir_read_name (dir));) {
    g_autofree char *path = g_build_filename (folder, name, NULL);
    GStatBuf status;

    if (!g_str_has_prefix (name, SOCKET_PREFIX) || g_lstat (path, &status) != 0
        || !S_ISSOCK (status.st_mode))
      continue;

    Peer camera = { .socket = open_socket (path, FALSE) };
    if (camera.socket < 0 && errno == ECONNREFUSED)
      g_unlink (path);
    else if (camera.socket >= 0 && (camera.process = identify_peer (camera.socket)) >= 0)
      g_array_append_val (cameras, camera);
    else if (camera.socket >= 0)
      close (camera.socket);
  }
  return cameras;
}

Control *
control_new (ControlHandler handler, gpointer data, GError **error)
{
  g_autofree char *folder = open_folder (error);

  if (!folder)
    return NULL;
  g_array_unref (find_cameras (folder));

  /* Two containers may share the folder and a process number, so the name is random. */
  g_autofree char *path = g_strdup_printf ("%s/" SOCKET_PREFIX "%08x", folder, g_random_int ());
  g_autoptr (Control) self = g_new (Control, 1);
  *self = (Control){ handler, data, .listener = open_socket (path, TRUE), .client = -1 };
  if (self->listener >= 0)
    report_add_temporary (self->path = g_strdup (path));
  if (self->listener < 0 || g_chmod (path, 0600) != 0 || listen (self->listener, BACKLOG) != 0)
    return FAIL_NULL (error, "%s cannot be made: %s.", path, g_strerror (errno));
  return g_steal_pointer (&self);
}

void
control_free (Control *self)
{
  if (self->path) {
    g_unlink (self->path);
    report_forget_temporary (self->path);
    close (self->listener);
  }
  if (self->client >= 0)
    close (self->client);
  g_free (self->path);
  g_free (self);
}

static gboolean
check_size (gsize size, GError **error)
{
  return size <= MOST_REQUEST_BYTES
      || FAIL (error, "The settings are longer than %d bytes.", MOST_REQUEST_BYTES);
}

/* `size` is that of the whole packet, of which `request` may hold only the start. */
static char *
handle (const Control *self, char *request, gsize size, GError **error)
{
  g_autoptr (GPtrArray) words = g_ptr_array_new ();

  if (!check_size (size, error))
    return NULL;
  if (request[size - 1] != '\0' || !g_str_equal (request, VERB))
    return FAIL_NULL (error, "That is no request of bokehblur set.");
  for (char *word = request + sizeof VERB; word < request + size; word += strlen (word) + 1)
    g_ptr_array_add (words, word);
  g_ptr_array_add (words, NULL);
  return self->handler ((char **) words->pdata, self->data, error);
}

/* Returns FALSE while the client has yet to send its request. */
static gboolean
answer (const Control *self)
{
  char request[MOST_REQUEST_BYTES];
  struct pollfd state = { .fd = self->client };
  const ssize_t size = recv (self->client, request, sizeof request, MSG_TRUNC);
  g_autoptr (GError) error = NULL;

  if (size < 0 && errno == EAGAIN)
    return g_get_monotonic_time () > self->deadline;
  /* A client that has given up has told its user that nothing was set. */
  if (size <= 0 || (poll (&state, 1, 0) > 0 && state.revents & POLLHUP))
    return TRUE;

  g_autofree char *text = handle (self, request, size, &error),
                  *reply = g_strconcat (text ? "+" : "-", text ? text : error->message, NULL);
  send (self->client, reply, MIN (strlen (reply), MOST_REPLY_BYTES), MSG_NOSIGNAL);
  return TRUE;
}

void
control_serve (Control *self)
{
  for (int i = 0; i < BACKLOG; i++) {
    if (self->client < 0) {
      self->client = accept4 (self->listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
      self->deadline = g_get_monotonic_time () + REQUEST_MICROSECONDS;
    }
    if (self->client < 0 || (identify_peer (self->client) >= 0 && !answer (self)))
      return;
    close (self->client);
    self->client = -1;
  }
}

static gboolean
check_count (const GArray *cameras, GError **error)
{
  g_autoptr (GString) processes = g_string_new (NULL);

  if (cameras->len == 0)
    return FAIL (error, "No camera is running. Start one with: bokehblur camera to=pipewire");
  for (guint i = 0; i < cameras->len; i++)
    g_string_append_printf (processes, " %d", g_array_index (cameras, Peer, i).process);
  return cameras->len == 1
      || FAIL (error,
          "%u cameras are running, as the processes%s. Stop all but one, with Ctrl-C or kill.",
          cameras->len, processes->str);
}

static char *
exchange (const Peer *camera, const GString *request, GError **error)
{
  g_autofree char *reply = g_malloc0 (MOST_REPLY_BYTES + 1);
  struct pollfd state = { .fd = camera->socket, .events = POLLIN };

  if (send (camera->socket, request->str, request->len, MSG_NOSIGNAL) < 0
      || poll (&state, 1, REPLY_MILLISECONDS) <= 0
      || recv (camera->socket, reply, MOST_REPLY_BYTES, 0) <= 0)
    return FAIL_NULL (error, "The camera, which is process %d, does not answer. Nothing was set.",
        camera->process);
  return reply[0] == '+' ? g_strdup (reply + 1) : FAIL_NULL (error, "%s", reply + 1);
}

char *
control_send (char **words, GError **error)
{
  g_autoptr (GString) request = g_string_new_len (VERB, sizeof VERB);

  for (char **word = words; *word; word++)
    g_string_append_len (request, *word, (gssize) strlen (*word) + 1);
  if (!check_size (request->len, error))
    return NULL;

  g_autofree char *folder = open_folder (error);
  g_autoptr (GArray) cameras = folder ? find_cameras (folder) : NULL;
  return cameras && check_count (cameras, error)
      ? exchange (&g_array_index (cameras, Peer, 0), request, error)
      : NULL;
}
