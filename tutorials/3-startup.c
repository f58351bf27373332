static const char help[] = "The start-up of a Couette flow: the right wall begins to move at time 0.\n"
                           "Try -ts_type bdf -ts_dt 0.05, or another -ts_max_time.\n";

#include <nmlmflow.h>

static PetscErrorCode PrintStresses(NMLMFlow flow, PetscReal time)
{
  PetscReal left, right;

  PetscFunctionBeginUser;
  PetscCall(NMLMFlowEvaluate(flow));
  PetscCall(NMLMFlowGetSideValue(flow, NMLM_SIDE_LEFT, NMLM_SHEAR_STRESS, &left));
  PetscCall(NMLMFlowGetSideValue(flow, NMLM_SIDE_RIGHT, NMLM_SHEAR_STRESS, &right));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%6.2f %12.7f %12.7f\n", time, left, right));
  PetscFunctionReturn(0);
}

/* Prints a row for each half unit of time. */
static PetscErrorCode Monitor(NMLMFlow flow, PETSC_UNUSED PetscInt step, PetscReal time, void *ctx)
{
  PetscReal *next = ctx;

  PetscFunctionBeginUser;
  if (time < *next) PetscFunctionReturn(0);
  PetscCall(PrintStresses(flow, time));
  *next = (PetscFloorReal(2 * time) + 1) / 2;
  PetscFunctionReturn(0);
}

int main(int argc, char **argv)
{
  PetscReal next = 0;
  PetscBool finished;
  NMLMFlow flow;
  TS ts;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(NMLMFlowCreate(PETSC_COMM_WORLD, &flow));
  PetscCall(NMLMFlowSetGas(flow, 1, 0.5));
  PetscCall(NMLMFlowSetWall(flow, NMLM_SIDE_RIGHT, 1, 0.1, 1));
  PetscCall(NMLMFlowSetMesh(flow, 50, 1, 0));
  PetscCall(NMLMFlowSetFromOptions(flow));
  PetscCall(NMLMFlowSetStepMonitor(flow, Monitor, &next));

  PetscCall(NMLMFlowGetTS(flow, &ts)); /* makes the flow transient */
  PetscCall(TSSetMaxTime(ts, 10));
  PetscCall(TSSetFromOptions(ts));

  /* The stress reaches the left wall after a delay, and in the end the two walls feel opposite forces. */
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "  time   left_shear  right_shear\n"));
  PetscCall(NMLMFlowSolve(flow));
  PetscCall(NMLMFlowGetConverged(flow, &finished, NULL));
  PetscCall(NMLMFlowDestroy(&flow));
  PetscCall(PetscFinalize());
  return !finished;
}
