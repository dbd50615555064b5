#pragma once

// The inner loops of the searches: what a block, or a prediction, would cost.

#include <array>
#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "codec/lossless/prediction.h"

namespace lapwing::lossless {

/// The rounding noise of the integer transform, below which no spectrum falls.
inline constexpr float kMagnitudeFloor = 0.5F;

/// The two halves of a window's slope, each from the border outwards.
struct Slope {
  explicit Slope(int overlap);
  std::vector<float> inside;
  std::vector<float> outside;
};

/// Windows and folds the block that starts at `samples`, and reverses it as the MDCT needs.
void fold_block(const float* samples, const Slope& rise, const Slope& fall,
                std::span<float> folded);

/// A coefficient's bits follow the logarithm of its cell's mean magnitude.
float spectrum_bits(std::span<const float> spectrum);

/// Sums of products of the source x, its quadrature q and the target y.
template <typename Sum>
struct MomentsOf {
  Sum xx, xq, qq, xy, qy, yy;
};
using Moments = MomentsOf<double>;

/// What a prediction leaves of a group's energy, and a little that costs next to nothing.
inline double residual(const Moments& sums, double direct, double quadrature) {
  constexpr double kLeastEnergy = 0.1 * kGroupSize;
  const double energy = sums.yy + direct * (direct * sums.xx - 2 * sums.xy) +
                        quadrature * (quadrature * sums.qq + 2 * direct * sums.xq - 2 * sums.qy);
  return (energy < 0 ? 0 : energy) + kLeastEnergy;
}

/// The groups of a frame's spectrum.
struct Groups {
  static constexpr int kMost = integer::kMaxTransformSize / kGroupSize;

  int count = 0;
  MomentsOf<std::array<double, kMost>> sums;
  std::array<std::uint8_t, kMost> finest_bands;

  void append(const Moments& group, int finest_band) {
    std::tie(sums.xx[count], sums.xq[count], sums.qq[count]) =
        std::tie(group.xx, group.xq, group.qq);
    std::tie(sums.xy[count], sums.qy[count], sums.yy[count]) =
        std::tie(group.xy, group.qy, group.yy);
    finest_bands[count++] = finest_band;
  }
  Moments operator[](int group) const {
    return {sums.xx[group], sums.xq[group], sums.qq[group],
            sums.xy[group], sums.qy[group], sums.yy[group]};
  }
};

/// The sum over the groups of log2(residual).
double residual_logarithms(const Groups& groups, const Prediction& prediction);

}  // namespace lapwing::lossless
