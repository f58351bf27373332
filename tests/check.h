/* Checks for the C tests. RUN prints "ok NAME" or "FAIL NAME" for a test function, and the runner counts those. */
#ifndef NMLM_TESTS_CHECK_H
#define NMLM_TESTS_CHECK_H

#include <math.h>
#include <stdint.h>
#include <stdio.h>

static int check_failures;

static inline void CheckTrue(int holds, const char *what, const char *file, int line)
{
  if (holds) return;
  printf("%s:%d: %s\n", file, line, what);
  check_failures++;
}

static inline void CheckClose(double value, double expected, double tolerance, const char *what, const char *file,
                              int line)
{
  if (fabs(value - expected) <= tolerance) return;
  printf("%s:%d: %s is %.16g, not within %g of %.16g\n", file, line, what, value, tolerance, expected);
  check_failures++;
}

#define CHECK(condition) CheckTrue(!!(condition), #condition, __FILE__, __LINE__)
#define CHECK_CLOSE(value, expected, tolerance) CheckClose(value, expected, tolerance, #value, __FILE__, __LINE__)

/* The test function takes nothing and returns 0 or an error code. */
#define RUN(test)                                                                                                      \
  do {                                                                                                                 \
    const int before = check_failures;                                                                                 \
    CHECK(test() == 0);                                                                                                \
    printf("%s %s\n", check_failures == before ? "ok" : "FAIL", #test);                                                \
  } while (0)

/* A uniform number in [low, high) from Knuth's 64-bit linear congruential generator: the same on every machine. */
static inline double Uniform(uint64_t *seed, double low, double high)
{
  *seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
  return low + (high - low) * ldexp((double)(*seed >> 11), -53);
}

#endif
