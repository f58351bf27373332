/* A linear hierarchy with a known solution. At each of four independent points, the model of order m has m + 1
   unknowns and F(x) = A (x - exact), where A is the leading block of one diagonally dominant matrix. */
#ifndef NMLM_TESTS_TOY_H
#define NMLM_TESTS_TOY_H

#include "check.h"
#include <nmlm.h>
#include <petscdmda.h>

#define TOY_POINTS 4

typedef struct {
  DM dm;
  SNES snes;
  Vec x;
  int evaluations[32]; /* of each order */
  double shift;        /* the last that the implicit step was given */
  double nan_above;    /* if nonzero, a state with a larger first unknown is not admissible */
} Toy;

static inline double ToyMatrix(int k, int j)
{
  return k == j ? 1 + k : pow(0.25, abs(k - j));
}

static inline double ToyExact(int k)
{
  return 1.0 / (1 + k);
}

static inline PetscErrorCode ToyCreateOrder(DM fine, PetscInt order, DM *coarse, PETSC_UNUSED void *ctx)
{
  return DMDACreateCompatibleDMDA(fine, order + 1, coarse);
}

static inline PetscErrorCode ToyResidual(DM dm, Vec x, Vec f, void *ctx)
{
  Toy *toy = ctx;
  const PetscScalar *in;
  PetscScalar *out;
  PetscInt order, size;

  PetscCall(DMNMLMGetOrder(dm, &order));
  PetscCall(VecGetLocalSize(x, &size));
  PetscCall(VecGetArrayRead(x, &in));
  PetscCall(VecGetArray(f, &out));
  for (int i = 0; i < size; i++) {
    const int k = i % (order + 1);

    out[i] = toy->nan_above && in[i - k] > toy->nan_above ? NAN : 0;
    for (int j = 0; j <= order; j++) out[i] += ToyMatrix(k, j) * (in[i - k + j] - ToyExact(j));
  }
  PetscCall(VecRestoreArray(f, &out));
  PetscCall(VecRestoreArrayRead(x, &in));
  toy->evaluations[order]++;
  return 0;
}

static inline PetscErrorCode ToyStableStep(DM dm, PETSC_UNUSED Vec x, PetscReal *dt, PETSC_UNUSED void *ctx)
{
  PetscInt order;

  PetscCall(DMNMLMGetOrder(dm, &order));
  *dt = 2.0 / (order + 2);
  return 0;
}

/* Jacobi's method. */
static inline PetscErrorCode ToyImplicit(DM dm, PETSC_UNUSED Vec x, PetscReal shift, PETSC_UNUSED PetscBool complete,
                                         Vec r, Vec z, void *ctx)
{
  PetscInt order;

  ((Toy *)ctx)->shift = shift;
  PetscCall(DMNMLMGetOrder(dm, &order));
  PetscCall(VecCopy(r, z));
  for (int k = 0; k <= order; k++) PetscCall(VecStrideScale(z, k, 1 / (ToyMatrix(k, k) + shift)));
  return 0;
}

/* Replaces the options database by `options`, and makes a solver that has not read it yet. x is 0. */
static inline PetscErrorCode ToyCreate(Toy *toy, int order, int lowest, const char options[])
{
  *toy = (Toy){0};
  PetscCall(PetscOptionsClear(NULL));
  PetscCall(PetscOptionsInsertString(NULL, options));
  PetscCall(DMDACreate1d(PETSC_COMM_WORLD, DM_BOUNDARY_NONE, TOY_POINTS, order + 1, 0, NULL, &toy->dm));
  PetscCall(DMSetUp(toy->dm));
  PetscCall(DMNMLMSetModel(toy->dm, order, lowest, ToyCreateOrder, ToyResidual, toy));
  PetscCall(DMNMLMSetStableStep(toy->dm, ToyStableStep, NULL));
  PetscCall(DMCreateGlobalVector(toy->dm, &toy->x));
  PetscCall(SNESCreate(PETSC_COMM_WORLD, &toy->snes));
  PetscCall(SNESSetDM(toy->snes, toy->dm));
  PetscCall(SNESSetType(toy->snes, SNESNMLM));
  return 0;
}

static inline PetscErrorCode ToySolve(Toy *toy, SNESConvergedReason *reason)
{
  PetscCall(SNESSetFromOptions(toy->snes));
  PetscCall(SNESSolve(toy->snes, NULL, toy->x));
  PetscCall(SNESGetConvergedReason(toy->snes, reason));
  return 0;
}

/* Checks unknown k at every point. */
static inline PetscErrorCode ToyCheck(const Toy *toy, int k, double expected, double tolerance)
{
  PetscReal low, high;

  PetscCall(VecStrideMin(toy->x, k, NULL, &low));
  PetscCall(VecStrideMax(toy->x, k, NULL, &high));
  CHECK_CLOSE(low, expected, tolerance);
  CHECK_CLOSE(high, expected, tolerance);
  return 0;
}

static inline PetscErrorCode ToyDestroy(Toy *toy)
{
  PetscCall(SNESDestroy(&toy->snes));
  PetscCall(VecDestroy(&toy->x));
  PetscCall(DMDestroy(&toy->dm));
  return 0;
}

#endif
