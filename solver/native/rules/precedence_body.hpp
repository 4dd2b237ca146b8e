// The loop that narrows by a seed's precedence, for one instruction set; see base/isa.hpp.

inline LineSets cubed(LineSets x) { return product_of_short(product_of_short(x, x), x); }

struct Batch {
  static constexpr int kRows = VECTOR_BYTES / sizeof(Lines);

  LineSets shared(Folded other) const { return lane_ones(live & other.live); }
  LineSets differ(Folded other) const {
    return lane_ones(live & other.live & (minus ^ other.minus));
  }
  LineSets absolute_sum(Folded other) const {
    const LineSets places = shared(other), twice = 2 * differ(other);
    return most(places, twice) - least(places, twice);
  }

  LineSets live, minus;
};

// Up to a batch of rows; the other lanes are empty.
inline Batch batch_of(const Row* rows, int count) {
  alignas(64) Lines live[Batch::kRows], minus[Batch::kRows];
  if (count >= Batch::kRows) {
    for (int i = 0; i < Batch::kRows; ++i)
      live[i] = folded(support(rows[i])), minus[i] = folded(rows[i] >> 1);
  } else {
    for (int i = 0; i < Batch::kRows; ++i) {
      const Row row = i < count ? rows[i] : 0;
      live[i] = folded(support(row)), minus[i] = folded(row >> 1);
    }
  }
  return {load<LineSets>(live), load<LineSets>(minus)};
}

// The highest type among some lines, or any that is above `enough`.
inline int type_of(const Row* lines, int count, bool fours, int enough) {
  int type = 0;
  LineSets places = {};
  for (int lane = 0; lane < Batch::kRows; ++lane) places[lane] = lane;
  for (int at = 0; at < count && type <= enough; at += Batch::kRows) {
    const Batch batch = batch_of(lines + at, count - at);
    LineSets highest = {};
    for (int c = at + 1; c < count; ++c) {
      const auto earlier = LineSets(places < Lines(c - at));
      if (!fours) highest = most(highest, batch.shared(Folded(lines[c])) & earlier);
      for (int b = c + 1; fours && b < count; ++b) {
        const Folded two = Folded(lines[c]) * Folded(lines[b]);
        for (int a = b + 1; a < count; ++a)
          highest = most(highest, batch.absolute_sum(two * Folded(lines[a])) & earlier);
      }
    }
    for (int lane = 0; lane < Batch::kRows; ++lane) type = std::max(type, int(highest[lane]));
  }
  return type;
}

// All bits in the lanes of the rows that may join the set in a bundle.
inline LineSets joining(const Batch& rows, const ScoreLimit& limit) {
  auto joins = LineSets(((limit.zeros ? ~rows.live : rows.live) & limit.columns) != 0);
  for (const Folded block : limit.blocks) {
    const LineSets differ = rows.differ(block);
    joins |= LineSets(most(differ, rows.shared(block) - differ) > 2);
  }
  return joins;
}

// The same for those that would give the set the seed's type and a higher score.
inline LineSets outranking(const Batch& rows, LineSets joins, const ScoreLimit& limit, bool fours,
                           Lines type) {
  LineSets pairs = {}, rest = {}, reached = LineSets{} - Lines(limit.has_type);
  for (const Folded other : limit.rows) {
    const LineSets places = rows.shared(other);
    pairs += cubed(places);
    if (!fours) reached |= LineSets(places == type);
  }
  // Without a tie among the pairs, the signs have no say.
  if (!fours && !equal_lanes(joins & reached & LineSets(pairs == limit.pairs), ~LineSets{}))
    return joins & reached & LineSets(pairs > limit.pairs);
  for (const Folded three : limit.threes) {
    const LineSets sum = rows.absolute_sum(three), places = rows.shared(three);
    rest += product_of_short(product_of_short(sum, sum), product_of_short(sum, LineSets{} + 37)) +
            product_of_short(places, places);
    if (fours) reached |= LineSets(sum == type);
  }
  return joins & reached &
         LineSets((pairs > limit.pairs) | ((pairs == limit.pairs) & (rest >= limit.rest)));
}

inline void apply(const Limits& limits, const Row* rows, int count, Word* barred) {
  for (int at = 0; at < count; at += Batch::kRows) {
    const Batch batch = batch_of(rows + at, count - at);
    LineSets dropped = {};
    for (const Folded other : limits.rows) dropped |= LineSets(batch.shared(other) > limits.type);
    for (const Folded three : limits.threes)
      dropped |= LineSets(batch.absolute_sum(three) > limits.type);
    for (const ScoreLimit& limit : limits.scores) {
      const LineSets joins = joining(batch, limit) & ~dropped;
      if (limit.threes.size() < 4 || equal_lanes(joins, ~LineSets{}))
        dropped |= outranking(batch, joins, limit, limits.fours, limits.type);
    }
    barred[at / 64] |= equal_lanes(dropped, ~LineSets{}) << at % 64;
  }
}
