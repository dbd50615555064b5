#pragma once

#include <array>

#include "windows/portable_math.h"

namespace lapwing {

using portable::UnitVector;

/// The angle pi * n / kHalfTurn for each n below kCount, known at compile time.
template <int kHalfTurn, int kCount = 2 * kHalfTurn>
inline constexpr std::array<UnitVector, kCount> kCircle = [] {
  std::array<UnitVector, kCount> circle{};
  for (int n = 0; n < kCount; ++n) {
    circle[n] = {portable::cos_pi(n, kHalfTurn), portable::sin_pi(n, kHalfTurn)};
  }
  return circle;
}();

}  // namespace lapwing
