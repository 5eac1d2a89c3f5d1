// Levin's figures 6 and 20 in f32, sixteen cells at a time. -Ofast lets gcc call libmvec's vector functions.
// usage: vectorised SIDE INDEX FILE [library]
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define LANES 16

// z^8.5 + z^0.5 is (z^8 + 1)·√z, which needs two square roots and no logarithm or angle.
static inline void figure_6(float *x, float *y) {
  float size = sqrtf(*x * *x + *y * *y), large = sqrtf(0.5f * (size + fabsf(*x)));
  float small = 0.5f * fabsf(*y) / (large + 1e-30f);
  float rx = *x < 0 ? small : large, ry = copysignf(*x < 0 ? large : small, *y);
  float a = *x, b = *y;
  for (int k = 0; k < 3; k++) {
    float re = a * a - b * b;
    b = 2 * a * b;
    a = re;
  }
  *x = (a + 1) * rx - b * ry;
  *y = (a + 1) * ry + b * rx;
}

// The same by logarithm, angle, sine and cosine, as any power can be had.
static inline void figure_6_by_library(float *x, float *y) {
  float size = 0.5f * logf(*x * *x + *y * *y + 1e-37f), angle = atan2f(*y, *x);
  float high = expf(8.5f * size), low = expf(0.5f * size), quarter = 1.57079633f;
  // A sine and a cosine of one angle would be merged into sincosf, which gcc does not vectorise.
  *x = high * cosf(8.5f * angle) + low * cosf(0.5f * angle);
  *y = high * cosf(8.5f * angle - quarter) + low * cosf(0.5f * angle - quarter);
}

static inline void figure_20(float *x, float *y) {
  float a = *x * *x, b = *y * *y;
  *x = *x * (a - 3 * b) - 0.5f;
  *y = *y * (3 * a - b) - 2;
}

#define FIGURE(step, reach, limit)                                                               \
  _Pragma("omp parallel for schedule(dynamic, 4)") for (int row = 0; row < side; row++) {        \
    for (int first = 0; first < side; first += LANES) {                                          \
      float x[LANES], y[LANES];                                                                  \
      int *type = types + (size_t)row * side + first, left = LANES;                              \
      _Pragma("omp simd") for (int k = 0; k < LANES; k++) {                                      \
        x[k] = reach * ((2 * (first + k) + 1.0f) / side - 1);                                    \
        y[k] = reach * (1 - (2 * row + 1.0f) / side);                                            \
        type[k] = 0;                                                                             \
      }                                                                                          \
      for (int n = 1; n <= 30 && left; n++) {                                                    \
        left = 0;                                                                                \
        _Pragma("omp simd reduction(+ : left)") for (int k = 0; k < LANES; k++) {                \
          float a = x[k], b = y[k];                                                              \
          step(&a, &b);                                                                          \
          int out = a * a + b * b > limit * limit, plotted = (fabsf(a) < limit) | (fabsf(b) < limit); \
          int now = type[k] ? type[k] : out ? (plotted ? n : -1) : 0;                            \
          type[k] = now;                                                                         \
          x[k] = now ? 1 : a;                                                                    \
          y[k] = now ? 1 : b;                                                                    \
          left += !now;                                                                          \
        }                                                                                        \
      }                                                                                          \
    }                                                                                            \
  }

int main(int argc, char **argv) {
  int side = atoi(argv[1]), index = atoi(argv[2]);
  int *types = malloc(sizeof(int) * side * side);
  if (index == 20) {
    FIGURE(figure_20, 1.6f, 100.0f)
  } else if (argc > 4) {
    FIGURE(figure_6_by_library, 1.1f, 20.0f)
  } else {
    FIGURE(figure_6, 1.1f, 20.0f)
  }
  FILE *file = fopen(argv[3], "wb");
  fwrite(types, sizeof(int), (size_t)side * side, file);
  fclose(file);
}
