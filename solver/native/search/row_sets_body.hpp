// Counting and copying a set within a longer list, for one instruction set; see base/isa.hpp.

constexpr int kField = 21, kMostCounted = 1 << kField;

// For each column, how many rows of a set are non-zero in it. Three columns share a lane.
inline void column_sizes(const Slices& slices, const Word* set, int* sizes) {
  for (int j = 0; j < slices.order(); j += 3) {
    Words sum = {};
    for (int w = 0; w < slices.words(); w += kWords)
      for (int i = 0; i < 3; ++i) {
        const Word* plus = slices.holding(2 * std::min(j + i, slices.order())) + w;
        const Words live = load<Words>(plus) | load<Words>(plus + slices.stride());
        sum += lane_ones(live & load<Words>(set + w)) << kField * i;
      }
    Word total = 0;
    for (int lane = 0; lane < kWords; ++lane) total += sum[lane];
    for (int i = 0; i < 3; ++i) sizes[j + i] = int(total >> kField * i & (kMostCounted - 1));
  }
}

// As `gather`, for a set with few rows in a word: the first four take no branch.
inline void gather_few(const Row* rows, const Word* set, int words, Row* out) {
  for (int w = 0; w < words; ++w, rows += 64) {
    Word left = set[w];
    Row* const end = out + ones(left);
    for (int i = 0; i < 4; ++i, left &= left - 1) out[i] = rows[lowest(left | Word{1} << 63)];
    for (out += 4; left; left &= left - 1) *out++ = rows[lowest(left)];
    out = end;
  }
}
