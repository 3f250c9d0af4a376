// What the native contestants share: reading a problem, timing its solution, and writing the answer.
//
// A contestant reads a Problem and then the field, all as doubles. It writes the seconds that `solve` took, and then the
// final field. Node (i, j) is the centre of its cell, and is at j * n + i.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct {
  double n, width, bottom, top, end, longestStep;
} Problem;

static Problem problem;
static long n;

// Only `solve` is timed.
static void setUp(void);
static void load(const double *field);
static void solve(double end);
static void store(double *field);

// Zeroed, and aligned to a cache line.
static void *reserve(size_t bytes) {
  void *block;
  if (posix_memalign(&block, 64, bytes)) exit(1);
  return memset(block, 0, bytes);
}

static double now(void) {
  struct timespec clock;
  clock_gettime(CLOCK_MONOTONIC, &clock);
  return clock.tv_sec + 1e-9 * clock.tv_nsec;
}

int main(void) {
  if (fread(&problem, sizeof problem, 1, stdin) != 1) return 1;
  n = problem.n;
  const size_t nodes = n * n;
  double *field = reserve(nodes * sizeof(double));
  if (fread(field, sizeof(double), nodes, stdin) != nodes) return 1;
  setUp();
  // A short run first, so that the timed one finds its code and its arrays in the cache.
  load(field);
  solve(problem.end / 100);
  load(field);
  const double started = now();
  solve(problem.end);
  const double seconds = now() - started;
  store(field);
  fwrite(&seconds, sizeof(double), 1, stdout);
  return fwrite(field, sizeof(double), nodes, stdout) != nodes;
}
