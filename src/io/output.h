/* The output files. Nothing here is collective: results are whole on every rank, and one rank writes. */
#ifndef NMLM_IO_OUTPUT_H
#define NMLM_IO_OUTPUT_H

#include "io/report.h"

typedef enum { FORMAT_CSV, FORMAT_JSON, FORMAT_VTR, FORMAT_SVG, FORMAT_H5, FORMAT_COUNT } OutputFormat;

/* The format that a file's extension names, or FORMAT_COUNT. */
OutputFormat OutputFormatOf(const char path[]);

/* Why the file could not be written, or NULL if it can be. Leaves nothing behind. */
const char *OutputProbe(const char path[]);

/* Replaces the file in one step. *failure is NULL, or the reason why the old file is still there. */
PetscErrorCode OutputWrite(const char path[], const Report *report, const char **failure);

/* The writers of each format. They need not check their writes: OutputWrite checks the stream. */
typedef PetscErrorCode OutputWriter(FILE *file, const Report *report);
OutputWriter WriteCSV, WriteJSON, WriteVTR, WriteSVG, WriteH5;

/* Reads the state of a restart file, and the options that describe its problem into a database. Every rank of comm
   reads the file. */
PetscErrorCode RestartRead(MPI_Comm comm, const char path[], FlowState *state, PetscOptions description);

#endif
