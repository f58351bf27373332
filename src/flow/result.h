/* What a solve leaves: values, fields and the state to start again from. Dimensionless, and whole on every rank. */
#ifndef NMLM_FLOW_RESULT_H
#define NMLM_FLOW_RESULT_H

#include "flow/problem.h"
#include <petscsys.h>

#define FLOW_TEXT_SIZE 512
#define FLOW_MAX_NOTES 16

/* Means over one side. */
typedef struct {
  double shear_stress;   /* tangential force of the gas on the side, towards +y or +x */
  double shear_stress_z; /* the same, towards +z */
  double pressure;       /* normal force, outwards */
  double heat_flux;      /* energy leaving the gas, in the frame of the side */
  double mass_flux;      /* mass leaving the gas */
} FlowSideValues;

typedef struct {
  FlowProblem problem; /* as solved: -accuracy and grid sequencing change the discretisation */
  int unknowns_per_cell;

  bool converged;
  char reason[FLOW_TEXT_SIZE];                /* PETSc's name for it; after a failure, ": " and the cause follow */
  char solver[64];                            /* the method that gave the result */
  char notes[FLOW_MAX_NOTES][FLOW_TEXT_SIZE]; /* what the user should know: fall-backs and warnings */
  int note_count;
  int iterations, linear_iterations, residual_evaluations;
  double residual_norm, solve_seconds;
  double *history; /* the residual norm at each iteration */
  int history_count;

  bool transient; /* a time integration, which has reached `time` */
  double time;
  double error_estimate; /* relative, of the wall values and the flow rate; negative if there is none */
  bool half_range;       /* the values and fields come from the half-range transport level */

  FlowSideValues side[SIDE_COUNT];
  double mass_flow_rate;
  struct {
    double mass, momentum, energy;
  } balance;
  bool has_coefficients; /* a force alone drives the flow along the walls */
  double poiseuille_coefficient, creep_coefficient;

  double *edges[2]; /* problem.cells[d] + 1 each; {0, 1} for y in 1D */
  double *fields;   /* [cell][FIELD_COUNT], x fastest */
} FlowResult;

/* The unknowns of every cell, not weighted by the cell's size. */
typedef struct {
  FlowProblem problem;      /* basis_temperature is the one in use */
  double basis_velocity[2]; /* of a fixed basis */
  int unknowns_per_cell;
  int *alpha;     /* [unknown][3]: the multi-indices */
  double *values; /* [cell][unknown], x fastest */
  double time;
} FlowState;

/* Adds a note, unless the result has the same one. */
PetscErrorCode FlowResultNote(FlowResult *result, const char format[], ...) PETSC_ATTRIBUTE_FORMAT(2, 3);

/* Adds a note for each way in which the model or the mesh is plainly too coarse for the flow. */
PetscErrorCode FlowResultWarn(FlowResult *result);

/* Allocates and fills edges, and allocates zeroed fields, for result->problem. */
PetscErrorCode FlowResultAllocate(FlowResult *result);

/* Fills mass_flow_rate and the two coefficients from the fields, and the balances from the side values too. */
void FlowResultIntegrate(FlowResult *result);

/* These free the arrays, which come from PetscMalloc1, and zero the structure. */
PetscErrorCode FlowResultClear(FlowResult *result);
PetscErrorCode FlowStateClear(FlowState *state);

#endif
