#pragma once

// Elementary functions built from the operations that IEEE 754 rounds exactly, so that tables have
// the same bits on every machine. libm's results vary with the CPU. All are good to a few units in
// the last place of a double; they are meant for tables, not for inner loops.

#include <cstdint>
#include <numbers>

namespace lapwing::portable {

namespace detail {

/// The Taylor series of sin(x) / x if `first` is 2, or of cos(x) if it is 1, for |x| <= pi/4.
constexpr double alternating_series(double x, int first) {
  double sum = 1;
  for (int n = first + 16; n >= first; n -= 2) sum = 1 - x * x * (1.0 / (n * (n + 1))) * sum;
  return sum;
}

/// sin(quarter_turns * pi/2 + x), for |x| <= pi/4.
constexpr double shifted_sine(std::int64_t quarter_turns, double x) {
  const double value = quarter_turns & 1 ? alternating_series(x, 1) : x * alternating_series(x, 2);
  return quarter_turns & 2 ? 0 - value : value;
}

}  // namespace detail

/// sin(pi * numerator / denominator), for a positive denominator. The angle is reduced in integers,
/// so zeros and symmetries are exact.
constexpr double sin_pi(std::int64_t numerator, std::int64_t denominator) {
  const std::int64_t period = 2 * denominator;
  const std::int64_t angle = (numerator % period + period) % period;
  std::int64_t quarter_turns = (4 * angle + denominator) / period;
  // An angle halfway between two axes always takes the cosine series.
  if ((4 * angle + denominator) % period == 0 && quarter_turns % 2 == 0) --quarter_turns;
  const auto rest = static_cast<double>(2 * angle - quarter_turns * denominator);
  return detail::shifted_sine(quarter_turns,
                              std::numbers::pi * (rest / static_cast<double>(period)));
}

/// cos(pi * numerator / denominator), likewise.
constexpr double cos_pi(std::int64_t numerator, std::int64_t denominator) {
  return sin_pi(2 * numerator + denominator, 2 * denominator);
}

struct UnitVector {
  double cosine;
  double sine;
};

/// cos_pi() and sin_pi() together. For a power of two up to 32768 they are looked up.
UnitVector unit_vector(std::int64_t numerator, std::int64_t denominator);

/// cos() and sin() together, for |x| <= pi/4. Loops over it vectorise.
constexpr UnitVector small_turn(double x) {
  return {detail::alternating_series(x, 1), x * detail::alternating_series(x, 2)};
}

/// In radians, for |x| below a million.
double sin(double x);
double cos(double x);

/// The angle of (x, y), from -pi to pi; 0 for the origin.
double atan2(double y, double x);
/// x is limited to -1..1.
double acos(double x);

/// Exact for integers.
double exp2(double x);
/// Exact for powers of two; minus infinity for 0.
double log2(double x);
/// For base >= 0. The error grows with the result's logarithm, to 1e-14 at 1e20.
double pow(double base, double exponent);
double cbrt(double x);

/// The modified Bessel function of order 0.
double bessel_i0(double x);

}  // namespace lapwing::portable
