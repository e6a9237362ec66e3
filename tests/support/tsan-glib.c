/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GLib's locks are bare futexes, which ThreadSanitizer cannot see. These take their place in a test
 * program, call them, and say what they did. */

#define _GNU_SOURCE

#include <dlfcn.h>
#include <glib.h>

#if __has_include(<sanitizer/tsan_interface.h>)
#include <sanitizer/tsan_interface.h>

/* Looked up before any thread starts. */
static struct {
  void (*lock) (GMutex *), (*unlock) (GMutex *), (*wait) (GCond *, GMutex *);
  gboolean (*wait_until) (GCond *, GMutex *, gint64);
} real;

__attribute__ ((constructor)) static void
find_real (void)
{
  real.lock = dlsym (RTLD_NEXT, "g_mutex_lock");
  real.unlock = dlsym (RTLD_NEXT, "g_mutex_unlock");
  real.wait = dlsym (RTLD_NEXT, "g_cond_wait");
  real.wait_until = dlsym (RTLD_NEXT, "g_cond_wait_until");
}

void
g_mutex_lock (GMutex *mutex)
{
  /* The constructors of libraries run first. */
  if (!real.lock)
    find_real ();
  real.lock (mutex);
  __tsan_acquire (mutex);
}

void
g_mutex_unlock (GMutex *mutex)
{
  __tsan_release (mutex);
  real.unlock (mutex);
}

void
g_cond_wait (GCond *cond, GMutex *mutex)
{
  __tsan_release (mutex);
  real.wait (cond, mutex);
  __tsan_acquire (mutex);
}

gboolean
g_cond_wait_until (GCond *cond, GMutex *mutex, gint64 end_time)
{
  __tsan_release (mutex);
  gboolean signalled = real.wait_until (cond, mutex, end_time);
  __tsan_acquire (mutex);
  return signalled;
}

#endif
