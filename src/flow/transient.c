/* Time integration. */
#include "compat.h"
#include "flow/flow.h"

PetscErrorCode FlowSolveTransient(NMLMFlow flow)
{
  PetscFunctionBegin;
  SETERRQ(flow->comm, PETSC_ERR_SUP, "-ts_type is not supported");
}
