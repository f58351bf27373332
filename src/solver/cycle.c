/* The nonlinear multi-level cycle (Hu and Hu, arXiv:1808.05472, algorithm 1). On a level above the lowest, for
   G(x) = b, with restriction R, prolongation P and the next lower model g:

     1. smooth x
     2. solve g(y) = g(R x) - R (G(x) - b) roughly, by cycles from y = R x
     3. x <- x + relaxation P (y - R x)
     4. smooth x

   The lowest level only smooths. After each cycle, x is moved onto the model's constraint. */
#include "solver/solver.h"

#define NEGLIGIBLE 1e-9 /* a residual this small next to x may be rounding */
#define MOST_RETRIES 8
#define DAMPING 10   /* 3 to 30 all solve the paper's Fourier flow, and 1 does not */
#define PATIENCE 100 /* implicit cycles */

PetscErrorCode SolverLevelFunction(PETSC_UNUSED SNES smoother, Vec x, Vec f, void *ctx)
{
  const SolverLevel *level = ctx;

  PetscFunctionBegin;
  PetscCall(DMNMLMComputeResidual(level->dm, x, f));
  if (level->solver->shift != 0) PetscCall(VecAXPY(f, level->solver->shift, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode UpdateResidual(SNES snes, PetscInt l)
{
  const Solver *solver = snes->data;
  SolverLevel *level = &solver->level[l];

  PetscFunctionBegin;
  PetscCall(PetscLogEventBegin(level->residual_event, snes, 0, 0, 0));
  if (l == solver->count - 1) {
    PetscCall(NMLMComputeFunction(snes, level->x, level->f));
  } else {
    PetscCall(SolverLevelFunction(NULL, level->x, level->f, level));
    PetscCall(VecAXPY(level->f, -1, level->b));
  }
  PetscCall(PetscLogEventEnd(level->residual_event, snes, 0, 0, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Prints a level's residual norm, after bringing the residual up to date if it is `stale`. */
static PetscErrorCode Monitor(SNES snes, PetscInt l, const char when[], PetscBool stale)
{
  const Solver *solver = snes->data;
  const PetscInt depth = solver->count - 1 - l, tabs = ((PetscObject)snes)->tablevel + 1 + depth;
  PetscReal norm;

  PetscFunctionBegin;
  if (!solver->monitor) PetscFunctionReturn(PETSC_SUCCESS);
  if (stale) PetscCall(UpdateResidual(snes, l));
  PetscCall(VecNorm(solver->level[l].f, NORM_2, &norm));
  PetscCall(PetscViewerASCIIAddTab(solver->monitor, tabs));
  PetscCall(PetscViewerASCIIPrintf(solver->monitor,
                                   "NMLM level %" PetscInt_FMT ", order %" PetscInt_FMT ": residual norm %.6e %s\n", l,
                                   solver->orders[depth], (double)norm, when));
  PetscCall(PetscViewerASCIISubtractTab(solver->monitor, tabs));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Takes smoothing steps from a state whose residual is up to date, and leaves that residual stale. */
static PetscErrorCode Smooth(SNES snes, PetscInt l, PetscInt steps)
{
  const Solver *solver = snes->data;
  SolverLevel *level = &solver->level[l];
  SNES smoother = level->smoother;

  PetscFunctionBegin;
  if (smoother->max_its == level->steps) smoother->max_its = level->steps = steps;
  if (smoother->max_its == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscLogEventBegin(level->smooth_event, snes, 0, 0, 0));
  PetscCall(SNESSetInitialFunction(smoother, level->f));
  PetscCall(SNESSolve(smoother, level->b, level->x));
  smoother->vec_func_init_set = PETSC_FALSE;
  PetscCall(PetscLogEventEnd(level->smooth_event, snes, 0, 0, 0));
  snes->linear_its += smoother->linear_its;
  if (l == solver->count - 1) snes->nfuncs += smoother->nfuncs;
  /* A smoother need not converge, and a line search fails once it has reached rounding. */
  if (smoother->reason < 0 && smoother->reason != SNES_DIVERGED_MAX_IT && smoother->reason != SNES_DIVERGED_LINE_SEARCH)
    snes->reason = SNES_DIVERGED_INNER;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Poses the problem of level l - 1, whose residual then is the restricted one. */
static PetscErrorCode Restrict(SNES snes, PetscInt l)
{
  const Solver *solver = snes->data;
  SolverLevel *fine = &solver->level[l], *coarse = fine - 1;

  PetscFunctionBegin;
  PetscCall(PetscLogEventBegin(fine->transfer_event, snes, 0, 0, 0));
  PetscCall(NMLMModelRestrict(fine->dm, fine->x, coarse->dm, coarse->start));
  PetscCall(NMLMModelRestrict(fine->dm, fine->f, coarse->dm, coarse->f));
  PetscCall(VecCopy(coarse->start, coarse->x));
  PetscCall(PetscLogEventEnd(fine->transfer_event, snes, 0, 0, 0));
  PetscCall(PetscLogEventBegin(coarse->residual_event, snes, 0, 0, 0));
  PetscCall(SolverLevelFunction(NULL, coarse->x, coarse->b, coarse));
  PetscCall(VecAXPY(coarse->b, -1, coarse->f));
  PetscCall(PetscLogEventEnd(coarse->residual_event, snes, 0, 0, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adds the correction from level l - 1. It passes through the residual's vector, which it makes stale anyway. */
static PetscErrorCode Correct(SNES snes, PetscInt l)
{
  const Solver *solver = snes->data;
  const SolverLevel *fine = &solver->level[l], *coarse = fine - 1;

  PetscFunctionBegin;
  PetscCall(PetscLogEventBegin(fine->transfer_event, snes, 0, 0, 0));
  PetscCall(VecAXPBY(coarse->start, -solver->relaxation, solver->relaxation, coarse->x));
  PetscCall(NMLMModelProlong(coarse->dm, coarse->start, fine->dm, fine->f));
  PetscCall(NMLMModelLimitedUpdate(fine->dm, fine->x, fine->f));
  PetscCall(PetscLogEventEnd(fine->transfer_event, snes, 0, 0, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* One cycle on level l, from a state whose residual is up to date. It leaves that residual stale. */
static PetscErrorCode Cycle(SNES snes, PetscInt l) /* NOLINT(misc-no-recursion) */
{
  const Solver *solver = snes->data;

  PetscFunctionBegin;
  PetscCall(Monitor(snes, l, "at the start", PETSC_FALSE));
  if (l == 0) {
    PetscCall(Smooth(snes, l, solver->count == 1 ? 1 : solver->coarse_steps));
  } else {
    PetscCall(Smooth(snes, l, solver->pre_steps));
    if (snes->reason) PetscFunctionReturn(PETSC_SUCCESS);
    if (solver->level[l].smoother->max_its > 0) PetscCall(UpdateResidual(snes, l));
    PetscCall(Monitor(snes, l, "after pre-smoothing", PETSC_FALSE));
    PetscCall(Restrict(snes, l));
    for (PetscInt i = 0; i < solver->cycles; i++) {
      if (i > 0) PetscCall(UpdateResidual(snes, l - 1));
      PetscCall(Cycle(snes, l - 1));
      if (snes->reason) PetscFunctionReturn(PETSC_SUCCESS);
    }
    PetscCall(Correct(snes, l));
    PetscCall(UpdateResidual(snes, l));
    PetscCall(Monitor(snes, l, "after the correction", PETSC_FALSE));
    PetscCall(Smooth(snes, l, solver->post_steps));
  }
  PetscCall(Monitor(snes, l, "at the end", PETSC_TRUE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ConfigureSmoothers(const Solver *solver)
{
  PetscFunctionBegin;
  for (PetscInt l = 0; l < solver->count; l++) {
    const NMLMSmootherSettings settings = {solver->cfl, solver->shift, solver->damping, l == 0};

    PetscCall(NMLMSmootherConfigure(solver->level[l].smoother, settings));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ConstrainedCycle(SNES snes)
{
  const Solver *solver = snes->data;
  const NMLMModel *model;

  PetscFunctionBegin;
  PetscCall(Cycle(snes, solver->count - 1));
  PetscCall(NMLMModelGet(snes->dm, &model));
  /* A shift makes the solution unique by itself. */
  if (model->constraint && solver->shift == 0 && !snes->reason)
    PetscCall(model->constraint(snes->dm, snes->vec_sol, model->constraint_ctx));
  if (!snes->reason) PetscCall(UpdateResidual(snes, solver->count - 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Ends a solve whose residual has long stopped falling. */
static void WatchProgress(SNES snes, PetscReal norm, PetscInt patience)
{
  Solver *solver = snes->data;

  if (snes->iter == 0 || norm <= 0.99 * solver->best_norm) {
    solver->best_norm = norm;
    solver->best_iteration = snes->iter;
  }
  if (snes->iter - solver->best_iteration > patience && !snes->reason) snes->reason = SNES_DIVERGED_LINE_SEARCH;
}

/* A cycle with smoothers of the user's choice, which may not converge at all. */
static PetscErrorCode WatchedCycle(SNES snes)
{
  PetscFunctionBegin;
  WatchProgress(snes, snes->norm, 10 * PATIENCE);
  if (!snes->reason) PetscCall(ConstrainedCycle(snes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Far from the solution, implicit steps overshoot. So they are steps in pseudo-time, in which the residual would change
   x by a small part of itself: they lengthen as the residual falls. A cycle that still doubles the residual is taken
   again with shorter steps. A model with no step limit may be linear, and starts without any damping. */
static PetscErrorCode DampedCycle(SNES snes)
{
  Solver *solver = snes->data;
  Vec x = snes->vec_sol, start = snes->work[0];
  const NMLMModel *model;
  PetscReal before, after, size;

  PetscFunctionBegin;
  PetscCall(NMLMModelGet(snes->dm, &model));
  PetscCall(VecCopy(x, start));
  PetscCall(VecNorm(snes->vec_func, NORM_2, &before));
  PetscCall(VecNorm(x, NORM_2, &size));
  const PetscReal rate = size > 0 ? before / size : 1;
  for (int retries = 0;; retries++) {
    solver->damping = DAMPING * rate * (solver->caution + (model->step_limit != NULL));
    PetscCall(ConfigureSmoothers(solver));
    PetscCall(ConstrainedCycle(snes));
    PetscCall(VecNorm(snes->vec_func, NORM_2, &after));
    if (snes->reason || after <= 2 * before || after <= NEGLIGIBLE * size || retries == MOST_RETRIES) break;
    PetscCall(PetscInfo(snes, "The residual rose to %g with the damping %g\n", after, solver->damping));
    solver->caution = 4 * solver->caution + 3;
    PetscCall(VecCopy(start, x));
    PetscCall(UpdateResidual(snes, solver->count - 1));
  }
  if (after < before) solver->caution *= 0.8;
  WatchProgress(snes, after, PATIENCE);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* difference = G(x) - F(x), where G is the SNES's function and F the model's residual. */
static PetscErrorCode StageTerm(SNES snes, Vec x, Vec difference, Vec work)
{
  PetscFunctionBegin;
  PetscCall(NMLMComputeFunction(snes, x, difference));
  PetscCall(DMNMLMComputeResidual(snes->dm, x, work));
  PetscCall(VecAXPY(difference, -1, work));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The stage of a TS adds shift x and a constant to F. No TS tells its shift without assembling a Jacobian, so it is
   measured, as the slope of that term between two states. */
static PetscErrorCode MeasureShift(SNES snes, PetscReal *shift)
{
  const PetscReal nudge = 1e-3;
  PetscErrorCode (*function)(SNES, Vec, Vec, void *);
  const NMLMModel *model;
  PetscReal norm;
  PetscScalar rise;
  Vec x = snes->vec_sol, step = snes->vec_sol_update;

  PetscFunctionBegin;
  *shift = 0;
  PetscCall(SNESGetFunction(snes, NULL, &function, NULL));
  PetscCall(NMLMModelGet(snes->dm, &model));
  if (function != SNESTSFormFunction || !model->residual) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(SNESSetWorkVecs(snes, 3));
  Vec term = snes->work[0], near = snes->work[1], work = snes->work[2];
  PetscCall(VecNorm(x, NORM_2, &norm));
  PetscCall(norm > nudge ? VecAXPBY(step, nudge, 0, x) : VecSet(step, nudge));
  PetscCall(VecWAXPY(near, 1, step, x));
  PetscCall(StageTerm(snes, near, term, work));
  PetscCall(StageTerm(snes, x, near, work));
  PetscCall(VecAXPY(term, -1, near));
  PetscCall(VecDot(term, step, &rise));
  PetscCall(VecNorm(step, NORM_2, &norm));
  *shift = rise / (norm * norm);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SNESSolve_NMLM(SNES snes)
{
  Solver *solver = snes->data;
  NMLMIterationFn *cycle = ConstrainedCycle;

  PetscFunctionBegin;
  if (solver->level[solver->count - 1].dm != snes->dm) PetscCall(SNESSetUp_NMLM(snes));
  SolverLevel *top = &solver->level[solver->count - 1];
  top->x = snes->vec_sol;
  top->b = snes->vec_rhs;
  top->f = snes->vec_func;
  PetscCall(SNESSetFunction(top->smoother, top->f, NULL, NULL));
  PetscCall(MeasureShift(snes, &solver->shift));
  if (snes->normschedule == SNES_NORM_ALWAYS) solver->caution = 0; /* a preconditioner keeps it between calls */
  PetscCall(ConfigureSmoothers(solver));
  snes->alwayscomputesfinalresidual = PETSC_TRUE; /* SNESReset clears it */
  for (PetscInt l = 0; l < solver->count && cycle != DampedCycle; l++) {
    const char *type = ((PetscObject)solver->level[l].smoother)->type_name;

    if (strcmp(type, SNESNMLMHEUN) != 0) cycle = strcmp(type, SNESNMLMIMPLICIT) == 0 ? DampedCycle : WatchedCycle;
  }
  if (cycle == DampedCycle && !snes->nwork) PetscCall(SNESSetWorkVecs(snes, 1));
  PetscCall(NMLMIterate(snes, cycle));
  PetscFunctionReturn(PETSC_SUCCESS);
}
