/* The kernels on one cell at a time. w is the cell's state, and `weight` a factor that it carries. Values are in the
   units of the problem. */
#ifndef NMLM_MOMENT_CELL_H
#define NMLM_MOMENT_CELL_H

#include "moment/model.h"

typedef struct {
  double rho, u[3], theta;
} MomentGas;

/* Reads only the lowest coefficients, of w - fraction dw. dw may be NULL. */
MomentGas MomentCellGas(const MomentModel *m, const double w[], const double dw[], double fraction, double weight);

double MomentCellFrequency(const MomentModel *m, const MomentGas *gas);

void MomentCellFields(const MomentModel *m, const double w[], double weight, double fields[FIELD_COUNT]);

void MomentCellMaxwellian(const MomentModel *m, const MomentGas *gas, double weight, double w[]);

/* Multiplies the distribution by a factor, keeping its velocity and temperature. */
void MomentCellScale(const MomentModel *m, double factor, double w[]);

/* Writes an unweighted state in another model. In the same basis it keeps every common coefficient; into a local one,
   every common moment. Into another fixed basis it keeps those up to degree 4, since the high ones would carry an
   amplified truncation error, and a solver finds them by linear steps. */
void MomentCellConvert(const MomentModel *from, const double w[], const MomentModel *to, double converted[]);

/* In place, these turn a change dw of the coefficients in the basis of a fixed model into that of the state w of a
   local one, and back. Both have the members of the local model. */
void MomentCellChangeToLocal(const MomentModel *fixed, const MomentModel *local, const double w[], double weight,
                             double dw[]);
void MomentCellChangeToFixed(const MomentModel *fixed, const MomentModel *local, const double w[], double weight,
                             double dw[]);

/* The ghost beyond a wall, as a linear function of the face value, both in the coefficients that
   nodes.h describes. gas is the gas next to the wall. */
void MomentCellReflect(const MomentModel *m, int side, const MomentGas *gas, const double face[], double ghost[]);

#endif
