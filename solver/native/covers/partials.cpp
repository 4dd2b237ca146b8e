#include "base/sorting.hpp"
#include "canon/labelling.hpp"
#include "profiles.hpp"
#include "rules/columns.hpp"
#include "rules/orderly.hpp"
#include "rules/precedence.hpp"

namespace weighing {
namespace {

// The rules treat interchangeable columns alike, so they may judge a profile by one row.
struct CubeOfProfiles : Cube {
  CubeOfProfiles(const Row* rows, int count, int order, int weight, Line line, double most)
      : profiles(Rows(rows, rows + count), order, weight, line) {
    n = order, k = weight, chosen.assign(rows, rows + count);
    candidates = profiles.list(most);
  }

  void impose_seed() {
    impose(*this, std::make_shared<Precedence>(chosen.data(), int(chosen.size()), n, k));
    impose_columns(*this);
  }

  const Profiles profiles;
};

// What is known of a next row in the bundle, which saves listing the others. Among the rows that
// are zero in a column, each other column has as many non-zero entries as k has, modulo 2.
Line next_line(const Row* rows, int count, int n, int k, const Bundles::Joining& joining) {
  const Row column = joining.columns;
  if (!count || !joining.zeros || popcount(column) != 1) return Line::open(n);
  if (count + 1 < n - k) return {3 * (all_plus(n) ^ column), 0};
  Row ones = k % 2 ? all_plus(n) ^ column : 0;
  for (int i = 0; i < count; ++i) ones ^= support(rows[i]);
  return {3 * ones, ones};
}

}  // namespace

std::vector<std::pair<Row, std::uint64_t>> extensions(const Row* rows, int count, int n, int k,
                                                      double most) {
  const Bundles::Joining joining = Bundles(n, k).joining(rows, count);
  const Line line = next_line(rows, count, n, k, joining);
  CubeOfProfiles cube(rows, count, n, k, line, std::min(most, kMostProfiles));
  narrow_in_any_order(cube);
  std::vector<std::pair<Row, std::uint64_t>> found;
  for (Row row : cube.candidates)
    if (!count || joining.admits(row)) found.emplace_back(row, cube.profiles.rows_with(row));
  return found;
}

void extend_partial(const Row* rows, int count, int n, int k, Rows& out) {
  Row longer[kMaxOrder];
  std::copy_n(rows, count, longer);
  for (const auto& extension : extensions(rows, count, n, k, kMostProfiles)) {
    longer[count] = extension.first;
    const Rows form = label_partial(longer, count + 1, n).form;
    out.insert(out.end(), form.begin(), form.end());
  }
}

double seed_size(const Row* rows, int count, int n, int k) {
  CubeOfProfiles cube(rows, count, n, k, Line::open(n), kMostProfiles);
  cube.impose_seed();
  return cube.profiles.rows_with(cube.candidates);
}

Cube seed_cube(const Row* rows, int count, int n, int k, bool ruled, double most) {
  CubeOfProfiles cube(rows, count, n, k, Line::open(n), std::min(most, kMostProfiles));
  if (ruled) cube.impose_seed();
  const double size = cube.profiles.rows_with(cube.candidates);
  if (size > most) throw std::bad_alloc();
  const Rows profiles = std::exchange(cube.candidates, {});
  cube.candidates.reserve(std::size_t(size) + 4096);
  cube.profiles.spell_out(profiles, cube.candidates);
  sort_rows(cube.candidates, n);
  cube.group = std::make_shared<Group>(n, label_partial(rows, count, n).generators);
  if (ruled) impose_orderly(cube);
  return std::move(cube);
}

}  // namespace weighing
