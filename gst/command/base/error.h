/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every error of the command is one whole sentence for the user, which names its file. */

#pragma once

#include <glib.h>

#define COMMAND_ERROR g_quark_from_static_string ("bokehblur-command-error")

#define SET_ERROR(error, ...) g_set_error (error, COMMAND_ERROR, 0, __VA_ARGS__)

/* For `return FAIL (...)`, from a function that gives a boolean or, with the second, a pointer. */
#define FAIL(error, ...) (SET_ERROR (error, __VA_ARGS__), FALSE)
#define FAIL_NULL(error, ...) (SET_ERROR (error, __VA_ARGS__), NULL)
