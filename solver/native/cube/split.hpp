// Splitting a cube by the orbits of its group.
//
// Every solution meets the must-meet set, hence one of the orbits that meet it. Child i holds the
// solutions that avoid orbits 0..i-1 and use the first row of orbit i. Up to the group, every
// solution lies in a child. The split depends on the cube alone, so a path of child numbers
// names the same cube on every machine.
#pragma once

#include <optional>

#include "rule.hpp"

namespace weighing {

// It must be held by a shared pointer, since its children point back to it.
class Split : public std::enable_shared_from_this<Split> {
 public:
  Split(Cube cube, const MustMeet& set);
  Split(const Split&) = delete;

  const Cube& cube() const { return cube_; }
  int size() const { return int(orbits_.size()); }
  Candidate leader(int i) const { return cube_.candidate(order_[orbits_[i].start]); }
  int orbit_size(int i) const { return orbits_[i].size; }
  std::vector<int> orbit(int i) const;  // as positions among the candidates, the leader first

  // The number of a row's orbit. It is size() for the other candidates, and -1 for any other row.
  int rank(Candidate c) const;

  // Which of up to 64 rows are candidates of at least this rank.
  Word ranked_from(int least, const Candidate* rows, int count) const;

  // An element of the group that takes a candidate in one of the orbits to its leader.
  Perm to_leader(Candidate c) const;

  // A guess at the part of the work that lies in children first..last-1.
  double share(int first, int last) const;
  double work(int i) const { return orbits_[i].work; }

  // Child i with its own must-meet set; nothing if the rules or the column counts refute it.
  std::optional<std::pair<Cube, MustMeet>> child(int i) const;

 private:
  struct Orbit {
    int start, size, members;  // start: in order_; members: its rows in the must-meet set
    double work;
  };

  void find_orbits();
  void prepare_ranks() const;
  const RowSet& not_before(int i) const;
  std::shared_ptr<const Group> stabiliser(int i, int chosen) const;

  const Cube cube_;
  const Rules rules_;
  const Slices slices_;
  const MustMeet set_;
  std::vector<Orbit> orbits_;
  std::vector<int> order_;          // the candidates of the orbits, an orbit at a time
  std::vector<int> parent_, step_;  // Schreier vector: generator `step` takes `parent` here
  std::vector<Perm> inverses_;

  // These are made when they are first needed.
  mutable std::optional<CandidateIndex> index_;
  mutable std::vector<int> rank_;
  mutable RowSet left_;  // the candidates outside the first `passed_` orbits
  mutable int passed_ = 0;
};

// The cubes from the root down to this one, without the root.
std::vector<const Cube*> lineage(const Cube& cube);

// Double counting. Take the solutions of a cube whose first orbit is O, and that have m rows in it.
// Each row of O lies in equally many, so one that is found in O's child stands for |O| / m. This
// gives m for each split above the cube; nothing if a rule leaves the solution to another cube.
std::optional<std::vector<int>> meetings(const Cube& cube, const Row* matrix);

}  // namespace weighing
