#include "codec/common/fail.h"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>

namespace lapwing {

std::string decimal(double value) {
  if (std::abs(value) < 1e15 && value == std::trunc(value))
    return std::to_string(static_cast<std::int64_t>(value));
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

}  // namespace lapwing
