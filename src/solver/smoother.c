/* Two smoothers for G(x) = 0, where G is the SNES's function less its right-hand side.

     Heun:      y = x - dt G(x),   x <- x - dt (G(x) + G(y)) / 2,   dt = CFL times the stable step
     implicit:  x <- x - P^-1 G(x),   with P the model's approximation of the Jacobian */
#include "solver/smoother.h"
#include "solver/iterate.h"
#include "solver/model.h"

#define POWER_ITERATIONS 20
#define STEPS_PER_STABLE_STEP 8
#define STEPS_PER_ESTIMATE 200

typedef struct {
  NMLMSmootherSettings settings;
  PetscReal dt;
  PetscInt steps_left; /* until an estimated dt is estimated again */
} Smoother;

/* The spectral radius of G's Jacobian, by power iteration on finite differences. */
static PetscErrorCode EstimateRadius(SNES snes, PetscReal *radius)
{
  Vec direction = snes->work[0], probe = snes->work[1];
  PetscRandom random;
  PetscReal size;

  PetscFunctionBegin;
  PetscCall(PetscRandomCreate(PetscObjectComm((PetscObject)snes), &random));
  PetscCall(PetscRandomSetType(random, PETSCRANDER48));
  PetscCall(PetscRandomSetInterval(random, -1, 1));
  PetscCall(VecSetRandom(direction, random));
  PetscCall(PetscRandomDestroy(&random));
  PetscCall(VecNorm(snes->vec_sol, NORM_2, &size));
  const PetscReal h = PETSC_SQRT_MACHINE_EPSILON * (1 + size);
  PetscCall(VecNorm(direction, NORM_2, &size));
  for (int i = 0; i < POWER_ITERATIONS && size > 0; i++) {
    PetscCall(VecWAXPY(probe, h / size, direction, snes->vec_sol));
    PetscCall(NMLMComputeFunction(snes, probe, direction));
    PetscCall(VecAXPY(direction, -1, snes->vec_func));
    PetscCall(VecNorm(direction, NORM_2, &size));
  }
  *radius = size / h;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode UpdateTimeStep(SNES snes)
{
  Smoother *smoother = snes->data;
  const NMLMModel *model;
  PetscReal dt, radius = 0;

  PetscFunctionBegin;
  PetscCall(NMLMModelGet(snes->dm, &model));
  if (model->stable_step) {
    if (snes->iter % STEPS_PER_STABLE_STEP) PetscFunctionReturn(PETSC_SUCCESS);
    PetscCall(model->stable_step(snes->dm, snes->vec_sol, &dt, model->stable_step_ctx));
    dt *= smoother->settings.cfl;
    smoother->dt = dt / (1 + smoother->settings.shift * dt);
  } else if (smoother->steps_left-- <= 0) {
    PetscCall(EstimateRadius(snes, &radius));
    smoother->dt = smoother->settings.cfl * (radius > 0 ? 2 / radius : 1);
    smoother->steps_left = STEPS_PER_ESTIMATE;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode HeunStep(SNES snes)
{
  const Smoother *smoother = snes->data;
  Vec x = snes->vec_sol, f = snes->vec_func, predicted = snes->work[0];

  PetscFunctionBegin;
  PetscCall(UpdateTimeStep(snes));
  PetscCall(VecAXPY(x, -smoother->dt, f));
  PetscCall(NMLMComputeFunction(snes, x, predicted));
  PetscCall(VecAXPBYPCZ(x, smoother->dt / 2, -smoother->dt / 2, 1, f, predicted));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ImplicitStep(SNES snes)
{
  const Smoother *smoother = snes->data;
  Vec step = snes->work[0];
  const NMLMModel *model;

  PetscFunctionBegin;
  PetscCall(NMLMModelGet(snes->dm, &model));
  PetscCall(model->implicit(snes->dm, snes->vec_sol, smoother->settings.shift + smoother->settings.damping,
                            smoother->settings.complete, snes->vec_func, step, model->implicit_ctx));
  PetscCall(NMLMModelLimitedUpdate(snes->dm, snes->vec_sol, step));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SNESSolve_Heun(SNES snes)
{
  return NMLMIterate(snes, HeunStep);
}

static PetscErrorCode SNESSolve_Implicit(SNES snes)
{
  return NMLMIterate(snes, ImplicitStep);
}

static PetscErrorCode SNESSetUp_Smoother(SNES snes)
{
  const PetscBool implicit = snes->ops->solve == SNESSolve_Implicit;
  MPI_Comm comm = PetscObjectComm((PetscObject)snes);
  const NMLMModel *model;

  PetscFunctionBegin;
  PetscCall(NMLMModelGet(snes->dm, &model));
  PetscCheck(!implicit || model->implicit, comm, PETSC_ERR_ARG_WRONGSTATE,
             "-nmlm_smoother implicit needs a model with an implicit step: call DMNMLMSetImplicit()");
  PetscCall(NMLMSetDefaultFunction(snes));
  PetscCall(SNESSetWorkVecs(snes, implicit || model->stable_step ? 1 : 2));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SNESDestroy_Smoother(SNES snes)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(snes->data));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Create(SNES snes, PetscErrorCode (*solve)(SNES))
{
  Smoother *smoother;

  PetscFunctionBegin;
  PetscCall(PetscNew(&smoother));
  smoother->settings.cfl = NMLM_DEFAULT_CFL;
  snes->data = smoother;
  snes->ops->solve = solve;
  snes->ops->setup = SNESSetUp_Smoother;
  snes->ops->reset = NULL;
  snes->ops->destroy = SNESDestroy_Smoother;
  snes->usesksp = PETSC_FALSE;
  snes->usesnpc = PETSC_FALSE;
  snes->alwayscomputesfinalresidual = PETSC_FALSE;
  CompatSNESSetDefaultLimits(snes, NMLM_DEFAULT_MAX_IT);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SNESCreate_NMLMHeun(SNES snes)
{
  return Create(snes, SNESSolve_Heun);
}

PetscErrorCode SNESCreate_NMLMImplicit(SNES snes)
{
  return Create(snes, SNESSolve_Implicit);
}

PetscErrorCode NMLMSmootherConfigure(SNES snes, NMLMSmootherSettings settings)
{
  Smoother *smoother = snes->data;

  PetscFunctionBegin;
  if (snes->ops->destroy != SNESDestroy_Smoother) PetscFunctionReturn(PETSC_SUCCESS);
  smoother->settings = settings;
  smoother->steps_left = 0;
  PetscCall(SNESSetUp(snes));
  PetscFunctionReturn(PETSC_SUCCESS);
}
