/* Solves a flow to a given relative error by choosing the discretisation. */
#include "flow/flow.h"

PetscErrorCode FlowSolveToAccuracy(NMLMFlow flow)
{
  PetscFunctionBegin;
  SETERRQ(flow->comm, PETSC_ERR_SUP, "-accuracy %g is not available yet", flow->problem.accuracy);
}
