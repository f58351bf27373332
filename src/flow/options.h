/* Reading and checking the description of a flow. */
#ifndef NMLM_FLOW_OPTIONS_H
#define NMLM_FLOW_OPTIONS_H

#include "flow/problem.h"
#include <petscsys.h>

/* Refuses a problem that is meaningless or beyond the limits, with one line that names the option and its value.
   Collective. */
PetscErrorCode FlowProblemValidate(MPI_Comm comm, const FlowProblem *problem);

#endif
