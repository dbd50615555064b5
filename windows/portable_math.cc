#include "windows/portable_math.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <vector>

// Of <cmath> only the exact functions are used: sqrt, floor, abs, frexp, ldexp and copysign.

namespace lapwing::portable {
namespace {

using std::numbers::pi;

/// sin(x + quarter_turns * pi/2).
double sine_of_radians(double x, int quarter_turns) {
  // pi/2 in two parts. The first has 33 bits, so its multiples are exact.
  constexpr double kHead = 0x1.921fb544p0;
  constexpr double kTail = 0x1.0b4611a626331p-34;
  if (!(std::abs(x) < 1e15)) return std::numeric_limits<double>::quiet_NaN();
  const double turns = std::floor(x * (2 / pi) + 0.5);
  return detail::shifted_sine(static_cast<std::int64_t>(turns) + quarter_turns,
                              (x - turns * kHead) - turns * kTail);
}

/// 1 + s/3 + s^2/5 + ..., which is atanh(t) / t for s = t^2 and atan(t) / t for s = -t^2.
double odd_reciprocal_series(double s) {
  double sum = 0;
  for (int n = 25; n >= 1; n -= 2) sum = 1.0 / n + s * sum;
  return sum;
}

/// For 0 <= t <= 1.
double arctangent(double t) {
  // Halving the angle twice brings t below 0.2.
  for (int i = 0; i < 2; ++i) t /= 1 + std::sqrt(1 + t * t);
  return 4 * t * odd_reciprocal_series(-t * t);
}

/// unit_vector() for a denominator that divides kHalfTurn, by symmetry from a quarter wave.
template <int kHalfTurn>
UnitVector look_up(std::uint64_t numerator, std::uint64_t denominator) {
  constexpr int kQuarter = kHalfTurn / 2;
  static const auto kSines = [] {
    std::vector<double> sines(kQuarter + 1);
    for (int n = 0; n <= kQuarter / 2; ++n) {
      const UnitVector turn = small_turn(pi * (n * (1.0 / kHalfTurn)));
      sines[n] = turn.sine;
      sines[kQuarter - n] = turn.cosine;
    }
    return sines;
  }();
  const std::uint64_t angle = numerator * (kHalfTurn >> std::countr_zero(denominator));
  const double sine = kSines[angle % kQuarter];
  const double cosine = kSines[kQuarter - angle % kQuarter];
  const UnitVector turned =
      angle & kQuarter ? UnitVector{0 - sine, cosine} : UnitVector{cosine, sine};
  return angle & kHalfTurn ? UnitVector{0 - turned.cosine, 0 - turned.sine} : turned;
}

}  // namespace

UnitVector unit_vector(std::int64_t numerator, std::int64_t denominator) {
  if ((denominator & (denominator - 1)) == 0) {
    // Most programs need only the smaller table.
    if (denominator <= 4096) return look_up<4096>(numerator, denominator);
    if (denominator <= 32768) return look_up<32768>(numerator, denominator);
  }
  return {cos_pi(numerator, denominator), sin_pi(numerator, denominator)};
}

double sin(double x) { return sine_of_radians(x, 0); }
double cos(double x) { return sine_of_radians(x, 1); }

double atan2(double y, double x) {
  if (x == 0 && y == 0) return 0;
  const double across = std::abs(x);
  const double up = std::abs(y);
  const double angle = up <= across ? arctangent(up / across) : pi / 2 - arctangent(across / up);
  return std::copysign(x < 0 ? pi - angle : angle, y);
}

double acos(double x) {
  x = std::clamp(x, -1.0, 1.0);
  return atan2(std::sqrt((1 - x) * (1 + x)), x);
}

double exp2(double x) {
  if (std::isnan(x)) return x;
  x = std::clamp(x, -1100.0, 1100.0);
  const double whole = std::floor(x + 0.5);
  const double t = (x - whole) * std::numbers::ln2;
  double sum = 1;
  for (int n = 14; n >= 1; --n) sum = 1 + t * (1.0 / n) * sum;
  return std::ldexp(sum, static_cast<int>(whole));
}

double log2(double x) {
  if (x == 0) return -std::numeric_limits<double>::infinity();
  if (!(x > 0)) return std::numeric_limits<double>::quiet_NaN();
  if (std::isinf(x)) return x;
  int exponent = 0;
  double mantissa = std::frexp(x, &exponent);
  if (mantissa < std::numbers::sqrt2 / 2) {
    mantissa *= 2;
    --exponent;
  }
  // ln(m) = 2 atanh((m - 1) / (m + 1))
  const double t = (mantissa - 1) / (mantissa + 1);
  return exponent + 2 * std::numbers::log2e * t * odd_reciprocal_series(t * t);
}

double pow(double base, double exponent) { return exponent == 0 ? 1 : exp2(exponent * log2(base)); }

double cbrt(double x) {
  if (x == 0 || !std::isfinite(x)) return x;
  const double estimate = std::copysign(exp2(log2(std::abs(x)) / 3), x);
  return estimate - (estimate - x / (estimate * estimate)) / 3;  // One step of Newton's method.
}

double bessel_i0(double x) {
  // The sum over k of ((x/2)^k / k!)^2.
  double sum = 1;
  double term = 1;
  for (int k = 1; term > sum * 1e-17; ++k) {
    term *= x * x / (4.0 * k * k);
    sum += term;
  }
  return sum;
}

}  // namespace lapwing::portable
