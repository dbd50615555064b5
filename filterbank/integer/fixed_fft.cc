#include "filterbank/integer/fixed_fft.h"

#include <bit>
#include <string>

#include "lapwing/error.h"
#include "windows/portable_math.h"

namespace lapwing::integer {
namespace {

constexpr Fixed kRootHalf = 3037000500;  // round(2^32 / sqrt 2)

/// exp(-i pi numerator / denominator)
Complex twiddle(int numerator, int denominator) {
  const portable::UnitVector turn = portable::unit_vector(numerator, denominator);
  return {to_fixed(turn.cosine), -to_fixed(turn.sine)};
}

/// Each part is rounded down once.
Complex turn(Complex z, Complex factor) {
  return {static_cast<Sample>((Wide{z.re} * factor.re - Wide{z.im} * factor.im) >> kFractionBits),
          static_cast<Sample>((Wide{z.re} * factor.im + Wide{z.im} * factor.re) >> kFractionBits)};
}

void butterfly(Complex& upper, Complex& lower, Complex turned_lower) {
  lower = {upper.re - turned_lower.re, upper.im - turned_lower.im};
  upper = {upper.re + turned_lower.re, upper.im + turned_lower.im};
}

}  // namespace

int checked_transform_size(int size, int least) {
  if (size < least || size > kMaxTransformSize || !std::has_single_bit(unsigned(size))) {
    throw Error(ErrorKind::invalid_argument,
                "this integer transform takes a power of two from " + std::to_string(least) +
                    " to " + std::to_string(kMaxTransformSize) + ", not " + std::to_string(size));
  }
  return size;
}

Sample scale_by_root_two(Sample value, int exponent) {
  if (exponent % 2 == 0) return value >> (-exponent / 2);
  return static_cast<Sample>(Wide{value} * kRootHalf >> (kFractionBits - 1)) >>
         ((1 - exponent) / 2);
}

FixedFft::FixedFft(int size) : reversed_(checked_transform_size(size, 1)), twiddles_(size) {
  for (int n = 1; n < size; ++n) reversed_[n] = reversed_[n / 2] / 2 + (n % 2) * (size / 2);
  for (int j = 0; j < size / 2; ++j) twiddles_[size / 2 + j] = twiddle(j, size / 2);
  for (int j = size / 2 - 1; j > 0; --j) twiddles_[j] = twiddles_[2 * j];
}

void FixedFft::transform(std::span<Complex> values) const {
  const std::size_t size = values.size();
  std::size_t half = 1;
  if (size >= 4) {
    // The first two stages turn by 1 and -i, which is exact without multiplying.
    for (Complex* z = values.data(); z != values.data() + size; z += 4) {
      butterfly(z[0], z[1], z[1]);
      butterfly(z[2], z[3], z[3]);
      butterfly(z[0], z[2], z[2]);
      butterfly(z[1], z[3], {z[3].im, -z[3].re});
    }
    half = 4;
  }
  for (; half < size; half *= 2) {
    const Complex* factors = &twiddles_[half];
    for (Complex* z = values.data(); z != values.data() + size; z += 2 * half) {
      for (std::size_t j = 0; j < half; ++j) {
        butterfly(z[j], z[half + j], turn(z[half + j], factors[j]));
      }
    }
  }
}

FixedDct4::FixedDct4(int size)
    : fft_(checked_transform_size(size, 2) / 2),
      before_(size / 2),
      after_(size / 2),
      work_(size / 2),
      output_(size) {
  for (int n = 0; n < size / 2; ++n) {
    before_[n] = twiddle(4 * n + 1, 4 * size);
    after_[n] = twiddle(n, size);
  }
}

std::span<const Sample> FixedDct4::operator()(std::span<const Sample> input, int gain) {
  constexpr Sample kOne = Sample{1} << kGuardBits;
  const int size = static_cast<int>(output_.size());
  for (int n = 0; n < size / 2; ++n) {
    work_[fft_.input_place(n)] =
        turn({input[2 * n] * kOne, input[size - 1 - 2 * n] * kOne}, before_[n]);
  }
  fft_.transform(work_);
  const int exponent = gain + 1 - std::countr_zero(output_.size());
  for (int k = 0; k < size / 2; ++k) {
    const Complex z = turn(work_[k], after_[k]);
    output_[2 * k] = scale_by_root_two(z.re, exponent);
    output_[size - 1 - 2 * k] = scale_by_root_two(-z.im, exponent);
  }
  return output_;
}

}  // namespace lapwing::integer
