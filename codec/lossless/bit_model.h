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
  int odds(std::size_t sum) const {
    static_assert(kMeanScale % kCount == 0);
    return odds_[(sum + 1) * (kMeanScale / kCount)];
  }

  /// Of a one, given log2 of the odds against it in 64ths.
  int probability(std::int64_t log_odds) const {
    if (log_odds < -kLimit || log_odds > kLimit) [[unlikely]] {
      return log_odds < 0 ? probabilities_.front() : probabilities_.back();
    }
    return probabilities_[log_odds + kLimit];
  }

 private:
  static constexpr int kMeanScale = 96;
  static constexpr int kLargestMean = 2047;  // The odds stay the same beyond it.
  static constexpr int kLimit = 12 * 64;

  ModelTables();

  std::array<std::int16_t, (kMaxLevel + 1) * kMeanScale + 1> odds_{};
  std::array<std::uint16_t, 2 * kLimit + 1> probabilities_{};
};

/// Logistic regression, learnt by gradient descent a cell at a time. Some inputs hold for the whole
/// cell, and the others for one coefficient.
class Mixer {
 public:
  using CellInputs = std::array<int, 4>;
  using LocalInputs = std::array<std::int64_t, 2>;

  /// The first weights are in 64ths. A step is the gradient over 2^slowness.
  Mixer(const CellInputs& cell_weights, const LocalInputs& local_weights, int slowness)
      : slowness_(slowness) {
    for (int i = 0; i < 4; ++i) cell_weights_[i] = cell_weights[i] * 1024;
    for (int i = 0; i < 2; ++i) local_weights_[i] = local_weights[i] * 1024;
  }

  /// Codes one cell's bits, and then learns from them.
  class Batch {
   public:
    Batch(Mixer& mixer, const ModelTables& tables, const CellInputs& inputs)
        : mixer_(mixer),
          tables_(tables),
          cell_inputs_(inputs),
          local_weights_(mixer.local_weights_) {
      for (int i = 0; i < 4; ++i) cell_sum_ += mixer.cell_weights_[i] * inputs[i];
    }

    template <typename Coder>
    bool code(Coder& coder, const LocalInputs& inputs, bool bit) {
      const auto& weights = local_weights_;
      const int probability =
          tables_.probability((cell_sum_ + weights[0] * inputs[0] + weights[1] * inputs[1]) >> 18);
      bit = coder.code_bit(probability, bit);
      const std::int64_t error = probability - (int{bit} << kProbabilityBits);
      error_sum_ += error;
      for (int i = 0; i < 2; ++i) gradients_[i] += error * inputs[i];
      return bit;
    }

    [[gnu::always_inline]] void learn() {
      const auto step = [this](std::int64_t gradient) {
        return integer::round_shift(gradient, mixer_.slowness_);
      };
      for (int i = 0; i < 4; ++i) mixer_.cell_weights_[i] += step(error_sum_ * cell_inputs_[i]);
      for (int i = 0; i < 2; ++i) mixer_.local_weights_[i] += step(gradients_[i]);
    }

   private:
    Mixer& mixer_;
    const ModelTables& tables_;
    const CellInputs& cell_inputs_;
    LocalInputs local_weights_;
    std::int64_t cell_sum_ = 0;
    std::int64_t error_sum_ = 0;
    std::array<std::int64_t, 2> gradients_{};
  };

 private:
  // In units of 2^-16.
  std::array<std::int64_t, 4> cell_weights_{};
  std::array<std::int64_t, 2> local_weights_{};
  int slowness_;
};

}  // namespace lapwing::lossless
