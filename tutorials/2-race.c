static const char help[] =
    "Races NMLM against Newton-Krylov on one Couette flow. -moment_order and -da_grid_x apply.\n";

#include <nmlmflow.h>

static const struct {
  const char *name, *options;
} solvers[] = {{"nmlm", "-snes_type nmlm"},
               {"anderson+nmlm", "-snes_type anderson -npc_snes_type nmlm"},
               {"nmlm-implicit", "-snes_type nmlm -nmlm_smoother implicit"},
               {"newton-lu", "-snes_type newtonls -pc_type lu"},
               {"default", ""}};

/* Solves from rest. The solver reads its options from a database of its own. */
static PetscErrorCode Race(NMLMFlow flow, const char name[], const char options[], PetscBool *converged)
{
  PetscLogDouble before, after;
  PetscReal seconds, shear;
  PetscOptions database;
  PetscInt iterations;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsCreate(&database));
  PetscCall(PetscOptionsInsertString(database, options));
  PetscCall(PetscOptionsPush(database));
  PetscCall(PetscMallocGetCurrentUsage(&before));
  PetscCall(NMLMFlowSolve(flow));
  PetscCall(PetscMallocGetCurrentUsage(&after)); /* the solver still holds its vectors and matrices */

  PetscCall(NMLMFlowGetConverged(flow, converged, NULL));
  PetscCall(NMLMFlowGetWork(flow, &iterations, NULL, NULL));
  PetscCall(NMLMFlowGetValue(flow, NMLM_SOLVE_SECONDS, &seconds));
  PetscCall(NMLMFlowGetSideValue(flow, NMLM_SIDE_LEFT, NMLM_SHEAR_STRESS, &shear));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%-14s %10" PetscInt_FMT " %8.3f %8.2f %12.7f%s\n", name, iterations, seconds,
                        (after - before) / 1e6, shear, *converged ? "" : "  not converged"));
  PetscCall(NMLMFlowReset(flow));
  PetscCall(PetscOptionsPop());
  PetscCall(PetscOptionsDestroy(&database));
  PetscFunctionReturn(0);
}

int main(int argc, char **argv)
{
  int failures = 0;
  NMLMFlow flow;

  PetscCall(PetscOptionsSetValue(NULL, "-malloc_dump", NULL)); /* makes PETSc count its memory, on each rank */
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(NMLMFlowCreate(PETSC_COMM_WORLD, &flow));
  PetscCall(NMLMFlowSetGas(flow, 7, 0.81));
  PetscCall(NMLMFlowSetWall(flow, NMLM_SIDE_LEFT, 1, -0.6, 1));
  PetscCall(NMLMFlowSetWall(flow, NMLM_SIDE_RIGHT, 1, 0.6, 1));
  PetscCall(NMLMFlowSetMesh(flow, 50, 1, 0));
  PetscCall(NMLMFlowSetFromOptions(flow));

  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "solver         iterations  seconds       MB shear_stress\n"));
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(solvers); i++) {
    PetscBool converged = PETSC_FALSE;

    PetscCall(Race(flow, solvers[i].name, solvers[i].options, &converged));
    failures += !converged;
  }
  PetscCall(NMLMFlowDestroy(&flow));
  PetscCall(PetscFinalize());
  return failures != 0;
}
