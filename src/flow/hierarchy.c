/* The flow's levels as a hierarchy of models for the multi-level solver. */
#include "flow/flow.h"
#include "flow/level.h"
#include <nmlm.h>

static PetscErrorCode CreateLower(DM fine, PetscInt order, DM *coarse, void *ctx)
{
  FlowLevel *level;

  PetscFunctionBegin;
  (void)ctx;
  PetscCall(FlowLevelOf(fine, &level));
  PetscCall(FlowLevelCreateLower(level, (int)order, coarse));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Residual(DM dm, Vec x, Vec f, void *ctx)
{
  FlowLevel *level;

  PetscFunctionBegin;
  (void)ctx;
  PetscCall(FlowLevelOf(dm, &level));
  PetscCall(FlowLevelResidual(level, x, f));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode StableStep(DM dm, Vec x, PetscReal *dt, void *ctx)
{
  FlowLevel *level;

  PetscFunctionBegin;
  (void)ctx;
  PetscCall(FlowLevelOf(dm, &level));
  PetscCall(FlowLevelStableStep(level, x, dt));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode HoldMass(DM dm, Vec x, void *ctx)
{
  FlowLevel *level;

  PetscFunctionBegin;
  (void)ctx;
  PetscCall(FlowLevelOf(dm, &level));
  PetscCall(FlowLevelScaleMass(level, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode StepLimit(DM dm, Vec x, Vec dx, PetscReal *fraction, void *ctx)
{
  FlowLevel *level;

  PetscFunctionBegin;
  (void)ctx;
  PetscCall(FlowLevelOf(dm, &level));
  PetscCall(FlowLevelStepLimit(level, x, dx, fraction));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FlowAttachHierarchy(DM dm)
{
  FlowLevel *level;

  PetscFunctionBegin;
  PetscCall(FlowLevelOf(dm, &level));
  PetscCall(DMNMLMSetModel(dm, level->problem.order, 2, CreateLower, Residual, NULL));
  PetscCall(DMNMLMSetStableStep(dm, StableStep, NULL));
  PetscCall(DMNMLMSetConstraint(dm, HoldMass, NULL));
  PetscCall(DMNMLMSetStepLimit(dm, StepLimit, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}
