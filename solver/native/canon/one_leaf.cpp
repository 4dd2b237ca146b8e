#include "one_leaf.hpp"

#include <algorithm>

namespace weighing {
namespace {

// The points from `first` to `last`.
Row between(int first, int last) { return (bit(last) - bit(first)) | bit(last); }

// Whether the lines of a cell have equally many non-zero entries in each cell that crosses them.
bool is_equitable(const OrderedLines& matrix) {
  for (const int side : {0, 1})
    for (Row inner = all_plus(matrix.n) << 1 & ~matrix.ends[side]; inner; inner &= inner - 1) {
      const Row* line = matrix.lines[side] + lowest(inner) / 2;
      const Row one = support(line[0]), next = support(line[1]);
      for (Row ends = one == next ? 0 : matrix.ends[!side]; ends; ends &= ends - 1)
        if (popcount(one & (ends ^ (ends - 1))) != popcount(next & (ends ^ (ends - 1))))
          return false;
    }
  return true;
}

// The first line that meets the most cells: columns are numbered from 0, and rows from n.
int target(const OrderedLines& matrix) {
  int best = 0, most = -1;
  for (const int side : {0, 1}) {
    const Row ends = matrix.ends[!side];
    for (int i = 0; i < matrix.n; ++i) {
      const int met = popcount((support(matrix.lines[side][i]) + ~ends) & ends);  // by carries
      if (met > most) most = met, best = side * matrix.n + i;
    }
  }
  return best;
}

// An ordered partition of the vertices. A cell is known by its side and by its first place there.
class Partition {
 public:
  explicit Partition(const OrderedLines& matrix) : matrix_(matrix) {
    for (const int side : {0, 1}) {
      int first = 0;
      for (Row ends = matrix.ends[side]; ends; ends &= ends - 1) {
        const int last = lowest(ends);
        members_[side][first] = between(first, last), large_[side] |= bit(first);
        first = last + 1;
      }
    }
  }

  // False unless the line has a cell to itself.
  bool single_out(int side, int line) {
    const int at = 2 * line;
    if (!(large_[side] >> at & 1) || members_[side][at] != between(at, at + 1)) return false;
    set(side, at, bit(at), 1), set(side, at + 1, bit(at + 1), 1);
    waiting_[side] = bit(at);
    return true;
  }

  // Whether it ends with a cell for each vertex.
  bool refine() {
    while (large_[0] | large_[1]) {
      int side = hint_ / kPlaces;
      Row ahead = waiting_[side] & ~(bit(hint_ % kPlaces) - 1);
      if (!ahead) side = !side, ahead = waiting_[side];
      if (!ahead) side = !side, ahead = waiting_[side];
      if (!ahead) return false;
      const int at = lowest(ahead);
      waiting_[side] ^= bit(at);
      const Row cell = members_[side][at];
      for (const int other : {0, 1})
        if (cell & (cell - 1))
          split_by_counts(other, side, cell);
        else
          split_in_two(other, neighbours(side, lowest(cell), other));
    }
    return true;
  }

  void read_off(int side, int* points) const {
    Row seen = 0;
    for (int at = 0, count = 0; count < matrix_.n; ++at) {
      const int point = points[count] = lowest(members_[side][at]);
      count += !(seen >> point & 1), seen |= bit(point ^ 1);
    }
  }

 private:
  static constexpr int kPlaces = 2 * kMaxOrder;

  // Of a point of one side, among those of `among`.
  Row neighbours(int side, int point, int among) const {
    if (side == among) return bit(point ^ 1);
    const Row line = matrix_.lines[side][point / 2];
    return point % 2 ? negated(line) : line;
  }

  void set(int side, int at, Row members, int size) {
    members_[side][at] = members;
    large_[side] = (large_[side] & ~bit(at)) | Row{size > 1} << at;
  }

  // The neighbours go first. Of a cell that was not waiting, the smaller part waits, or the second.
  void split_in_two(int side, Row adjacent) {
    Row cut = 0;
    for (Row left = large_[side]; left; left &= left - 1) {
      const Row cell = members_[side][lowest(left)];
      cut |= left & -left & -Row(((cell & adjacent) != 0) & ((cell & ~adjacent) != 0));
    }
    for (; cut; cut &= cut - 1) {
      const int at = lowest(cut);
      const Row near = members_[side][at] & adjacent, far = members_[side][at] ^ near;
      const int before = popcount(near), after = popcount(far);
      set(side, at, near, before), set(side, at + before, far, after);
      const bool second = (waiting_[side] >> at & 1) || before >= after;
      waiting_[side] |= bit(at + second * before);
      if ((second ? after : before) == 1) hint_ = side * kPlaces + at + second * before;
    }
  }

  // By rising counts of neighbours. Of a cell that was not waiting, the first largest part does
  // not.
  void split_by_counts(int side, int from, Row splitter) {
    for (Row left = large_[side]; left; left &= left - 1) {
      const int first = lowest(left);
      const auto count = [&](Row points) {
        return popcount(neighbours(side, lowest(points), from) & splitter);
      };
      const Row waited = waiting_[side] & bit(first);
      int at = first, largest = first, most = 0;
      for (Row cell = members_[side][first]; cell;) {
        int least = kPlaces;
        Row part = 0;
        for (Row points = cell; points; points &= points - 1) {
          if (count(points) < least) least = count(points), part = 0;
          if (count(points) == least) part |= points & -points;
        }
        const int size = popcount(part);
        set(side, at, part, size), waiting_[side] |= bit(at);
        if (size > most) most = size, largest = at;
        if (size == 1 && at > first) hint_ = side * kPlaces + at;
        cell ^= part, at += size;
      }
      if (!waited) waiting_[side] ^= bit(largest);
    }
  }

  const OrderedLines& matrix_;
  Row members_[2][kPlaces];
  Row large_[2] = {}, waiting_[2] = {};  // the cells of several vertices, and those yet to split by
  int hint_ = 0;                         // the next to split by is the first that waits from here
};

}  // namespace

bool one_leaf(const OrderedLines& matrix, int* columns, int* rows) {
  if (!is_equitable(matrix)) return false;
  Partition partition(matrix);
  const int line = target(matrix);
  if (!partition.single_out(line / matrix.n, line % matrix.n) || !partition.refine()) return false;
  partition.read_off(0, columns), partition.read_off(1, rows);
  return true;
}

}  // namespace weighing
