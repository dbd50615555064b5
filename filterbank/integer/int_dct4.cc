#include "filterbank/integer/int_dct4.h"

#include <utility>

namespace lapwing::integer {
namespace {

/// round(D a / 2 + C a / sqrt 2) at n.
Sample first_shear(std::span<const Sample> a, std::span<const Sample> transformed, std::size_t n) {
  const Sample half = a[n] * (Sample{1} << (kGuardBits - 1));
  return round_shift(transformed[n] + (n % 2 == 0 ? half : -half), kGuardBits);
}

}  // namespace

void quarter_turn(std::span<Sample> x, std::span<Sample> y) {
  for (std::size_t n = 0; n < x.size(); ++n) x[n] = std::exchange(y[n], -x[n]);
}

void add_rounded(std::span<Sample> target, int sign, std::span<const Sample> guarded) {
  for (std::size_t n = 0; n < target.size(); ++n) {
    const Sample step = round_shift(guarded[n], kGuardBits);
    target[n] += sign > 0 ? step : -step;
  }
}

void PairDct4::forward(std::span<Sample> x, std::span<Sample> y) {
  add_rounded(y, +1, dct_(x));  // y + C x
  add_rounded(x, -1, dct_(y));  // -C y, since C C = I
  add_rounded(y, +1, dct_(x));  // C x
  quarter_turn(x, y);
}

void PairDct4::inverse(std::span<Sample> x, std::span<Sample> y) {
  quarter_turn(y, x);
  add_rounded(y, -1, dct_(x));
  add_rounded(x, +1, dct_(y));
  add_rounded(y, -1, dct_(x));
}

Dct4Split::Dct4Split(int size) : first_(checked_transform_size(size, 4) / 2), second_(size / 2) {
  for (int k = 0; k < size / 2; ++k) {
    rotations_.push_back(Shears::of(portable::unit_vector(2 * k + 1, 4 * size)));
  }
}

void Dct4Split::take_signal(std::span<const Sample> signal) {
  for (std::size_t n = 0; n < first_.size(); ++n) {
    first_[n] = signal[2 * n];
    second_[n] = signal[2 * n + 1];
  }
}

void Dct4Split::give_signal(std::span<Sample> signal) const {
  for (std::size_t n = 0; n < first_.size(); ++n) {
    signal[2 * n] = first_[n];
    signal[2 * n + 1] = second_[n];
  }
}

void Dct4Split::give_spectrum(std::span<Sample> spectrum) const {
  const std::size_t half = first_.size();
  for (std::size_t k = 0; k < half; ++k) {
    Sample low = first_[k];
    Sample high = second_[half - 1 - k];
    rotations_[k].rotate(high, low);
    spectrum[k] = low;
    spectrum[2 * half - 1 - k] = high;
  }
}

void Dct4Split::take_spectrum(std::span<const Sample> spectrum) {
  const std::size_t half = first_.size();
  for (std::size_t k = 0; k < half; ++k) {
    Sample low = spectrum[k];
    Sample high = spectrum[2 * half - 1 - k];
    rotations_[k].unrotate(high, low);
    first_[k] = low;
    second_[half - 1 - k] = high;
  }
}

SingleDct4::SingleDct4(int size) : split_(size), half_dct_(size / 2) {}

void SingleDct4::forward(std::span<Sample> values) {
  split_.take_signal(values);
  const std::span<Sample> a = split_.first();
  const std::span<Sample> b = split_.second();
  for (std::size_t n = 0; n < a.size(); ++n) a[n] += b[n];
  const std::span<const Sample> transformed = half_dct_(a, -1);
  for (std::size_t n = 0; n < a.size(); ++n) {  // D (e - o) / 2 + C (e + o) / sqrt 2
    b[n] = first_shear(a, transformed, n) - (n % 2 == 0 ? b[n] : -b[n]);
  }
  add_rounded(a, -1, half_dct_(b, +1));  // -C D (e - o) / sqrt 2
  add_rounded(b, +1, half_dct_(a, -1));  // C (e + o) / sqrt 2
  quarter_turn(a, b);
  split_.give_spectrum(values);
}

void SingleDct4::inverse(std::span<Sample> values) {
  split_.take_spectrum(values);
  const std::span<Sample> a = split_.first();
  const std::span<Sample> b = split_.second();
  quarter_turn(b, a);
  add_rounded(b, -1, half_dct_(a, -1));
  add_rounded(a, +1, half_dct_(b, +1));
  const std::span<const Sample> transformed = half_dct_(a, -1);
  for (std::size_t n = 0; n < a.size(); ++n) {
    const Sample alternated = first_shear(a, transformed, n) - b[n];
    b[n] = n % 2 == 0 ? alternated : -alternated;
    a[n] -= b[n];
  }
  split_.give_signal(values);
}

}  // namespace lapwing::integer
