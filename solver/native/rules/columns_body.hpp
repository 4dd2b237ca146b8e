// The loops of the column rule, for one instruction set; see base/isa.hpp. The lanes are the last
// of the two or three columns.

inline void bar_pairs(const Gram& gram, int n, int missing, int most_shared, Shapes& shapes) {
  for (int i = 1; i < n; ++i)
    for (int at = 0; at < i; at += kInts) {
      const auto left = load<Ints>(gram.left + at), product = load<Ints>(gram.product[i] + at);
      const Ints room = most_shared - load<Ints>(gram.shared[i] + at);
#pragma GCC unroll 5
      for (const auto& [a, b] : kEntries) {
        const Ints x = Ints{} + (gram.left[i] - (a != kZero)), y = left - int(b != kZero);
        const Ints after = product + (a && b ? (a == b ? 1 : -1) : 0);
        Ints both = most(most(after, -after), x + y - (missing - 1));
        both += (both ^ after) & 1;
        // The others are barred by one column.
        const Ints open = (least(x, y) >= 0) & (most(x, y) < missing) & (lane_numbers() + at < i);
        for (Word lanes = set_lanes(open & (both > least(least(x, y), room - int(a && b)))); lanes;
             lanes &= lanes - 1)
          shapes.push_back(entry(i, a) | entry(at + lowest(lanes), b));
      }
    }
}

// For signs number s of three columns, the sum of their signed products.
inline Ints signed_sum(const Square& g, int i, int j, int at, int s) {
  const auto il = load<Ints>(g[i] + at), jl = load<Ints>(g[j] + at);
  const int ij = g[i][j];
  return s == 0 ? il + jl + ij : s == 1 ? il - jl - ij : s == 2 ? ij - il - jl : jl - il - ij;
}

// The least of the four.
inline Ints least_sum(const Square& g, int i, int j, int at) {
  const auto il = load<Ints>(g[i] + at), jl = load<Ints>(g[j] + at);
  return least(g[i][j] - most(il + jl, -il - jl), -g[i][j] - most(il - jl, jl - il));
}

inline void bar_triples(const Square& g, int n, int missing, Shapes& shapes) {
  for (int i = 2; i < n; ++i)
    for (int j = 1; j < i; ++j)
      for (int at = 0; at < j; at += kInts) {
        const auto il = load<Ints>(g[i] + at), jl = load<Ints>(g[j] + at);
        const Ints greatest =
            most(most(il + jl, -il - jl) + g[i][j], most(il - jl, jl - il) - g[i][j]);
        const Ints real = lane_numbers() + at < j;
        for (int s = set_lanes(real & (greatest > missing - 4)) ? 0 : 4; s < 4; ++s)
          for (Word lanes = set_lanes(real & (signed_sum(g, i, j, at, s) > missing - 4)); lanes;
               lanes &= lanes - 1)
            shapes.push_back(triple(i, j, at + lowest(lanes), s));
      }
}

// Four times a shape's slack is at most base + its sum in `all` + twice the zeros to come.
inline std::optional<Demand> tightest_triple(const Square& g, const Square& all, const int* zeros,
                                             int n, int missing, int base, int bound) {
  std::optional<Demand> best;
  for (int i = 2; i < n; ++i)
    for (int j = 1; j < i; ++j)
      for (int at = 0; at < j; at += kInts) {
        const Ints spare = 2 * (load<Ints>(zeros + at) + (zeros[i] + zeros[j]));
        const Ints real = lane_numbers() + at < j;
        if (!set_lanes(real & (base + spare + least_sum(all, i, j, at) < bound))) continue;
#pragma GCC unroll 4
        for (int s = 0; s < 4; ++s) {
          const Ints due = missing - spare - signed_sum(g, i, j, at, s);
          const Ints slack = base + spare + signed_sum(all, i, j, at, s);
          for (Word lanes = set_lanes(real & (due > 0) & (slack < bound)); lanes;
               lanes &= lanes - 1)
            if (const int l = lowest(lanes), need = (due[l] + 3) / 4; slack[l] < bound)
              bound = slack[l], best = {triple(i, j, at + l, s), need, need + bound / 4};
        }
      }
  return best;
}
