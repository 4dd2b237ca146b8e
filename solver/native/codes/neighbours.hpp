// Neighbours of a maximal self-orthogonal F_p-code: the others that meet it in a hyperplane.
#pragma once

#include <map>

#include "group.hpp"

namespace codes {

struct Neighbours {
  std::map<Rows, Factors> classes;  // canonical form -> order of the group
  size_t orbits;                    // how many orbits of hyperplanes the code has in all
};

// The neighbours through one hyperplane from each of the orbits start, ..., stop - 1 of Aut(C).
// Short orbits come first: they lead to the codes with large groups, which chance rarely meets.
Neighbours neighbours(const Rows& generator, int p, int n, size_t start, size_t stop);

}  // namespace codes
