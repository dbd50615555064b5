#include "lapwing/transforms.h"

#include <algorithm>
#include <optional>

#include "filterbank/core/checks.h"
#include "filterbank/core/fft.h"
#include "filterbank/core/lapping.h"
#include "filterbank/core/scratch.h"

namespace lapwing {
namespace {

constexpr int kLargestTransform = 1 << 24;
constexpr int kLargestOnStack = 2048;

int checked_size(const std::string& transform, int size) {
  if (size < 1 || size > kLargestTransform) {
    refuse_argument("the size of " + transform + " must be from 1 to " +
                    std::to_string(kLargestTransform) + ", not " + std::to_string(size));
  }
  return size;
}

int checked_even_size(const std::string& transform, int size) {
  if (checked_size(transform, size) % 2 != 0) {
    refuse_argument("the size of " + transform + " must be even, not " + std::to_string(size));
  }
  return size;
}

/// Makhoul's DCT-II: an FFT of the even samples and then the odd ones backwards, turned by a
/// quarter of a sample. The DCT-III is its transpose.
template <typename T>
class ReorderedDct {
 public:
  ReorderedDct(int size, double scale) : fft_(size) {
    for (int k = 0; k < size; ++k) turns_.append(k, 2 * size, scale);
  }

  void dct2(const T* input, T* output) const {
    Scratch<T, 2 * kLargestOnStack> scratch(2 * fft_.size);
    T* real = scratch.data();
    T* imaginary = real + fft_.size;
    for (int n = 0; n < fft_.size; ++n) real[place_of(n)] = input[n];
    std::fill_n(imaginary, fft_.size, T{0});
    run_fft(fft_, real, imaginary);
    for (int k = 0; k < fft_.size; ++k) {
      output[k] = real[k] * turns_.cosines[k] + imaginary[k] * turns_.sines[k];
    }
  }

  void dct3(const T* input, T* output) const {
    Scratch<T, 2 * kLargestOnStack> scratch(2 * fft_.size);
    T* real = scratch.data();
    T* imaginary = real + fft_.size;
    for (int k = 0; k < fft_.size; ++k) {
      real[k] = input[k] * turns_.cosines[k];
      imaginary[k] = -input[k] * turns_.sines[k];
    }
    run_fft(fft_, real, imaginary);
    for (int n = 0; n < fft_.size; ++n) output[n] = real[place_of(n)];
  }

 private:
  int place_of(int n) const { return n % 2 == 0 ? n / 2 : fft_.size - 1 - n / 2; }

  FftPlan<T> fft_;
  Twiddles<T> turns_;
};

}  // namespace

template <typename T>
struct Fft<T>::Plan : FftPlan<T> {
  using FftPlan<T>::FftPlan;
};

template <typename T>
Fft<T>::Fft(int size) : plan_(std::make_shared<Plan>(checked_size("an FFT", size))) {}

template <typename T>
int Fft<T>::size() const {
  return plan_->size;
}

template <typename T>
void Fft<T>::forward(std::span<T> real, std::span<T> imaginary) const {
  check_length("each part", real, size());
  check_length("each part", imaginary, size());
  run_fft<T>(*plan_, real.data(), imaginary.data());
}

template <typename T>
void Fft<T>::inverse(std::span<T> real, std::span<T> imaginary) const {
  forward(imaginary, real);  // Exchanging the parts conjugates the kernel.
}

template <typename T>
struct RealFft<T>::Plan : RealFftPlan<T> {
  using RealFftPlan<T>::RealFftPlan;
};

template <typename T>
RealFft<T>::RealFft(int size)
    : plan_(std::make_shared<Plan>(checked_even_size("a real FFT", size))) {}

template <typename T>
int RealFft<T>::size() const {
  return plan_->size;
}

template <typename T>
void RealFft<T>::forward(std::span<const T> samples, std::span<T> real,
                         std::span<T> imaginary) const {
  forward(samples, plan_->flat_window, real, imaginary);
}

template <typename T>
void RealFft<T>::forward(std::span<const T> samples, std::span<const T> window, std::span<T> real,
                         std::span<T> imaginary) const {
  check_length("samples", samples, size());
  check_length("window", window, size());
  check_length("real", real, size() / 2 + 1);
  check_length("imaginary", imaginary, size() / 2 + 1);
  run_real_fft<T>(*plan_, samples.data(), window.data(), real.data(), imaginary.data());
}

template <typename T>
void RealFft<T>::power(std::span<const T> samples, std::span<const T> window,
                       std::span<T> power) const {
  check_length("samples", samples, size());
  check_length("window", window, size());
  check_length("power", power, size() / 2 + 1);
  run_power_spectrum<T>(*plan_, samples.data(), window.data(), power.data());
}

template <typename T>
struct Dct<T>::Plan {
  Plan(DctType kind, int points, double scale) : type(kind), size(points) {
    if (type == DctType::iv) {
      four.emplace(checked_even_size("a DCT-IV", size), scale);
    } else {
      two_or_three.emplace(checked_size("a DCT", size), scale);
    }
  }

  DctType type;
  int size;
  std::optional<ReorderedDct<T>> two_or_three;
  std::optional<Dct4Plan<T>> four;
};

template <typename T>
Dct<T>::Dct(DctType type, int size, double scale)
    : plan_(std::make_shared<Plan>(type, size, scale)) {}

template <typename T>
int Dct<T>::size() const {
  return plan_->size;
}

template <typename T>
void Dct<T>::transform(std::span<const T> input, std::span<T> output) const {
  check_length("input", input, size());
  check_length("output", output, size());
  switch (plan_->type) {
    case DctType::ii:
      return plan_->two_or_three->dct2(input.data(), output.data());
    case DctType::iii:
      return plan_->two_or_three->dct3(input.data(), output.data());
    case DctType::iv:
      return run_dct4(*plan_->four, input.data(), output.data());
  }
}

template <typename T>
struct Mdct<T>::Plan : Dct4Plan<T> {
  using Dct4Plan<T>::Dct4Plan;
};

template <typename T>
Mdct<T>::Mdct(int coefficients, double scale)
    : plan_(std::make_shared<Plan>(checked_even_size("an MDCT", coefficients), scale)) {}

template <typename T>
int Mdct<T>::size() const {
  return plan_->size;
}

template <typename T>
void Mdct<T>::forward(std::span<const T> block, std::span<T> coefficients) const {
  check_length("block", block, 2 * size());
  check_length("coefficients", coefficients, size());
  fold(size(), block.data(), coefficients.data());
  run_dct4<T>(*plan_, coefficients.data(), coefficients.data());
}

template <typename T>
void Mdct<T>::inverse(std::span<const T> coefficients, std::span<T> block) const {
  check_length("coefficients", coefficients, size());
  check_length("block", block, 2 * size());
  Scratch<T, kLargestOnStack> folded(size());
  run_dct4<T>(*plan_, coefficients.data(), folded.data());
  unfold(size(), folded.data(), block.data());
}

template class Fft<float>;
template class Fft<double>;
template class RealFft<float>;
template class RealFft<double>;
template class Dct<float>;
template class Dct<double>;
template class Mdct<float>;
template class Mdct<double>;

}  // namespace lapwing
