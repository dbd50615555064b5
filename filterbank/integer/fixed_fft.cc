#include "filterbank/integer/fixed_fft.h"

#include <algorithm>
#include <bit>
#include <string>

#include "filterbank/integer/plans.h"
#include "lapwing/error.h"
#include "windows/portable_math.h"

namespace lapwing::integer {

int checked_transform_size(int size, int least) {
  if (size < least || size > kMaxTransformSize || (size & (size - 1)) != 0) {
    throw Error(ErrorKind::invalid_argument,
                "this integer transform takes a power of two from " + std::to_string(least) +
                    " to " + std::to_string(kMaxTransformSize) + ", not " + std::to_string(size));
  }
  return size;
}

Turns::Turns(int count, int first, int step, int denominator) : cosines(count), sines(count) {
  for (int n = 0; n < count; ++n) {
    const portable::UnitVector turn = portable::unit_vector(first + n * step, denominator);
    cosines[n] = to_fixed(turn.cosine);
    sines[n] = to_fixed(turn.sine);
  }
}

FixedFft::FixedFft(int size) : leaves(std::max(checked_transform_size(size, 1) / kLeafSize, 1)) {
  for (std::size_t n = 1; n < leaves.size(); ++n)
    leaves[n] = leaves[n / 2] / 2 + (n % 2) * (leaves.size() / 2);
  for (int half = kLeafSize; half < size; half *= 2) stages.emplace_back(half / 2, 0, 1, half);
}

struct FixedDct4::Tables {
  explicit Tables(int size)
      : fft(size / 2), before(size / 2, 1, 4, 4 * size), after(size / 2, 0, 1, size) {}

  FixedFft fft;
  Turns before;
  Turns after;
};

FixedDct4::FixedDct4(int size)
    : tables_(&shared_plan<Tables>(checked_transform_size(size, 2))),
      signal_(size / 2),
      spectrum_(size / 2),
      output_(size) {}

std::span<const Sample> FixedDct4::operator()(std::span<const Sample> input, int gain) {
  constexpr Sample kOne = Sample{1} << kGuardBits;
  const std::size_t size = output_.size();
  for (std::size_t n = 0; n < size / 2; ++n) {
    signal_.re[n] = input[2 * n] * kOne;
    signal_.im[n] = input[size - 1 - 2 * n] * kOne;
  }
  turn_each(signal_, tables_->before);
  tables_->fft.transform(signal_, spectrum_);
  turn_each(spectrum_, tables_->after);
  const int exponent = gain + 1 - std::countr_zero(size);
  for (std::size_t k = 0; k < size / 2; ++k) {
    output_[2 * k] = scale_by_root_two(spectrum_.re[k], exponent);
    output_[size - 1 - 2 * k] = scale_by_root_two(-spectrum_.im[k], exponent);
  }
  return output_;
}

}  // namespace lapwing::integer
