// The invariants of four lines, for one instruction set; see base/isa.hpp.

inline Words mixed(Words x) {
  for (int round = 0; round < 2; ++round) x = (x ^ x >> 31) * 0x9e3779b97f4a7c15, x ^= x >> 29;
  return x;
}

// A hash of how many places four lines share, and of the sum of their products there.
inline Halves value_of(Halves size, Halves minus) {
  const Halves number = 64 * size + most(size, 2 * minus) - least(size, 2 * minus);
  const Words even = mixed(Words(number) & 0xffffffff), odd = mixed(Words(number) >> 32);
  return Halves(even >> 32 | odd >> 32 << 32);
}

// Adds to each pair of lines the values of the quadruples that hold it. This is part of what picks
// the representatives, so its values must not change.
inline void add_fours(const Row* lines, int count, Hashes& of) {
  alignas(64) Hash live[ROW_WORDS][kMaxOrder] = {}, minus[ROW_WORDS][kMaxOrder] = {};
  for (int i = 0; i < count; ++i)
    for (int w = 0; w < ROW_WORDS; ++w) {
      live[w][i] = Hash(folded(support(lines[i])) >> 32 * w);
      minus[w][i] = Hash(folded(lines[i] >> 1) >> 32 * w);
    }
  for (int a = 0; a < count; ++a)
    for (int b = 0; b < a; ++b) {
      alignas(64) Hash with[kMaxOrder] = {};
      Hash totals[kMaxOrder] = {}, all = 0;
      for (int c = 1; c < b; ++c) {
        if (!(support(lines[a]) & support(lines[b]) & support(lines[c]))) continue;
        Halves total = {};
        for (int at = 0; at < c; at += kInts) {
          Halves size = {}, odd = {};
          for (int w = 0; w < ROW_WORDS; ++w) {
            const Halves four = load<Halves>(live[w] + at) & (live[w][a] & live[w][b] & live[w][c]);
            const Hash signs = minus[w][a] ^ minus[w][b] ^ minus[w][c];
            size += lane_ones(four), odd += lane_ones(four & (load<Halves>(minus[w] + at) ^ signs));
          }
          const Halves value = value_of(size, odd) & Halves(lane_numbers() + at < c);
          store(with + at, load<Halves>(with + at) + value);
          store(of[c] + at, load<Halves>(of[c] + at) + value);
          total += value;
        }
        all += totals[c] = lane_sum(total);
      }
      of[a][b] += all;
      for (int c = 0; c < b; ++c) of[a][c] += with[c] + totals[c], of[b][c] += with[c] + totals[c];
    }
}

// A weaker invariant of the same quadruples, in a fraction of the time. It may change.
//
// Lines a > b > c > d are met once, with the pair (c, d) in a lane. The pairs below b come first.
inline void add_quick_fours(const Row* lines, int count, Hashes& of) {
  constexpr int kLanes = VECTOR_BYTES / sizeof(Lines), kPairs = kMaxOrder * kMaxOrder / 2;
  alignas(64) Lines live[kPairs], minus[kPairs], lower[kPairs];
  int pairs = 0, starts[kMaxOrder + 1] = {};
  for (int a = 0; a < count; ++a) {
    starts[a + 1] = starts[a] + (pairs + kLanes - 1) / kLanes * kLanes;
    for (int b = 0; b < a; ++b, ++pairs) {
      live[pairs] = folded(support(lines[a]) & support(lines[b]));
      minus[pairs] = folded((lines[a] ^ lines[b]) >> 1);
    }
  }
  std::fill_n(live + pairs, kLanes, 0), std::fill_n(minus + pairs, kLanes, 0);
  // From starts[x] on, for each pair below x: the sum over the quadruples with x above that pair.
  alignas(64) Lines above[kPairs * kMaxOrder / 3 + kLanes * kMaxOrder];
  std::fill_n(above, starts[count], 0), std::fill_n(lower, pairs, 0);
  LineSets lanes = {};
  for (int lane = 0; lane < kLanes; ++lane) lanes[lane] = lane;
  for (int a = 0, own = 0; a < count; ++a) {
    for (int b = 0; b < a; ++b, ++own) {
      const int below = b * (b - 1) / 2;
      const Lines ones = live[own], signs = minus[own];
      Lines *with_a = above + starts[a], *with_b = above + starts[b];
      LineSets total = {};
      for (int at = 0; at < below; at += kLanes) {
        const LineSets four =
            load<LineSets>(live + at) & ones & LineSets(lanes < Lines(below - at));
        const LineSets size = lane_ones(four);
        const LineSets odd = lane_ones(four & (load<LineSets>(minus + at) ^ signs));
        const LineSets root = product_of_short(odd, size - odd) + (size << 8);
        const LineSets value = product_of_short(root, root);
        store(with_a + at, load<LineSets>(with_a + at) + value);
        store(with_b + at, load<LineSets>(with_b + at) + value);
        total += value;
      }
      for (int lane = 0; lane < kLanes; ++lane) of[a][b] += Hash(total[lane]);
    }
    // So far a has only been the highest of the four.
    for (int at = 0; at < own - a; ++at) lower[at] += above[starts[a] + at];
  }
  for (int x = 0, own = 0; x < count; ++x)
    for (int c = 0, at = starts[x]; c < x; ++c) {
      Lines sum = lower[own++];
      for (int d = 0; d < c; ++d, ++at) sum += above[at], of[x][d] += Hash(above[at]);
      of[x][c] += Hash(sum);
    }
}
