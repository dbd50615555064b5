#include "codec/psycho/bark_bands.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "codec/common/fast_math.h"
#include "windows/portable_math.h"

namespace lapwing::psycho {
namespace {

// The power of a full-scale square wave, which is 3 dB above the sine's 92 dB SPL.
constexpr double kFullScalePower = 3.17e9;
// Terhardt's threshold climbs without end, but young listeners and loud playback do not follow it.
constexpr float kMostTrebleLoss = 40.0F;

// At high frequencies, in a fine band.
constexpr float kInternalNoise = 2.0F;

// The power gain of the outer and middle ear, after Terhardt, as in ITU-R BS.1387.
float outer_ear_gain(double hertz) {
  const auto khz = static_cast<float>(std::max(hertz, 30.0) / 1000);
  const float resonance =
      6.5F * fast_exp2(-0.6F * std::numbers::log2e_v<float> * (khz - 3.3F) * (khz - 3.3F));
  const float treble_loss = std::min(0.001F * fast_pow(khz, 3.6F), kMostTrebleLoss);
  return power_from_decibels(resonance - 2.184F * fast_pow(khz, -0.8F) - treble_loss);
}

// Where a fine band begins, as a share of half the sample rate.
double fine_edge(int band, int sample_rate) {
  return band == kFineBands ? 1 : std::min(1.0, 2 * fine_band_frequency(band) / sample_rate);
}

double common_length(double low, double high, double other_low, double other_high) {
  return std::max(0.0, std::min(high, other_high) - std::max(low, other_low));
}

}  // namespace

double fine_band_frequency(double position) {
  const double growth = portable::exp2(position / 14 * std::numbers::log2e);
  return 325 * (growth - 1 / growth);
}

Ear::Ear(int sample_rate) {
  for (int band = 0; band < kFineBands; ++band) {
    const double width = fine_edge(band + 1, sample_rate) - fine_edge(band, sample_rate);
    centre_hz[band] = fine_band_frequency(band + 0.5);
    width_hz[band] = std::max(1.0, width * sample_rate / 2);
    gain[band] = kFullScalePower * width * outer_ear_gain(centre_hz[band]);
    const float khz = std::max(centre_hz[band], 60.0F) / 1000;
    internal_noise[band] = kInternalNoise * power_from_decibels(1.456F * fast_pow(khz, -0.8F));
  }
}

BandSummer::BandSummer(int sample_rate, int fft_size, int bands, double scale) {
  const int last_bin = fft_size / 2;
  const int fine_per_band = kFineBands / bands;
  for (int band = 0; band < bands; ++band) {
    const double low = last_bin * fine_edge(band * fine_per_band, sample_rate);
    const double high = last_bin * fine_edge((band + 1) * fine_per_band, sample_rate);
    const auto first = static_cast<int>(std::lround(low));
    const int count = (static_cast<int>(std::lround(high)) - first + 4) / 4 * 4;
    bands_.push_back({first, count});
    for (int bin = first; bin < first + count; ++bin) {
      const double share = common_length(low, high, bin - 0.5, bin + 0.5) / last_bin;
      const double hertz =
          std::clamp<double>(bin, low + 0.25, high + 0.25) * sample_rate / fft_size;
      shares_.push_back(kFullScalePower * scale * share * outer_ear_gain(hertz));
    }
  }
}

void BandSummer::sum(std::span<const float> power, std::span<float> bands) const {
  const float* share = shares_.data();
  for (std::size_t band = 0; band < bands_.size(); ++band) {
    const float* bin = &power[bands_[band].first_bin];
    std::array<float, 4> sums{};
    for (const float* end = share + bands_[band].bins; share < end; share += 4, bin += 4) {
      for (int lane = 0; lane < 4; ++lane) sums[lane] += share[lane] * bin[lane];
    }
    bands[band] = (sums[0] + sums[2]) + (sums[1] + sums[3]);
  }
}

LineSpreader::LineSpreader(int sample_rate, int lines) : lines_(lines) {
  constexpr double kLeakage = 0.5;  // In lines, to either side.
  std::array<double, kFineBands + 1> edges{};
  for (int band = 0; band <= kFineBands; ++band) edges[band] = lines * fine_edge(band, sample_rate);
  int first_band = 0;
  for (int line = 0; line < lines; ++line) {
    const double low = std::max(0.0, line - kLeakage);
    const double high = std::min<double>(lines, line + 1 + kLeakage);
    while (edges[first_band + 1] <= low) ++first_band;
    if (high <= edges[first_band + 1]) {
      if (runs_.empty() || runs_.back().band != first_band)
        runs_.push_back({first_band, line, line});
      ++runs_.back().end_line;
      continue;
    }
    for (int band = first_band; band < kFineBands && edges[band] < high; ++band) {
      const double share = common_length(low, high, edges[band], edges[band + 1]) / (high - low);
      (band == first_band ? first_shares_ : later_shares_)
          .push_back({band, line, static_cast<float>(share)});
    }
  }
}

void LineSpreader::spread(const FineBands& bands, std::span<float> lines) const {
  // A run is filled in whole steps where there is room. What spills over is overwritten later.
  constexpr int kStep = 8;
  for (const Run& run : runs_) {
    const float value = bands[run.band];
    int line = run.first_line;
    for (const int end = std::min(run.end_line, lines_ - kStep + 1); line < end; line += kStep) {
      std::fill_n(&lines[line], kStep, value);
    }
    for (; line < run.end_line; ++line) lines[line] = value;
  }
  for (const Share& share : first_shares_) lines[share.line] = share.share * bands[share.band];
  for (const Share& share : later_shares_) lines[share.line] += share.share * bands[share.band];
}

}  // namespace lapwing::psycho
