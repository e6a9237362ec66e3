/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A thread that ends the command on a signal or a stall. */

#pragma once

/* Call first, before any thread starts. From then on, Ctrl-C removes what is unfinished. */
void watchdog_start (void);

/* Ends the command if it does no work at all for a long while. `path` must last. */
void watchdog_watch_for_stalls (const char *path);
