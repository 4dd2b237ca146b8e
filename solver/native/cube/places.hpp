// Rows in places: a template for each row of the matrix, and perhaps Wᵀ = ±W.
//
// Without that structure, lines with the same template up to sign are one place, whose quota is
// their number. The cover by supports is the case in which only the signs are open. With the
// structure, each line is a place, and a symmetry moves it with its column.
#pragma once

#include "rule.hpp"

namespace weighing {

// What is known of a row.
struct Template {
  Row allowed;  // the points that it may hold
  Row nonzero;  // as a support

  static Template open(int n) { return {3 * all_plus(n), 0}; }
  static Template filled(Row row) { return {row, support(row)}; }

  bool fits(Row row) const { return !(row & ~allowed) && !(nonzero & ~support(row)); }
  Row either_sign() const { return allowed & allowed >> 1 & kPlus; }
  Row signs() const { return allowed & ~(3 * either_sign()); }
  bool has_support() const { return support(allowed) == nonzero; }
  bool operator==(const Template& other) const {
    return allowed == other.allowed && nonzero == other.nonzero;
  }
};

class Places : public Rule {
 public:
  // `transpose_sign` is the s with Wᵀ = sW, or 0. With `columns`, the lines are the columns of the
  // matrix that is asked for.
  Places(std::vector<Template> lines, int transpose_sign, bool columns);

  const std::vector<Template>& lines() const { return lines_; }
  int transpose_sign() const { return sign_; }
  bool columns() const { return columns_; }

  int count() const { return int(places_.size()); }
  const Template& place(int number) const { return places_[number]; }
  int place_of(int line) const { return place_of_[line]; }
  bool has_supports() const;

  // Calls visit(tag) for each way in which a normalised row fits a place.
  template <class Visit>
  void for_tags(Row row, int number, Visit visit) const {
    const bool plain = places_[number].fits(row), opposite = places_[number].fits(negated(row));
    if (plain || (opposite && !sign_)) visit(Tag(2 * number));
    if (opposite && sign_) visit(Tag(2 * number + 1));
  }

  // Throws unless g maps the place to one like it.
  Tag moved(const Perm& g, Tag tag) const;

  void arrange(const Candidate* solution, Row* matrix) const;
  void take_apart(const Row* matrix, Candidate* solution) const;

  bool pairwise() const override { return sign_; }
  int keep(Candidate chosen, Row* rows, Tag* tags, int count) const override;

 private:
  std::vector<Template> lines_, places_;
  std::vector<int> place_of_;
  int sign_;
  bool columns_;
};

// A cube with these places, and as yet no rows and no group.
Cube cube_of(const std::shared_ptr<const Places>& places, int k);

// Moves a candidate, or what could be one, to the chosen rows. The candidates are left as they are.
void choose(Cube& cube, Candidate c);

// Drops the candidates of a place whose quota is met.
int without_place(Tag tag, Row* rows, Tag* tags, int count);

}  // namespace weighing
