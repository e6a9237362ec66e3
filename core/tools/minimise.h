/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the parameters that make the largest of many errors least. */

#pragma once

#include "base/linear.h"

#define MAX_ERRORS 4096

typedef struct Problem Problem;

struct Problem {
  int n_parameters, n_errors;
  void (*guess) (const Problem *problem, GRand *random, double *parameters);
  void (*errors) (const Problem *problem, const double *parameters, double *errors);
  /* Optional: the derivatives of error `index`. Without it they are measured. */
  void (*slopes) (const Problem *problem, const double *parameters, int index, double *slopes);
};

/* Descends from `n_starts` seeded guesses, and returns the least largest error. */
double minimise (const Problem *problem, int n_starts, double *parameters);
