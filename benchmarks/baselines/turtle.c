// ABOP 1.24f from grammar to segments: rewriting between two buffers, then a turtle with a stack.
// usage: turtle STEPS   Prints the milliseconds, the number of segments and the last point.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct { double x, y, dx, dy; } Turtle;

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return 1e3 * t.tv_sec + t.tv_nsec / 1e6;
}

int main(int argc, char **argv) {
  double started = now();
  const char *rules[128] = {['X'] = "F-[[X]+X]+F[+FX]-X", ['F'] = "FF"};
  size_t sizes[128], length = 1, count = 0;
  for (int c = 0; c < 128; c++) sizes[c] = rules[c] ? strlen(rules[c]) : 1;
  unsigned char *word = (unsigned char *)strdup("X");
  for (int step = atoi(argv[argc - 1]); step > 0; step--) {
    size_t total = 0;
    for (size_t i = 0; i < length; i++) total += sizes[word[i]];
    unsigned char *next = malloc(total), *out = next;
    for (size_t i = 0; i < length; out += sizes[word[i++]]) {
      if (rules[word[i]]) memcpy(out, rules[word[i]], sizes[word[i]]);
      else *out = word[i];
    }
    free(word);
    word = next;
    length = total;
  }

  for (size_t i = 0; i < length; i++) count += word[i] == 'F';
  float *segments = malloc(count * 6 * sizeof(float)), *out = segments;
  Turtle t = {0, 0, 0, 1}, stack[256], *top = stack;
  const double c = cos(M_PI / 8), s = sin(M_PI / 8);
  for (size_t i = 0; i < length; i++) {
    switch (word[i]) {
      case 'F':
        *out++ = t.x, *out++ = t.y, *out++ = 0;
        *out++ = t.x += t.dx, *out++ = t.y += t.dy, *out++ = 0;
        break;
      case '+': t = (Turtle){t.x, t.y, c * t.dx - s * t.dy, s * t.dx + c * t.dy}; break;
      case '-': t = (Turtle){t.x, t.y, c * t.dx + s * t.dy, c * t.dy - s * t.dx}; break;
      case '[': *top++ = t; break;
      case ']': t = *--top; break;
    }
  }
  printf("%f %zu %f %f\n", now() - started, count, out[-3], out[-2]);
}
