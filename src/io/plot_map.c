/* Colour maps of a 2D result, with lines along the velocity and the heat flux. Positions (s, t) run from 0 to 1 along x
   and y. */
#include "io/svg.h"

#include <string.h>

#define MAP_COUNT 4
#define BAR_ROOM 84 /* for the colour bar and its labels */
#define PIXEL 2.0   /* the size of a pixel of the picture on the page */
#define STEP 1.5    /* along a streamline */
#define SPACING 3   /* streamlines keep to separate squares of this size */
#define CLEARANCE 4 /* and start at least this many squares from each other */
#define ARROW_STEPS 200
#define MAX_STEPS 1200

enum { SPEED = FIELD_COUNT, NO_LINES = -1 };

typedef struct {
  const char *title;
  int field;      /* or SPEED */
  int lines;      /* the x component of the vector that the lines follow */
  bool diverging; /* the colours part at zero */
} Map;

/* Long rectangles lie one above the other. Very long or very tall ones are not drawn to scale. */
typedef struct {
  int columns;
  double width, height;
} Layout;

static Layout LayOut(const FlowProblem *p)
{
  const double wide = SVG_WIDTH - SVG_LEFT - SVG_RIGHT - BAR_ROOM, narrow = wide - SVG_WIDTH / 2.0;

  if (p->aspect > 2.5) return (Layout){1, wide, PetscClipInterval(wide / p->aspect, 110, wide)};
  if (p->aspect >= 1) return (Layout){2, narrow, narrow / p->aspect};
  return (Layout){2, fmax(narrow * p->aspect, 110), narrow};
}

double PlotMapsHeight(const Report *report)
{
  const Layout layout = LayOut(&report->result->problem);

  return (double)MAP_COUNT / layout.columns * (layout.height + SVG_TOP + SVG_BOTTOM);
}

static double CellValue(const Report *report, int cell, int field)
{
  if (field != SPEED) return ReportField(report, cell, field);
  return hypot(ReportField(report, cell, FIELD_U_X), ReportField(report, cell, FIELD_U_Y));
}

/* The cell whose centre is the last before a position, and the weight of the next one. */
static int Bracket(const Report *report, int d, double position, double *weight)
{
  const int cells = report->result->problem.cells[d];
  const double x = position * report->result->edges[d][cells] * report->units.scale[QUANTITY_LENGTH];
  int low = 0, high = cells - 1;

  while (high - low > 1) {
    const int middle = (low + high) / 2;

    if (ReportCentre(report, d, middle) <= x)
      low = middle;
    else
      high = middle;
  }
  *weight = (x - ReportCentre(report, d, low)) / (ReportCentre(report, d, high) - ReportCentre(report, d, low));
  *weight = PetscClipInterval(*weight, 0, 1);
  return low;
}

static double Interpolate(const Report *report, int field, double s, double t)
{
  const int row = report->result->problem.cells[0];
  double a, b;
  const int cell = Bracket(report, 0, s, &a) + row * Bracket(report, 1, t, &b);

  return (1 - b) * ((1 - a) * CellValue(report, cell, field) + a * CellValue(report, cell + 1, field)) +
         b * ((1 - a) * CellValue(report, cell + row, field) + a * CellValue(report, cell + row + 1, field));
}

static double Sample(const Report *report, int field, double s, double t)
{
  if (field != SPEED) return Interpolate(report, field, s, t);
  return hypot(Interpolate(report, FIELD_U_X, s, t), Interpolate(report, FIELD_U_Y, s, t));
}

/* Light to dark for sizes, and blue through white to red for signed values. All stay light enough for dark lines. */
static void MakePalette(bool diverging, unsigned char palette[3 * 256])
{
  static const double stops[2][5][3] = {
      {{255, 252, 232}, {253, 222, 140}, {248, 165, 84}, {226, 95, 72}, {160, 48, 96}},
      {{44, 96, 170}, {142, 184, 220}, {248, 248, 246}, {238, 160, 130}, {186, 48, 50}}};

  for (int i = 0; i < 256; i++) {
    const double along = i * 4 / 256.0, part = along - floor(along);
    const double(*stop)[3] = &stops[diverging][(int)along];

    for (int c = 0; c < 3; c++) palette[3 * i + c] = (unsigned char)lround((1 - part) * stop[0][c] + part * stop[1][c]);
  }
}

static Axis ColourAxis(const Report *report, const Map *map, Quantity quantity)
{
  const int *cells = report->result->problem.cells;
  double low = INFINITY, high = -INFINITY;

  for (int cell = 0; cell < cells[0] * cells[1]; cell++) {
    low = fmin(low, CellValue(report, cell, map->field));
    high = fmax(high, CellValue(report, cell, map->field));
  }
  if (map->field == SPEED) low = 0;
  if (map->diverging) {
    high = fmax(high, -low);
    low = -high;
  }
  return SvgAxis(low, high, PlotResolution(report, quantity), false);
}

static PetscErrorCode DrawColours(FILE *file, const Report *report, Box frame, const Map *map, const Axis *axis)
{
  const int width = (int)(frame.width / PIXEL), height = (int)(frame.height / PIXEL);
  const Box bar = {frame.x + frame.width + 12, frame.y, 12, frame.height};
  unsigned char palette[3 * 256], ramp[256], *pixels;

  PetscFunctionBegin;
  MakePalette(map->diverging, palette);
  PetscCall(PetscMalloc1((size_t)width * (size_t)height, &pixels));
  for (int j = 0; j < height; j++)
    for (int i = 0; i < width; i++) {
      const double value = Sample(report, map->field, (i + 0.5) / width, 1 - (j + 0.5) / height);

      pixels[j * width + i] = (unsigned char)lround(255 * fmin(fmax(SvgFraction(axis, value), 0), 1));
    }
  PetscCall(SvgImage(file, frame, width, height, pixels, palette));
  PetscCall(PetscFree(pixels));
  for (int j = 0; j < 256; j++) ramp[j] = (unsigned char)(255 - j);
  PetscCall(SvgImage(file, bar, 1, 256, ramp, palette));
  SvgTicks(file, bar, axis, 'r', 0, false);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Streamlines are traced in pixels from the frame's lower left corner. */
typedef struct {
  const Report *report;
  Box frame;
  int field;
  double least; /* a shorter vector has no direction */
  int squares[2];
  int *owner; /* the line that has entered each square, or 0 */
  double (*points)[2];
} Tracer;

static bool Direction(const Tracer *tracer, const double at[2], double direction[2])
{
  const Box *frame = &tracer->frame;
  const double s = at[0] / frame->width, t = at[1] / frame->height;
  const double u = Sample(tracer->report, tracer->field, s, t), v = Sample(tracer->report, tracer->field + 1, s, t);
  const double across = u * frame->width / tracer->report->result->problem.aspect, up = v * frame->height;

  if (!(s >= 0 && s < 1 && t >= 0 && t < 1 && hypot(u, v) > tracer->least)) return false;
  direction[0] = across / hypot(across, up);
  direction[1] = up / hypot(across, up);
  return true;
}

static int *Owner(const Tracer *tracer, const double at[2])
{
  return &tracer->owner[(int)(at[1] / tracer->frame.height * tracer->squares[1]) * tracer->squares[0] +
                        (int)(at[0] / tracer->frame.width * tracer->squares[0])];
}

/* Follows the field from points[MAX_STEPS], forwards or backwards, by the midpoint rule, until the line leaves the
   frame, stalls, meets another, spirals into itself or closes. Returns the index of its last point. */
static int Trace(const Tracer *tracer, int line, int sense, bool *closed)
{
  const double *seed = tracer->points[MAX_STEPS], step = sense * STEP;
  int last = MAX_STEPS;

  for (int n = 1; n < MAX_STEPS && !*closed; n++, last += sense) {
    const double *at = tracer->points[last];
    double *next = tracer->points[last + sense], first[2], second[2], third[2];

    if (!Direction(tracer, at, first)) break;
    for (int d = 0; d < 2; d++) next[d] = at[d] + step / 2 * first[d];
    if (!Direction(tracer, next, second)) break;
    for (int d = 0; d < 2; d++) next[d] = at[d] + step * second[d];
    if (!Direction(tracer, next, third) || first[0] * third[0] + first[1] * third[1] < 0) break;
    const int owner = *Owner(tracer, next);
    const bool entering = Owner(tracer, next) != Owner(tracer, at);

    *closed = n > 8 && hypot(next[0] - seed[0], next[1] - seed[1]) < 2 * STEP;
    if (*closed || (owner && (owner != line || (entering && n > 8)))) break;
    *Owner(tracer, next) = line;
  }
  return last;
}

static void DrawLine(FILE *file, const Tracer *tracer, int first, int last, bool closed)
{
  const double x = tracer->frame.x, y = tracer->frame.y + tracer->frame.height;
  const int arrows = 1 + (last - first) / ARROW_STEPS;

  fputs("<path fill=\"none\" stroke=\"#223\" stroke-width=\"0.7\" d=\"", file);
  for (int k = first; k <= last; k++)
    if ((k - first) % 2 == 0 || k == last)
      fprintf(file, "%c%.1f %.1f", k == first ? 'M' : 'L', x + tracer->points[k][0], y - tracer->points[k][1]);
  fprintf(file, "%s\"/>\n", closed ? "Z" : "");
  for (int n = 0; n < arrows; n++) {
    const int k = first + (2 * n + 1) * (last - first) / (2 * arrows);
    const double *tail = tracer->points[k], *head = tracer->points[k + 1];

    fprintf(file, "<path d=\"M3 0L-3 2.4V-2.4Z\" transform=\"translate(%.1f %.1f) rotate(%.0f)\"/>\n", x + tail[0],
            y - tail[1], atan2(tail[1] - head[1], head[0] - tail[0]) * 180 / PETSC_PI);
  }
}

static bool IsClear(const Tracer *tracer, int column, int row)
{
  for (int j = PetscMax(row - CLEARANCE, 0); j <= row + CLEARANCE && j < tracer->squares[1]; j++)
    for (int i = PetscMax(column - CLEARANCE, 0); i <= column + CLEARANCE && i < tracer->squares[0]; i++)
      if (tracer->owner[j * tracer->squares[0] + i]) return false;
  return true;
}

static PetscErrorCode DrawLines(FILE *file, const Report *report, Box frame, int field)
{
  const int columns = (int)(frame.width / SPACING), rows = (int)(frame.height / SPACING), count = columns * rows;
  Tracer tracer = {report, frame, field, 0, {columns, rows}, NULL, NULL};

  PetscFunctionBegin;
  tracer.least = PlotResolution(report, ReportFields[field].quantity);
  PetscCall(PetscCalloc2(count, &tracer.owner, 2 * MAX_STEPS + 1, &tracer.points));
  /* The seeds go round near the edge of the frame and inwards, ring by ring, which lets the long lines come first. */
  for (int ring = 2; 2 * ring < PetscMin(columns, rows); ring++)
    for (int square = 0; square < count; square++) {
      const int i = square % columns, j = square / columns, line = square + 1;
      bool closed = false;
      int first, last;

      if (PetscMin(PetscMin(i, columns - 1 - i), PetscMin(j, rows - 1 - j)) != ring || !IsClear(&tracer, i, j))
        continue;
      tracer.points[MAX_STEPS][0] = (i + 0.5) * frame.width / columns;
      tracer.points[MAX_STEPS][1] = (j + 0.5) * frame.height / rows;
      last = Trace(&tracer, line, 1, &closed);
      first = Trace(&tracer, line, -1, &closed);
      if ((last - first) * STEP > (closed ? 15 : 45))
        DrawLine(file, &tracer, first, last, closed);
      else
        for (int k = 0; k < count; k++) tracer.owner[k] = tracer.owner[k] == line ? 0 : tracer.owner[k];
    }
  PetscCall(PetscFree2(tracer.owner, tracer.points));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DrawMap(FILE *file, const Report *report, Box frame, const Map *map)
{
  const Units *units = &report->units;
  const double length = units->scale[QUANTITY_LENGTH];
  const Quantity quantity = map->field == SPEED ? QUANTITY_VELOCITY : ReportFields[map->field].quantity;
  const Axis x = {0, report->result->problem.aspect * length, 0, false}, y = {0, length, 0, false};
  const Axis colours = ColourAxis(report, map, quantity);
  const Chart labels = {.title = map->title,
                        .unit = UnitsLabel(units, quantity),
                        .x_title = "x across, y up",
                        .x_unit = UnitsLabel(units, QUANTITY_LENGTH)};

  PetscFunctionBegin;
  PetscCall(DrawColours(file, report, frame, map, &colours));
  if (map->lines != NO_LINES) PetscCall(DrawLines(file, report, frame, map->lines));
  SvgTicks(file, frame, &x, 'b', 0, false);
  SvgTicks(file, frame, &y, 'l', 0, false);
  SvgFrame(file, frame, &labels, colours.offset);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode PlotMaps(FILE *file, const Report *report)
{
  static const Map in_plane[MAP_COUNT] = {{"Streamlines and speed", SPEED, FIELD_U_X, false},
                                          {"Heat flux lines and temperature", FIELD_T, FIELD_Q_X, false},
                                          {"Pressure", FIELD_P, NO_LINES, false},
                                          {"Stress sigma_xy", FIELD_SIGMA_XY, NO_LINES, true}};
  static const Map along_z[MAP_COUNT] = {{"Velocity u_z", FIELD_U_Z, NO_LINES, false},
                                         {"Heat flux lines and temperature", FIELD_T, FIELD_Q_X, false},
                                         {"Heat flux q_z", FIELD_Q_Z, NO_LINES, true},
                                         {"Stress sigma_xz", FIELD_SIGMA_XZ, NO_LINES, true}};
  const FlowProblem *p = &report->result->problem;
  const Layout layout = LayOut(p);

  PetscFunctionBegin;
  for (int n = 0; n < MAP_COUNT; n++) {
    const int row = n / layout.columns;
    const Box frame = {n % layout.columns * SVG_WIDTH / 2.0 + SVG_LEFT,
                       SVG_HEADING + row * (layout.height + SVG_TOP + SVG_BOTTOM) + SVG_TOP, layout.width,
                       layout.height};

    PetscCall(DrawMap(file, report, frame, FlowProblemMovesAlongZ(p) ? &along_z[n] : &in_plane[n]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
