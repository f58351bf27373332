/* Refuses misspelt options before any solving, and suggests the nearest name.

   PETSc reads many options only when a solver reaches them, and keeps no list of them. But each name is a string in the
   program or in PETSc's library, and so is each prefix, such as "npc_" or "mg_levels_%d_". So the vocabulary is
   gathered from the loaded code, and is right for whichever PETSc that is. */
#define _GNU_SOURCE /* for dl_iterate_phdr */
#include "cli/cli.h"

#include <ctype.h>
#include <limits.h>
#include <stdint.h>
#include <string.h>
#if defined(__ELF__)
#include <link.h>
#endif

#define WORD_SIZE 96
#define MAX_WORDS 20000

typedef struct {
  char (*word)[WORD_SIZE]; /* names, with their dash, and prefixes, which end in an underscore */
  int count;
  bool plugins; /* any library may read options */
} Vocabulary;

#if defined(__ELF__)

/* Takes the option name or prefix that ends each string. The linker stores a string that ends another one only once. */
__attribute__((no_sanitize_address)) static void Gather(Vocabulary *vocabulary, const char *start, const char *end)
{
  size_t in_word[UCHAR_MAX + 1], length = 0; /* masks spare the loop branches that cannot be predicted */

  for (int c = 0; c <= UCHAR_MAX; c++) in_word[c] = isalnum(c) || c == '_' || c == '%' ? SIZE_MAX : 0;
  for (const char *c = start; c < end; length = (length + 1) & in_word[(unsigned char)*c++]) {
    const char *word = c - length;

    if ((length & -(size_t) !*c) < 3 || length >= WORD_SIZE - 1 || word == start || (word[-1] != '-' && c[-1] != '_'))
      continue;
    if (vocabulary->count == MAX_WORDS) return;
    char *copy = vocabulary->word[vocabulary->count++];

    if (c[-1] != '_') word--;
    while (word <= c) *copy++ = (char)tolower(*word++);
  }
}

static int GatherObject(struct dl_phdr_info *object, size_t size, void *context)
{
  Vocabulary *vocabulary = context;
  const char *name = object->dlpi_name;
  const int before = vocabulary->count;

  (void)size;
  if (name[0] && !strstr(name, "libpetsc") && !strstr(name, "libslepc") && !vocabulary->plugins) return 0;
  /* Some platforms keep strings in a segment of their own, and others beside the code. */
  for (unsigned flags = PF_R; flags <= (PF_R | PF_X) && vocabulary->count < before + 20; flags += PF_X)
    for (int k = 0; k < object->dlpi_phnum; k++) {
      const ElfW(Phdr) *segment = &object->dlpi_phdr[k];
      const char *start = (const char *)(object->dlpi_addr + segment->p_vaddr); /* NOLINT: the loader gives a number */

      if (segment->p_type == PT_LOAD && segment->p_flags == flags) Gather(vocabulary, start, start + segment->p_filesz);
    }
  return 0;
}

#endif

/* The rest of the text after a pattern in which %d is a number and %s a word, or NULL if it does not start so. */
static const char *After(const char *text, const char *pattern)
{
  while (*pattern) {
    if (*pattern != '%') {
      if (*text++ != *pattern++) return NULL;
      continue;
    }
    const size_t length = pattern[1] == 's' ? strcspn(text, "_") : strspn(text, "0123456789");

    if (!length) return NULL;
    text += length;
    pattern += strcspn(pattern, "_");
  }
  return text;
}

/* Marks the places in a name that a chain of known prefixes reaches. */
static void MarkPrefixes(const Vocabulary *vocabulary, const char name[], bool reached[])
{
  const size_t length = strlen(name);

  for (size_t at = 1; at < length; at++) {
    const char *rest = at > 1 ? After(name + at, "%d_") : NULL;

    if (!reached[at]) continue;
    if (rest) reached[rest - name] = true;
    for (int i = 0; i < vocabulary->count; i++) {
      const char *word = vocabulary->word[i];

      if (word[0] == '-') continue;
      for (const char *tail = word + (strncmp(word, "%s", 2) ? 0 : 2); *tail; tail += strcspn(tail, "_") + 1)
        if (*tail != '%' && (rest = After(name + at, tail))) reached[rest - name] = true;
    }
  }
}

static bool IsOurs(const char name[])
{
  return FlowOptionFind(name) || ProgramOptionFind(name);
}

/* Whether a word of the vocabulary is one of the solvers' options. Those of one word belong to PETSc's examples and
   tools, apart from a few that it reads as it ends. */
static bool IsSolverOption(const char word[])
{
  if (word[0] != '-') return false;
  return strchr(word, '_') || !strcmp(word, "-citations") || !strcmp(word, "-nox") || !strcmp(word, "-mpidump");
}

static bool IsKnown(const Vocabulary *vocabulary, const char name[], const bool reached[])
{
  for (size_t at = 1; name[at]; at++)
    for (int i = 0; reached[at] && i < vocabulary->count; i++) {
      const char *word = vocabulary->word[i], *rest = IsSolverOption(word) ? After(name + at, word + 1) : NULL;

      if (rest && !*rest && !IsOurs(word)) return true;
    }
  return false;
}

/* The insertions, deletions, changes and swaps of neighbours that turn a into b, which is shorter than WORD_SIZE. */
static int Distance(const char a[], const char b[])
{
  const int n = (int)strlen(a), m = (int)strlen(b);
  int rows[3][WORD_SIZE] = {{0}};

  for (int i = 0; i <= n; i++) {
    int *row = rows[i % 3];
    const int *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];

    for (int j = 0; j <= m; j++) {
      row[j] = i + j;
      if (i && j) row[j] = PetscMin(PetscMin(above[j], row[j - 1]) + 1, above[j - 1] + (a[i - 1] != b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = PetscMin(row[j], two_above[j - 2] + 1);
    }
  }
  return rows[n % 3][m];
}

typedef struct {
  char name[PETSC_MAX_OPTION_NAME];
  int distance;
} Suggestion;

/* Considers a known word in place of the name from position `at` on. */
static void Consider(Suggestion *best, const char name[], size_t at, const char word[])
{
  const char *typed = name + at, *last = strrchr(word, '_');
  int distance = Distance(typed, word + 1);

  /* -order is as near to -moment_order as a slip of the finger, and -flow_knudsen nearly so to -flow_kn. */
  if (at == 1 && IsOurs(word) && last && !strcmp(typed, last + 1)) distance = 1;
  if (at == 1 && IsOurs(word) && !strncmp(name, word, PetscMin(strlen(name), strlen(word))))
    distance = PetscMin(distance, 3);
  if (!IsOurs(word) && distance > 1 && typed[0] != word[1]) distance += 2; /* -gas_type is not after -ts_type */
  if (distance >= best->distance) return;
  best->distance = distance;
  (void)snprintf(best->name, sizeof best->name, "%.*s%s", (int)at, name, word + 1);
}

static Suggestion Nearest(const Vocabulary *vocabulary, const char name[], const bool reached[])
{
  Suggestion best = {"", INT_MAX};

  for (const FlowOption *option = FlowOptions; option->name; option++) Consider(&best, name, 1, option->name);
  for (const ProgramOption *option = ProgramOptions; option->name; option++) Consider(&best, name, 1, option->name);
  best.distance = PetscMin(best.distance, 4); /* one of PETSc's thousands of names must be really near */
  for (size_t at = 1; name[at]; at++)
    for (int i = 0; reached[at] && i < vocabulary->count; i++) {
      const char *word = vocabulary->word[i];

      if (IsSolverOption(word) && !strchr(word, '%') && !IsOurs(word)) Consider(&best, name, at, word);
    }
  return best;
}

static PetscErrorCode CheckName(Vocabulary *vocabulary, const char name[])
{
  bool reached[PETSC_MAX_OPTION_NAME] = {false, true}; /* the place after the dash needs no prefix */

  PetscFunctionBegin;
#if defined(__ELF__)
  if (!vocabulary->count) dl_iterate_phdr(GatherObject, vocabulary);
#else
  if (strchr(name, '_') && !strstr(name, "-flow") && !strstr(name, "-wall") && !strstr(name, "-gas"))
    PetscFunctionReturn(
        PETSC_SUCCESS); /* the warning about unused options, after the solve, is all that we can offer */
#endif
  MarkPrefixes(vocabulary, name, reached);
  Require(IsKnown(vocabulary, name, reached), "unknown option %s; did you mean %s?", name,
          Nearest(vocabulary, name, reached).name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static bool NeedsValue(const char name[])
{
  static const char *const last_words[] = {"type",     "atol",   "rtol",    "stol",       "divtol",     "it",
                                           "funcs",    "time",   "dt",      "steps",      "restart",    "order",
                                           "cfl",      "levels", "orders",  "coarsening", "relaxation", "cycles",
                                           "smoother", "smooth", "damping", "sequence"};
  const char *last = strrchr(name, '_');

  if (!last || strstr(name, "monitor") || strstr(name, "view") || strstr(name, "exact_final")) return false;
  for (size_t i = 0; i < sizeof last_words / sizeof *last_words; i++)
    if (!strcmp(last + 1, last_words[i])) return true;
  return false;
}

static bool IsTolerance(const char name[])
{
  const char *last = strrchr(name, '_');

  return last && (!strcmp(last, "_atol") || !strcmp(last, "_rtol") || !strcmp(last, "_stol"));
}

/* PETSc would take a missing value for the default, accept nan and negative tolerances, and wrap a large integer round.
 */
PetscErrorCode ArgumentsCheckValue(const Pair *pair)
{
  const char *value = pair->value;
  char *end;
  const double number = strtod(value, &end);
  const bool list = strstr(pair->name, "_orders") != NULL, integer = !value[strspn(value, "+-0123456789")];
  double parsed;
  int count;

  PetscFunctionBegin;
  Require(value[0] || !NeedsValue(pair->name), "%s needs a value", pair->name);
  Require(end == value || *end || isfinite(number), "%s %s: not a finite number", pair->name, value);
  Require(!integer || fabs(number) <= (double)PETSC_MAX_INT, "%s %s: too large for an integer", pair->name, value);
  Require(!IsTolerance(pair->name) || number >= 0, "%s %s: must not be negative", pair->name, value);
  if (end != value && NeedsValue(pair->name) && !list && !strstr(pair->name, "_type"))
    PetscCall(FlowParseReals(PETSC_COMM_WORLD, pair->name, value, 1, &parsed, &count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ArgumentsCheck(const Pairs *arguments)
{
  Vocabulary vocabulary = {.plugins = PairsFind(arguments, "-dll_append") || PairsFind(arguments, "-dll_prepend")};
  PetscErrorCode code = 0;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(MAX_WORDS, &vocabulary.word));
  for (const Pair *pair = arguments->item; !code && pair < arguments->item + arguments->count; pair++) {
    PetscBool read;

    if (IsOurs(pair->name)) continue;
    PetscCall(PetscOptionsUsed(NULL, pair->name + 1, &read));
    if (!read) code = CheckName(&vocabulary, pair->name);
    if (!code) code = ArgumentsCheckValue(pair);
  }
  PetscCall(PetscFree(vocabulary.word));
  PetscFunctionReturn(code);
}
