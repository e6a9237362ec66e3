/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Compares a finished output with its input, and tells the user what is missing. A picture that is
 * made of a picture is checked as it is written, since each file of a sequence has its own. */

#pragma once

#include "command/media/output.h"

/* Fails if the result cannot be read back. */
gboolean check_output (const Output *output, GError **error);
