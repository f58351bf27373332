/* The choices that define a moment model, and the fields that it describes. */
#ifndef NMLM_MOMENT_TYPES_H
#define NMLM_MOMENT_TYPES_H

#include <stdbool.h>

/* Coefficients of degree n are about 1/sqrt(n!), which a double holds up to here. */
#define MOMENT_MAX_ORDER 200

typedef enum { MOMENT_BASIS_LOCAL, MOMENT_BASIS_FIXED } MomentBasis;
typedef enum { MOMENT_SET_REDUCED, MOMENT_SET_FULL, MOMENT_SET_TENSOR } MomentSetKind;
typedef enum { MOMENT_FLUX_HLL, MOMENT_FLUX_UPWIND } MomentFlux;
typedef enum { MOMENT_COLLISION_BGK, MOMENT_COLLISION_ESBGK, MOMENT_COLLISION_SHAKHOV } MomentCollision;
typedef enum { SIDE_WALL, SIDE_SYMMETRY, SIDE_PERIODIC, SIDE_RESERVOIR } SideType;

/* Side 2d is the low end of direction d, and 2d + 1 the high end. */
enum { SIDE_LEFT, SIDE_RIGHT, SIDE_BOTTOM, SIDE_TOP, SIDE_COUNT };

typedef struct {
  SideType type;         /* in 1D, always a wall */
  double temperature[2]; /* at the low and the high end of the side; equal in 1D */
  double velocity;       /* of a wall, along it, towards +y or +x */
  double accommodation;  /* of a wall, in [0, 1] */
  double pressure;       /* of a reservoir */
} MomentSide;

enum {
  FIELD_RHO,
  FIELD_U_X,
  FIELD_U_Y,
  FIELD_U_Z,
  FIELD_T,
  FIELD_P,
  FIELD_SIGMA_XX,
  FIELD_SIGMA_XY,
  FIELD_SIGMA_YY,
  FIELD_SIGMA_XZ,
  FIELD_SIGMA_YZ,
  FIELD_Q_X,
  FIELD_Q_Y,
  FIELD_Q_Z,
  FIELD_COUNT
};

/* A collision operator for one cell. f holds the n coefficients of the distribution in the Hermite basis of the cell's
   own velocity u and temperature theta, alpha[3k + d] their multi-indices; q receives the operator's coefficients in
   the same basis. Returns 0, or an error code. */
typedef int MomentCollisionFn(int n, const int alpha[], const double u[3], double theta, const double f[], double q[],
                              void *ctx);

#endif
