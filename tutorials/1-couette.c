static const char help[] = "Solves a Couette flow from C. Options such as -moment_order and -snes_monitor apply.\n";

#include <nmlmflow.h>

/* Plates at the reference temperature slide past each other. The gas is the argon of Hu and Hu, arXiv:1808.05472. */
static PetscErrorCode Describe(NMLMFlow flow)
{
  const PetscReal knudsen = 0.1199, speed = 0.62885;

  PetscFunctionBeginUser;
  PetscCall(NMLMFlowSetGas(flow, PetscSqrtReal(PETSC_PI) / (2 * knudsen), 0.81));
  PetscCall(NMLMFlowSetCollision(flow, NMLM_COLLISION_ESBGK, 2.0 / 3));
  PetscCall(NMLMFlowSetWall(flow, NMLM_SIDE_LEFT, 1, -speed, 1));
  PetscCall(NMLMFlowSetWall(flow, NMLM_SIDE_RIGHT, 1, speed, 1));
  PetscCall(NMLMFlowSetOrder(flow, 10));
  PetscFunctionReturn(0);
}

static PetscErrorCode Report(NMLMFlow flow)
{
  PetscReal shear, heat, *temperature;
  PetscInt cells;

  PetscFunctionBeginUser;
  PetscCall(NMLMFlowGetSideValue(flow, NMLM_SIDE_LEFT, NMLM_SHEAR_STRESS, &shear));
  PetscCall(NMLMFlowGetSideValue(flow, NMLM_SIDE_LEFT, NMLM_HEAT_FLUX, &heat));
  PetscCall(NMLMFlowGetEdges(flow, 0, &cells, NULL));
  PetscCall(PetscMalloc1(cells, &temperature));
  PetscCall(NMLMFlowGetField(flow, NMLM_FIELD_T, cells, temperature));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "shear_stress %.7f\nheat_flux %.7f\nmiddle_temperature %.7f\n", shear, heat,
                        temperature[cells / 2]));
  PetscCall(PetscFree(temperature));
  PetscFunctionReturn(0);
}

int main(int argc, char **argv)
{
  PetscBool converged;
  const char *reason;
  NMLMFlow flow;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(NMLMFlowCreate(PETSC_COMM_WORLD, &flow));
  PetscCall(Describe(flow));
  PetscCall(NMLMFlowSetFromOptions(flow));
  PetscCall(NMLMFlowSolve(flow));
  PetscCall(NMLMFlowGetConverged(flow, &converged, &reason));
  PetscCall(converged ? Report(flow) : PetscPrintf(PETSC_COMM_WORLD, "Not converged: %s\n", reason));
  PetscCall(NMLMFlowDestroy(&flow));
  PetscCall(PetscFinalize());
  return !converged;
}
