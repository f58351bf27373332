/* The kernels of one vector width. The makefile compiles this file once for each, with the instructions that it needs.
 */
#include "moment/march.h"
#include "moment/transform.h"

#define PASTE(a, b) a##b
#define KERNELS_NAME(lanes) PASTE(moment_kernels_, lanes)

const MomentKernels KERNELS_NAME(LANES) = {Residual, Transform};
