/* The layout of an .h5 file. Later releases must go on reading version 1.

   /          attributes: format "nmlm", format_version, options (the problem, in the user's units), and the JSON's
              fields under their dotted names
   /fields    x, y (cell centres) and each field, shaped [y][x] or [x], in the user's units
   /state     attributes: problem (dimensionless options) and time; alpha [unknown][3]; values [y][x][unknown]

   Data and metadata carry checksums, so that a damaged file is refused. */
#ifndef NMLM_IO_RESTART_H
#define NMLM_IO_RESTART_H

#include "io/output.h"

#define RESTART_FORMAT "nmlm"
#define RESTART_VERSION 1

#if PetscDefined(HAVE_HDF5)
#include <hdf5.h>
#endif

#endif
