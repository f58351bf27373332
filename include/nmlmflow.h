/* Rarefied gas flows from hyperbolic moment equations.

   Values are dimensionless: the gap (in 2D, the height) is 1, the mean density 1, the reference temperature 1, and
   speeds are in units of sqrt(R T0). Every function returns a PETSc error code, and none prints or exits. Getters are
   not collective unless they say so, and skip NULL outputs. */
#ifndef NMLMFLOW_H
#define NMLMFLOW_H

#include <nmlm.h>

typedef struct _n_NMLMFlow *NMLMFlow;

/* ---- Life cycle. All of these are collective. ---- */

/* Creates a gas at rest between two walls. The caller destroys it. */
PETSC_EXTERN PetscErrorCode NMLMFlowCreate(MPI_Comm comm, NMLMFlow *flow);

/* Overrides the description with the problem options in PETSc's database, such as -moment_order. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetFromOptions(NMLMFlow flow);

/* Checks the description, and creates the mesh and the state. The solver is created, and reads its options, on first
   use. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetUp(NMLMFlow flow);

/* Solves from the present state, after setting the flow up if need be. Failing to converge is no error: ask
   NMLMFlowGetConverged. */
PETSC_EXTERN PetscErrorCode NMLMFlowSolve(NMLMFlow flow);

/* Discards what NMLMFlowSetUp created, and keeps the description. */
PETSC_EXTERN PetscErrorCode NMLMFlowReset(NMLMFlow flow);

/* Frees the flow, if it is not NULL, and sets it to NULL. */
PETSC_EXTERN PetscErrorCode NMLMFlowDestroy(NMLMFlow *flow);

/* ---- The description ----
   Setters are collective and reset the flow. One that refuses a value changes nothing. */

typedef enum { NMLM_SIDE_LEFT, NMLM_SIDE_RIGHT, NMLM_SIDE_BOTTOM, NMLM_SIDE_TOP } NMLMSide;
typedef enum {
  NMLM_BOUNDARY_WALL,
  NMLM_BOUNDARY_SYMMETRY,
  NMLM_BOUNDARY_PERIODIC,
  NMLM_BOUNDARY_RESERVOIR
} NMLMBoundary;
typedef enum { NMLM_COLLISION_BGK, NMLM_COLLISION_ESBGK, NMLM_COLLISION_SHAKHOV } NMLMCollision;
typedef enum { NMLM_BASIS_LOCAL, NMLM_BASIS_FIXED } NMLMBasis;
typedef enum { NMLM_SET_REDUCED, NMLM_SET_FULL, NMLM_SET_TENSOR } NMLMIndexSet;
typedef enum { NMLM_FLUX_HLL, NMLM_FLUX_UPWIND } NMLMFlux;

/* -flow_dim, -flow_aspect: 1 or 2, and in 2D the length along x. A new dimension brings its own default order, index
   set, flux and mesh, so set it first. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetDomain(NMLMFlow flow, PetscInt dim, PetscReal aspect);
PETSC_EXTERN PetscErrorCode NMLMFlowGetDomain(NMLMFlow flow, PetscInt *dim, PetscReal *aspect);

/* -flow_delta, -gas_viscosity_index: the rarefaction parameter, and the power of T in the viscosity. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetGas(NMLMFlow flow, PetscReal delta, PetscReal viscosity_index);
PETSC_EXTERN PetscErrorCode NMLMFlowGetGas(NMLMFlow flow, PetscReal *delta, PetscReal *viscosity_index);

/* -collision_type, -collision_prandtl. BGK ignores the Prandtl number. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetCollision(NMLMFlow flow, NMLMCollision collision, PetscReal prandtl);
PETSC_EXTERN PetscErrorCode NMLMFlowGetCollision(NMLMFlow flow, NMLMCollision *collision, PetscReal *prandtl);

/* A collision operator for one cell. The distribution is the sum over k < n of f[k] times the Hermite function of the
   multi-index alpha[3k], alpha[3k + 1], alpha[3k + 2] about the cell's own velocity u and temperature theta, so f[0] is
   the density. q receives the coefficients of the rate of change by collisions, in the same basis. n differs between
   the solver's levels. Returns 0, or a PETSc error code. Not collective. */
typedef int NMLMCollisionFn(int n, const int alpha[], const double u[3], double theta, const double f[], double q[],
                            void *ctx);

/* Replaces the collision model by an operator, or restores it with NULL. The model still serves the preconditioner and
   the explicit step, so give it a similar collision frequency. An operator that couples more coefficients than a BGK
   model does needs NMLM_SET_FULL. The caller keeps ctx alive. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetCollisionOperator(NMLMFlow flow, NMLMCollisionFn *collide, void *ctx);

/* -flow_force: an acceleration. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetForce(NMLMFlow flow, const PetscReal force[3]);
PETSC_EXTERN PetscErrorCode NMLMFlowGetForce(NMLMFlow flow, PetscReal force[3]);

/* Makes a side a wall. Its velocity is along it, towards +y or +x. The getter gives the mean temperature. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetWall(NMLMFlow flow, NMLMSide side, PetscReal temperature, PetscReal velocity,
                                            PetscReal accommodation);
PETSC_EXTERN PetscErrorCode NMLMFlowGetWall(NMLMFlow flow, NMLMSide side, PetscReal *temperature, PetscReal *velocity,
                                            PetscReal *accommodation);

/* In 2D: a temperature that varies linearly from the low end of a side to its high end. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetSideTemperatures(NMLMFlow flow, NMLMSide side, PetscReal low, PetscReal high);
PETSC_EXTERN PetscErrorCode NMLMFlowGetSideTemperatures(NMLMFlow flow, NMLMSide side, PetscReal *low, PetscReal *high);

/* In 2D: the type of a side, and the pressure that it has if it is a reservoir. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetBoundary(NMLMFlow flow, NMLMSide side, NMLMBoundary type, PetscReal pressure);
PETSC_EXTERN PetscErrorCode NMLMFlowGetBoundary(NMLMFlow flow, NMLMSide side, NMLMBoundary *type, PetscReal *pressure);

/* -moment_order */
PETSC_EXTERN PetscErrorCode NMLMFlowSetOrder(NMLMFlow flow, PetscInt order);
PETSC_EXTERN PetscErrorCode NMLMFlowGetOrder(NMLMFlow flow, PetscInt *order);

/* -moment_basis, and the temperature of the fixed basis, where 0 chooses it from the problem. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetBasis(NMLMFlow flow, NMLMBasis basis, PetscReal temperature);
PETSC_EXTERN PetscErrorCode NMLMFlowGetBasis(NMLMFlow flow, NMLMBasis *basis, PetscReal *temperature);

/* -moment_set */
PETSC_EXTERN PetscErrorCode NMLMFlowSetIndexSet(NMLMFlow flow, NMLMIndexSet set);
PETSC_EXTERN PetscErrorCode NMLMFlowGetIndexSet(NMLMFlow flow, NMLMIndexSet *set);

/* -moment_flux, -moment_reconstruction: the numerical flux, and whether the reconstruction is linear. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetScheme(NMLMFlow flow, NMLMFlux flux, PetscBool linear);
PETSC_EXTERN PetscErrorCode NMLMFlowGetScheme(NMLMFlow flow, NMLMFlux *flux, PetscBool *linear);

/* -da_grid_x, -da_grid_y, -mesh_stretch. In 1D, ny is ignored. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetMesh(NMLMFlow flow, PetscInt nx, PetscInt ny, PetscReal stretch);
PETSC_EXTERN PetscErrorCode NMLMFlowGetMesh(NMLMFlow flow, PetscInt *nx, PetscInt *ny, PetscReal *stretch);

/* -accuracy: the relative error that a solve is to reach by choosing its own discretisation, or 0 for none. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetAccuracy(NMLMFlow flow, PetscReal accuracy);
PETSC_EXTERN PetscErrorCode NMLMFlowGetAccuracy(NMLMFlow flow, PetscReal *accuracy);

/* ---- PETSc's objects ----
   These set the flow up, and so are collective. The objects are borrowed until the flow is reset or its mesh is
   refined. The state holds each cell's unknowns times the square root of its volume. The DM carries the hierarchy of
   nmlm.h. */
PETSC_EXTERN PetscErrorCode NMLMFlowGetDM(NMLMFlow flow, DM *dm);
PETSC_EXTERN PetscErrorCode NMLMFlowGetState(NMLMFlow flow, Vec *x);

/* The steady solver, or in a transient flow the solver of the implicit stages. */
PETSC_EXTERN PetscErrorCode NMLMFlowGetSNES(NMLMFlow flow, SNES *snes);

/* Also makes the flow transient, as -ts_type does, until it is reset. Give the TS a final time. It starts
   from the last solution, or else from rest: to start from a state of your own, change the state after this call. */
PETSC_EXTERN PetscErrorCode NMLMFlowGetTS(NMLMFlow flow, TS *ts);

/* Called at the start of a time integration and after each step. Collective. */
typedef PetscErrorCode NMLMFlowStepFn(NMLMFlow flow, PetscInt step, PetscReal time, void *ctx);

/* Sets that callback, or removes it with NULL. The caller keeps ctx alive. Logically collective. */
PETSC_EXTERN PetscErrorCode NMLMFlowSetStepMonitor(NMLMFlow flow, NMLMFlowStepFn *monitor, void *ctx);

/* ---- Results ----
   They are whole on every rank, and exist after NMLMFlowSolve or NMLMFlowEvaluate. Strings and arrays are borrowed
   until the next solve, evaluation or reset. */

typedef enum {
  NMLM_SHEAR_STRESS,   /* tangential force of the gas on the side, towards +y or +x */
  NMLM_SHEAR_STRESS_Z, /* the same, towards +z */
  NMLM_PRESSURE,       /* normal force, outwards */
  NMLM_HEAT_FLUX,      /* energy leaving the gas, in the frame of the side */
  NMLM_MASS_FLUX       /* mass leaving the gas */
} NMLMSideValue;

typedef enum {
  NMLM_MASS_FLOW_RATE,
  NMLM_POISEUILLE_COEFFICIENT, /* this and the next are NaN unless a force drives the flow along the walls */
  NMLM_CREEP_COEFFICIENT,
  NMLM_MASS_BALANCE, /* relative imbalances of the whole domain */
  NMLM_MOMENTUM_BALANCE,
  NMLM_ENERGY_BALANCE,
  NMLM_ERROR_ESTIMATE, /* NaN unless an accuracy was asked for */
  NMLM_RESIDUAL_NORM,
  NMLM_SOLVE_SECONDS
} NMLMValue;

typedef enum {
  NMLM_FIELD_RHO,
  NMLM_FIELD_U_X,
  NMLM_FIELD_U_Y,
  NMLM_FIELD_U_Z,
  NMLM_FIELD_T,
  NMLM_FIELD_P,
  NMLM_FIELD_SIGMA_XX,
  NMLM_FIELD_SIGMA_XY,
  NMLM_FIELD_SIGMA_YY,
  NMLM_FIELD_SIGMA_XZ,
  NMLM_FIELD_SIGMA_YZ,
  NMLM_FIELD_Q_X,
  NMLM_FIELD_Q_Y,
  NMLM_FIELD_Q_Z
} NMLMField;

/* Computes the values and fields of the present state, as a step monitor needs. Collective. */
PETSC_EXTERN PetscErrorCode NMLMFlowEvaluate(NMLMFlow flow);

/* Whether the last solve converged, and why it ended. */
PETSC_EXTERN PetscErrorCode NMLMFlowGetConverged(NMLMFlow flow, PetscBool *converged, const char **reason);

/* The iterations (or time steps), linear iterations and top-order residual evaluations of the last solve. */
PETSC_EXTERN PetscErrorCode NMLMFlowGetWork(NMLMFlow flow, PetscInt *iterations, PetscInt *linear_iterations,
                                            PetscInt *evaluations);

/* Note i = 0, 1, ... of the last solve, such as a fall-back or a warning, or NULL past the last. */
PETSC_EXTERN PetscErrorCode NMLMFlowGetNote(NMLMFlow flow, PetscInt i, const char **note);

/* A mean over one side, and a value of the whole flow. */
PETSC_EXTERN PetscErrorCode NMLMFlowGetSideValue(NMLMFlow flow, NMLMSide side, NMLMSideValue which, PetscReal *value);
PETSC_EXTERN PetscErrorCode NMLMFlowGetValue(NMLMFlow flow, NMLMValue which, PetscReal *value);

/* The number of cells of the result along direction 0 (x) or 1 (y), and their cells + 1 edges. An accuracy or grid
   sequencing gives another mesh than the one that was set. */
PETSC_EXTERN PetscErrorCode NMLMFlowGetEdges(NMLMFlow flow, PetscInt direction, PetscInt *cells,
                                             const PetscReal *edges[]);

/* Copies a field to the caller's array of n values, one for each cell of the result, with x running fastest. */
PETSC_EXTERN PetscErrorCode NMLMFlowGetField(NMLMFlow flow, NMLMField field, PetscInt n, PetscReal values[]);

#endif
