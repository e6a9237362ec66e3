/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A thread that ends the command on Ctrl-C and its like. */

#pragma once

/* Call this first, before any thread starts. From then on, a signal removes what is unfinished. */
void signals_start (void);
