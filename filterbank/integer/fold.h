#pragma once

// The integer window and fold (Britanak and Rao, 9.4.1). Windowing two blocks and folding them at
// their common border rotates each pair of samples that mirror each other there, and the rotations
// are lifted: 1.5 roundings a sample.

#include <span>
#include <vector>

#include "filterbank/integer/lifting.h"

namespace lapwing::integer {

/// The slope of the IntMDCT's window is sin(slope_angle(n, overlap)), for n from 0 to overlap - 1.
/// With t = 2 pi (n + 1/2) / overlap the angle is (t - sin t) / 4, which starts and ends smoothly.
double slope_angle(int n, int overlap);
/// The cosines and sines of those angles, for n below overlap / 2.
std::vector<portable::UnitVector> half_slope(int overlap);

/// Reverses and negates a folded block, whose DCT-IV is then its MDCT.
std::span<Sample> mirror(std::span<Sample> block);

class Fold {
 public:
  /// For the IntMDCT's own slope; `overlap` is even.
  explicit Fold(int overlap);
  /// For any slope with w[n]^2 + w[overlap - 1 - n]^2 = 1, given asin(w[n]) over its first half.
  explicit Fold(std::span<const double> angles);

  /// `region` is the overlap, with the border in its middle. The earlier block ends with even
  /// symmetry, and the later one starts with odd symmetry.
  void forward(std::span<Sample> region) const;
  void inverse(std::span<Sample> region) const;

 private:
  std::vector<Shears> rotations_;
};

}  // namespace lapwing::integer
