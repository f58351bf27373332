static const char help[] = "NMLM on a model that is no gas: P_N radiative transfer in a slab.\n"
                           "  -order N, -thickness TAU, -albedo C, -da_grid_x CELLS\n";

/* The intensity I(x, mu) in a slab 0 < x < 1 with a uniform source and no light coming in obeys

     mu dI/dx = tau (c <I> + 1 - c - I),   <I> the mean over mu.

   Expand I in normalised Legendre polynomials up to the order N. The coefficients then obey

     A dphi/dx + tau (phi - c phi_0 e_0) = tau (1 - c) e_0,   A(k, k-1) = A(k-1, k) = k / sqrt(4 k^2 - 1).

   The flux is Lax-Friedrichs at the speed of light, 1. A lower order keeps the first coefficients, which is what the
   default transfers expect, so three callbacks describe the whole hierarchy. */
#include <nmlm.h>
#include <petscdmda.h>

typedef struct {
  PetscReal thickness, albedo;
} Slab;

static PetscErrorCode CreateOrder(DM fine, PetscInt order, DM *coarse, PETSC_UNUSED void *ctx)
{
  PetscFunctionBeginUser;
  PetscCall(DMDACreateCompatibleDMDA(fine, order + 1, coarse));
  PetscFunctionReturn(0);
}

static PetscReal Coupling(PetscInt k)
{
  return k / PetscSqrtReal(4.0 * k * k - 1);
}

static PetscErrorCode Residual(DM dm, Vec x, Vec f, void *ctx)
{
  const Slab *slab = ctx;
  const PetscScalar **phi;
  PetscScalar **r;
  DMDALocalInfo grid;
  Vec local;

  PetscFunctionBeginUser;
  PetscCall(DMDAGetLocalInfo(dm, &grid));
  PetscCall(DMGetLocalVector(dm, &local));
  PetscCall(VecZeroEntries(local)); /* the ghost cells outside the slab stay dark */
  PetscCall(DMGlobalToLocal(dm, x, INSERT_VALUES, local));
  PetscCall(DMDAVecGetArrayDOFRead(dm, local, &phi));
  PetscCall(DMDAVecGetArrayDOF(dm, f, &r));
  for (PetscInt i = grid.xs; i < grid.xs + grid.xm; i++) {
    const PetscScalar *left = phi[i - 1], *right = phi[i + 1];

    for (PetscInt k = 0; k < grid.dof; k++) {
      PetscScalar difference = 2 * phi[i][k] - left[k] - right[k];

      if (k > 0) difference += Coupling(k) * (right[k - 1] - left[k - 1]);
      if (k < grid.dof - 1) difference += Coupling(k + 1) * (right[k + 1] - left[k + 1]);
      r[i][k] = difference * grid.mx / 2 + slab->thickness * phi[i][k];
    }
    r[i][0] -= slab->thickness * (slab->albedo * phi[i][0] + 1 - slab->albedo);
  }
  PetscCall(DMDAVecRestoreArrayDOF(dm, f, &r));
  PetscCall(DMDAVecRestoreArrayDOFRead(dm, local, &phi));
  PetscCall(DMRestoreLocalVector(dm, &local));
  PetscCall(PetscLogFlops(13.0 * grid.xm * grid.dof));
  PetscFunctionReturn(0);
}

static PetscErrorCode StableStep(DM dm, PETSC_UNUSED Vec x, PetscReal *dt, void *ctx)
{
  const Slab *slab = ctx;
  DMDALocalInfo grid;

  PetscFunctionBeginUser;
  PetscCall(DMDAGetLocalInfo(dm, &grid));
  *dt = 1 / (grid.mx + slab->thickness / 2);
  PetscFunctionReturn(0);
}

/* What the source emits and the slab does not absorb again leaves through the two faces. A black face would radiate
   1/4. */
static PetscErrorCode Report(SNES snes, const Slab *slab)
{
  SNESConvergedReason reason;
  DMDALocalInfo grid;
  PetscInt iterations;
  PetscScalar sum;
  DM dm;
  Vec x;

  PetscFunctionBeginUser;
  PetscCall(SNESGetDM(snes, &dm)); /* -snes_grid_sequence replaces the DM and the solution */
  PetscCall(SNESGetSolution(snes, &x));
  PetscCall(SNESGetIterationNumber(snes, &iterations));
  PetscCall(SNESGetConvergedReason(snes, &reason));
  PetscCheck(reason > 0, PETSC_COMM_WORLD, PETSC_ERR_NOT_CONVERGED, "%s", SNESConvergedReasons[reason]);
  PetscCall(DMDAGetLocalInfo(dm, &grid));
  PetscCall(VecStrideSum(x, 0, &sum));
  const double emissivity = 2 * slab->thickness * (1 - slab->albedo) * (1 - sum / grid.mx);
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "cells %" PetscInt_FMT "\niterations %" PetscInt_FMT "\nemissivity %.8f\n",
                        grid.mx, iterations, emissivity));
  PetscFunctionReturn(0);
}

int main(int argc, char **argv)
{
  Slab slab = {.thickness = 10, .albedo = 0.9};
  PetscInt order = 15;
  SNES snes;
  DM dm;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(NMLMInitializePackage());
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-order", &order, NULL));
  PetscCall(PetscOptionsGetReal(NULL, NULL, "-thickness", &slab.thickness, NULL));
  PetscCall(PetscOptionsGetReal(NULL, NULL, "-albedo", &slab.albedo, NULL));

  PetscCall(DMDACreate1d(PETSC_COMM_WORLD, DM_BOUNDARY_GHOSTED, 100, order + 1, 1, NULL, &dm));
  PetscCall(DMSetFromOptions(dm));
  PetscCall(DMSetUp(dm));
  PetscCall(DMNMLMSetModel(dm, order, 1, CreateOrder, Residual, &slab));
  PetscCall(DMNMLMSetStableStep(dm, StableStep, &slab));

  PetscCall(SNESCreate(PETSC_COMM_WORLD, &snes));
  PetscCall(SNESSetDM(snes, dm));
  PetscCall(SNESSetFunction(snes, NULL, DMNMLMSNESFunction, NULL));
  PetscCall(SNESSetType(snes, SNESNMLM));
  PetscCall(SNESSetFromOptions(snes));
  PetscCall(SNESSolve(snes, NULL, NULL));
  PetscCall(Report(snes, &slab));

  PetscCall(SNESDestroy(&snes));
  PetscCall(DMDestroy(&dm));
  PetscCall(PetscFinalize());
  return 0;
}
