#pragma once

// What fuzz targets check with. Refusing an input with an Error is right; any other exception is a
// finding, as is whatever a sanitizer sees.

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>

#include "lapwing/error.h"

namespace lapwing::fuzz {

inline void expect(bool holds, const std::string& promise) {
  if (!holds) throw std::logic_error("broken: " + promise);
}

inline void expect_finite(std::span<const float> samples) {
  expect(std::all_of(samples.begin(), samples.end(), [](float x) { return std::isfinite(x); }),
         "decoded samples are finite");
}

template <typename Action>
auto unless_refused(Action action) -> std::optional<decltype(action())> {
  try {
    return action();
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace lapwing::fuzz
