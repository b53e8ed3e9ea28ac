// Seeded random numbers by SplitMix64 (Steele, Lea and Flood 2014). They use integer and correctly
// rounded arithmetic alone, so they are the same on every platform.
#pragma once
#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint64_t state;
} Random;

// A bijection that spreads every input bit over the output (SplitMix64's finaliser).
uint64_t mix_bits(uint64_t bits);

// Streams of one seed are independent of each other.
Random random_stream(uint64_t seed, uint64_t stream);

size_t random_below(Random *random, size_t bound);
double random_signed(Random *random); // uniform on [-1, 1)
double random_normal(Random *random);
