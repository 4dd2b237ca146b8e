// Self-dual Z_4-codes, as lifts of their doubly even residue codes.
#pragma once

#include <set>

#include "group.hpp"

namespace codes {

struct Lift {
  Rows form;  // canonical, in standard form
  Group group;
};

// One self-dual code from each class whose residue is this doubly even code in canonical form.
std::vector<Lift> lifts(const Rows& residue, int n);

// The member of `lifts` that is equivalent to this self-dual code.
Lift canonical_lift(const Rows& generator, int n);

// The canonical forms of the doubly even codes that have this one as a hyperplane.
std::set<Rows> larger_residues(const Rows& residue, int n);

}  // namespace codes
