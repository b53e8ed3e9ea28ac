#include "base/random.h"

#include <math.h>

uint64_t mix_bits(uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
  return bits ^ bits >> 31;
}

static uint64_t next_bits(Random *random) { return mix_bits(random->state += 0x9e3779b97f4a7c15U); }

Random random_stream(uint64_t seed, uint64_t stream) {
  return (Random){mix_bits(mix_bits(seed + 1) + stream)};
}

size_t random_below(Random *random, size_t bound) { return next_bits(random) % bound; }

double random_signed(Random *random) { return (double)(next_bits(random) >> 11) * 0x1p-52 - 1; }

// The C libraries' logarithms differ in the last bit; this atanh series does not.
static double series_log(double x) {
  int exponent;
  double fraction = frexp(x, &exponent);
  double z = (fraction - 1) / (fraction + 1), sum = 0;
  for (int k = 35; k > 0; k -= 2) sum = sum * z * z + 1.0 / k;
  return 2 * z * sum + exponent * M_LN2;
}

// Marsaglia's polar method.
double random_normal(Random *random) {
  for (;;) {
    double u = random_signed(random), v = random_signed(random), radius = u * u + v * v;
    if (radius > 0 && radius < 1) return u * sqrt(-2 * series_log(radius) / radius);
  }
}
