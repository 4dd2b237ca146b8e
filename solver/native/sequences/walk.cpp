#include "walk.hpp"

#include <cstring>

#include "base/split_mix.hpp"
#include "base/wide.hpp"

namespace weighing::sequences {
namespace {

using Lanes = float __attribute__((vector_size(kLanes * sizeof(float))));
using Counts = std::int32_t __attribute__((vector_size(kLanes * sizeof(float))));

// Vectors go by reference: their calling convention depends on the processor.
inline void load(Lanes& to, const float* from) { std::memcpy(&to, from, sizeof to); }
inline void store(float* to, const Lanes& from) { std::memcpy(to, &from, sizeof from); }

// Exchanges two unknowns, or negates one if they are the same.
struct Move {
  std::size_t first, second;
};

std::vector<Move> moves_of(const std::vector<int>& classes) {
  std::vector<Move> moves;
  for (std::size_t i = 0; i < classes.size(); ++i)
    for (std::size_t j = 0; j <= i; ++j)
      if (i == j ? classes[i] < 0 : classes[i] == classes[j]) moves.push_back({i, j});
  return moves;
}

// Adds `change` to the first unknown, at the cost of the second if that is another. Puts the new
// transform in `to` and the spectrum in `power`, and gives the
// amount by which that passes the bounds.
[[gnu::always_inline]] inline float moved(const Block& block, const Move& move, float change,
                                          const float* from, float* to, float* power) {
  const std::size_t width = block.frequencies;
  const float* first = &block.waves[2 * width * move.first];
  const float* second = &block.waves[2 * width * move.second];
  const float back = move.first == move.second ? 0 : change;
  Lanes excess{};
  for (std::size_t f = 0; f < width; f += kLanes) {
    Lanes squares{}, z, a, b;
    for (const std::size_t at : {f, width + f}) {
      load(z, from + at), load(a, first + at), load(b, second + at);
      z += change * a - back * b;
      store(to + at, z);
      squares += z * z;
    }
    store(power + f, squares);
    load(b, &block.bounds[f]);
    excess += squares > b ? squares - b : Lanes{};
  }
  return ((excess[0] + excess[4]) + (excess[1] + excess[5])) +
         ((excess[2] + excess[6]) + (excess[3] + excess[7]));
}

[[gnu::always_inline]] inline Key key_of(const Block& block, const float* power) {
  const std::size_t width = block.frequencies;
  Key key = 0;
  for (std::size_t s = 0; s < width; s += kLanes) {
    Lanes even{}, odd{}, column;
    for (std::size_t f = 0; f < width; f += 2) {
      load(column, &block.inverse[f * width + s]);
      even += power[f] * column;
      load(column, &block.inverse[(f + 1) * width + s]);
      odd += power[f + 1] * column;
    }
    // The conversion truncates, so round from above zero.
    const Counts rounded = __builtin_convertvector(even + odd + 4096.5F, Counts) - 4096;
    for (std::size_t lane = 0; lane < kLanes; ++lane)
      key += static_cast<Key>(rounded[lane]) * block.hash[s + lane];
  }
  return key;
}

}  // namespace

ALSO_WIDE std::vector<Key> walk(const Block& block, std::vector<std::int8_t>& values,
                                std::uint64_t seed, std::int64_t steps, std::size_t most) {
  std::vector<float> here(2 * block.frequencies), there(here), power(block.frequencies);
  float excess = 0;
  for (std::size_t i = 0; i < values.size(); ++i)
    excess = moved(block, {i, i}, values[i], here.data(), here.data(), power.data());
  std::vector<Key> keys;
  if (excess == 0) keys.push_back(key_of(block, power.data()));
  const std::vector<Move> moves = moves_of(block.classes);
  for (SplitMix source{seed}; steps > 0 && keys.size() < most && !moves.empty(); --steps) {
    const std::uint64_t random = source();
    const Move& move = moves[(random >> 32) * moves.size() >> 32];
    const auto value = static_cast<std::int8_t>(move.first == move.second ? -values[move.first]
                                                                          : values[move.second]);
    if (value == values[move.first]) continue;
    const auto change = static_cast<float>(value - values[move.first]);
    const float next = moved(block, move, change, here.data(), there.data(), power.data());
    // Metropolis's rule: the count of trailing zeros has an exponential tail.
    const auto luck = static_cast<float>(__builtin_ctzll(random | 1U << 31));
    if (next > excess + block.temperature * luck) continue;
    values[move.second] = values[move.first], values[move.first] = value;
    here.swap(there), excess = next;
    if (excess == 0) keys.push_back(key_of(block, power.data()));
  }
  return keys;
}

}  // namespace weighing::sequences
