/* Order sequences, options, setters and getters, and the life cycle of the solver. */
#include "toy.h"
#include <string.h>

static int order_sequences(void)
{
  static const struct {
    const char *options;
    PetscInt orders[7];
  } cases[] = {{"", {10, 5, 3}},
               {"", {26, 13, 7, 4, 2}},
               {"", {23, 12, 6, 3}},
               {"", {3, 2}},
               {"-nmlm_levels 1", {10}},
               {"-nmlm_levels 2", {10, 5}},
               {"-nmlm_levels 4", {10, 5, 3, 2}},
               {"-nmlm_coarsening minus1", {5, 4, 3, 2}},
               {"-nmlm_coarsening minus2", {10, 8, 6, 4, 2}},
               {"-nmlm_coarsening minus4", {23, 19, 15, 11, 7, 3}},
               {"-nmlm_orders 10,7,2", {10, 7, 2}},
               {"-nmlm_smoother implicit", {10, 5, 4}},
               {"-nmlm_smoother implicit", {3}}};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(cases); i++) {
    const PetscInt *orders;
    PetscInt n;
    Toy toy;

    PetscCall(ToyCreate(&toy, cases[i].orders[0], 2, cases[i].options));
    PetscCall(DMNMLMSetImplicit(toy.dm, 4, ToyImplicit, &toy));
    PetscCall(SNESSetFromOptions(toy.snes));
    PetscCall(SNESSetUp(toy.snes));
    PetscCall(SNESNMLMGetOrders(toy.snes, &n, &orders));
    CHECK(n < 7 && cases[i].orders[n] == 0 && memcmp(orders, cases[i].orders, n * sizeof *orders) == 0);
    PetscCall(ToyDestroy(&toy));
  }
  return 0;
}

static int getters_return_what_was_set(void)
{
  PetscInt levels, cycles, pre, post, coarse;
  PetscReal relaxation, cfl;
  NMLMCoarsening coarsening;
  NMLMSmootherType type;
  PetscViewer viewer;
  Toy toy;

  PetscCall(ToyCreate(&toy, 10, 2,
                      "-nmlm_levels 2 -nmlm_cycles 3 -nmlm_pre_smooth 4 -nmlm_post_smooth 5 -nmlm_coarse_smooth 6 "
                      "-nmlm_relaxation 0.5 -nmlm_cfl 0.25 -nmlm_coarsening minus4 -nmlm_smoother implicit "
                      "-nmlm_monitor"));
  PetscCall(SNESSetFromOptions(toy.snes));
  PetscCall(SNESNMLMGetLevels(toy.snes, &levels));
  PetscCall(SNESNMLMGetCycles(toy.snes, &cycles));
  PetscCall(SNESNMLMGetSmoothingSteps(toy.snes, &pre, &post, &coarse));
  PetscCall(SNESNMLMGetRelaxation(toy.snes, &relaxation));
  PetscCall(SNESNMLMGetCFL(toy.snes, &cfl));
  PetscCall(SNESNMLMGetCoarsening(toy.snes, &coarsening));
  PetscCall(SNESNMLMGetSmootherType(toy.snes, &type));
  PetscCall(SNESNMLMGetMonitor(toy.snes, &viewer));
  CHECK(levels == 2 && cycles == 3 && pre == 4 && post == 5 && coarse == 6 && relaxation == 0.5 && cfl == 0.25);
  CHECK(coarsening == NMLM_COARSENING_MINUS4 && type == NMLM_SMOOTHER_IMPLICIT && viewer == PETSC_VIEWER_STDOUT_WORLD);
  return ToyDestroy(&toy);
}

static int a_preconditioner_reads_both_prefixes(void)
{
  PetscInt levels, cycles;
  SNES npc, smoother[2];
  SNESType type[2];
  Toy toy;

  PetscCall(ToyCreate(&toy, 10, 2,
                      "-snes_type ngmres -npc_snes_type nmlm -nmlm_levels 2 -nmlm_cycles 3 -npc_nmlm_cycles 2 "
                      "-nmlm_coarse_snes_type qn -nmlm_levels_snes_type qn -npc_nmlm_levels_1_snes_type ncg"));
  PetscCall(SNESSetFromOptions(toy.snes));
  PetscCall(SNESSetUp(toy.snes));
  PetscCall(SNESGetNPC(toy.snes, &npc));
  for (int l = 0; l < 2; l++) {
    PetscCall(SNESNMLMGetSmoother(npc, l, &smoother[l]));
    PetscCall(SNESGetType(smoother[l], &type[l]));
  }
  PetscCall(SNESNMLMGetLevels(npc, &levels));
  PetscCall(SNESNMLMGetCycles(npc, &cycles));
  CHECK(levels == 2 && cycles == 2 && strcmp(type[0], SNESQN) == 0 && strcmp(type[1], SNESNCG) == 0);
  return ToyDestroy(&toy);
}

static int a_smoother_keeps_its_own_limit(void)
{
  SNESConvergedReason reason;
  Toy toy;

  PetscCall(ToyCreate(&toy, 10, 2, "-snes_max_it 1 -nmlm_post_smooth 1 -nmlm_levels_1_snes_max_it 7"));
  PetscCall(ToySolve(&toy, &reason));
  CHECK(toy.evaluations[10] == 2 + 2 * (2 + 1) && toy.evaluations[5] == 1 + 2 * (7 + 7));
  return ToyDestroy(&toy);
}

static int changing_the_levels_or_the_type_takes_effect(void)
{
  SNESConvergedReason reason;
  Toy toy;

  PetscCall(ToyCreate(&toy, 10, 2, "-snes_max_it 1"));
  PetscCall(ToySolve(&toy, &reason));
  CHECK(toy.evaluations[4] == 0);
  PetscCall(SNESNMLMSetOrders(toy.snes, 2, (PetscInt[]){10, 4}));
  PetscCall(ToySolve(&toy, &reason));
  CHECK(toy.evaluations[4] == 10);
  PetscCall(SNESSetType(toy.snes, SNESNRICHARDSON));
  PetscCall(SNESNMLMSetCFL(toy.snes, 0.1));
  PetscCall(ToySolve(&toy, &reason));
  CHECK(toy.evaluations[4] == 10);
  return ToyDestroy(&toy);
}

static PetscErrorCode Record(PETSC_UNUSED MPI_Comm comm, PETSC_UNUSED int line, PETSC_UNUSED const char *function,
                             PETSC_UNUSED const char *file, PetscErrorCode code, PetscErrorType type,
                             const char *message, void *ctx)
{
  if (type == PETSC_ERROR_INITIAL) snprintf(ctx, 256, "%s", message);
  return code;
}

static int bad_values_are_errors_that_name_the_option(void)
{
  static const char *const cases[] = {"-nmlm_levels 0",
                                      "-nmlm_levels -1",
                                      "-nmlm_levels 5",
                                      "-nmlm_orders 9,4",
                                      "-nmlm_orders 10,5,5",
                                      "-nmlm_orders 10,1",
                                      "-nmlm_relaxation 0",
                                      "-nmlm_relaxation 1.5",
                                      "-nmlm_cycles 0",
                                      "-nmlm_pre_smooth -1",
                                      "-nmlm_post_smooth -1",
                                      "-nmlm_coarse_smooth -1",
                                      "-nmlm_cfl -1",
                                      "-nmlm_pre_smooth 0 -nmlm_post_smooth 0",
                                      "-nmlm_smoother implicit",
                                      "-nmlm_levels 3 -nmlm_orders 10,5"};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(cases); i++) {
    char message[256] = "";
    SNESConvergedReason reason;
    Toy toy;

    PetscCall(ToyCreate(&toy, 10, 2, cases[i]));
    PetscCall(PetscPushErrorHandler(Record, message));
    CHECK(ToySolve(&toy, &reason) != 0);
    PetscCall(PetscPopErrorHandler());
    CHECK(strncmp(message, cases[i], strcspn(cases[i], " ")) == 0);
    CHECK(toy.evaluations[10] == 0);
    PetscCall(ToyDestroy(&toy));
  }
  return 0;
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(NMLMInitializePackage());
  RUN(order_sequences);
  RUN(getters_return_what_was_set);
  RUN(a_preconditioner_reads_both_prefixes);
  RUN(a_smoother_keeps_its_own_limit);
  RUN(changing_the_levels_or_the_type_takes_effect);
  RUN(bad_values_are_errors_that_name_the_option);
  PetscCall(PetscFinalize());
  return check_failures != 0;
}
