// A cube: the matrices made of the chosen rows and enough of the candidates.
#pragma once

#include <memory>

#include "group.hpp"

namespace weighing {

// Exactly `count` more rows have this support.
struct Quota {
  Row support;
  int count;
};

struct Cube {
  int n, k;
  Rows chosen;
  Rows candidates;                     // ascending, normalised, and orthogonal to the chosen rows
  std::vector<Quota> quotas;           // none, or one for each support among the candidates
  std::shared_ptr<const Group> group;  // fixes each chosen row up to sign; preserves the rest

  int missing() const { return n - int(chosen.size()); }

  // The elements that lex-leader constraints use: all of a small group, else its generators.
  std::vector<Perm> symmetries() const {
    return group->size() <= 32 ? group->elements() : group->generators();
  }
};

}  // namespace weighing
