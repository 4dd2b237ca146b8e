#include "census.hpp"

#include <algorithm>

namespace weighing {
namespace {

struct Block {
  Lines column;  // a bit for each row so far
  Row members;
  int fewest, most;  // ones that the next row may have in it
};

// Some blocks' part of a row. `key` holds its weight, and the parities of its meetings.
struct RowPart {
  Row key;
  Row row;
  std::uint64_t like;
  bool operator<(const RowPart& other) const { return key < other.key; }
};
constexpr Row kUnitWeight = Row{1} << kMaxOrder;

void add_block(std::vector<RowPart>& parts, const Block& block, int most_ones, int most_zeros,
               int columns_before) {
  std::vector<RowPart> longer;
  const int width = popcount(block.members);
  Row row = 0, left = block.members;
  std::uint64_t ways = 1;
  for (int ones = 0; ones <= block.most; ++ones) {
    if (ones >= block.fewest)
      for (const RowPart& part : parts) {
        const Row key = (part.key + ones * kUnitWeight) ^ (ones % 2 ? block.column : 0);
        const int weight = int(key / kUnitWeight);
        if (weight <= most_ones && columns_before + width - weight <= most_zeros)
          longer.push_back({key, part.row | row, part.like * ways});
      }
    row |= left & -left, left &= left - 1;
    ways = std::uint64_t(Row(ways) * (width - ones) / (ones + 1));
  }
  parts.swap(longer);
}

}  // namespace

NextRows take_census(const Row* rows, int count, int n, int k) {
  Lines columns[kMaxOrder] = {};
  for (int i = 0; i < count; ++i)
    for (int j = 0; j < n; ++j) columns[j] |= Lines(rows[i] >> 2 * j & 1) << i;

  // The set: the rows with the rarer symbol in the first column that lacks the fewest of it.
  const int missing = n - count, rare = 2 * k <= n;
  NextRows census{missing, {}};
  int chosen = -1;
  for (int j = 0; j < n; ++j) {
    const int ones = k - popcount(columns[j]), lacking = rare ? ones : missing - ones;
    if (lacking > 0 && (chosen < 0 || lacking < census.meetings))
      chosen = j, census.meetings = lacking;
  }

  std::vector<Block> blocks;
  for (int j = 0; j < n; ++j) {
    const int ones = k - popcount(columns[j]);
    int fewest = ones == missing, most = ones > 0;
    if (j == chosen) {
      fewest = most = rare;
    } else if (chosen >= 0 && census.meetings == 1) {
      // The later rows have the other symbol there, so this one has to make the meeting even.
      const int due = (popcount(columns[j] & columns[chosen]) + (rare ? 0 : ones)) % 2;
      fewest = std::max(fewest, due), most = std::min(most, due);
    }
    if (fewest > most) return census;
    auto twin = std::find_if(blocks.begin(), blocks.end(), [&](const Block& block) {
      return block.column == columns[j] && fewest < most && block.fewest < block.most;
    });
    if (twin == blocks.end())
      blocks.push_back({columns[j], bit(2 * j), fewest, most});
    else
      twin->members |= bit(2 * j), ++twin->most;
  }

  std::vector<RowPart> halves[2] = {{{0, 0, 1}}, {{0, 0, 1}}};
  int widths[2] = {};
  for (const Block& block : blocks) {
    const int side = halves[1].size() < halves[0].size();
    add_block(halves[side], block, k, n - k, widths[side]);
    widths[side] += popcount(block.members);
  }
  std::sort(halves[1].begin(), halves[1].end());
  for (const RowPart& part : halves[0]) {
    const RowPart wanted{(k - part.key / kUnitWeight) * kUnitWeight + part.key % kUnitWeight, 0, 0};
    const auto [from, to] = std::equal_range(halves[1].begin(), halves[1].end(), wanted);
    for (auto other = from; other != to; ++other)
      census.rows.emplace_back(part.row | other->row, part.like * other->like);
  }
  return census;
}

}  // namespace weighing
