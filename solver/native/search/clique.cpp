#include "clique.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "base/isa.hpp"
#include "cube/walk.hpp"
#include "node.hpp"

namespace weighing {

WordCosts::WordCosts(double density) {
  // A clique of the full size is put to the other candidates, which takes far longer than a step.
  constexpr double kWhole = 12, kStep = 0.2;
  for (auto& line : costs_) std::fill(std::begin(line), std::end(line), kNever);
  for (int size = 0; size <= 64; ++size) {
    double cliques = 1, steps = size;
    for (int need = 1; need <= kMostNeed; ++need) {
      cliques *= std::max(0, size - need + 1) * std::pow(density, need - 1) / need;
      costs_[need][size] = std::uint32_t(std::min<double>(kNever, steps + kWhole * cliques));
      steps += kStep * cliques;
    }
  }
}

const WordCosts& WordCosts::of(double density) {
  constexpr int kGrades = 20;
  static const std::vector<WordCosts> all = [] {
    std::vector<WordCosts> made;
    for (int grade = 0; grade <= kGrades; ++grade) made.push_back(WordCosts(1.0 * grade / kGrades));
    return made;
  }();
  return all[std::size_t(std::ceil(density * kGrades))];
}

namespace {

// In the units of WordCosts, of which looking up one support takes one.
constexpr std::uint32_t kMostWordCost = 6000;
// The rules are asked to narrow a list that is longer than this, and for a tighter set if the
// census has more to spare than this. Otherwise the asking costs more than it saves.
constexpr int kLongList = 300, kLittleSlack = 30;
// A list that fits a word is searched whole if it is at most this many times what is missing.
constexpr int kFewToSpare = 4;

using Found = std::function<void(Rows&&)>;

// What of the search does not depend on the instruction set.
class SearchState {
 public:
  SearchState(const Cube& cube, bool lex, const Found& found)
      : cube_(cube),
        n_(cube.n),
        rules_(cube),
        plain_(!cube.places && !rules_.closure),
        costs_(WordCosts::of(density(cube))),
        found_(found),
        path_(std::exchange(spare_nodes(), {})) {
    for (const Perm& g : lex ? cube.symmetries() : std::vector<Perm>{})
      symmetries_.emplace_back(cube, g);
    path_.resize(kMaxOrder + 1);
    Node& root = path_[0];
    root.chosen = Columns(cube);
    root.reserve(root.count = cube.size(), bool(cube.places));
    std::copy(cube.candidates.begin(), cube.candidates.end(), root.rows.begin());
    std::copy(cube.tags.begin(), cube.tags.end(), root.tags.begin());
    std::copy(cube.quotas.begin(), cube.quotas.end(), root.quotas);
    std::copy(cube.chosen.begin(), cube.chosen.end(), picked_);
    std::copy(cube.chosen_tags.begin(), cube.chosen_tags.end(), picked_tags_);
  }
  SearchState(const SearchState&) = delete;
  ~SearchState() { spare_nodes() = std::move(path_); }

  Node* root() { return path_.data(); }

  void flush() {
    if (!batch_.empty()) found_(std::exchange(batch_, {}));
  }

  std::uint64_t nodes = 0;

 protected:
  int take_images(const Node& node) {
    Row images[kMaxOrder];
    const int depth = node.chosen.rows, size = rules_.closure->orbit(picked_[depth], images);
    for (int i = 0; i < size; ++i) {
      const Row* end = node.rows.data() + node.count;
      const Row* at = std::lower_bound(node.rows.data(), end, images[i]);
      if (at == end || *at != images[i]) break;
      taken_[i] = int(at - node.rows.data());
      if (depth + i < n_) picked_[depth + i] = images[i];
      if (i + 1 == size) return size;
    }
    throw std::invalid_argument("the prescribed group does not preserve the candidates");
  }

  // Gives the child its tags, and drops what the places forbid. False if too few rows are left.
  bool place(const Node& node, Node& next) const {
    const Candidate taken{picked_[node.chosen.rows], picked_tags_[node.chosen.rows]};
    Tag* tag = next.tags.data();
    for_members(node.child.data(), node.slices.words(), [&](int i) { *tag++ = node.tags[i]; });
    std::copy_n(node.quotas, kMaxOrder, next.quotas);
    next.count = rules_.keep(taken, next.rows.data(), next.tags.data(), next.count);
    if (!--next.quotas[taken.tag / 2])
      next.count = without_place(taken.tag, next.rows.data(), next.tags.data(), next.count);
    return next.count >= n_ - node.chosen.rows - 1;
  }

  void report() {
    const int given = int(cube_.chosen.size());
    Candidate solution[kMaxOrder], image[kMaxOrder];
    for (int i = 0; i < n_; ++i) solution[i] = {picked_[i], picked_tags_[i]};
    if (!symmetries_.empty()) std::sort(solution + given, solution + n_);
    for (const Mover& g : symmetries_) {
      std::sort(image, std::transform(solution + given, solution + n_, image, std::cref(g)));
      if (std::lexicographical_compare(image, image + n_ - given, solution + given, solution + n_))
        return;
    }
    batch_.resize(batch_.size() + n_);
    cube_.arrange(solution, &batch_[batch_.size() - n_]);
    if (batch_.size() >= 1 << 14) flush();
  }

  const Cube& cube_;
  const int n_;
  const Rules rules_;
  const bool plain_;  // any rows that are adjacent in a word may be chosen together
  const WordCosts& costs_;
  Census census_;
  Row picked_[kMaxOrder];
  Tag picked_tags_[kMaxOrder] = {};
  int taken_[kMaxOrder];  // the positions of the rows that were picked last
  int left_ = 0;          // how many rows they leave

 private:
  static std::vector<Node>& spare_nodes() {
    thread_local std::vector<Node> nodes;
    return nodes;
  }

  const Found& found_;
  std::vector<Node> path_;
  std::vector<Mover> symmetries_;
  Rows batch_;
};

#define ISA_BODY "search/clique_body.hpp"
#include "base/each_isa.hpp"

}  // namespace

std::uint64_t list_cliques(const Cube& cube, bool lex, const Found& found) {
  return ON_CURRENT_ISA(list_cliques(cube, lex, found));
}

}  // namespace weighing
