/* The outer loop that the cycle and its smoothers share. */
#ifndef NMLM_SOLVER_ITERATE_H
#define NMLM_SOLVER_ITERATE_H

#include "compat.h"
#include <petsc/private/snesimpl.h>

#define NMLM_DEFAULT_MAX_IT 1000000

/* Advances snes->vec_sol, whose residual is in snes->vec_func on entry. It leaves the new residual there if
   snes->alwayscomputesfinalresidual, and otherwise anything. It sets snes->reason only if it fails. */
typedef PetscErrorCode NMLMIterationFn(SNES snes);

/* Iterates under the SNES's tolerances, monitors and norm schedule. */
PetscErrorCode NMLMIterate(SNES snes, NMLMIterationFn *iteration);

/* SNESComputeFunction, for an x that need not be finite. */
PetscErrorCode NMLMComputeFunction(SNES snes, Vec x, Vec f);

/* Gives a SNES that has no function the residual of its DM's model. */
PetscErrorCode NMLMSetDefaultFunction(SNES snes);

#endif
