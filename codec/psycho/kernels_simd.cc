#include <algorithm>
#include <cmath>

#include "codec/common/fast_math.h"
#include "codec/common/quad.h"
#include "codec/psycho/kernels.h"
#include "filterbank/core/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/psycho/kernels_simd.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace lapwing::psycho::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Spreading over frequency, in dB per Bark. The upper slope flattens as the masker gets louder.
constexpr float kLowerSlope = 27.0F;
constexpr float kUpperSlope = 24.0F;
constexpr float kUpperSlopePerDecibel = 0.1F;
// Maskers add up in this power of their excitation, which gives more than their plain sum. So a
// lone tone masks less than a noise of the same power.
constexpr float kAdditivity = 0.4F;

FineBands spread_over_frequency(const FineBands& power, const Ear& ear) {
  constexpr float kLevelMemory = 1.0F;  // A masker sets the slope until it has faded, in dB a band.
  FineBands level;
  FineBands source;
  for (int band = 0; band < kFineBands; ++band) {
    const float log_power = fast_log2(power[band]);
    level[band] = 3.0103F * log_power;
    source[band] = fast_exp2(kAdditivity * log_power);
  }
  for (int band = 1; band < kFineBands; ++band) {
    level[band] = std::max(level[band], level[band - 1] - kLevelMemory);
  }
  const float downwards = power_from_decibels(-kAdditivity * kLowerSlope / 2);
  FineBands upwards;
  for (int band = 0; band < kFineBands; ++band) {
    const float slope = kUpperSlope + 230 / std::max(ear.centre_hz[band], 80.0F) -
                        kUpperSlopePerDecibel * level[band];
    upwards[band] = power_from_decibels(-kAdditivity * std::max(slope, 4.0F) / 2);
  }
  // One loop runs both ways, since each way alone would wait for its own last step.
  FineBands excitation;
  FineBands from_above;
  float rising = 0;
  float falling = 0;
  for (int band = 0, mirror = kFineBands - 1; band < kFineBands; ++band, --mirror) {
    excitation[band] = rising + source[band];
    rising = excitation[band] * upwards[band];
    from_above[mirror] = falling;
    falling = (falling + source[mirror]) * downwards;
  }
  // A flat spectrum at the threshold of hearing keeps its level.
  const float flat =
      1 / (1 - downwards) + 1 / (1 - power_from_decibels(-kAdditivity * kUpperSlope / 2)) - 1;
  for (int band = 0; band < kFineBands; ++band)
    excitation[band] = fast_pow((excitation[band] + from_above[band]) / flat, 1 / kAdditivity);
  return excitation;
}

void raise_to(float exponent, std::span<const float> bases, std::span<float> results) {
  for (std::size_t i = 0; i < bases.size(); ++i) results[i] = fast_pow(bases[i], exponent);
}

void copy_audible(std::span<const float> samples, std::span<float> copy) {
  for (std::size_t n = 0; n < copy.size(); ++n) {
    copy[n] = std::abs(samples[n]) < 1e-10F ? 0 : std::min(std::max(samples[n], -1e3F), 1e3F);
  }
}

void log_group_powers(std::span<const float> spectrum, std::span<const float> weights, float floor,
                      float scale, std::span<float> logarithms) {
  static_assert(kGroupLines == 4);
  const auto powers = [&](std::size_t group) {
    const Quad x = load_quad(&spectrum[kGroupLines * group]);
    return load_quad(&weights[kGroupLines * group]) * x * x;
  };
  sum_each_quad(powers, logarithms);
  for (float& sum : logarithms) sum = fast_log2(floor + scale / kGroupLines * sum);
}

void add_shifted(std::span<const float> counts, std::span<const float> shape,
                 std::span<float> sums) {
  const hn::CappedTag<float, 16> tag;
  for (std::size_t i = 0; i < sums.size(); i += hn::Lanes(tag)) {
    auto sum = hn::LoadU(tag, &sums[i]);
    for (std::size_t j = 0; j < counts.size(); ++j) {
      sum = sum + hn::Set(tag, counts[j]) * hn::LoadU(tag, &shape[i + counts.size() - 1 - j]);
    }
    hn::StoreU(sum, tag, &sums[i]);
  }
}

}  // namespace lapwing::psycho::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lapwing::psycho {

FineBands spread_over_frequency(const FineBands& power, const Ear& ear) {
  return LAPWING_DISPATCH(spread_over_frequency)(power, ear);
}

void raise_to(float exponent, std::span<const float> bases, std::span<float> results) {
  LAPWING_DISPATCH(raise_to)(exponent, bases, results);
}

void copy_audible(std::span<const float> samples, std::span<float> copy) {
  LAPWING_DISPATCH(copy_audible)(samples, copy);
}

void log_group_powers(std::span<const float> spectrum, std::span<const float> weights, float floor,
                      float scale, std::span<float> logarithms) {
  LAPWING_DISPATCH(log_group_powers)(spectrum, weights, floor, scale, logarithms);
}

void add_shifted(std::span<const float> counts, std::span<const float> shape,
                 std::span<float> sums) {
  LAPWING_DISPATCH(add_shifted)(counts, shape, sums);
}

}  // namespace lapwing::psycho
#endif
