/* The numerical flux through a face normal to d, between the distributions on its two sides:

       flux = b + v_d a,

   with a mean a of the two and a dissipation b. In the local basis each neighbour takes the product in its own basis
   and truncates it there, which is what makes the moment system hyperbolic. */
#ifndef NMLM_MOMENT_FLUX_H
#define NMLM_MOMENT_FLUX_H

#include "moment/basis.h"

typedef struct {
  int d;
  const Lanes *side[2]; /* the distributions just below and just above the face */
  const Lanes *cell[2]; /* those of the two cells, for their bases */
  Lanes closed;         /* positive where no mass may cross */
} Face;

static inline void Advect(const MomentModel *m, int d, const Lanes basis[], const Lanes a[], const Lanes b[],
                          Lanes flux[])
{
  const int n = m->set.n, *down = m->set.down[d], *up = m->set.up[d];
  const double *raise = m->raise[d];
  const Lanes u = basis[d], theta = basis[THETA];

  for (int k = 0; k < n; k++) flux[k] = b[k] + u * a[k] + theta * a[down[k]] + raise[k] * a[up[k]];
  flux[n] = Broadcast(0);
}

/* The a and b of HLL, from the two sides written in one basis. */
static inline void MixHLL(const MomentModel *m, const Face *face, const Lanes low[], const Lanes high[], Lanes a[],
                          Lanes b[])
{
  Lanes slow = Broadcast(0), fast = Broadcast(0);

  for (int s = 0; s < 2; s++) {
    const Lanes *basis = BASIS(m, face->side[s]), fan = m->speed * Sqrt(basis[THETA]);
    slow = Min(basis[face->d] - fan, slow);
    fast = Max(basis[face->d] + fan, fast);
  }
  const Lanes share = slow / (slow - fast), damping = -fast * share;
  for (int k = 0; k <= m->set.n; k++) {
    const Lanes jump = high[k] - low[k];
    a[k] = low[k] + share * jump;
    b[k] = damping * jump;
  }
}

/* Multiplies each coefficient by factor ratio^(alpha_d). */
static inline void ScaleAlong(const MomentModel *m, int d, Lanes factor, Lanes ratio, Lanes f[], Scratch scratch)
{
  Lanes *power = Take(&scratch);

  power[0] = factor;
  for (int a = 0; a < m->set.lines[d].top; a++) power[a + 1] = power[a] * ratio;
  for (int k = 0; k < m->set.n; k++) f[k] *= power[m->set.alpha[k][d]];
}

/* Rows a and a + 1 of a matrix that couples only equal parities, and then, if `four`, the next two. */
static inline void MultiplyRows(const double row[], ptrdiff_t size, int length, bool four, const Lanes in[],
                                Lanes sum[4])
{
  for (int i = 0; i < 4; i++) sum[i] = Broadcast(0);
  for (int b = 0; b < length; b += 2) {
    sum[0] += row[b] * in[b];
    sum[1] += row[size + b + 1] * in[b + 1];
    if (!four) continue;
    sum[2] += row[2 * size + b] * in[b];
    sum[3] += row[3 * size + b + 1] * in[b + 1];
  }
}

/* Multiplies by the absolute value of the flux matrix of a basis at rest with temperature 1, in place. */
static inline void ApplyAbsoluteSpeed(const MomentModel *m, int d, Lanes f[], Scratch scratch)
{
  const MomentLines *lines = &m->set.lines[d];
  Lanes *in = Take(&scratch), sum[4];

  for (int l = 0; l < lines->count; l++) {
    const int *member = lines->member + lines->start[l], length = lines->start[l + 1] - lines->start[l];
    const ptrdiff_t size = m->upwind_length[d][l];
    for (int a = 0; a < length; a++) in[a] = f[member[a]];
    in[length] = Broadcast(0);
    for (int a = 0; a < length; a += 4) {
      MultiplyRows(m->upwind[size] + a * size, size, length, length - a > 2, in, sum);
#pragma GCC unroll 4
      for (int i = 0; i < 4; i++)
        if (a + i < length) f[member[a + i]] = sum[i];
    }
  }
}

/* The a and b of the upwind flux, which damps each characteristic by its own speed. */
static inline void MixUpwind(const MomentModel *m, int d, const Lanes low[], const Lanes high[], Lanes a[], Lanes b[],
                             Scratch scratch)
{
  const int n = m->set.n;

  for (int k = 0; k <= n + BASIS_SIZE; k++) {
    b[k] = 0.5 * (low[k] - high[k]);
    a[k] = low[k] - b[k];
  }
  if (!m->local) {
    ApplyAbsoluteSpeed(m, d, b, scratch);
    return;
  }
  /* The bound |u| + sqrt(theta) |xi| on the speeds, with |u| rounded off so that Newton's method sees no kink. */
  const Lanes *basis = BASIS(m, a), root = Sqrt(basis[THETA]), square = basis[d] * basis[d];
  const Lanes drift = square / Sqrt(square + 0.01 * basis[THETA]);
  ScaleAlong(m, d, Broadcast(1), 1 / root, b, scratch);
  ApplyAbsoluteSpeed(m, d, b, scratch);
  ScaleAlong(m, d, root, root, b, scratch);
  for (int k = 0; k < n; k++) b[k] += drift * (low[k] - a[k]);
  for (int i = 0; i < BASIS_SIZE; i++) BASIS(m, b)[i] = basis[i];
}

/* The dissipation depends on the basis, so it is found in one between the two sides and then written in each cell's:
   that conserves mass, momentum and energy. */
static inline void LocalUpwindFlux(const MomentModel *m, const Face *face, Lanes *const flux[2], Scratch scratch)
{
  Lanes *a = Take(&scratch), *b = Take(&scratch), *low = Take(&scratch), *high = Take(&scratch), middle[BASIS_SIZE];

  for (int i = 0; i < BASIS_SIZE; i++) middle[i] = 0.5 * (BASIS(m, face->side[0])[i] + BASIS(m, face->side[1])[i]);
  Project(m, face->side[0], middle, low, scratch);
  Project(m, face->side[1], middle, high, scratch);
  MixUpwind(m, face->d, low, high, a, b, scratch);
  b[0] = Select(face->closed, Broadcast(0), b[0]);
  for (int s = 0; s < 2; s++) {
    const Lanes *basis = BASIS(m, face->cell[s]);
    Project(m, a, basis, low, scratch);
    Project(m, b, basis, high, scratch);
    Advect(m, face->d, basis, low, high, flux[s]);
  }
}

/* The flux in the basis of each of the two cells. In the fixed basis they are the same, and only flux[1] is written. */
static inline void FaceFlux(const MomentModel *m, const Face *face, Lanes *const flux[2], Scratch scratch)
{
  const bool upwind = m->config.flux == MOMENT_FLUX_UPWIND;

  if (m->local && upwind) {
    LocalUpwindFlux(m, face, flux, scratch);
    return;
  }
  Lanes *a = Take(&scratch), *b = Take(&scratch);
  if (!m->local) {
    if (upwind)
      MixUpwind(m, face->d, face->side[0], face->side[1], a, b, scratch);
    else
      MixHLL(m, face, face->side[0], face->side[1], a, b);
    Advect(m, face->d, BASIS(m, face->cell[1]), a, b, flux[1]);
    return;
  }
  for (int s = 0; s < 2; s++) {
    const Lanes *basis = BASIS(m, face->cell[s]);
    Project(m, face->side[0], basis, a, scratch);
    Project(m, face->side[1], basis, b, scratch);
    MixHLL(m, face, a, b, a, b);
    Advect(m, face->d, basis, a, b, flux[s]);
  }
}

#endif
