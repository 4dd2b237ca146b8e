// The integer sequences with a given compression that might be the first row of a circulant C with
// CCᵀ = kI: their squares add up to k, and so does their spectrum at one frequency.
#pragma once

#include <complex>
#include <cstdint>
#include <vector>

namespace weighing::sequences {

constexpr int kMaxWeight = 1023;

// An orbit of places, which have one value. Those over one entry of the compression are adjacent.
struct PlaceOrbit {
  int size;
  int share;   // its places over that entry
  int total;   // that entry
  bool first;  // of those over it
  std::complex<double> wave;
};

struct Lifts {
  std::vector<int> values;  // for each lift, one for each orbit
  bool finished = false;    // none is missing
  std::int64_t work = 0;
};

// Values are at most `bound` in size. It stops after about `steps` steps.
Lifts lifts(const std::vector<PlaceOrbit>& orbits, int k, int bound, std::int64_t steps);

}  // namespace weighing::sequences
