// The edges among up to 64 rows, by counting the bits in each lane; see base/isa.hpp.

struct EdgesByCounts {
  static constexpr int kLanes = VECTOR_BYTES / sizeof(Lines), kBits = 8 * sizeof(Lines);
  static constexpr int kPadding = 16;

  // The rows are followed by `kPadding` zeros. Unless `both_ways`, only the bits of later rows mean
  // something.
  void join(const Row* rows, int count, int /*n*/, int most_shared, bool both_ways) {
    size = count;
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
  Word with_degree(Word set, int degree, int /*first*/) const {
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

  alignas(64) Lines adjacent[64 / kBits][64];
  int size;
};
