/* What keeps a state physical: the total mass, and a positive density and temperature. */
#include "flow/level.h"

/* No step takes more than this part of a cell's density or temperature. */
static const double largest_loss = 0.6;

PetscErrorCode FlowLevelMeanDensity(const FlowLevel *level, Vec x, double *density)
{
  const double *w;

  PetscFunctionBegin;
  *density = 0;
  PetscCall(VecGetArrayRead(x, &w));
  for (PetscInt c = 0; c < level->cells; c++) *density += level->weight[c] * w[(size_t)c * level->n];
  PetscCall(VecRestoreArrayRead(x, &w));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, density, 1, MPI_DOUBLE, MPI_SUM, PetscObjectComm((PetscObject)x)));
  *density /= level->volume;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FlowLevelAddDensity(const FlowLevel *level, double density, Vec x)
{
  double *w;

  PetscFunctionBegin;
  PetscCall(VecGetArray(x, &w));
  for (PetscInt c = 0; c < level->cells; c++) w[(size_t)c * level->n] += level->weight[c] * density;
  PetscCall(VecRestoreArray(x, &w));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FlowMassFunction(SNES snes, Vec x, Vec f, void *ctx)
{
  FlowLevel *level = ctx;
  double density;

  PetscFunctionBegin;
  (void)snes;
  PetscCall(FlowLevelResidual(level, x, f));
  if (level->mass_rate == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(FlowLevelMeanDensity(level, x, &density));
  PetscCall(FlowLevelAddDensity(level, level->mass_rate * (density - 1), f));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FlowLevelScaleMass(const FlowLevel *level, Vec x)
{
  double density, *w;

  PetscFunctionBegin;
  if (!FlowProblemIsClosed(&level->problem)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(FlowLevelMeanDensity(level, x, &density));
  PetscCall(VecGetArray(x, &w));
  for (PetscInt c = 0; c < level->cells; c++) MomentCellScale(level->model, 1 / density, w + (size_t)c * level->n);
  PetscCall(VecRestoreArray(x, &w));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FlowLevelStepLimit(const FlowLevel *level, Vec x, Vec dx, PetscReal *fraction)
{
  const double *w, *dw;

  PetscFunctionBegin;
  *fraction = 1;
  PetscCall(VecGetArrayRead(x, &w));
  PetscCall(VecGetArrayRead(dx, &dw));
  for (PetscInt c = 0; c < level->cells; c++) {
    const size_t at = (size_t)c * level->n;
    const MomentGas old = MomentCellGas(level->model, w + at, NULL, 0, level->weight[c]);
    while (*fraction > 0) {
      const MomentGas gas = MomentCellGas(level->model, w + at, dw + at, *fraction, level->weight[c]);
      if (gas.rho >= (1 - largest_loss) * old.rho && gas.theta >= (1 - largest_loss) * old.theta) break;
      *fraction = *fraction > 1e-6 ? 0.8 * *fraction : 0;
    }
  }
  PetscCall(VecRestoreArrayRead(dx, &dw));
  PetscCall(VecRestoreArrayRead(x, &w));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, fraction, 1, MPI_DOUBLE, MPI_MIN, PetscObjectComm((PetscObject)x)));
  PetscFunctionReturn(PETSC_SUCCESS);
}
