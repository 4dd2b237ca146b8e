// The colours of dependencies.cpp, for one instruction set; see base/isa.hpp.

// For each line, a hash of how many places it shares with each of the others.
inline void colour(const Supports& lines, Lines* colours) {
  constexpr int kLanes = VECTOR_BYTES / sizeof(Lines);
  for (int at = 0; at < lines.count; at += kLanes) {
    const auto own = load<LineSets>(lines.of + at);
    LineSets sum = {};
    for (int i = 0; i < lines.count; ++i)
      sum += (LineSets{} + 1) << 2 * lane_ones(own & lines.of[i]) % 32;
    store(colours + at, sum);
  }
}
