// Vlasov-Poisson by Strang splitting, with six-point Lagrange shifts in place. The half kicks of neighbouring steps are
// merged, so a step is one field solve and one pass over f, which kicks each row, drifts it and adds it to the density.
#include "harness.c"

// A stencil starts BEHIND nodes before the one under its foot.
enum { POINTS = 6, BEHIND = 2, LINE = 8 };
#if defined(__clang__)
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define INDEPENDENT _Pragma("GCC ivdep")
#endif

// Neighbouring columns whose feet are the same whole number of rows away, and so can share vectors.
typedef struct {
  long from, to, offset;
} Run;

static double dx, dv, **rows, **spare, **written, *vacuum, *line, *density, *electric, *green, *kickWeights, *driftWeights;
static long stride, *driftOffsets, runCount;
static Run *runs;

// For a foot s cells past a node, with 0 <= s < 1.
static inline void lagrange(double s, double *weights, long apart) {
  const double a = s + 2, b = s + 1, d = s - 1, e = s - 2, f = s - 3, low = a * b * s, high = d * e * f;
  weights[0] = b * s * high / -120, weights[apart] = a * s * high / 24, weights[2 * apart] = a * b * high / -12;
  weights[3 * apart] = low * e * f / 12, weights[4 * apart] = low * d * f / -24, weights[5 * apart] = low * d * e / 120;
}

static void setUp(void) {
  dx = problem.width / n, dv = (problem.top - problem.bottom) / n;
  // Rows a power of two apart would share cache sets.
  stride = n + LINE;
  const size_t row = stride * sizeof(double), table = n * sizeof(double *);
  rows = reserve(table), spare = reserve(table), written = reserve(table);
  double *block = reserve(2 * n * row);
  for (long j = 0; j < n; j++) rows[j] = block + j * stride, spare[j] = block + (n + j) * stride;
  vacuum = reserve(row), line = (double *)reserve(3 * row) + stride, density = reserve(row), electric = reserve(row);
  kickWeights = reserve(POINTS * row), driftWeights = reserve(POINTS * row);
  driftOffsets = reserve(n * sizeof(long)), runs = reserve(n * sizeof(Run));
  // The spectral solution of E_x = rho - mean(rho) for a unit of f at one node, over two periods.
  green = reserve(2 * row);
  for (long i = 0; i < n; i++) {
    for (long m = 1; 2 * m < n; m++) green[i] += dv * dx / (M_PI * m) * sin(2 * M_PI * (m * i % n) / n);
    green[n + i] = green[i];
  }
}

static void load(const double *field) {
  for (long j = 0; j < n; j++) memcpy(rows[j], field + j * n, n * sizeof(double));
}

static void store(double *field) {
  for (long j = 0; j < n; j++) memcpy(field + j * n, rows[j], n * sizeof(double));
}

// A convolution is a small part of a step, and spares this contestant the need for FFTW.
static void solveField(void) {
  for (long i = 0; i < n; i++) {
    double sum = 0;
    for (long k = 0; k < n; k++) sum -= green[n - i + k] * density[k];
    electric[i] = sum;
  }
}

// Returns how many rows back the kick reads.
static long planKick(double dt) {
  const double perField = -dt / dv;
  INDEPENDENT for (long i = 0; i < n; i++) {
    const double foot = perField * electric[i];
    lagrange(foot - floor(foot), kickWeights + i, stride);
  }
  long reach = 0;
  runCount = 0;
  for (long i = 0; i < n; i++) {
    const long offset = (long)floor(perField * electric[i]) - BEHIND;
    if (i == 0 || offset != runs[runCount - 1].offset) runs[runCount++] = (Run){i, i, offset};
    runs[runCount - 1].to++;
    if (-offset > reach) reach = -offset;
  }
  return reach < n ? reach : n;
}

static void planDrift(double dt) {
  for (long j = 0; j < n; j++) {
    const double foot = -(problem.bottom + (j + .5) * dv) * dt / dx;
    lagrange(foot - floor(foot), driftWeights + POINTS * j, 1);
    driftOffsets[j] = (((long)floor(foot) - BEHIND) % n + n) % n;
  }
}

static inline const double *rowAt(long j) { return j < 0 || j >= n ? vacuum : rows[j]; }

static void kickRow(long j) {
  const double *w = kickWeights;
  const long s = stride;
  for (const Run *run = runs; run < runs + runCount; run++) {
    const long first = j + run->offset, to = run->to;
    const double *a = rowAt(first), *b = rowAt(first + 1), *c = rowAt(first + 2);
    const double *d = rowAt(first + 3), *e = rowAt(first + 4), *f = rowAt(first + 5);
    INDEPENDENT for (long i = run->from; i < to; i++)
      line[i] = w[i] * a[i] + w[s + i] * b[i] + w[2 * s + i] * c[i] + w[3 * s + i] * d[i] + w[4 * s + i] * e[i] +
                w[5 * s + i] * f[i];
  }
}

static void driftRow(long j, double *out) {
  const double *w = driftWeights + POINTS * j, a = w[0], b = w[1], c = w[2], d = w[3], e = w[4], f = w[5];
  // The line is continued periodically, on whichever side takes the shorter copy.
  long offset = driftOffsets[j];
  if (2 * offset > n) offset -= n, memcpy(line + offset, line + n + offset, -offset * sizeof(double));
  if (offset + POINTS > 1) memcpy(line + n, line, (offset + POINTS - 1) * sizeof(double));
  const double *p = line + offset;
  INDEPENDENT for (long i = 0; i < n; i++) {
    const double value = a * p[i] + b * p[i + 1] + c * p[i + 2] + d * p[i + 3] + e * p[i + 4] + f * p[i + 5];
    out[i] = value, density[i] += value;
  }
}

// Each new row takes the place of the last old one that it needed, so no row is copied.
static void sweep(double kick, int drifts) {
  solveField();
  const long reach = planKick(kick);
  memset(density, 0, n * sizeof(double));
  for (long j = 0; j < n; j++) {
    kickRow(j);
    written[j] = j < reach ? spare[j] : rows[j - reach];
    if (drifts) driftRow(j, written[j]);
    else memcpy(written[j], line, n * sizeof(double));
  }
  memcpy(spare, rows + n - reach, reach * sizeof(double *));
  memcpy(rows, written, n * sizeof(double *));
}

static void solve(double end) {
  // Rounding must not add a step.
  const long steps = ceil(end / problem.longestStep * (1 - 1e-12));
  const double dt = end / steps;
  planDrift(dt);
  memset(density, 0, n * sizeof(double));
  for (long j = 0; j < n; j++)
    for (long i = 0; i < n; i++) density[i] += rows[j][i];
  for (long k = 0; k < steps; k++) sweep(k == 0 ? dt / 2 : dt, 1);
  sweep(dt / 2, 0);
}
