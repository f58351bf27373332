/* The pages that an .svg file can be: profiles across the gap, maps of a rectangle, or values along a sweep. */
#include "io/svg.h"

#include <string.h>

#define ROW_HEIGHT 250

double PlotResolution(const Report *report, Quantity quantity)
{
  const FlowResult *r = report->result;
  const double rounding = 1e-13, unsolved = r->transient ? 0 : 0.1 * fmin(r->residual_norm, 1e-8);

  return fmax(rounding, unsolved) * report->units.scale[quantity];
}

/* The place of a chart on a page of equal ones. */
static Box Place(int index, int columns, double top)
{
  const double width = (double)SVG_WIDTH / columns;
  const int row = index / columns;

  return (Box){index % columns * width, top + row * ROW_HEIGHT, width, ROW_HEIGHT};
}

static const char *UnitsLine(const Units *units)
{
  return units->gas ? "SI units" : "Dimensionless units, with c0 = sqrt(R T0)";
}

static void BeginResult(FILE *file, const Report *report, double height)
{
  char flow[REPORT_LINE_SIZE], part[REPORT_LINE_SIZE], first[2 * REPORT_LINE_SIZE], second[2 * REPORT_LINE_SIZE];
  char time[2 * FLOW_NUMBER_SIZE] = "";

  if (report->result->transient)
    (void)snprintf(time, sizeof time, "; at time %.6g %s", RecordNumber(&report->record, "time"),
                   UnitsLabel(&report->units, QUANTITY_TIME));
  (void)snprintf(first, sizeof first, "%s%s", ReportRarefactionLine(report, part), time);
  (void)snprintf(second, sizeof second, "%s; %s", UnitsLine(&report->units), ReportModelLine(report, part));
  SvgBegin(file, SVG_HEADING + height, ReportFlowLine(report, flow), first, second);
}

static PetscErrorCode PlotHistory(FILE *file, Box place, const FlowResult *r)
{
  Chart chart = {.title = "Residual norm", .x_title = r->transient ? "step" : "iteration", .curve_count = 1};
  double *iterations;

  PetscFunctionBegin;
  if (!r->history_count) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(r->history_count, &iterations));
  for (int i = 0; i < r->history_count; i++) iterations[i] = i;
  chart.log_y = chart.whole_x = true;
  chart.dots = r->history_count <= 40;
  chart.curve[0] = (Curve){NULL, iterations, r->history, r->history_count};
  SvgChart(file, place, &chart);
  PetscCall(PetscFree(iterations));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Between plates, a steady gas cannot move along x. */
static bool IsAlwaysZero(const FlowResult *r, int field)
{
  if (field == FIELD_U_Z || field == FIELD_SIGMA_XZ || field == FIELD_Q_Z) return !FlowProblemMovesAlongZ(&r->problem);
  return field == FIELD_U_X && !r->transient;
}

static PetscErrorCode PlotProfiles(FILE *file, const Report *report)
{
  static const struct {
    const char *title;
    int count, field[3];
  } panels[5] = {{"Velocity", 3, {FIELD_U_Y, FIELD_U_X, FIELD_U_Z}},
                 {"Temperature", 1, {FIELD_T}},
                 {"Density", 1, {FIELD_RHO}},
                 {"Stress", 3, {FIELD_SIGMA_XY, FIELD_SIGMA_XX, FIELD_SIGMA_XZ}},
                 {"Heat flux", 3, {FIELD_Q_X, FIELD_Q_Y, FIELD_Q_Z}}};
  const Units *units = &report->units;
  const int cells = report->result->problem.cells[0];
  double *x;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(4 * (size_t)cells, &x));
  for (int i = 0; i < cells; i++) x[i] = ReportCentre(report, 0, i);
  BeginResult(file, report, 2 * ROW_HEIGHT);
  for (int n = 0; n < 5; n++) {
    const Quantity quantity = ReportFields[panels[n].field[0]].quantity;
    Chart chart = {.title = panels[n].title, .unit = UnitsLabel(units, quantity), .x_title = "x"};

    chart.x_unit = UnitsLabel(units, QUANTITY_LENGTH);
    chart.x_range[1] = units->scale[QUANTITY_LENGTH];
    chart.resolution = PlotResolution(report, quantity);
    for (const int *field = panels[n].field; field < panels[n].field + panels[n].count; field++) {
      double *y = x + (size_t)(chart.curve_count + 1) * (size_t)cells;

      if (IsAlwaysZero(report->result, *field)) continue;
      for (int i = 0; i < cells; i++) y[i] = ReportField(report, i, *field);
      chart.curve[chart.curve_count++] = (Curve){panels[n].count > 1 ? ReportFields[*field].name : NULL, x, y, cells};
    }
    SvgChart(file, Place(n, 3, SVG_HEADING), &chart);
  }
  PetscCall(PetscFree(x));
  PetscCall(PlotHistory(file, Place(5, 3, SVG_HEADING), report->result));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PlotRectangle(FILE *file, const Report *report)
{
  const double height = PlotMapsHeight(report);

  PetscFunctionBegin;
  BeginResult(file, report, height + (report->result->history_count ? ROW_HEIGHT : 0));
  PetscCall(PlotMaps(file, report));
  PetscCall(PlotHistory(file, Place(0, 2, SVG_HEADING + height), report->result));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* One field of the records, in the order of the swept values. Points that failed leave gaps. */
static void SweepValues(const SweepTable *sweep, const PetscInt order[], const char name[], double y[])
{
  for (int i = 0; i < sweep->done; i++) {
    const Pairs *record = &sweep->records[order[i]];

    y[i] = RecordHasValues(record) ? RecordNumber(record, name) : NAN;
  }
}

/* Whether the values are all positive and span enough for a logarithmic axis. */
static bool SpansDecade(const double values[], int count)
{
  double low = INFINITY, high = 0;

  for (int i = 0; i < count; i++) {
    low = fmin(low, values[i]);
    high = fmax(high, values[i]);
  }
  return low > 0 && high > 10 * low;
}

static void BeginSweep(FILE *file, const Report *report, double height)
{
  const SweepTable *sweep = report->sweep;
  char flow[REPORT_LINE_SIZE], first[2 * REPORT_LINE_SIZE], second[PETSC_MAX_OPTION_NAME + REPORT_LINE_SIZE];
  const Pairs *from = &sweep->records[0], *to = &sweep->records[sweep->done - 1];
  int good = 0;

  for (int i = 0; i < sweep->done; i++) good += RecordHasValues(&sweep->records[i]);
  if (RecordNumber(from, "delta") == RecordNumber(to, "delta"))
    ReportRarefactionLine(report, first);
  else
    (void)snprintf(first, sizeof first, "delta %.5g to %.5g, Kn %.4g to %.4g (viscosity), Kn %.4g to %.4g (vhs)",
                   RecordNumber(from, "delta"), RecordNumber(to, "delta"), RecordNumber(from, "kn_viscosity"),
                   RecordNumber(to, "kn_viscosity"), RecordNumber(from, "kn_vhs"), RecordNumber(to, "kn_vhs"));
  (void)snprintf(second, sizeof second, "%s; %d of %d points of a sweep of %s", UnitsLine(&report->units), good,
                 sweep->count, sweep->name);
  SvgBegin(file, SVG_HEADING + height, ReportFlowLine(report, flow), first, second);
}

static PetscErrorCode PlotSweep(FILE *file, const Report *report)
{
  const SweepTable *sweep = report->sweep;
  const FlowProblem *p = &report->result->problem;
  const struct {
    const char *title, *field;
    Quantity quantity;
    bool by_side;
  } panels[6] = {
      {"Poiseuille coefficient G_P", "poiseuille_coefficient", QUANTITY_NONE, false},
      {"Thermal creep coefficient G_T", "creep_coefficient", QUANTITY_NONE, false},
      {"Shear stress", FlowProblemMovesAlongZ(p) ? "shear_stress_z" : "shear_stress", QUANTITY_PRESSURE, true},
      {"Heat flux", "heat_flux", QUANTITY_HEAT_FLUX, true},
      {"Mass flow rate", "mass_flow_rate", ReportFlowQuantity(p), false},
      {"Pressure", "pressure", QUANTITY_PRESSURE, true}};
  const int first = report->result->has_coefficients ? 0 : 2, count = sweep->done, rows = (6 - first) / 2;
  PetscInt *order;
  double *x;

  PetscFunctionBegin;
  PetscCall(PetscMalloc2(count, &order, (1 + SVG_MAX_CURVES) * (size_t)count, &x));
  for (int i = 0; i < count; i++) order[i] = i;
  PetscCall(PetscSortRealWithPermutation(count, sweep->values, order));
  for (int i = 0; i < count; i++) x[i] = sweep->values[order[i]];
  BeginSweep(file, report, rows * ROW_HEIGHT);
  for (int n = first; n < 6; n++) {
    Chart chart = {.title = panels[n].title, .x_title = sweep->name + 1, .dots = true};

    chart.unit = UnitsLabel(&report->units, panels[n].quantity);
    chart.x_unit = UnitsLabel(&report->units, sweep->quantity);
    chart.log_x = SpansDecade(x, count);
    chart.resolution = PlotResolution(report, panels[n].quantity);
    chart.curve_count = panels[n].by_side ? 2 * p->dim : 1;
    for (int k = 0; k < chart.curve_count; k++) {
      double *y = x + (size_t)(k + 1) * (size_t)count;
      char name[64];

      (void)snprintf(name, sizeof name, "walls.%s.%s", FlowSideNames[k], panels[n].field);
      SweepValues(sweep, order, panels[n].by_side ? name : panels[n].field, y);
      chart.curve[k] = (Curve){panels[n].by_side ? FlowSideNames[k] : NULL, x, y, count};
    }
    chart.resolution = fmax(chart.resolution, 1e-7 * fabs(x[count])); /* each point has its own small error */
    chart.log_y = chart.log_x && SpansDecade(x + count, chart.curve_count * count);
    SvgChart(file, Place(n - first, 2, SVG_HEADING), &chart);
  }
  PetscCall(PetscFree2(order, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode WriteSVG(FILE *file, const Report *report)
{
  PetscFunctionBegin;
  if (report->sweep)
    PetscCall(PlotSweep(file, report));
  else if (report->result->problem.dim == 2)
    PetscCall(PlotRectangle(file, report));
  else
    PetscCall(PlotProfiles(file, report));
  SvgEnd(file);
  PetscFunctionReturn(PETSC_SUCCESS);
}
