#pragma once

// The probability of a magnitude's bit (docs/lwl-format.md, "The model"). Each of several
// neighbourhoods gives odds against a one, the higher the smaller its magnitudes are, and a mixer
// learns how far to trust each.

#include <array>
#include <cstddef>
#include <cstdint>

#include "codec/lossless/range_coder.h"
#include "filterbank/integer/fixed_point.h"

namespace lapwing::lossless {

inline constexpr std::uint8_t kMaxLevel = 31;

class ModelTables {
 public:
  static const ModelTables& get();

  /// Log2 of the odds against a one, in 256ths, given the sum of kCount levels.
  template <int kCount>
  std::int64_t odds(std::size_t sum) const {
    if constexpr (kCount == 4) return odds_of_4_[sum];
    if constexpr (kCount == 16) return odds_of_16_[sum];
    static_assert(kMeanScale % kCount == 0);
    return odds_[(sum + 1) * (kMeanScale / kCount)];
  }

  /// Of a one, given log2 of the odds against it in units of 2^-24, plus kOddsBias.
  std::int64_t probability(std::int64_t biased_odds) const {
    const auto index = static_cast<std::size_t>(biased_odds >> kOddsShift);
    if (index < probabilities_.size()) [[likely]]
      return probabilities_[index];
    return biased_odds < 0 ? probabilities_.front() : probabilities_.back();
  }

  static constexpr int kOddsShift = 18;
  static constexpr int kLimit = 12 * 64;
  static constexpr std::int64_t kOddsBias = kLimit << kOddsShift;

 private:
  static constexpr int kMeanScale = 96;
  static constexpr int kLargestMean = 2047;  // The odds stay the same beyond it.

  ModelTables();

  std::array<std::int16_t, (kMaxLevel + 1) * kMeanScale + 1> odds_{};
  // Extracts of that, which each bit looks up.
  std::array<std::int16_t, 4 * kMaxLevel + 1> odds_of_4_{};
  std::array<std::int16_t, 16 * kMaxLevel + 1> odds_of_16_{};
  std::array<std::uint16_t, 2 * kLimit + 1> probabilities_{};
};

/// x0 to x3 of the specification, which hold for a whole cell, and x4 and x5, for one coefficient.
using CellInputs = std::array<std::int64_t, 4>;
using LocalInputs = std::array<std::int64_t, 2>;

/// Logistic regression, learnt by gradient descent. A step is the gradient over 2^kSlowness.
template <int kSlowness>
class Mixer {
 public:
  /// The first weights are in 64ths.
  Mixer(const CellInputs& cell_weights, const LocalInputs& local_weights) {
    for (int i = 0; i < 4; ++i) cell_weights_[i] = cell_weights[i] * 1024;
    for (int i = 0; i < 2; ++i) local_weights_[i] = local_weights[i] * 1024;
  }

  /// With the local inputs times their weights added, it is for ModelTables::probability().
  std::int64_t mix(const CellInputs& inputs) const {
    std::int64_t sum = ModelTables::kOddsBias;
    for (int i = 0; i < 4; ++i) sum += cell_weights_[i] * inputs[i];
    return sum;
  }
  std::int64_t local_weight(int input) const { return local_weights_[input]; }

  /// Takes sums over a cell's bits: of the errors, and of each error times the local inputs.
  [[gnu::always_inline]] void learn(std::int64_t errors, const CellInputs& inputs,
                                    const LocalInputs& gradients) {
#pragma GCC unroll 4
    for (int i = 0; i < 4; ++i)
      cell_weights_[i] += integer::round_shift(errors * inputs[i], kSlowness);
    for (int i = 0; i < 2; ++i) local_weights_[i] += integer::round_shift(gradients[i], kSlowness);
  }

 private:
  // In units of 2^-16.
  CellInputs cell_weights_{};
  LocalInputs local_weights_{};
};

}  // namespace lapwing::lossless
