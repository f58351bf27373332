/* Rarefied gas flows from hyperbolic moment equations. */
#ifndef NMLMFLOW_H
#define NMLMFLOW_H

#include <petscsnes.h>

typedef struct _n_NMLMFlow *NMLMFlow;

PETSC_EXTERN PetscErrorCode NMLMFlowCreate(MPI_Comm comm, NMLMFlow *flow);
PETSC_EXTERN PetscErrorCode NMLMFlowSetFromOptions(NMLMFlow flow);
PETSC_EXTERN PetscErrorCode NMLMFlowSetUp(NMLMFlow flow);
PETSC_EXTERN PetscErrorCode NMLMFlowSolve(NMLMFlow flow);
PETSC_EXTERN PetscErrorCode NMLMFlowReset(NMLMFlow flow);
PETSC_EXTERN PetscErrorCode NMLMFlowDestroy(NMLMFlow *flow);

#endif
