/* A PETSc program that knows nothing of nmlm. It solves -u'' = exp(u) with u(0) = u(1) = 0, and prints u(1/2). */
#include <petscsnes.h>

#define POINTS 15

static PetscErrorCode Function(PETSC_UNUSED SNES snes, Vec x, Vec f, PETSC_UNUSED void *ctx)
{
  const PetscScalar *u;
  PetscScalar *r;

  PetscCall(VecGetArrayRead(x, &u));
  PetscCall(VecGetArray(f, &r));
  for (int i = 0; i < POINTS; i++) {
    const PetscScalar left = i > 0 ? u[i - 1] : 0, right = i < POINTS - 1 ? u[i + 1] : 0;

    r[i] = (2 * u[i] - left - right) * (POINTS + 1) * (POINTS + 1) - PetscExpScalar(u[i]);
  }
  PetscCall(VecRestoreArray(f, &r));
  PetscCall(VecRestoreArrayRead(x, &u));
  return 0;
}

int main(int argc, char **argv)
{
  PetscReal middle;
  SNES snes;
  Vec x, f;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(VecCreateSeq(PETSC_COMM_SELF, POINTS, &x));
  PetscCall(VecDuplicate(x, &f));
  PetscCall(SNESCreate(PETSC_COMM_SELF, &snes));
  PetscCall(SNESSetFunction(snes, f, Function, NULL));
  PetscCall(SNESSetFromOptions(snes));
  PetscCall(SNESSolve(snes, NULL, x));
  PetscCall(VecMax(x, NULL, &middle));
  PetscCall(PetscPrintf(PETSC_COMM_SELF, "middle %.8f\n", (double)middle));
  PetscCall(SNESDestroy(&snes));
  PetscCall(VecDestroy(&f));
  PetscCall(VecDestroy(&x));
  PetscCall(PetscFinalize());
  return 0;
}
