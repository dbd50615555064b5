#include "filterbank/integer/fold.h"

#include <algorithm>
#include <numbers>

namespace lapwing::integer {

double slope_angle(int n, int overlap) {
  return std::numbers::pi * (2 * n + 1) / (4 * overlap) -
         portable::unit_vector(2 * n + 1, overlap).sine / 4;
}

std::vector<portable::UnitVector> half_slope(int overlap) {
  std::vector<double> angles(overlap / 2);
  for (int n = 0; n < overlap / 2; ++n) angles[n] = slope_angle(n, overlap);
  std::vector<portable::UnitVector> turns(angles.size());
  std::ranges::transform(angles, turns.begin(), [](double x) { return portable::small_turn(x); });
  return turns;
}

std::span<Sample> mirror(std::span<Sample> block) {
  std::reverse(block.begin(), block.end());
  for (Sample& value : block) value = -value;
  return block;
}

Fold::Fold(int overlap) {
  rotations_.reserve(overlap / 2);
  for (const portable::UnitVector turn : half_slope(overlap))
    rotations_.push_back(Shears::of(turn));
}

Fold::Fold(std::span<const double> angles) {
  for (const double angle : angles) rotations_.push_back(Shears::of(angle));
}

void Fold::forward(std::span<Sample> region) const {
  for (std::size_t n = 0; n < rotations_.size(); ++n) {
    rotations_[n].rotate(region[region.size() - 1 - n], region[n]);
  }
}

void Fold::inverse(std::span<Sample> region) const {
  for (std::size_t n = 0; n < rotations_.size(); ++n) {
    rotations_[n].unrotate(region[region.size() - 1 - n], region[n]);
  }
}

}  // namespace lapwing::integer
