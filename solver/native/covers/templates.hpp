// Templates: their cubes, their symmetries, and the seeds that fill in some of their lines.
#pragma once

#include "canon/items.hpp"
#include "cube/places.hpp"

namespace weighing {

using HeldPlaces = std::shared_ptr<const Places>;

// Adds the lines, so that a symmetry of the list is one of the template.
void add_items(const Places& places, Items& items);

// How many candidates each place has beside the lines that are filled in. Infinite past `most`.
std::vector<double> place_sizes(const Places& places, int k, double most);

// The template with one more line filled in, in each way up to the symmetries that keep that line;
// each with the number of signed rows that it stands for. With `bundled`, only rows that lie in a
// bundle with the filled ones.
std::vector<std::pair<std::vector<Template>, std::uint64_t>> fillings(const Places& places,
                                                                      int line, int k, bool bundled,
                                                                      double most);

// The matrices that fit, under the template's whole group if `grouped`, and else under ±1. With
// `seed`, those that obey its filled lines; see precedence.hpp. Throws std::bad_alloc rather than
// list over `most` candidates.
Cube template_cube(const HeldPlaces& places, int k, bool seed, double most, bool grouped);

// The matrices that fit and have their rows among these, under a group that preserves both.
Cube placed_cube(const HeldPlaces& places, int k, const Rows& rows,
                 const std::vector<Perm>& generators, double most);

// The signings of a symmetric pattern with Wᵀ = sW, under the permutations that preserve it.
// Negating lines makes row `first` all plus off the diagonal, so only those signings are kept.
Cube signing_cube(const Rows& pattern, int sign, int first, const Group& permutations);

// The rules that lose no class, for any root.
void impose_general_rules(Cube& cube);

}  // namespace weighing
