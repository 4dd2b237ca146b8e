#include "rigid.hpp"

#include <algorithm>

#include "base/wide.hpp"

namespace weighing::invariants {
namespace {

using LineColour = std::uint32_t;

constexpr int kPlainRounds = 3, kMostSignedRounds = 4;
constexpr LineColour kSame = 256;  // above any count of lines

LineColour stirred(LineColour x) {
  x = (x ^ x >> 15) * 0x2c1b3c6dU + 1;
  return x ^ x >> 13;
}

std::uint64_t scrambled(std::uint64_t x) {
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
  x = (x ^ x >> 27) * 0x94d049bb133111ebU;
  return x ^ x >> 31;
}

// The rows or the columns, padded with zeros to `Width`. Negating a line keeps its colour, and
// negates its charge.
template <int Width>
struct alignas(64) ColouredLines {
  using PerLine = std::array<LineColour, Width>;

  // By how many places each two lines share.
  void weigh(const PlaceSets& supports, int n) {
    std::array<LineColour, Width + 1> of_count;
    for (int count = 0; count <= Width; ++count) of_count[count] = stirred(stirred(count + 1));
    for (int i = 0; i < n; ++i)
      for (int j = 0; j <= i; ++j)
        weights[i][j] = weights[j][i] = of_count[__builtin_popcountll(supports[i] & supports[j])];
    colours.fill(1);
  }

  // By the colours of the parallel lines, and by those of the lines that cross them.
  void refine(const PerLine& crossing, int n) {
    PerLine sums = colours;
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < Width; ++i)
        sums[i] += weights[j][i] * (colours[j] | 1) + (-(entries[j][i] & 1) & crossing[j]);
    for (int i = 0; i < Width; ++i) colours[i] = stirred(sums[i]);
  }

  // By the charges of the lines that cross them.
  void charge(const ColouredLines& crossing, int n) {
    PerLine sums = charges;
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < Width; ++i) sums[i] += entries[j][i] * crossing.charges[j];
    for (int i = 0; i < Width; ++i) {
      colours[i] = stirred(colours[i] + std::min(sums[i], -sums[i]));
      charges[i] = sums[i] * (colours[i] | 1);
    }
  }

  // Adds, for each line, how many of these colours are lower than its own, and kSame for each that
  // is equal.
  [[nodiscard]] PerLine ranked(const PerLine& others, int n, PerLine sums) const {
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < Width; ++i)
        sums[i] += LineColour{others[j] < colours[i]} | LineColour{others[j] == colours[i]} * kSame;
    return sums;
  }

  // Whether each line has a place and a sign of its own.
  bool settle(int n) {
    places = ranked(colours, n, {});
    bool settled = true;
    for (int i = 0; i < n; ++i) {
      places[i] -= kSame;
      settled &= places[i] < kSame && charges[i] != -charges[i];
    }
    return settled;
  }

  std::array<PerLine, Width> entries{}, weights{};  // entries[j][i] is line i's in place j
  PerLine colours, charges{}, places;
};

// Of the lines whose colour no other row or column has, the lowest: its side times n, plus its
// number. -1 if there is none.
template <int Width>
int anchor(const std::array<ColouredLines<Width>, 2>& sides, int n) {
  LineColour best = ~LineColour{0};
  for (int s = 0; s < 2; ++s) {
    const ColouredLines<Width>& side = sides[s];
    const auto ranks = side.ranked(sides[0].colours, n, side.ranked(sides[1].colours, n, {}));
    for (int i = 0; i < n; ++i) best = std::min(best, ranks[i] * kSame + s * n + i);
  }
  return best / kSame < 2 * kSame ? static_cast<int>(best % kSame) : -1;
}

// Each line is spelled in the order and with the signs of those that cross it.
template <int Width>
std::array<std::uint64_t, 2> digest(const ColouredLines<Width>& side,
                                    const ColouredLines<Width>& crossing, int n) {
  std::array<std::array<LineColour, Width>, Width / 16 + 1> words{};  // two bits an entry
  const auto sign = [](LineColour charge) { return 1 - 2 * (charge >> 31); };
  for (int j = 0; j < n; ++j) {
    const LineColour place = crossing.places[j], factor = sign(crossing.charges[j]);
    for (int i = 0; i < Width; ++i)
      words[place / 16][i] |= (side.entries[j][i] * factor * sign(side.charges[i]) & 3)
                              << 2 * (place % 16);
  }
  std::array<std::uint64_t, 2> sums{};
  for (int i = 0; i < n; ++i)
    for (int half = 0; half < 2; ++half) {
      std::uint64_t hash = scrambled(2 * side.places[i] + half + 1);
      for (int at = 0; 16 * at < n; at += 2)
        hash = scrambled(hash + (std::uint64_t{words[at + 1][i]} << 32 | words[at][i]));
      sums[half] += hash;
    }
  return sums;
}

// -I is an automorphism, so any one line may be taken as it stands. The charges spread from the
// anchor, and reach every line only if the matrix is indecomposable.
template <int Width>
std::optional<RigidForm> form_within(const IntMatrix& W) {
  const int n = W.n;
  std::array<ColouredLines<Width>, 2> sides;
  std::array<PlaceSets, 2> supports{};
  for (int i = 0; i < n; ++i) {
    supports[0][i] = W.support(i);
    for (int j = 0; j < n; ++j) sides[1].entries[i][j] = LineColour(int{W.entries[i * n + j]});
    for (int j = 0; j < n; ++j) sides[0].entries[j][i] = sides[1].entries[i][j];
    for (int j = 0; j < Width; ++j) supports[1][j] |= PlaceSet{sides[1].entries[i][j] & 1} << i;
  }
  for (int s = 0; s < 2; ++s) sides[s].weigh(supports[s], n);
  for (int round = 0; round < kPlainRounds; ++round) {
    const auto before = sides[0].colours;
    sides[0].refine(sides[1].colours, n);
    sides[1].refine(before, n);
  }
  const int first = anchor(sides, n);
  if (first < 0) return std::nullopt;
  ColouredLines<Width>&own = sides[first / n], &other = sides[1 - first / n];
  own.charges[first % n] = 1;
  for (int round = 0; round < kMostSignedRounds; ++round) {
    other.charge(own, n);
    own.charge(other, n);
    if (round > 0 && own.settle(n) && other.settle(n))
      return RigidForm{digest(own, other, n), first >= n};
  }
  return std::nullopt;
}

}  // namespace

ALSO_WIDE_WHOLE std::optional<RigidForm> rigid_form(const IntMatrix& W) {
  return W.n <= 24 ? form_within<24>(W) : form_within<kLargestOrder>(W);
}

}  // namespace weighing::invariants
