// The sets of candidates that a cube's constraints speak of, as Python lists of variables.
// Built one by one in Python, they would cost several times the solving. See _core.pyi.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "arrays.hpp"
#include "cube/counts.hpp"
#include "cube/cuts.hpp"
#include "cube/rule.hpp"

namespace weighing {
namespace {

// Candidate i is variable i + 1. The lists share their integer objects.
class Variables {
 public:
  explicit Variables(std::size_t count, int sign = 1) {
    for (int i = 0; i < int(count); ++i) numbers_.push_back(nb::int_(sign * (i + 1)));
  }

  nb::object list(const std::vector<int>& positions) const {
    PyObject* made = PyList_New(positions.size());
    if (!made) throw nb::python_error();
    for (std::size_t i = 0; i < positions.size(); ++i)
      PyList_SET_ITEM(made, i, numbers_[positions[i]].inc_ref().ptr());
    return nb::steal(made);
  }

  nb::object list(const RowSet& set) const {
    std::vector<int> positions;
    positions.reserve(numbers_.size());
    for_members(set.data(), int(set.size()), [&](int i) { positions.push_back(i); });
    return list(positions);
  }

 private:
  std::vector<nb::object> numbers_;
};

// For each candidate in turn, the set of the others that it clashes with.
RowSet clashes(const Cube& cube) {
  const Rules rules(cube);
  const Slices slices(cube.candidates, cube.n);
  const int words = slices.words();
  RowSet all, adjacent(slices.stride()), clash;
  Rows rows(cube.size() + 8);
  Tags tags;
  slices.all(all);
  for (int v = 0; v < cube.size(); ++v) {
    slices.orthogonal_to(cube.candidates[v], rules.most_shared, all.data(), adjacent.data());
    if (!rules.pairwise.empty()) {
      tags.clear();
      for_members(adjacent.data(), words, [&](int u) { tags.push_back(cube.tags[u]); });
      const int count = gather(cube.candidates.data(), adjacent.data(), words, rows.data());
      const int kept = rules.keep(cube.candidate(v), rows.data(), tags.data(), count);
      int at = 0;
      for_members(adjacent.data(), words, [&](int u) {
        if (at < kept && cube.candidate(u) == Candidate{rows[at], tags[at]})
          ++at;
        else
          drop_member(adjacent.data(), u);
      });
    }
    add_member(adjacent.data(), v);
    for (int w = 0; w < words; ++w) clash.push_back(all[w] & ~adjacent[w]);
  }
  return clash;
}

// Greedy: each set grows by the row that clashes with all its members and is new to most.
nb::list conflict_sets(const Cube& cube) {
  const int count = cube.size(), words = (count + 63) / 64;
  const RowSet clash = clashes(cube);

  // Of the rows that may join: `tiers` holds those new to at least 1, 2, ... members.
  constexpr int kTiers = 5;
  std::vector<std::uint64_t> open = clash, may_join(words), tiers(kTiers * words);
  const Variables variables(count);
  nb::list sets;
  std::vector<int> set;
  for (int v = 0; v < count;) {
    set.clear();
    std::fill(may_join.begin(), may_join.end(), ~std::uint64_t{0});
    std::fill(tiers.begin(), tiers.end(), 0);
    for (int next = v; next >= 0;) {
      const std::size_t line = std::size_t(next) * words;
      for (int member : set) {
        drop_member(&open[line], member);
        drop_member(&open[std::size_t(member) * words], next);
      }
      set.push_back(next);
      for (int w = 0; w < words; ++w) {
        may_join[w] &= clash[line + w];
        for (int t = kTiers - 1; t > 0; --t)
          tiers[t * words + w] |= tiers[(t - 1) * words + w] & open[line + w];
        tiers[w] |= open[line + w];
      }
      next = -1;
      for (int t = kTiers - 1; t >= 0 && next < 0; --t)
        for (int w = 0; w < words && next < 0; ++w)
          if (std::uint64_t found = tiers[t * words + w] & may_join[w])
            next = 64 * w + lowest(found);
    }
    if (set.size() == 1)
      ++v;
    else
      sets.append(variables.list(set));
  }
  return sets;
}

nb::list column_demands(const Cube& cube, std::size_t most) {
  const Variables variables(cube.candidates.size());
  nb::list demands;
  for (const MustMeet& set : tightest_sets(cube, most))
    demands.append(nb::make_tuple(variables.list(set.members), set.need));
  return demands;
}

nb::list quota_sets(const Cube& cube) {
  const Variables variables(cube.candidates.size());
  nb::list sets;
  for (int place = 0; place < int(cube.quotas.size()); ++place) {
    RowSet members(cube.size() / 64 + 1);
    add_place(cube.tags.data(), cube.size(), place, members.data());
    if (cube.quotas[place])
      sets.append(nb::make_tuple(variables.list(members), cube.quotas[place]));
  }
  return sets;
}

// At least `need` of m variables are true when at most m - need of their negations are.
nb::tuple as_at_most(nb::list counts, std::size_t variables) {
  const Variables negations(variables, -1);
  nb::list clauses, groups, bounds;
  std::vector<int> positions;
  for (nb::handle count : counts) {
    const auto members = nb::cast<nb::list>(count[0]);
    const long need = nb::cast<long>(count[1]), size = long(members.size());
    if (need > size) clauses.append(nb::list());
    if (need == 1 && size) clauses.append(members);
    if (need < 2 || need > size) continue;
    positions.clear();
    for (nb::handle member : members) {
      positions.push_back(nb::cast<int>(member) - 1);
      if (std::size_t(positions.back()) >= variables) throw std::invalid_argument("no variable");
    }
    groups.append(negations.list(positions));
    bounds.append(size - need);
  }
  return nb::make_tuple(clauses, groups, bounds);
}

nb::list true_variables(const nb::list& model, std::size_t variables) {
  nb::list chosen;
  for (std::size_t i = 0; i < std::min(variables, model.size()); ++i)
    if (const nb::handle literal = PyList_GET_ITEM(model.ptr(), i); nb::cast<int>(literal) > 0)
      chosen.append(literal);
  return chosen;
}

}  // namespace

void bind_constraints(nb::module_& module) {
  module.def("conflict_sets", &conflict_sets);
  module.def("column_demands", &column_demands);
  module.def("quota_sets", &quota_sets);
  module.def("as_at_most", &as_at_most);
  module.def("true_variables", &true_variables);
  module.def("orbit_cuts", [](const Cube& cube, std::size_t most) {
    nb::gil_scoped_release unlocked;
    Cuts cuts = orbit_cuts(cube, most);
    return std::pair{cuts.variables, std::move(cuts.clauses)};
  });
}

}  // namespace weighing
