#include "codec/lossless/bit_model.h"

#include <algorithm>
#include <cmath>

#include "windows/portable_math.h"

namespace lapwing::lossless {

const ModelTables& ModelTables::get() {
  static const ModelTables kTables;
  return kTables;
}

ModelTables::ModelTables() {
  const auto nearest = [](double value) { return static_cast<int>(std::floor(value + 0.5)); };
  for (int index = 1; index <= kLargestMean; ++index) {
    const double mean = static_cast<double>(index) / kMeanScale;
    odds_[index] = nearest(256 * portable::log2(1 + 1 / mean + 5 / (mean * mean)));
  }
  std::fill(odds_.begin() + kLargestMean + 1, odds_.end(), odds_[kLargestMean]);
  for (std::size_t sum = 0; sum < odds_of_4_.size(); ++sum)
    odds_of_4_[sum] = odds_[(sum + 1) * (kMeanScale / 4)];
  for (std::size_t sum = 0; sum < odds_of_16_.size(); ++sum)
    odds_of_16_[sum] = odds_[(sum + 1) * (kMeanScale / 16)];
  for (int log_odds = -kLimit; log_odds <= kLimit; ++log_odds) {
    probabilities_[log_odds + kLimit] = nearest(65536 / (1 + portable::exp2(log_odds / 64.0)));
  }
}

}  // namespace lapwing::lossless
