/* The SNES types that smooth on one level. */
#ifndef NMLM_SOLVER_SMOOTHER_H
#define NMLM_SOLVER_SMOOTHER_H

#include "compat.h"
#include <nmlm.h>

#define NMLM_DEFAULT_CFL 0.45

/* What the cycle tells a smoother before each solve. */
typedef struct {
  PetscReal cfl;
  PetscReal shift;    /* the SNES's function is the model's residual, plus shift x, plus a constant */
  PetscReal damping;  /* of an implicit step: one over its length in pseudo-time */
  PetscBool complete; /* there is no lower level */
} NMLMSmootherSettings;

PetscErrorCode SNESCreate_NMLMHeun(SNES snes);
PetscErrorCode SNESCreate_NMLMImplicit(SNES snes);

/* Also sets the smoother up. Does nothing to a SNES of another type. */
PetscErrorCode NMLMSmootherConfigure(SNES snes, NMLMSmootherSettings settings);

#endif
