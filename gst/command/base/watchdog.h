/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A thread that ends the command on a signal or a stall. */

#pragma once

/* Call first, before any thread starts. From then on, Ctrl-C ends the command as a failure does. */
void watchdog_start (void);

/* Fails if the command does no work at all for a long while. */
void watchdog_watch_for_stalls (const char *path);
