/* Writes a record as JSON: dotted names become nested objects. A sweep is a list of records. */
#include "io/output.h"

#include <string.h>

/* The length of the well-formed UTF-8 character at s, or 0. */
static int CharacterLength(const unsigned char *s)
{
  const int length = s[0] < 0x80 ? 1 : s[0] < 0xC2 ? 0 : s[0] < 0xE0 ? 2 : s[0] < 0xF0 ? 3 : s[0] < 0xF5 ? 4 : 0;

  for (int i = 1; i < length; i++)
    if ((s[i] & 0xC0) != 0x80) return 0;
  if (length == 3 && ((s[0] == 0xE0 && s[1] < 0xA0) || (s[0] == 0xED && s[1] > 0x9F))) return 0;
  if (length == 4 && ((s[0] == 0xF0 && s[1] < 0x90) || (s[0] == 0xF4 && s[1] > 0x8F))) return 0;
  return length;
}

static void WriteString(FILE *file, const char text[], size_t size)
{
  const unsigned char *s = (const unsigned char *)text, *end = s + size;

  fputc('"', file);
  while (s < end) {
    const int length = CharacterLength(s);

    if (!length)
      fputs("\\ufffd", file);
    else if (*s < 0x20 || *s == 0x7F)
      fprintf(file, "\\u%04x", *s);
    else if (*s == '"' || *s == '\\')
      fprintf(file, "\\%c", *s);
    else
      fwrite(s, 1, (size_t)length, file);
    s += length ? length : 1;
  }
  fputc('"', file);
}

static void WriteValue(FILE *file, const Pair *pair)
{
  if (pair->kind == PAIR_LITERAL) fputs(pair->value, file);
  if (pair->kind == PAIR_TEXT) WriteString(file, pair->value, strlen(pair->value));
  if (pair->kind != PAIR_LINES) return;
  fputc('[', file);
  for (const char *line = pair->value; *line; line += strcspn(line, "\n") + 1) {
    if (line != pair->value) fputs(", ", file);
    WriteString(file, line, strcspn(line, "\n"));
  }
  fputc(']', file);
}

/* Writes the run of items whose names share the first `shared` characters of the first one. Returns the next item. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as a name has dots */
static const Pair *WriteObject(FILE *file, const Pair *first, const Pair *end, size_t shared, int indent)
{
  const Pair *pair = first;

  fputc('{', file);
  while (pair < end && !strncmp(pair->name, first->name, shared)) {
    const char *key = pair->name + shared;
    const size_t length = strcspn(key, ".");

    fprintf(file, "%s\n%*s", pair == first ? "" : ",", indent + 2, "");
    WriteString(file, key, length);
    fputs(": ", file);
    if (key[length])
      pair = WriteObject(file, pair, end, shared + length + 1, indent + 2);
    else
      WriteValue(file, pair++);
  }
  fprintf(file, "\n%*s}", indent, "");
  return pair;
}

static void WriteSweep(FILE *file, const SweepTable *sweep)
{
  bool converged = sweep->done == sweep->count;
  char number[FLOW_NUMBER_SIZE];

  for (int i = 0; i < sweep->done; i++)
    if (strcmp(PairsFind(&sweep->records[i], "converged")->value, "true") != 0) converged = false;
  fprintf(file, "{\n  \"format_version\": %d,\n  \"converged\": %s,\n  \"sweep\": ", REPORT_FORMAT_VERSION,
          converged ? "true" : "false");
  WriteString(file, sweep->name + 1, strlen(sweep->name + 1));
  fputs(",\n  \"values\": [", file);
  for (int i = 0; i < sweep->done; i++) fprintf(file, "%s%s", i ? ", " : "", FlowFormatReal(sweep->values[i], number));
  fputs("],\n  \"points\": [", file);
  for (int i = 0; i < sweep->done; i++) {
    const Pairs *record = &sweep->records[i];

    fprintf(file, "%s\n    ", i ? "," : "");
    WriteObject(file, record->item, record->item + record->count, 0, 4);
  }
  fputs("\n  ]\n}", file);
}

PetscErrorCode WriteJSON(FILE *file, const Report *report)
{
  PetscFunctionBegin;
  if (report->sweep)
    WriteSweep(file, report->sweep);
  else
    WriteObject(file, report->record.item, report->record.item + report->record.count, 0, 0);
  fputc('\n', file);
  PetscFunctionReturn(PETSC_SUCCESS);
}
