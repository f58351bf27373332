/* Errors and warnings: each is one line on standard error, printed once however many ranks there are. */
#include "cli/cli.h"

#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#define MESSAGE_SIZE 2048
#define PATIENCE 5.0 /* seconds to wait for the other ranks to meet an error */

volatile sig_atomic_t interrupted;
static char last_error[MESSAGE_SIZE];

static void PrintLine(char text[])
{
  size_t length = strlen(text);

  for (char *c = text; *c; c++)
    if ((unsigned char)*c < ' ' || *c == 0x7F) *c = ' ';
  while (length && text[length - 1] == ' ') text[--length] = 0;
  fflush(stdout);
  fprintf(stderr, "nmlm: %s\n", text);
}

void Say(const char format[], ...)
{
  char text[MESSAGE_SIZE];
  va_list values;
  int rank;

  va_start(values, format);
  (void)vsnprintf(text, sizeof text, format, values);
  va_end(values);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 0) PrintLine(text);
}

void ErrorRecord(const char format[], ...)
{
  va_list values;

  va_start(values, format);
  (void)vsnprintf(last_error, sizeof last_error, format, values);
  va_end(values);
}

static PetscErrorCode Capture(MPI_Comm comm, int line, const char *function, const char *file, PetscErrorCode code,
                              PetscErrorType type, const char *message, void *context)
{
  (void)comm, (void)line, (void)file, (void)context;
  if (type != PETSC_ERROR_INITIAL) return code;
  if (message && message[strspn(message, " ")])
    ErrorRecord("%s", message);
  else
    ErrorRecord("error %d in %s", (int)code, function);
  return code;
}

PetscErrorCode ErrorsCapture(void)
{
  return PetscPushErrorHandler(Capture, NULL);
}

void ErrorShow(MPI_Comm spare, int exit_code)
{
  const double start = MPI_Wtime();
  MPI_Request everyone;
  int arrived = 0, rank;

  if (!last_error[0]) ErrorRecord("PETSc could not start; check its own options");
  MPI_Comm_rank(spare, &rank);
  MPI_Ibarrier(spare, &everyone);
  while (!MPI_Test(&everyone, &arrived, MPI_STATUS_IGNORE) && !arrived && MPI_Wtime() - start < PATIENCE) usleep(1000);
  if (rank == 0 || !arrived) PrintLine(last_error);
  if (!arrived) MPI_Abort(MPI_COMM_WORLD, exit_code);
}
