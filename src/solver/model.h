/* The model that a DM carries: one order of a hierarchy, given by callbacks. */
#ifndef NMLM_SOLVER_MODEL_H
#define NMLM_SOLVER_MODEL_H

#include "compat.h"
#include <nmlm.h>

typedef struct {
  PetscInt order, lowest_order, solved_order;
  NMLMCreateFn *create;
  NMLMResidualFn *residual;
  NMLMTransferFn *restriction, *prolongation;
  NMLMStableStepFn *stable_step;
  NMLMConstraintFn *constraint;
  NMLMStepLimitFn *step_limit;
  NMLMImplicitFn *implicit;
  void *model_ctx, *transfer_ctx, *stable_step_ctx, *constraint_ctx, *step_limit_ctx, *implicit_ctx;
} NMLMModel;

/* The DM's model. For a DM with none, it has the order -1 and no callbacks. */
PetscErrorCode NMLMModelGet(DM dm, const NMLMModel **model);

PetscErrorCode NMLMModelRestrict(DM fine, Vec x, DM coarse, Vec y);
PetscErrorCode NMLMModelProlong(DM coarse, Vec x, DM fine, Vec y);

/* x -= fraction dx, with the largest fraction up to 1 that the model allows. */
PetscErrorCode NMLMModelLimitedUpdate(DM dm, Vec x, Vec dx);

#endif
