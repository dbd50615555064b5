#include <algorithm>
#include <array>

#include "filterbank/core/simd.h"
#include "filterbank/integer/fixed_fft.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "filterbank/integer/fixed_fft_simd.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace lapwing::integer::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// z * (cosine - i sine), in 128 bits.
HWY_INLINE FixedComplex turned(FixedComplex z, Fixed cosine, Fixed sine) {
  return {static_cast<Sample>((Wide{z.re} * cosine + Wide{z.im} * sine) >> kFractionBits),
          static_cast<Sample>((Wide{z.im} * cosine - Wide{z.re} * sine) >> kFractionBits)};
}

// Two lanes would be no faster than one.
#if HWY_CAP_GE256
constexpr std::size_t kLanes = 4;
constexpr hn::FixedTag<Sample, kLanes> kTag;
using Lanes = hn::Vec<decltype(kTag)>;

HWY_INLINE Lanes load(const Sample* from) { return hn::Load(kTag, from); }
HWY_INLINE void store(Lanes lanes, Sample* to) { hn::Store(lanes, kTag, to); }

struct FixedComplexLanes {
  Lanes re, im;
};

/// Of the lanes' low halves, taken as signed.
HWY_INLINE Lanes low_product(Lanes a, Lanes b) {
  const hn::Repartition<std::int32_t, decltype(kTag)> halves;
  return hn::MulEven(hn::BitCast(halves, a), hn::BitCast(halves, b));
}

/// floor(value / 2^32 + 2^31), which needs no signed shift.
HWY_INLINE Lanes biased_high_half(Lanes value) {
  const hn::RebindToUnsigned<decltype(kTag)> words;
  return hn::BitCast(kTag, hn::ShiftRight<32>(hn::BitCast(words, value ^ hn::SignBit(kTag))));
}

/// The same from products of 32 bits. With value = high 2^32 + low and factor = whole 2^32 + rest,
/// where `whole` is 0 or 1 and the others are signed 32-bit numbers,
/// value factor / 2^32 = value whole + high rest + low rest / 2^32.
HWY_INLINE FixedComplexLanes turned(FixedComplexLanes z, Lanes cosine, Lanes sine) {
  const Lanes half = hn::Set(kTag, Sample{1} << 31);
  const auto high = [&](Lanes value) HWY_ATTR {
    const hn::RebindToUnsigned<decltype(kTag)> words;
    return hn::BitCast(kTag, hn::ShiftRight<32>(hn::BitCast(words, value + half)));
  };
  const auto whole_product = [&](Lanes value, Lanes factor) HWY_ATTR {
    return hn::IfThenZeroElse(factor < half, value) + low_product(high(value), factor);
  };
  return {whole_product(z.re, cosine) + whole_product(z.im, sine) - half +
              biased_high_half(low_product(z.re, cosine) + low_product(z.im, sine)),
          whole_product(z.im, cosine) - whole_product(z.re, sine) - half +
              biased_high_half(low_product(z.im, cosine) - low_product(z.re, sine))};
}

HWY_INLINE Lanes negated(Lanes lanes) { return hn::Neg(lanes); }
#else
constexpr std::size_t kLanes = 1;
using Lanes = Sample;
using FixedComplexLanes = FixedComplex;

HWY_INLINE Lanes load(const Sample* from) { return *from; }
HWY_INLINE void store(Lanes lanes, Sample* to) { *to = lanes; }
HWY_INLINE Lanes negated(Lanes lanes) { return -lanes; }
#endif

void turn_each(ComplexVector& values, const Turns& factors) {
  const std::size_t size = values.re.size();
  Sample* const re = values.re.data();
  Sample* const im = values.im.data();
  const Fixed* const cosines = factors.cosines.data();
  const Fixed* const sines = factors.sines.data();
  if (size < kLanes) {
    for (std::size_t n = 0; n < size; ++n) {
      const FixedComplex z = turned(FixedComplex{re[n], im[n]}, cosines[n], sines[n]);
      re[n] = z.re;
      im[n] = z.im;
    }
    return;
  }
  for (std::size_t n = 0; n < size; n += kLanes) {
    const FixedComplexLanes z =
        turned(FixedComplexLanes{load(re + n), load(im + n)}, load(cosines + n), load(sines + n));
    store(z.re, re + n);
    store(z.im, im + n);
  }
}

/// The FFT of every `stride`th value. Turns by 1 and -i are exact without multiplying.
template <int kSize>
HWY_INLINE void transform_leaf(const Sample* re, const Sample* im, std::size_t stride,
                               FixedComplex* z) {
  if constexpr (kSize == 1) {
    *z = {*re, *im};
  } else {
    transform_leaf<kSize / 2>(re, im, 2 * stride, z);
    transform_leaf<kSize / 2>(re + stride, im + stride, 2 * stride, z + kSize / 2);
#pragma GCC unroll 4
    for (int k = 0; k < kSize / 2; ++k) {
      FixedComplex odd = z[kSize / 2 + k];
      if (4 * k >= kSize) odd = {odd.im, -odd.re};
      if (4 * k % kSize != 0) odd = turned(odd, kRootHalf, kRootHalf);
      z[kSize / 2 + k] = {z[k].re - odd.re, z[k].im - odd.im};
      z[k] = {z[k].re + odd.re, z[k].im + odd.im};
    }
  }
}

template <int kSize>
void transform_leaves(const FixedFft& fft, const ComplexVector& input, ComplexVector& output) {
  if constexpr (kSize > 1) {
    if (input.re.size() < kSize) return transform_leaves<kSize / 2>(fft, input, output);
  }
  Sample* re = output.re.data();
  Sample* im = output.im.data();
  for (const std::size_t first : fft.leaves) {
    std::array<FixedComplex, kSize> leaf;
    transform_leaf<kSize>(&input.re[first], &input.im[first], fft.leaves.size(), leaf.data());
#pragma GCC unroll 8
    for (const FixedComplex z : leaf) {
      *re++ = z.re;
      *im++ = z.im;
    }
  }
}

/// Joins the transforms of the even and the odd values, at one place.
HWY_INLINE void butterfly(Sample* re, Sample* im, std::size_t half, FixedComplexLanes odd) {
  const FixedComplexLanes even = {load(re), load(im)};
  store(even.re + odd.re, re);
  store(even.im + odd.im, im);
  store(even.re - odd.re, re + half);
  store(even.im - odd.im, im + half);
}

void transform(const FixedFft& fft, const ComplexVector& input, ComplexVector& output) {
  transform_leaves<FixedFft::kLeafSize>(fft, input, output);
  const std::size_t size = output.re.size();
  for (const Turns& stage : fft.stages) {
    const std::size_t quarter = stage.sines.size();
    const std::size_t half = 2 * quarter;
    const Fixed* const cosines = stage.cosines.data();
    const Fixed* const sines = stage.sines.data();
    for (std::size_t start = 0; start < size; start += 2 * half) {
      Sample* re = &output.re[start];
      Sample* im = &output.im[start];
      for (std::size_t k = 0; k < quarter; k += kLanes, re += kLanes, im += kLanes) {
        const Lanes cosine = load(cosines + k);
        const Lanes sine = load(sines + k);
        const FixedComplexLanes first = {load(re + half), load(im + half)};
        const FixedComplexLanes second = {load(im + half + quarter),
                                          negated(load(re + half + quarter))};
        butterfly(re, im, half, turned(first, cosine, sine));
        butterfly(re + quarter, im + quarter, half, turned(second, cosine, sine));
      }
    }
  }
}

}  // namespace lapwing::integer::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lapwing::integer {

void turn_each(ComplexVector& values, const Turns& factors) {
  LAPWING_DISPATCH(turn_each)(values, factors);
}

void FixedFft::transform(const ComplexVector& input, ComplexVector& output) const {
  LAPWING_DISPATCH(transform)(*this, input, output);
}

}  // namespace lapwing::integer
#endif
