// Checks and times one row of loops.h, and prints nanoseconds per run.
// The inputs and fingerprints are those of bench/harness/data.js.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "loops.h"

#define TIMING_NANOS 2e8
// Short runs are timed in batches this long, so that reading the clock costs nothing.
#define BATCH_NANOS 2e5
#define MOST_SAMPLES 10000

static uint32_t next_int(void) {
  static uint32_t state = 0x2545f491;
  state ^= state << 13;
  state ^= state >> 17;
  state ^= state << 5;
  return state;
}

static double next_double(void) {
  double upper = next_int() >> 5;
  return (upper * 0x1p26 + (next_int() >> 6)) / 0x1p53;
}

static int32_t *digits(int count) {
  int32_t *values = malloc(count * sizeof *values);
  for (int i = 0; i < count; i++) values[i] = i % 10;
  return values;
}

static void prepare(Input input) {
  if (input == DIGITS) {
    ints = digits(size);
    hi = digits(hi_size = size / 10);
    lo = digits(lo_size = 10);
  } else if (input == INTS || input == SMALL_INTS) {
    ints = malloc(size * sizeof *ints);
    for (int i = 0; i < size; i++) ints[i] = next_int() >> (input == INTS ? 0 : 17);
  } else if (input != NONE) {
    doubles = malloc(size * sizeof *doubles);
    for (int i = 0; i < size; i++) doubles[i] = (input == DOUBLES ? 1 : 10) * next_double();
  }
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return 1e9 * time.tv_sec + time.tv_nsec;
}

// Volatile, so that the compiler cannot move the work out of the timing loop.
static double (*volatile work)(void);

static double time_calls(int calls) {
  double start = now();
  for (int i = 0; i < calls; i++) work();
  return now() - start;
}

static int compare(const void *a, const void *b) {
  double difference = *(const double *)a - *(const double *)b;
  return (difference > 0) - (difference < 0);
}

// Takes the row, its size, the expected fingerprint and the tolerance.
int main(int argc, char **argv) {
  if (argc < 5) return 2;
  const Row *row = ROWS;
  while (row->id && strcmp(row->id, argv[1]) != 0) row++;
  if (!row->id) return 2;
  size = atoi(argv[2]);
  prepare(row->input);
  work = row->work;

  double expected = atof(argv[3]);
  double actual = work();
  if (!(fabs(actual - expected) <= atof(argv[4]) * fabs(expected))) {
    fprintf(stderr, "wrong result: %.17g, not %.17g\n", actual, expected);
    return 1;
  }

  int calls = 1;
  while (time_calls(calls) < BATCH_NANOS) calls *= 2;
  static double samples[MOST_SAMPLES];
  int count = 0;
  for (double spent = 0; count < 3 || (spent < TIMING_NANOS && count < MOST_SAMPLES); count++) {
    spent += samples[count] = time_calls(calls);
  }
  qsort(samples, count, sizeof *samples, compare);
  printf("%f\n", samples[count / 2] / calls);
}
