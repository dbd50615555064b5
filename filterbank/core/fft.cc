#include "filterbank/core/fft.h"

#include "filterbank/core/chirp_fft.h"
#include "windows/portable_math.h"

namespace lapwing {
namespace {

bool has_only_small_factors(int size) {
  for (const int prime : {2, 3, 5}) {
    while (size % prime == 0) size /= prime;
  }
  return size == 1;
}

int choose_radix(int length) {
  // Radix 2 does little work for a pass over memory, so none is left over if that can be helped.
  if (length % 8 == 0 && length % 16 != 0) return 8;
  for (const int radix : {4, 6, 5, 3}) {
    if (length % radix == 0) return radix;
  }
  return 2;
}

}  // namespace

template <typename T>
void Twiddles<T>::append(std::int64_t numerator, std::int64_t denominator, double scale) {
  const portable::UnitVector turn = portable::unit_vector(numerator, denominator);
  cosines.push_back(static_cast<T>(scale * turn.cosine));
  sines.push_back(static_cast<T>(scale * turn.sine));
}

template <typename T>
FftPlan<T>::FftPlan(int points) : size(points), padded_columns(points) {
  if (!has_only_small_factors(size)) {
    chirp = std::make_shared<const ChirpFft<T>>(size);
    return;
  }
  first_radix = first_radix_for(size);
  int length = size / first_radix;
  padded_columns = (length + first_radix - 1) / first_radix * first_radix;
  for (int first = 0; first < padded_columns; first += kTwiddleColumns) {
    for (int k = 1; k < first_radix; ++k) {
      for (int i = 0; i < kTwiddleColumns; ++i) first_twiddles.append(2 * k * (first + i), size);
    }
  }
  while (length > 1) {
    const int radix = choose_radix(length);
    Pass& pass = passes.emplace_back(Pass{radix, length / radix, size / length, {}});
    for (int group = 0; group < pass.groups; ++group) {
      for (int k = 1; k < radix; ++k) pass.twiddles.append(2 * k * group, length);
    }
    length /= radix;
  }
}

template <typename T>
Dct4Plan<T>::Dct4Plan(int points, double scale) : size(points), fft(points / 2) {
  for (int n = 0; n < fft.size; ++n) {
    before.append(4 * n + 1, 4 * size, scale);
    after.append(n, size);
  }
}

template <typename T>
RealFftPlan<T>::RealFftPlan(int points) : size(points), fft(points / 2), flat_window(points, 1) {
  for (int k = 1; k < fft.size / 2 + kTwiddleColumns; ++k) after.append(2 * k, size, 0.5);
}

template struct Twiddles<float>;
template struct Twiddles<double>;
template struct FftPlan<float>;
template struct FftPlan<double>;
template struct Dct4Plan<float>;
template struct Dct4Plan<double>;
template struct RealFftPlan<float>;
template struct RealFftPlan<double>;

}  // namespace lapwing
