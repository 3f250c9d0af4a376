// Incompressible Euler in a periodic box by the pseudo-spectral method, on FFTW's real transforms. Steps are classical
// Runge-Kutta near its stability limit, and each ends with the exponential filter exp(-36 (k / kmax)^36).
#include "harness.c"
#include <fftw3.h>

// Runge-Kutta is stable up to sqrt(8) on the imaginary axis.
#define STABLE_PHASE 2.8
// Later runs on the same grid reuse the measured plans.
#define WISDOM "wisdom"

typedef struct {
  double re, im;
} Mode;

static long columns, modes;
static double *kx, *ky, *inverseLaplacian, *filter, *u, *v, *slope, *advection;
static Mode *vorticity, *stage, *next, *work;
static fftw_plan forward, backward;

// The Nyquist mode has no derivative that is real.
static double *wavenumbers(double length) {
  double *k = reserve(n * sizeof(double));
  for (long m = 0; m < n; m++) k[m] = 2 * m == n ? 0 : 2 * M_PI / length * (2 * m < n ? m : m - n);
  return k;
}

static double damping(long m) { return exp(-36 * pow(2. * (2 * m < n ? m : n - m) / n, 36)); }

static void setUp(void) {
  columns = n / 2 + 1, modes = n * columns;
  kx = wavenumbers(problem.width), ky = wavenumbers(problem.top - problem.bottom);
  inverseLaplacian = reserve(modes * sizeof(double)), filter = reserve(modes * sizeof(double));
  for (long j = 0; j < n; j++)
    for (long i = 0; i < columns; i++) {
      const double square = kx[i] * kx[i] + ky[j] * ky[j];
      inverseLaplacian[j * columns + i] = square > 0 ? 1 / square : 0;
      filter[j * columns + i] = damping(i) * damping(j);
    }
  const size_t grid = n * n * sizeof(double), spectrum = modes * sizeof(Mode);
  u = reserve(grid), v = reserve(grid), slope = reserve(grid), advection = u;
  vorticity = reserve(spectrum), stage = reserve(spectrum), next = reserve(spectrum), work = reserve(spectrum);
  fftw_import_wisdom_from_filename(WISDOM);
  forward = fftw_plan_dft_r2c_2d(n, n, advection, (fftw_complex *)work, FFTW_MEASURE | FFTW_DESTROY_INPUT);
  backward = fftw_plan_dft_c2r_2d(n, n, (fftw_complex *)work, u, FFTW_MEASURE);
  fftw_export_wisdom_to_filename(WISDOM);
}

static void load(const double *field) {
  for (long k = 0; k < n * n; k++) advection[k] = field[k] / (n * n);
  fftw_execute(forward);
  memcpy(vorticity, work, modes * sizeof(Mode));
}

static void store(double *field) {
  memcpy(work, vorticity, modes * sizeof(Mode));
  fftw_execute_dft_c2r(backward, (fftw_complex *)work, field);
}

// The derivative along (a, b), at the nodes, of a vorticity or of its stream function.
static inline __attribute__((always_inline)) void differentiate(const Mode *restrict of, int ofStream, double a,
                                                                double b, double *out) {
  Mode *restrict to = work;
  for (long j = 0; j < n; j++)
    for (long i = 0, m = j * columns; i < columns; i++, m++) {
      const double k = (a * kx[i] + b * ky[j]) * (ofStream ? inverseLaplacian[m] : 1);
      to[m].re = -k * of[m].im, to[m].im = k * of[m].re;
    }
  fftw_execute_dft_c2r(backward, (fftw_complex *)to, out);
}

static void findVelocity(const Mode *of) {
  differentiate(of, 1, 0, 1, u);
  differentiate(of, 1, -1, 0, v);
}

// The fastest that the velocity turns the phase of any mode.
static double highestFrequency(void) {
  const double mostX = M_PI * n / problem.width, mostY = M_PI * n / (problem.top - problem.bottom);
  double most = 0;
  for (long k = 0; k < n * n; k++) most = fmax(most, mostX * fabs(u[k]) + mostY * fabs(v[k]));
  return most;
}

// Leaves the transform of u . grad(vorticity) in `work`, times n^2. It is formed over u, to keep to fewer arrays.
static void findAdvection(const Mode *of) {
  differentiate(of, 0, 1, 0, slope);
  for (long k = 0; k < n * n; k++) advection[k] *= slope[k];
  differentiate(of, 0, 0, 1, slope);
  for (long k = 0; k < n * n; k++) advection[k] += v[k] * slope[k];
  fftw_execute(forward);
}

// The velocity of the first stage is already known.
static void step(double dt) {
  static const double NODES[] = {.5, .5, 1}, WEIGHTS[] = {1. / 6, 1. / 3, 1. / 3, 1. / 6};
  const double h = -dt / (n * n), *start = (double *)vorticity, *rate = (double *)work;
  double *sum = (double *)next, *trial = (double *)stage;
  findAdvection(vorticity);
  for (int s = 0; s < 3; s++) {
    const double weight = h * WEIGHTS[s], node = h * NODES[s];
    for (long m = 0; m < 2 * modes; m++) {
      const double from = start[m], change = rate[m];
      sum[m] = (s == 0 ? from : sum[m]) + weight * change, trial[m] = from + node * change;
    }
    findVelocity(stage);
    findAdvection(stage);
  }
  for (long m = 0; m < modes; m++) {
    const double weight = h * WEIGHTS[3];
    vorticity[m] = (Mode){filter[m] * (next[m].re + weight * work[m].re), filter[m] * (next[m].im + weight * work[m].im)};
  }
}

static void solve(double end) {
  for (double left = end; left > 0;) {
    findVelocity(vorticity);
    const double dt = fmin(left, STABLE_PHASE / fmax(highestFrequency(), STABLE_PHASE / problem.longestStep));
    step(dt);
    left -= dt;
  }
}
