// A statement, loaded into a solver with cardinality constraints. A small formula takes longer to
// pass through Python's lists than to solve, so it goes there directly. See _core.pyi.
#include <algorithm>
#include <memory>
#include <numeric>
#include <optional>

#include "arrays.hpp"
#include "formula/statement.hpp"

namespace weighing {
namespace {

// Candidate i is variable i + 1.
nb::list variable_list(const std::vector<int>& positions, int sign) {
  nb::list list;
  for (const int position : positions) list.append(sign * (position + 1));
  return list;
}

// MiniCard's `vec<Lit>`, and its `Solver::addAtMost_`. A literal is twice its variable, and one
// more if it is negated. The function reorders and shortens the vector, but never enlarges it.
struct MinicardLiterals {
  int* data;
  int size, capacity;
};
using MinicardAtMost = bool (*)(void* solver, MinicardLiterals& literals, int bound);

class Loader {
 public:
  Loader(const Cube& cube, nb::capsule solver, nb::object add, nb::object set_phases)
      : cube_(cube),
        solver_(std::move(solver)),
        add_(std::move(add)),
        set_phases_(std::move(set_phases)),
        statement_(std::make_unique<Statement>(cube)),
        in_view_(cube.size()),
        variables_(cube.size()) {
    if (nb::isinstance<nb::int_>(add_))  // NOLINTNEXTLINE(performance-no-int-to-ptr)
      direct_ = reinterpret_cast<MinicardAtMost>(nb::cast<std::uintptr_t>(add_));
    std::iota(in_view_.begin(), in_view_.end(), 0);
    declare(in_view_);
    statement_->exact_counts([&](const std::vector<int>& members, int count) {
      at_least(members, count);
      // No more than n rows are orthogonal, so the conflicts already bound the whole list.
      if (int(members.size()) < cube.size()) at_most(members, false, count);
    });
    statement_->conflicts([&](const std::vector<int>& set, int) { at_most(set, false, 1); });
  }

  void confine(const Cube& part) {
    at_least(guards_, int(guards_.size()));
    guards_.clear();
    statement_ = std::make_unique<Statement>(part_.emplace(part));
    loaded_ = 0;
    in_view_.clear();
    for (int i = 0; i < cube_.size() && int(in_view_.size()) < part.size(); ++i)
      if (cube_.candidate(i) == part.candidate(int(in_view_.size()))) in_view_.push_back(i);
    if (int(in_view_.size()) < part.size()) throw std::invalid_argument("not a part of the cube");
    declare(in_view_);
  }

  // A count of a part holds only there. So `need` guards join its members: it binds while they
  // are assumed false, and says nothing once they are true.
  bool column_counts(std::size_t most) {
    std::vector<int> set;
    statement_->column_counts(loaded_, most, [&](const std::vector<int>& members, int need) {
      if (!part_) return at_least(members, need);
      while (int(guards_.size()) < need) declare({guards_.emplace_back(variables_++)});
      set.clear();
      for (const int member : members) set.push_back(in_view_[member]);
      set.insert(set.end(), guards_.begin(), guards_.begin() + need);
      at_least(set, need);
    });
    loaded_ = std::max(loaded_, most);
    return loaded_ < statement_->all_column_counts();
  }

  nb::list guards() const { return variable_list(guards_, -1); }

  nb::dict activities(std::size_t sets) {
    nb::dict activities;
    double rank = 0;
    statement_->column_counts(0, sets, [&](const std::vector<int>& members, int) {
      ++rank;
      const nb::float_ activity(10 / (rank * rank));
      for (const int member : members)
        if (const nb::int_ variable(in_view_[member] + 1);
            !PyDict_SetDefault(activities.ptr(), variable.ptr(), activity.ptr()))
          throw nb::python_error();
    });
    return activities;
  }

 private:
  // Choosing a row rules out half of the others, while refusing one says little. So the solver is
  // to try "true" first. Saying so also makes the variables.
  void declare(const std::vector<int>& positions) {
    set_phases_(solver_, variable_list(positions, 1));
  }

  // At least `need` of m variables are true when at most m - need of their negations are.
  void at_least(const std::vector<int>& members, int need) {
    at_most(members, true, int(members.size()) - need);
  }

  void at_most(const std::vector<int>& members, bool negated, int bound) {
    if (!direct_) {
      add_(solver_, variable_list(members, negated ? -1 : 1), bound);
      return;
    }
    const int size = int(members.size());
    if (int(literals_.size()) < size) literals_.resize(size);
    for (int i = 0; i < size; ++i) literals_[i] = 2 * (members[i] + 1) + negated;
    MinicardLiterals given{literals_.data(), size, size};
    try {
      direct_(solver_.data(), given, bound);
    } catch (...) {  // MiniCard throws a type of its own, and only for want of memory
      throw std::bad_alloc();
    }
  }

  const Cube& cube_;
  nb::capsule solver_;
  nb::object add_, set_phases_;
  MinicardAtMost direct_ = nullptr;
  std::vector<int> literals_;

  // The column counts are those of the part, if there is one, and else those of the cube.
  std::optional<Cube> part_;
  std::unique_ptr<Statement> statement_;
  std::vector<int> in_view_;  // its candidates' positions in the cube
  std::vector<int> guards_;   // the positions of variables past the candidates
  int variables_;
  std::size_t loaded_ = 0;
};

// The literals that hold in just those solutions of the root that lie in the cube below it.
nb::list assumptions(const Cube& root, const Cube& cube) {
  const auto first = cube.chosen.begin() + long(root.chosen.size());
  std::vector<int> chosen, ruled_out;
  for (int i = 0, next = 0; i < root.size(); ++i) {
    const Candidate candidate = root.candidate(i);
    if (next < cube.size() && cube.candidate(next) == candidate) {
      ++next;
      continue;
    }
    const auto same = std::find(first, cube.chosen.end(), candidate.row);
    if (same != cube.chosen.end() && cube.choice(int(same - cube.chosen.begin())) == candidate)
      chosen.push_back(i);
    else if (std::all_of(first, cube.chosen.end(),
                         [&](Row row) { return orthogonal(row, candidate.row); }))
      ruled_out.push_back(i);  // the conflicts rule out the others
  }
  nb::list literals = variable_list(chosen, 1);
  literals.extend(variable_list(ruled_out, -1));
  return literals;
}

}  // namespace

void bind_loading(nb::module_& module) {
  nb::class_<Loader>(module, "Loader")
      .def(nb::init<const Cube&, nb::capsule, nb::object, nb::object>(), nb::keep_alive<1, 2>())
      .def("confine", &Loader::confine)
      .def("guards", &Loader::guards)
      .def("column_counts", &Loader::column_counts)
      .def("activities", &Loader::activities);
  module.def("assumptions", &assumptions);
}

}  // namespace weighing
