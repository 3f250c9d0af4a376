// The benchmark's implementation in C: the same scheme with the same savings, in loops that a compiler
// can turn into the widest vectors and fused multiply-adds that the machine has.
//
// It reads n and then the field, u and v, all as doubles. Each later pair of doubles is a task and a
// count: it answers with the seconds that so many repeats took or, for a count of zero, the result.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { INTERPOLATION, SWEEP, RECONSTRUCTION, UPDATE, TRACING, FFT, STEP };
enum { HALO = 8, CHECKED_STEPS = 3, BATCH = 4 };
#define EPSILON 1e-6
#define FLUX_EPSILON (EPSILON * 0.4 * 0.4)
#define INLINE static inline __attribute__((always_inline))
// No loop so marked writes what another of its turns reads.
#if defined(__clang__)
#define EACH(i, from, to) _Pragma("clang loop vectorize(assume_safety)") for (long i = from; i < to; i++)
#else
#define EACH(i, from, to) _Pragma("GCC ivdep") for (long i = from; i < to; i++)
#endif

static long n, width;
static double *start, *field, *out, *mean, *flux[2], *series[4][2], *feet[2][2], *prepared, *rows, *twiddles;

typedef struct {
  double c, behind, ahead, curve, leftJump, rightJump, left, centre, right;
} Stencil;

// Jiang and Shu's weights, multiplied through so that a blend takes one division.
INLINE Stencil analyse(double a, double b, double c, double d, double e, double epsilon) {
  double behind = c - b, ahead = d - c;
  double leftCurve = behind - (b - a), curve = ahead - behind, rightCurve = e - d - ahead;
  double l = leftCurve * (4. / 3 * leftCurve + behind) + (behind * behind + epsilon);
  double m = 4. / 3 * curve * curve + (behind * ahead + epsilon);
  double r = rightCurve * (4. / 3 * rightCurve - ahead) + (ahead * ahead + epsilon);
  l *= l, m *= m, r *= r;
  return (Stencil){c, behind, ahead, curve, leftCurve - curve, rightCurve - curve, m * r, l * r, l * m};
}

static double *preparedRow(long j) { return prepared + (j + 5) % 5 * 7 * width; }

static void prepare(long j) {
  const long w = width;
  const double *f = field + j * w;
  double *p = preparedRow(j);
  EACH(i, 0, n) {
    Stencil t = analyse(f[i - 2], f[i - 1], f[i], f[i + 1], f[i + 2], EPSILON);
    double unit = 1 / t.centre, left = unit * t.left, right = unit * t.right;
    p[i] = t.c, p[i + w] = (t.behind + t.ahead) / 2, p[i + 2 * w] = t.curve / 2;
    p[i + 3 * w] = left, p[i + 4 * w] = right;
    p[i + 5 * w] = left * t.leftJump / 2, p[i + 6 * w] = right * t.rightJump / 2;
  }
}

static void interpolate(double *values, long j, int stage) {
  const long w = width;
  const double *feetX = feet[stage][0] + j * w, *feetY = feet[stage][1] + j * w;
  for (int row = 0; row < 5; row++) {
    const double *p = preparedRow(j + row - 2);
    double *blend = rows + row * w;
    EACH(i, 0, n) {
      double s = feetX[i], left = (s - 1) * (s - 2), right = (s + 1) * (s + 2);
      double pull = left * (s + 1) * p[i + 5 * w] + right * (s - 1) * p[i + 6 * w];
      double total = left * p[i + 3 * w] + (12 - left - right) + right * p[i + 4 * w];
      blend[i] = p[i] + s * (p[i + w] + s * p[i + 2 * w] + pull / total);
    }
  }
  const double *r = rows;
  EACH(i, 0, n) {
    Stencil t = analyse(r[i], r[i + w], r[i + 2 * w], r[i + 3 * w], r[i + 4 * w], EPSILON);
    double s = feetY[i], a = (s - 1) * (s - 2), b = (s + 1) * (s + 2), left = a * t.left, right = b * t.right;
    double pull = left * (s + 1) * t.leftJump + right * (s - 1) * t.rightJump;
    values[i] = t.c + s / 2 * (t.behind + t.ahead + s * t.curve + pull / (left + (12 - a - b) * t.centre + right));
  }
}

static void sweep(int toFluxes) {
  double *a = rows + 5 * width, *b = rows + 6 * width;
  for (long j = -4; j < n; j++) {
    prepare(j + 2);
    if (j < 0) continue;
    long k = j * width;
    interpolate(toFluxes ? a : out + k, j, 0);
    if (!toFluxes) continue;
    interpolate(b, j, 1);
    double *m = mean + k, *x = flux[0] + k, *y = flux[1] + k, *u = series[0][0] + k, *v = series[0][1] + k;
    EACH(i, 0, n) m[i] = (a[i] + b[i]) / 2, x[i] = m[i] * u[i], y[i] = m[i] * v[i];
  }
}

// Rotation never changes a speed's sign along its own axis, so plain upwinding is the whole scheme.
// It goes in runs of one sign; those of a row are found by bisection, as the speed is monotonic.
static void reconstruct(double *faces, int axis, long j, long from) {
  const long step = axis ? width : 1;
  const double *speed = series[0][axis] + j * width;
  while (from < n) {
    int backward = speed[from] < 0;
    long to = from + 1;
    for (long stride = n; stride > 0; stride /= 2)
      if (to + stride <= n && (speed[to + stride - 1] < 0) == backward) to += stride;
    const long down = backward ? -step : step;
    const double *f = flux[axis] + j * width + backward * step;
    EACH(i, from, to) {
      Stencil t = analyse(f[i - 2 * down], f[i - down], f[i], f[i + down], f[i + 2 * down], FLUX_EPSILON);
      double pull = 2 * t.left * t.leftJump - 3 * t.right * t.rightJump;
      faces[i] = t.c + 1. / 6 * (t.behind + 2 * t.ahead + pull / (t.left + 6 * t.centre + 3 * t.right));
    }
    from = to;
  }
}

static void update(void) {
  double *across = rows, *below = rows + width, *above = rows + 2 * width;
  reconstruct(below, 1, -1, 0);
  for (long j = 0; j < n; j++) {
    reconstruct(across, 0, j, 0);
    across[-1] = across[n - 1];
    reconstruct(above, 1, j, 0);
    double *f = field + j * width, *used = below;
    EACH(i, 0, n) f[i] -= across[i] - across[i - 1] + above[i] - below[i];
    EACH(i, 0, n) f[i] = fabs(f[i]) < 1e-60 ? 0 : f[i];
    below = above, above = used;
  }
}

// In a steady flow, k b_k = -W . grad b_(k-1). Each term runs as many rows ahead as the next needs.
static void trace(int stage) {
  const long w = width;
  const double s = .5 + (stage - .5) / sqrt(3);
  for (long j = -4; j < n; j++)
    for (int axis = 0; axis < 2; axis++) {
      for (int order = 2; order <= 4; order++) {
        long lead = 4 - order, k = (j + lead) * w;
        if (j < -2 * lead) continue;
        const double *u = series[0][0] + k, *v = series[0][1] + k, *b = series[order - 2][axis] + k;
        double *next = series[order - 1][axis] + k, factor = -.5 / order;
        if (order == 2) {
          EACH(i, -lead, n + lead) next[i] = u[i] * ((b[i + 2] - b[i - 2]) * (1. / 24) - (b[i + 1] - b[i - 1]) * (1. / 3)) +
                                             v[i] * ((b[i + 2 * w] - b[i - 2 * w]) * (1. / 24) - (b[i + w] - b[i - w]) * (1. / 3));
        } else {
          EACH(i, -lead, n + lead) next[i] = factor * (u[i] * (b[i + 1] - b[i - 1]) + v[i] * (b[i + w] - b[i - w]));
        }
      }
      if (j < 0) continue;
      const double *b1 = series[0][axis], *b2 = series[1][axis], *b3 = series[2][axis], *b4 = series[3][axis];
      double *foot = feet[stage][axis];
      EACH(k, j * w, j * w + n) foot[k] = -s * (b1[k] + s * (b2[k] + s * (b3[k] + s * b4[k])));
    }
}

// Stockham's algorithm on BATCH lines side by side. A point is BATCH real parts, then BATCH imaginary.
typedef double Batch __attribute__((vector_size(8 * BATCH)));
typedef struct {
  Batch re, im;
} Point;
static Point *points, *spectra, *spare;

INLINE void turn(Point *y, const Point *x, long k) {
  double c = twiddles[2 * k], s = twiddles[2 * k + 1];
  *y = (Point){x->re * c - x->im * s, x->re * s + x->im * c};
}

static void transform(const Point *x, Point *result) {
  int passes = 0;
  for (long left = n; left > 1; left /= 4) passes++;
  for (long run = 1; run < n; run *= 4, passes--) {
    Point *y = passes & 1 ? result : spare;
    if (2 * run == n)
      for (long q = 0; q < run; q++) {
        y[q] = (Point){x[q].re + x[q + run].re, x[q].im + x[q + run].im};
        y[q + run] = (Point){x[q].re - x[q + run].re, x[q].im - x[q + run].im};
      }
    for (long p = 0; p < n / 4 && 2 * run < n; p += run)
      for (long q = 0; q < run; q++) {
        const Point *a = x + p + q, *b = a + n / 4, *c = b + n / 4, *d = c + n / 4;
        Point evenSum = {a->re + c->re, a->im + c->im}, evenGap = {a->re - c->re, a->im - c->im};
        Point oddSum = {b->re + d->re, b->im + d->im}, oddGap = {b->re - d->re, b->im - d->im};
        Point *to = y + 4 * p + q;
        *to = (Point){evenSum.re + oddSum.re, evenSum.im + oddSum.im};
        turn(to + run, &(Point){evenGap.re + oddGap.im, evenGap.im - oddGap.re}, p);
        turn(to + 2 * run, &(Point){evenSum.re - oddSum.re, evenSum.im - oddSum.im}, 2 * p);
        turn(to + 3 * run, &(Point){evenGap.re - oddGap.im, evenGap.im + oddGap.re}, 3 * p);
      }
    x = y;
  }
}

static double *placeOf(Point *lines, long i, long j) {
  return (double *)(lines + j / (2 * BATCH) * n + i) + j % 2 * BATCH + j / 2 % BATCH;
}

static void wrap(double *array) {
  for (double *row = array; row < array + n * width; row += width) {
    memcpy(row - HALO, row + n - HALO, HALO * sizeof(double));
    memcpy(row + n, row, HALO * sizeof(double));
  }
  memcpy(array - HALO - HALO * width, array - HALO + (n - HALO) * width, HALO * width * sizeof(double));
  memcpy(array - HALO + n * width, array - HALO, HALO * width * sizeof(double));
}

static void findFluxes(void) {
  wrap(field);
  sweep(1);
  wrap(flux[0]), wrap(flux[1]), wrap(mean);
}

static void perform(int task) {
  if (task == INTERPOLATION || task == SWEEP) sweep(task == SWEEP);
  if (task == RECONSTRUCTION) for (long j = 0; j < n; j++) reconstruct(out + j * width, 0, j, 0);
  if (task == TRACING) trace(1);
  if (task == FFT) for (long k = 0; k < n * n / (2 * BATCH); k += n) transform(points + k, spectra + k);
  if (task == STEP) findFluxes();
  if (task == STEP || task == UPDATE) update();
}

static double resultAt(int task, long i, long j) {
  long k = j * width + i;
  if (task == SWEEP) return flux[0][k] + 2 * flux[1][k] + 3 * mean[k];
  if (task == TRACING) return feet[1][0][k] + 2 * feet[1][1][k];
  if (task == FFT) return *placeOf(spectra, i, j);
  return task == UPDATE || task == STEP ? field[k] : out[k];
}

static double *allocate(long count) {
  void *memory;
  if (posix_memalign(&memory, 64, (count + HALO) * sizeof(double))) exit(1);
  return (double *)memset(memory, 0, (count + HALO) * sizeof(double)) + HALO;
}

static double *newArray(void) { return allocate(width * width) + HALO * width; }

static double *readArray(void) {
  double *array = newArray();
  for (long j = 0; j < n; j++)
    if (fread(array + j * width, sizeof(double), n, stdin) != (size_t)n) exit(1);
  wrap(array);
  return array;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(void) {
  double request[2];
  if (fread(request, sizeof(double), 1, stdin) != 1) return 1;
  n = request[0], width = n + 2 * HALO;
  start = readArray(), series[0][0] = readArray(), series[0][1] = readArray();
  field = newArray(), out = newArray(), mean = newArray();
  for (int axis = 0; axis < 2; axis++) {
    flux[axis] = newArray(), feet[0][axis] = newArray(), feet[1][axis] = newArray();
    for (int order = 1; order < 4; order++) series[order][axis] = newArray();
  }
  prepared = allocate(35 * width), rows = allocate(7 * width), twiddles = allocate(2 * n);
  points = (Point *)allocate(n * n), spectra = (Point *)allocate(n * n), spare = (Point *)allocate(2 * BATCH * n);
  for (long k = 0; k < n; k++) twiddles[2 * k] = cos(2 * M_PI * k / n), twiddles[2 * k + 1] = -sin(2 * M_PI * k / n);
  for (long k = 0; k < n * n; k++) *placeOf(points, k % n, k / n) = start[k / n * width + k % n];
  trace(0), trace(1);

  while (fread(request, sizeof(double), 2, stdin) == 2) {
    int task = request[0];
    long repeats = request[1] ? request[1] : task == STEP ? CHECKED_STEPS : 1;
    memcpy(field, start, n * width * sizeof(double));
    findFluxes();
    double began = now();
    while (repeats--) perform(task);
    double seconds = now() - began;
    if (request[1]) fwrite(&seconds, sizeof(double), 1, stdout);
    else for (long k = 0; k < n * n; k++) fwrite(&(double){resultAt(task, k % n, k / n)}, sizeof(double), 1, stdout);
    fflush(stdout);
  }
}
