/* Writes CSV with one header line: a row for each cell, or for each point of a sweep. */
#include "io/output.h"

#include <string.h>

#define PLANE_FIELDS 10

/* The fields that involve z come last, and only if the gas moves that way. */
static const int columns[FIELD_COUNT] = {FIELD_RHO,      FIELD_U_X,      FIELD_U_Y,      FIELD_T,   FIELD_P,
                                         FIELD_SIGMA_XX, FIELD_SIGMA_XY, FIELD_SIGMA_YY, FIELD_Q_X, FIELD_Q_Y,
                                         FIELD_U_Z,      FIELD_SIGMA_XZ, FIELD_SIGMA_YZ, FIELD_Q_Z};

/* A table has no place for a caption, so the rarefaction and the units are columns that repeat. They are numbers, for
   the readers that take nothing else. */
static void WriteCells(FILE *file, const Report *report)
{
  const FlowProblem *p = &report->result->problem;
  const int count = FlowProblemMovesAlongZ(p) ? FIELD_COUNT : PLANE_FIELDS;
  const Pair *time = PairsFind(&report->record, "time");
  char caption[REPORT_LINE_SIZE];

  (void)snprintf(caption, sizeof caption, "%s,%s,%s,%d%s%s", PairsFind(&report->record, "delta")->value,
                 PairsFind(&report->record, "kn_viscosity")->value, PairsFind(&report->record, "kn_vhs")->value,
                 report->units.gas != NULL, time ? "," : "", time ? time->value : "");
  fputs(p->dim == 2 ? "x,y," : "x,", file);
  for (int k = 0; k < count; k++) fprintf(file, "%s,", ReportFields[columns[k]].name);
  fprintf(file, "delta,kn_viscosity,kn_vhs,si_units%s\n", time ? ",time" : "");
  for (int j = 0; j < p->cells[1]; j++)
    for (int i = 0; i < p->cells[0]; i++) {
      fprintf(file, "%.17g,", ReportCentre(report, 0, i));
      if (p->dim == 2) fprintf(file, "%.17g,", ReportCentre(report, 1, j));
      for (int k = 0; k < count; k++) fprintf(file, "%.17g,", ReportField(report, j * p->cells[0] + i, columns[k]));
      fprintf(file, "%s\n", caption);
    }
}

static bool StartsWith(const char text[], const char start[])
{
  return !strncmp(text, start, strlen(start));
}

static bool IsPhysical(const char name[])
{
  return StartsWith(name, "walls.") || !strcmp(name, "mass_flow_rate") || strstr(name, "_coefficient");
}

static void WriteCell(FILE *file, const Pair *pair)
{
  if (pair->kind == PAIR_LITERAL) {
    if (strcmp(pair->value, "null") != 0) fputs(pair->value, file);
    return;
  }
  const bool quoted = strpbrk(pair->value, ",\"\n#") != NULL;

  if (quoted) fputc('"', file);
  if (pair->value[0] && strchr("=+-@", pair->value[0])) fputc(' ', file); /* or a spreadsheet would see a formula */
  for (const char *c = pair->value; *c; c++) {
    if (*c == '"') fputc('"', file);
    if (*c != '\n')
      fputc(*c, file);
    else if (c[1])
      fputs(" | ", file);
  }
  if (quoted) fputc('"', file);
}

/* The columns are the fields that any point has, without the options, which are the same in every row. */
static PetscErrorCode WritePoints(FILE *file, const SweepTable *sweep)
{
  Pairs header = {0};
  char number[FLOW_NUMBER_SIZE];

  PetscFunctionBegin;
  for (int i = 0; i < sweep->done; i++) {
    const Pairs *record = &sweep->records[i];

    if (i && record->count == record[-1].count) continue;
    for (int k = 0; k < record->count; k++)
      if (!StartsWith(record->item[k].name, "options.") && !StartsWith(record->item[k].name, "unit_of."))
        PetscCall(PairsSet(&header, record->item[k].name, "", PAIR_TEXT));
  }
  fputs(sweep->name + 1, file);
  for (int k = 0; k < header.count; k++) fprintf(file, ",%s", header.item[k].name);
  fputc('\n', file);
  for (int i = 0; i < sweep->done; i++) {
    const bool has_values = RecordHasValues(&sweep->records[i]);

    fputs(FlowFormatReal(sweep->values[i], number), file);
    for (int k = 0; k < header.count; k++) {
      const Pair *pair = PairsFind(&sweep->records[i], header.item[k].name);

      fputc(',', file);
      if (pair && (has_values || !IsPhysical(pair->name))) WriteCell(file, pair);
    }
    fputc('\n', file);
  }
  PairsClear(&header);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode WriteCSV(FILE *file, const Report *report)
{
  PetscFunctionBegin;
  if (report->sweep)
    PetscCall(WritePoints(file, report->sweep));
  else
    WriteCells(file, report);
  PetscFunctionReturn(PETSC_SUCCESS);
}
