#include "places.hpp"

#include <algorithm>
#include <cassert>
#include <stdexcept>

#include "canon/colouring.hpp"

namespace weighing {
namespace {

Template up_to_sign(Template line) {
  return {std::min(line.allowed, negated(line.allowed)), line.nonzero};
}

// The two bits of a row's entry, as seen from a point.
int entry_at(Row row, int point) {
  return int(row >> point & 1) | int(row >> (point ^ 1) & 1) << 1;
}

}  // namespace

Places::Places(std::vector<Template> lines, int transpose_sign, bool columns)
    : lines_(std::move(lines)), sign_(transpose_sign), columns_(columns) {
  for (const Template& line : lines_) {
    const Template own = sign_ ? line : up_to_sign(line);
    const auto like = sign_ ? places_.end() : std::find(places_.begin(), places_.end(), own);
    place_of_.push_back(int(like - places_.begin()));
    if (like == places_.end()) places_.push_back(own);
  }
}

bool Places::has_supports() const {
  return std::all_of(places_.begin(), places_.end(), std::mem_fn(&Template::has_support));
}

Tag Places::moved(const Perm& g, Tag tag) const {
  if (sign_) return g.point(tag);
  const Template& line = places_[tag / 2];
  const Template image = up_to_sign({g.row(line.allowed), support(g.row(line.nonzero))});
  const auto found = std::find(places_.begin(), places_.end(), image);
  if (found == places_.end())
    throw std::invalid_argument("the group does not preserve the candidates");
  return 2 * (found - places_.begin());
}

void Places::arrange(const Candidate* solution, Row* matrix) const {
  const int n = int(lines_.size());
  Lines open = ~Lines{0} >> (kMaxOrder - n);
  for (int i = 0; i < n; ++i) {
    const auto [row, tag] = solution[i];
    Lines left = open;
    while (left && place_of_[lowest(left)] != tag / 2) left &= left - 1;
    if (!left) throw std::invalid_argument("a place has too many rows");
    const int line = lowest(left);
    open ^= Lines{1} << line;
    matrix[line] = (sign_ ? tag & 1 : !lines_[line].fits(row)) ? negated(row) : row;
  }
  if (columns_) transpose(matrix, n, n, matrix);
}

void Places::take_apart(const Row* matrix, Candidate* solution) const {
  const int n = int(lines_.size());
  Row rows[kMaxOrder];
  if (columns_) transpose(matrix, n, n, rows), matrix = rows;
  for (int i = 0; i < n; ++i) {
    const Row row = normalised(matrix[i]);
    solution[i] = {row, Tag(2 * place_of_[i] + (sign_ && row != matrix[i]))};
  }
}

// Rows r and x with the tags t and u agree if x·e_t = s(r·e_u).
int Places::keep(Candidate chosen, Row* rows, Tag* tags, int count) const {
  if (!sign_) return count;
  std::uint8_t due[2 * kMaxOrder];
  const int flip = (chosen.tag & 1) ^ (sign_ < 0), shift = chosen.tag & ~1;
  for (int u = 0; u < 2 * int(lines_.size()); ++u) due[u] = entry_at(chosen.row, u ^ flip);
  return keep_if(rows, tags, count,
                 [&](Candidate c) { return int(c.row >> shift & 3) == due[c.tag]; });
}

Cube cube_of(const std::shared_ptr<const Places>& places, int k) {
  Cube cube;
  cube.n = int(places->lines().size()), cube.k = k;
  cube.places = places;
  cube.rules.push_back(places);
  cube.quotas.resize(places->count());
  for (int i = 0; i < cube.n; ++i) ++cube.quotas[places->place_of(i)];
  return cube;
}

void choose(Cube& cube, Candidate c) {
  assert(cube.missing() > 0 && (!cube.places || cube.quotas[c.tag / 2] > 0));
  cube.chosen.push_back(c.row);
  if (cube.places) cube.chosen_tags.push_back(c.tag), --cube.quotas[c.tag / 2];
}

int without_place(Tag tag, Row* rows, Tag* tags, int count) {
  return keep_if(rows, tags, count, [=](Candidate c) { return (c.tag ^ tag) > 1; });
}

}  // namespace weighing
