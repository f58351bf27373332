/* The kernels with one lane, for set-up, output and the preconditioner. */
#undef LANES
#include "moment/cell.h"
#include "moment/collision.h"
#include "moment/wall.h"
#include <stdlib.h>

enum { CONVERTED_DEGREE = 4 };

static void Load(const MomentModel *m, const double w[], double weight, double f[])
{
  Gather(m->set.n, &w, m->inverse_scale, 1 / weight, f);
  Unpack(m, f);
}

static void Store(const MomentModel *m, double f[], double weight, double w[])
{
  if (m->local) PackBasis(m, BASIS(m, f), f);
  Scatter(m->set.n, f, m->scale, weight, &w);
}

static double Entry(const MomentModel *m, const double w[], const double dw[], double fraction, int k)
{
  return k == m->set.n ? 0 : (w[k] - (dw ? fraction * dw[k] : 0)) * m->inverse_scale[k];
}

MomentGas MomentCellGas(const MomentModel *m, const double w[], const double dw[], double fraction, double weight)
{
  const double mass = Entry(m, w, dw, fraction, 0), per = 1 / (m->local ? weight : mass);
  MomentGas gas = {.rho = mass / weight, .theta = m->local ? Entry(m, w, dw, fraction, m->set.ee[0][0]) * per : 1};

  for (int d = 0; d < 3; d++) {
    const double u = Entry(m, w, dw, fraction, m->set.e[d]) * per;
    if (!m->local) gas.theta += (2 * Entry(m, w, dw, fraction, m->set.ee[d][d]) * per - u * u) / 3;
    gas.u[d] = m->frame[d] + m->unit * u;
  }
  gas.theta *= m->unit * m->unit;
  return gas;
}

double MomentCellFrequency(const MomentModel *m, const MomentGas *gas)
{
  return m->unit * Frequency(m, gas->rho, gas->theta / (m->unit * m->unit));
}

void MomentCellFields(const MomentModel *m, const double w[], double weight, double fields[FIELD_COUNT])
{
  const double square = m->unit * m->unit;
  double *f = m->work;
  Fields g;

  Load(m, w, weight, f);
  FindFields(m, f, &g);
  fields[FIELD_RHO] = g.rho;
  fields[FIELD_T] = square * g.own[THETA];
  fields[FIELD_P] = g.rho * fields[FIELD_T];
  for (int d = 0; d < 3; d++) {
    fields[FIELD_U_X + d] = m->frame[d] + m->unit * g.own[d];
    fields[FIELD_Q_X + d] = square * m->unit * g.heat[d];
  }
  fields[FIELD_SIGMA_XX] = square * g.stress[0][0];
  fields[FIELD_SIGMA_XY] = square * g.stress[0][1];
  fields[FIELD_SIGMA_YY] = square * g.stress[1][1];
  fields[FIELD_SIGMA_XZ] = square * g.stress[0][2];
  fields[FIELD_SIGMA_YZ] = square * g.stress[1][2];
}

void MomentCellMaxwellian(const MomentModel *m, const MomentGas *gas, double weight, double w[])
{
  double *f = m->work, state[BASIS_SIZE];

  for (int d = 0; d < 3; d++) state[d] = (gas->u[d] - m->frame[d]) / m->unit;
  state[THETA] = gas->theta / (m->unit * m->unit);
  Maxwellian(m, gas->rho, state, f);
  Store(m, f, weight, w);
}

void MomentCellScale(const MomentModel *m, double factor, double w[])
{
  const MomentSet *set = &m->set;

  for (int k = 0; k < set->n; k++)
    if (!m->local || (Degree(set->alpha[k]) != 1 && k != set->ee[0][0])) w[k] *= factor;
}

static bool SameBasis(const MomentModel *a, const MomentModel *b)
{
  for (int d = 0; d < 3; d++)
    if (a->frame[d] != b->frame[d]) return false;
  return a->local == b->local && a->unit == b->unit;
}

static void ChangeBasis(const MomentModel *from, const double w[], const MomentModel *to, double converted[])
{
  Scratch from_scratch = ScratchOf(from), to_scratch = ScratchOf(to);
  double *f = Take(&from_scratch), *g = Take(&to_scratch), *basis = BASIS(to, g);
  const double ratio = from->unit / to->unit;
  Fields fields;

  Load(from, w, 1, f);
  FindFields(from, f, &fields);
  Project(from, f, fields.own, f, from_scratch);
  for (int k = 0; k < to->set.n; k++) {
    const int *alpha = to->set.alpha[k];
    g[k] = to->local || Degree(alpha) <= CONVERTED_DEGREE
               ? f[MomentSetFind(&from->set, alpha)] * pow(ratio, Degree(alpha))
               : 0;
  }
  for (int d = 0; d < 3; d++) basis[d] = ratio * fields.own[d] + (from->frame[d] - to->frame[d]) / to->unit;
  basis[THETA] = ratio * ratio * fields.own[THETA];
  if (to->set.lines[2].step == 2) basis[2] = 0;
  if (!to->local) Project(to, g, (double[BASIS_SIZE]){0, 0, 0, 1}, g, to_scratch);
  Store(to, g, 1, converted);
}

void MomentCellConvert(const MomentModel *from, const double w[], const MomentModel *to, double converted[])
{
  const MomentShape *had = &from->set.shape, *needs = &to->set.shape;
  const bool same = SameBasis(from, to);

  if (!same || had->order < needs->order || had->kind != needs->kind || had->along_z != needs->along_z)
    ChangeBasis(from, w, to, converted);
  for (int k = 0; k < to->set.n && same; k++) {
    const int source = MomentSetFind(&from->set, to->set.alpha[k]);
    if (source < from->set.n) converted[k] = w[source];
  }
}

static void FixedBasis(const MomentModel *fixed, double basis[BASIS_SIZE])
{
  for (int d = 0; d < 3; d++) basis[d] = fixed->frame[d];
  basis[THETA] = fixed->unit * fixed->unit;
}

/* The distribution, in the units of the problem, that has the coefficients w in the fixed basis. */
static void LoadFixed(const MomentModel *fixed, const MomentModel *local, const double w[], double f[], Scratch scratch)
{
  for (int k = 0; k < local->set.n; k++) f[k] = w[k] * local->inverse_scale[k];
  f[local->set.ee[0][0]] *= M_SQRT1_2;
  ScaleByDegree(local, fixed->unit, f, scratch);
  f[local->set.n] = 0;
  FixedBasis(fixed, BASIS(local, f));
}

void MomentCellChangeToLocal(const MomentModel *fixed, const MomentModel *local, const double w[], double weight,
                             double dw[])
{
  Scratch scratch = ScratchOf(local);
  double *f = Take(&scratch), *change = Take(&scratch);

  Load(local, w, weight, f);
  LoadFixed(fixed, local, dw, change, scratch);
  Project(local, change, BASIS(local, f), change, scratch);
  ToStateChange(local, f, change);
  Scatter(local->set.n, change, local->scale, 1, &dw);
}

void MomentCellChangeToFixed(const MomentModel *fixed, const MomentModel *local, const double w[], double weight,
                             double dw[])
{
  Scratch scratch = ScratchOf(local);
  double *f = Take(&scratch), *change = Take(&scratch), basis[BASIS_SIZE];

  Load(local, w, weight, f);
  Load(local, dw, 1, change);
  AddBasisMotion(&local->set, f, BASIS(local, change), change);
  memcpy(BASIS(local, change), BASIS(local, f), sizeof basis);
  FixedBasis(fixed, basis);
  Project(local, change, basis, change, scratch);
  ScaleByDegree(local, 1 / fixed->unit, change, scratch);
  for (int k = 0; k < local->set.n; k++) dw[k] = change[k] * Normalisation(local, k);
}

void MomentCellReflect(const MomentModel *m, int side, const MomentGas *gas, const double face[], double ghost[])
{
  Scratch scratch = ScratchOf(m);
  double *f = Take(&scratch), *g = Take(&scratch), wall[BASIS_SIZE];

  SideState(m, side, 0.5, wall);
  if (m->local) {
    for (int d = 0; d < 3; d++) wall[d] = (wall[d] - gas->u[d]) / sqrt(gas->theta);
    wall[THETA] /= gas->theta;
  }
  for (int k = 0; k < m->set.n; k++) f[k] = face[k] / Normalisation(m, k);
  for (int k = m->set.n; k < m->set.n + BASIS_SIZE; k++) f[k] = 0;
  BASIS(m, f)[THETA] = 1;
  WallGhost(m, side, wall, f, g, scratch);
  for (int k = 0; k < m->set.n; k++) ghost[k] = g[k] * Normalisation(m, k);
}
