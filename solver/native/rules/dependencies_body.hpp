// The loops of dependencies.cpp, for one instruction set; see base/isa.hpp.

// For each line, a hash of how many places it shares with each of the others.
inline void score_lines(const Supports& lines, Word* scores) {
  alignas(64) Lines colours[kMaxOrder] = {};
  constexpr int kLanes = VECTOR_BYTES / sizeof(Lines);
  for (int at = 0; at < lines.count; at += kLanes) {
    const auto own = load<LineSets>(lines.of + at);
    LineSets sum = {};
    for (int i = 0; i < lines.count; ++i)
      sum += (LineSets{} + 1) << 2 * lane_ones(own & lines.of[i]) % 32;
    store(colours + at, sum);
  }
  for (int i = 0; i < kMostDependent; ++i) scores[i] = mix(colours[i]) >> 3;
}

// For each line, the others with which its support adds up to `sum`. Gives those that have any.
inline Lines find_partners(const Supports& lines, Lines sum, Lines* partners) {
  constexpr int kLanes = VECTOR_BYTES / sizeof(Lines);
  Lines paired = 0;
  for (int i = 0; i < lines.count; ++i) {
    Word found = 0;
    for (int at = 0; at < kMostDependent; at += kLanes)
      found |= equal_lanes(load<LineSets>(lines.of + at), LineSets{} + (lines.of[i] ^ sum)) << at;
    paired |= partners[i] = Lines(found & ((Word{1} << lines.count) - 1) & ~(Word{1} << i));
  }
  return paired;
}
