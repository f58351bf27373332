/* The C interface of flows, through nmlmflow.h alone. */
/* ranks: 1 2 */
#include "check.h"
#include <nmlmflow.h>

static PetscErrorCode CreateCouette(NMLMFlow *flow)
{
  PetscCall(PetscOptionsClear(NULL));
  PetscCall(NMLMFlowCreate(PETSC_COMM_WORLD, flow));
  PetscCall(NMLMFlowSetGas(*flow, 2, 0.5));
  PetscCall(NMLMFlowSetWall(*flow, NMLM_SIDE_RIGHT, 1.2, 0.5, 0.9));
  PetscCall(NMLMFlowSetOrder(*flow, 6));
  PetscCall(NMLMFlowSetMesh(*flow, 12, 1, 0));
  return 0;
}

static PetscErrorCode Solve(NMLMFlow flow, PetscReal *shear)
{
  PetscBool converged;

  PetscCall(NMLMFlowSolve(flow));
  PetscCall(NMLMFlowGetConverged(flow, &converged, NULL));
  CHECK(converged);
  PetscCall(NMLMFlowGetSideValue(flow, NMLM_SIDE_LEFT, NMLM_SHEAR_STRESS, shear));
  return 0;
}

static int getters_return_what_was_set(void)
{
  PetscReal a, b, c, force[3];
  PetscInt m, n;
  NMLMCollision collision;
  NMLMBoundary boundary;
  NMLMIndexSet set;
  NMLMBasis basis;
  NMLMFlux flux;
  PetscBool linear;
  NMLMFlow flow;

  PetscCall(CreateCouette(&flow));
  PetscCall(NMLMFlowSetDomain(flow, 2, 3));
  PetscCall(NMLMFlowSetMesh(flow, 10, 8, 1.5));
  PetscCall(NMLMFlowSetOrder(flow, 7));
  PetscCall(NMLMFlowSetCollision(flow, NMLM_COLLISION_ESBGK, 0.75));
  PetscCall(NMLMFlowSetForce(flow, (PetscReal[]){0.1, 0.2, 0.3}));
  PetscCall(NMLMFlowSetSideTemperatures(flow, NMLM_SIDE_TOP, 1, 1.5));
  PetscCall(NMLMFlowSetBoundary(flow, NMLM_SIDE_LEFT, NMLM_BOUNDARY_RESERVOIR, 1.25));
  PetscCall(NMLMFlowSetBasis(flow, NMLM_BASIS_FIXED, 1.1));
  PetscCall(NMLMFlowSetIndexSet(flow, NMLM_SET_FULL));
  PetscCall(NMLMFlowSetScheme(flow, NMLM_FLUX_HLL, PETSC_FALSE));
  PetscCall(NMLMFlowSetAccuracy(flow, 0.01));

  CHECK(!NMLMFlowGetDomain(flow, &m, &a) && m == 2 && a == 3);
  CHECK(!NMLMFlowGetGas(flow, &a, &b) && a == 2 && b == 0.5);
  CHECK(!NMLMFlowGetMesh(flow, &m, &n, &a) && m == 10 && n == 8 && a == 1.5);
  CHECK(!NMLMFlowGetOrder(flow, &m) && m == 7);
  CHECK(!NMLMFlowGetCollision(flow, &collision, &a) && collision == NMLM_COLLISION_ESBGK && a == 0.75);
  CHECK(!NMLMFlowGetForce(flow, force) && force[0] == 0.1 && force[2] == 0.3);
  CHECK(!NMLMFlowGetWall(flow, NMLM_SIDE_RIGHT, &a, &b, &c) && a == 1.2 && b == 0.5 && c == 0.9);
  CHECK(!NMLMFlowGetSideTemperatures(flow, NMLM_SIDE_TOP, &a, &b) && a == 1 && b == 1.5);
  CHECK(!NMLMFlowGetBoundary(flow, NMLM_SIDE_LEFT, &boundary, &a) && boundary == NMLM_BOUNDARY_RESERVOIR && a == 1.25);
  CHECK(!NMLMFlowGetBasis(flow, &basis, &a) && basis == NMLM_BASIS_FIXED && a == 1.1);
  CHECK(!NMLMFlowGetIndexSet(flow, &set) && set == NMLM_SET_FULL);
  CHECK(!NMLMFlowGetScheme(flow, &flux, &linear) && flux == NMLM_FLUX_HLL && !linear);
  CHECK(!NMLMFlowGetAccuracy(flow, &a) && a == 0.01);
  return NMLMFlowDestroy(&flow);
}

static int misuse_returns_an_error_and_changes_nothing(void)
{
  PetscReal value, before, after;
  NMLMFlow flow;

  PetscCall(CreateCouette(&flow));
  PetscCall(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  CHECK(NMLMFlowGetValue(flow, NMLM_MASS_FLOW_RATE, &value));
  PetscCall(Solve(flow, &before));
  CHECK(NMLMFlowSetOrder(NULL, 5));
  CHECK(NMLMFlowSetOrder(flow, 1));
  CHECK(NMLMFlowSetGas(flow, NAN, 0.5));
  CHECK(NMLMFlowSetWall(flow, NMLM_SIDE_LEFT, -1, 0, 1));
  CHECK(NMLMFlowSetWall(flow, NMLM_SIDE_TOP, 1, 0, 1));
  CHECK(NMLMFlowSetDomain(flow, 3, 1));
  CHECK(NMLMFlowSetIndexSet(flow, (NMLMIndexSet)9));
  CHECK(NMLMFlowGetField(flow, NMLM_FIELD_T, 1, &value));
  PetscCall(PetscPopErrorHandler());
  PetscCall(NMLMFlowGetSideValue(flow, NMLM_SIDE_LEFT, NMLM_SHEAR_STRESS, &after));
  CHECK(after == before);
  return NMLMFlowDestroy(&flow);
}

/* In a steady flow with no force, the mean density is 1 and the two walls feel opposite shear. */
static int results_obey_the_balances(void)
{
  PetscReal left, right, density[12], mass = 0;
  const PetscReal *edges;
  PetscInt cells;
  NMLMFlow flow;

  PetscCall(CreateCouette(&flow));
  PetscCall(NMLMFlowSetMesh(flow, 12, 1, 1));
  PetscCall(Solve(flow, &left));
  PetscCall(NMLMFlowGetSideValue(flow, NMLM_SIDE_RIGHT, NMLM_SHEAR_STRESS, &right));
  PetscCall(NMLMFlowGetEdges(flow, 0, &cells, &edges));
  PetscCall(NMLMFlowGetField(flow, NMLM_FIELD_RHO, cells, density));
  for (int i = 0; i < 12; i++) mass += density[i] * (edges[i + 1] - edges[i]);
  CHECK_CLOSE(mass, 1, 1e-8);
  CHECK(left > 0.01);
  CHECK_CLOSE(right, -left, 1e-8);
  return NMLMFlowDestroy(&flow);
}

/* BGK with the frequency p / mu, at the rarefaction parameter that ctx points to. */
static int Relax(int n, PETSC_UNUSED const int alpha[], PETSC_UNUSED const double u[3], double theta, const double f[],
                 double q[], void *ctx)
{
  const double frequency = sqrt(2) * *(double *)ctx * f[0] * sqrt(theta);

  for (int k = 0; k < n; k++) q[k] = k ? -frequency * f[k] : 0;
  return 0;
}

static int a_users_operator_replaces_the_model(void)
{
  for (int variant = 0; variant < 4; variant++) {
    PetscReal own, builtin;
    double delta = 3;
    NMLMFlow flow;

    PetscCall(CreateCouette(&flow));
    if (variant / 2) PetscCall(PetscOptionsSetValue(NULL, "-nmlm_smoother", "implicit"));
    PetscCall(NMLMFlowSetBasis(flow, variant % 2 ? NMLM_BASIS_FIXED : NMLM_BASIS_LOCAL, 1));
    PetscCall(NMLMFlowSetCollisionOperator(flow, Relax, &delta));
    PetscCall(Solve(flow, &own));
    PetscCall(NMLMFlowSetCollisionOperator(flow, NULL, NULL));
    PetscCall(NMLMFlowSetCollision(flow, NMLM_COLLISION_BGK, 1));
    PetscCall(NMLMFlowSetGas(flow, delta, 0.5));
    PetscCall(Solve(flow, &builtin));
    CHECK_CLOSE(own, builtin, 1e-7);
    PetscCall(NMLMFlowDestroy(&flow));
  }
  return 0;
}

static int the_solver_can_be_chosen_from_c(void)
{
  PetscReal newton, cycle;
  PetscInt levels;
  NMLMFlow flow;
  SNES snes;

  PetscCall(CreateCouette(&flow));
  PetscCall(Solve(flow, &newton));
  PetscCall(NMLMFlowReset(flow));
  PetscCall(NMLMFlowGetSNES(flow, &snes));
  PetscCall(SNESSetType(snes, SNESNMLM));
  PetscCall(SNESNMLMSetSmootherType(snes, NMLM_SMOOTHER_IMPLICIT));
  PetscCall(Solve(flow, &cycle));
  PetscCall(SNESNMLMGetLevels(snes, &levels));
  CHECK(levels == 2);
  CHECK_CLOSE(cycle, newton, 1e-7);
  return NMLMFlowDestroy(&flow);
}

static PetscErrorCode Count(PETSC_UNUSED NMLMFlow flow, PETSC_UNUSED PetscInt step, PETSC_UNUSED PetscReal time,
                            void *ctx)
{
  ++*(int *)ctx;
  return 0;
}

static int a_transient_can_be_continued(void)
{
  PetscReal shear[2];
  int calls = 0;

  for (int legs = 1; legs <= 2; legs++) {
    NMLMFlow flow;
    TS ts;

    PetscCall(CreateCouette(&flow));
    PetscCall(NMLMFlowSetStepMonitor(flow, Count, &calls));
    PetscCall(NMLMFlowGetTS(flow, &ts));
    PetscCall(TSSetType(ts, TSBEULER));
    PetscCall(TSSetTimeStep(ts, 0.125));
    for (int leg = 1; leg <= legs; leg++) {
      PetscCall(TSSetMaxTime(ts, (double)leg / legs));
      PetscCall(Solve(flow, &shear[legs - 1]));
    }
    PetscCall(NMLMFlowDestroy(&flow));
  }
  CHECK(calls == (1 + 8) + 2 * (1 + 4));
  CHECK_CLOSE(shear[1], shear[0], 1e-8);
  return 0;
}

static int a_loop_does_not_grow(void)
{
  static const char *const solvers[] = {"", "-snes_type nmlm -snes_atol 1", "-nmlm_smoother implicit",
                                        "-snes_type newtonls", "-ts_type bdf -ts_max_steps 2"};
  PetscLogDouble used[3];

  for (int round = 0; round < 3; round++) {
    for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(solvers); i++) {
      PetscReal shear;
      NMLMFlow flow;

      PetscCall(CreateCouette(&flow));
      PetscCall(PetscOptionsInsertString(NULL, solvers[i]));
      PetscCall(Solve(flow, &shear));
      PetscCall(NMLMFlowReset(flow));
      PetscCall(Solve(flow, &shear));
      PetscCall(NMLMFlowDestroy(&flow));
    }
    PetscCall(PetscMallocGetCurrentUsage(&used[round]));
  }
  CHECK(used[1] > 0 && used[2] == used[1]); /* the first round registers PETSc's packages */
  return 0;
}

int main(int argc, char **argv)
{
  PetscCall(PetscOptionsSetValue(NULL, "-malloc_dump", NULL)); /* makes PETSc count its memory */
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  RUN(getters_return_what_was_set);
  RUN(misuse_returns_an_error_and_changes_nothing);
  RUN(results_obey_the_balances);
  RUN(a_users_operator_replaces_the_model);
  RUN(the_solver_can_be_chosen_from_c);
  RUN(a_transient_can_be_continued);
  RUN(a_loop_does_not_grow);
  PetscCall(PetscFinalize());
  return check_failures != 0;
}
