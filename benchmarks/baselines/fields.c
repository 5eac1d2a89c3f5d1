// Levin's figures with C99 complex numbers. FIGURES is a list of FIGURE(index, formula, x0, x1, y0, y1, v, limit).
// usage: fields SIDE [INDEX FILE]   With no index, renders every figure and prints the milliseconds.
#include <complex.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

static inline double complex whole_power(double complex z, int n) {
  double complex result = n & 1 ? z : 1;
  while (n >>= 1) {
    z *= z;
    if (n & 1) result *= z;
  }
  return result;
}

static inline double complex reverse(double complex z) { return CMPLX(cimag(z), creal(z)); }

#define FIGURE(index, formula, x0, x1, y0, y1, constant, limit)                                  \
  if (only < 0 || only == index) {                                                               \
    _Pragma("omp parallel for schedule(dynamic, 4)") for (int row = 0; row < side; row++) {      \
      const double complex v = constant;                                                         \
      for (int column = 0; column < side; column++) {                                            \
        double complex z = CMPLX(x0 + (column + 0.5) * (x1 - (x0)) / side, y1 - (row + 0.5) * (y1 - (y0)) / side); \
        int type = 0;                                                                            \
        for (int n = 1; n <= 30 && !type; n++) {                                                 \
          z = formula;                                                                           \
          double x = creal(z), y = cimag(z);                                                     \
          if (!(x * x + y * y <= limit * limit)) type = fabs(x) < limit || fabs(y) < limit ? n : -1; \
        }                                                                                        \
        types[row * side + column] = type;                                                       \
      }                                                                                          \
    }                                                                                            \
  }

int main(int argc, char **argv) {
  int side = atoi(argv[1]), only = argc > 2 ? atoi(argv[2]) : -1;
  int *types = malloc(sizeof(int) * side * side);
  double started = omp_get_wtime();
  FIGURES
  printf("%f\n", 1000 * (omp_get_wtime() - started));
  if (argc > 3) {
    FILE *file = fopen(argv[3], "wb");
    fwrite(types, sizeof(int), side * side, file);
    fclose(file);
  }
}
