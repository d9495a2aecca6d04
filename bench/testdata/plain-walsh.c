// The textbook Walsh transform, as a speed baseline: three loops over 32-bit integers.
//
//   plain-walsh VARS REPEATS    prints the least CPU time of one transform, in nanoseconds
//
// Only the butterflies are timed. Filling the reused buffer with zeros and ones is not.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static int64_t cpu_time(void) {
  struct timespec t;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
  return t.tv_sec * INT64_C(1000000000) + t.tv_nsec;
}

__attribute__((noipa)) static void walsh(int32_t *v, size_t size) {
  for (size_t h = 1; h < size; h *= 2)
    for (size_t start = 0; start < size; start += 2 * h)
      for (size_t p = start; p < start + h; p++) {
        int32_t low = v[p], high = v[p + h];
        v[p] = low + high;
        v[p + h] = low - high;
      }
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  size_t size = (size_t)1 << atoi(argv[1]);
  int32_t *v = aligned_alloc(64, size * sizeof *v);
  if (!v) return 1;
  int64_t best = INT64_MAX;
  for (int repeat = atoi(argv[2]); repeat > 0; repeat--) {
    for (size_t x = 0; x < size; x++) v[x] = (int32_t)(x * UINT64_C(0x9e3779b97f4a7c15) >> 63);
    int64_t start = cpu_time();
    walsh(v, size);
    int64_t took = cpu_time() - start;
    if (took < best) best = took;
  }
  printf("%lld\n", (long long)best);
  free(v);
  return 0;
}
