// The loops of colouring.hpp, for one instruction set; see base/isa.hpp. Their values pick the
// representatives, and so must not change.

inline void unpack(const Row* lines, int count, int length, Hashes& entries) {
  for (int i = 0; i < count; ++i)
    for (int at = 0; at < length; at += kInts) {
      const Halves bits = (Halves{} + Hash(lines[i] >> 2 * at)) >> Halves(2 * lane_numbers());
      store(entries[i] + at, (bits & 1) - (bits >> 1 & 1));
    }
}

// Refines the `to` lines by the colours of the lines that cross them.
inline void spread(const Hashes& entries, const LineColours& from, int from_count, LineColours& to,
                   int to_count) {
  for (int at = 0; at < to_count; at += kInts) {
    Halves even = load<Halves>(to.even + at) * 5, odd = load<Halves>(to.odd + at) * 3;
    for (int j = 0; j < from_count; ++j) {
      const auto entry = load<Halves>(entries[j] + at);
      even += Halves(entry != 0) & from.even[j];
      odd += entry * from.odd[j];
    }
    const auto sign = Halves(Ints(odd) >> 31);
    even += (odd ^ sign) - sign;
    stir(even);
    store(to.even + at, even), store(to.odd + at, odd * (even | 1));
  }
}

// Refines lines by the weights to, and the colours of, the lines parallel to them.
inline void blend(const Hashes& weights, LineColours& lines, int count) {
  alignas(64) Hash factors[kMaxOrder];
  for (int at = 0; at < count; at += kInts) store(factors + at, load<Halves>(lines.even + at) | 1);
  for (int at = 0; at < count; at += kInts) {
    auto sum = load<Halves>(lines.even + at);
    for (int j = 0; j < count; ++j) sum += load<Halves>(weights[j] + at) * factors[j];
    stir(sum);
    store(lines.even + at, sum);
  }
}

// Fills in `alike`, and gives the number of distinct even colours.
inline int count_cells(Colours& colours, int n) {
  int cells = 0;
  for (int at = 0; at < n; at += kInts) {
    const auto own = load<Halves>(colours.columns.even + at);
    const Ints place = lane_numbers() + at;
    Ints alike = {}, earlier = {};
    for (int j = 0; j < n; ++j) {
      const Ints same = own == colours.columns.even[j];
      alike -= same;
      earlier |= same & (place > j);
    }
    store(colours.alike + at, alike);
    cells += ones(set_lanes((place < n) & ~earlier));
  }
  return cells;
}

// How many places two lines share.
inline void weigh_by_pairs(const Row* lines, int count, Hashes& weights) {
  alignas(64) Hash live[ROW_WORDS][kMaxOrder] = {};
  for (int i = 0; i < count; ++i)
    for (int w = 0; w < ROW_WORDS; ++w) live[w][i] = Hash(folded(support(lines[i])) >> 32 * w);
  for (int i = 0; i < count; ++i)
    for (int at = 0; at < count; at += kInts) {
      Halves shared = {};
      for (const Hash* part : live) shared += lane_ones(load<Halves>(part + at) & part[i]);
      stir(shared);
      store(weights[i] + at, shared * shared);
    }
}

// Swaps the off-diagonal blocks of each size in turn.
template <int Size, std::size_t... Lane>
inline void swap_blocks(Row* lines, std::index_sequence<Lane...> lanes) {
  constexpr Row kLow = ~Row{0} / ((Row{1} << 2 * Size) + 1);
  if constexpr (ROW_WORDS == 1 && Size < kWords) {
    const Words upper = {(Lane & Size ? ~Word{0} : 0)...}, kept = Word(kLow) ^ upper;
    for (int at = 0; at < kMaxOrder; at += kWords) {
      const auto own = load<Words>(lines + at);
      const Words other = {own[Lane ^ Size]...};
      const Words moved = (other >> 2 * Size & upper) | (other << 2 * Size & ~upper);
      store(lines + at, (own & kept) | (moved & ~kept));
    }
  } else {
    for (int base = 0; base < kMaxOrder; base += 2 * Size)
      for (int i = base; i < base + Size; ++i) {
        const Row differ = (lines[i] >> 2 * Size ^ lines[i + Size]) & kLow;
        lines[i] ^= differ << 2 * Size, lines[i + Size] ^= differ;
      }
  }
  if constexpr (Size > 1) swap_blocks<Size / 2>(lines, lanes);
}

inline void transpose(const Row* rows, int count, int n, Row* columns) {
  alignas(64) Row lines[kMaxOrder];
  for (int i = 0; i < kMaxOrder; ++i) lines[i] = i < count ? rows[i] : 0;
  swap_blocks<kMaxOrder / 2>(lines, std::make_index_sequence<kWords>());
  for (int i = 0; i < kMaxOrder; ++i)
    if (i < n) columns[i] = lines[i];
}

#include "fours_body.hpp"
