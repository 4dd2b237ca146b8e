// The loops of counts.hpp, for one instruction set; see base/isa.hpp.

inline void add_row(Columns& columns, Row row) {
  const int word = columns.rows / 32, place = columns.rows++ % 32;
  for (int j = 0; j < kMaxOrder; j += kInts) {
    const Halves entries = (Halves{} + std::uint32_t(row >> 2 * j)) >> Halves(2 * lane_numbers());
    const Halves minus = entries >> 1 & 1, live = (entries & 1) | minus;
    store(columns.live[word] + j, load<Halves>(columns.live[word] + j) | live << place);
    store(columns.minus[word] + j, load<Halves>(columns.minus[word] + j) | minus << place);
    store(columns.left + j, load<Ints>(columns.left + j) - Ints(live));
  }
}

// Among the rows to come, agree - differ = g and (agree + differ) - both_zero = s. Gives the least
// slack, times 2^14, plus 2^12 kind + 2^6 i + j. A slack is cut off at 2^16.
inline int fill_needs(Census& census, int n, const Columns& chosen, const Square* shared_places) {
  const int missing = n - chosen.rows;
  const Ints none = Ints{} + (1 << 30) + (1 << 29);
  alignas(64) int sizes[kMaxOrder] = {};
  for (int j = 0; j < n; ++j) sizes[j] = census.both[j][j];
  Ints best = none;
  for (int i = 0; i < n; ++i)
    for (int at = 0; at <= i; at += kInts) {
      const Ints j = lane_numbers() + at, left = load<Ints>(chosen.left + at);
      Ints shared = {}, opposed = {};
      for (int w = 0; w < ROW_WORDS; ++w) {
        const Halves rows = load<Halves>(chosen.live[w] + at) & chosen.live[w][i];
        shared += Ints(lane_ones(rows));
        opposed +=
            Ints(lane_ones(rows & (load<Halves>(chosen.minus[w] + at) ^ chosen.minus[w][i])));
      }
      const Ints g = j == i ? left : 2 * opposed - shared, s = left + (chosen.left[i] - missing);
      Ints both = most(most(g, -g), s);
      if (shared_places) both = most(both, load<Ints>((*shared_places)[i] + at) - shared);
      both += (both ^ g) & 1;
      const Ints live = load<Ints>(census.both[i] + at), differ = load<Ints>(census.differ[i] + at);
      const Ints need[3] = {(both + g) >> 1, (both - g) >> 1, both - s};
      const Ints size[3] = {live - differ, differ,
                            live - load<Ints>(sizes + at) + (census.count - sizes[i])};
      for (int kind = 0; kind < 3; ++kind) {
        store(census.need[kind][i] + at, need[kind]);
        const Ints slack = least(size[kind] - need[kind], Ints{} + (1 << 16));
        const Ints key = slack * (1 << 14) + j + (kind << 12 | i << 6);
        best = ((j <= i) & (need[kind] > 0)) ? least(best, key) : best;
      }
    }
  int key = best[0];
  for (int lane = 1; lane < kInts; ++lane) key = best[lane] < key ? best[lane] : key;
  return key;
}
