// The cliques of a set that fits a word, for one instruction set; see base/isa.hpp.

// Up to 64 rows, and which of them are adjacent.
struct WordGraph {
  static constexpr int kLanes = VECTOR_BYTES / sizeof(Lines), kBits = 8 * sizeof(Lines);
  static constexpr int kPeeledNeed = 5;  // from this on, rows of a low degree are dropped first

  // Unless `both_ways`, only the bits of later rows mean something.
  void join(int most_shared, bool both_ways) {
    alignas(64) Lines live[64], minus[64];
    const int end = (size + kLanes - 1) / kLanes * kLanes;
    for (int at = 0; at < end; at += kLanes)
      for (int v = at; v < at + kLanes; ++v)
        live[v] = folded(support(rows[v])), minus[v] = folded(rows[v] >> 1);
    // An odd bound is never twice anything.
    const LineSets bound = LineSets{} + Lines(most_shared | 1);
    for (int at = 0; at < end; at += kLanes) {
      const auto ones = load<LineSets>(live + at), signs = load<LineSets>(minus + at);
      for (int part = 0; part < 64 / kBits; ++part) {
        LineSets found = {};
        const int first = std::clamp(both_ways ? 0 : at, part * kBits, (part + 1) * kBits - 1);
        for (int v = std::min(size, (part + 1) * kBits) - 1; v >= first; --v) {
          const LineSets shared = ones & live[v], differ = lane_ones(shared & (signs ^ minus[v]));
          found += found;
          found = least(lane_ones(shared), bound) == differ + differ ? found + 1 : found;
        }
        store(adjacent[part] + at, found << (first - part * kBits));
      }
    }
  }

  Word neighbours(int v) const {
    return adjacent[0][v] | (kBits < 64 ? Word{adjacent[64 / kBits - 1][v]} << 32 : 0);
  }

  // The members of a set that have at least so many neighbours in it.
  Word with_degree(Word set, int degree) const {
    Word few = 0;
    if (size <= 32) {
      for (int at = 0; at < 32; at += kLanes)
        few |= lesser_lanes(lane_ones(load<LineSets>(adjacent[0] + at) & Lines(set)), degree) << at;
      return set & ~few;
    }
    for (int at = 0; at < size; at += kLanes) {
      LineSets count = {};
      for (int part = 0; part < 64 / kBits; ++part)
        count += lane_ones(load<LineSets>(adjacent[part] + at) & Lines(set >> part * kBits));
      few |= lesser_lanes(count, degree) << at;
    }
    return set & ~few;
  }

  // Calls visit() with each clique of `need` more rows in `picks`, until it gives true.
  template <class Visit>
  bool cliques(Word set, int have, int need, Visit& visit) {
    for (; ones(set) >= need; set &= set - 1) {
      const int v = lowest(set);
      picks[have] = rows[v];
      if (need == 1) {
        if (visit()) return true;
        continue;
      }
      Word next = set & neighbours(v);
      // Most sets vanish in two rounds, which cost less than branches that are hard to predict.
      if (need >= kPeeledNeed && ones(set) > need + 2)
        next = with_degree(with_degree(next, need - 2), need - 2);
      if (ones(next) >= need - 1 && cliques(next, have + 1, need - 1, visit)) return true;
    }
    return false;
  }

  alignas(64) Row rows[64 + 16];
  alignas(64) Lines adjacent[64 / kBits][64];
  Row* picks;
  int size;
};
