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

BandSummer::BandSummer(int sample_rate, int fft_size, int bands, double scale)
    : padded_bins_(fft_size / 2 + 1) {
  const int last_bin = fft_size / 2;
  const auto edge = [&](int band) {
    return last_bin * fine_edge(band * kFineBands / bands, sample_rate);
  };
  const auto nearest_bin = [&](int band) { return static_cast<int>(std::lround(edge(band))); };
  const auto share = [&](double low, double high, int bin) {
    const double part = common_length(low, high, bin - 0.5, bin + 0.5) / last_bin;
    const double hertz = std::clamp<double>(bin, low + 0.25, high + 0.25) * sample_rate / fft_size;
    return part > 0 ? kFullScalePower * scale * part * outer_ear_gain(hertz) : 0;
  };
  for (int first = 0; first < bands; first += 4) {
    Group& group = groups_.emplace_back();
    for (int i = 0; i < 4; ++i) {
      group.first_bins[i] = nearest_bin(first + i);
      group.steps =
          std::max(group.steps, (nearest_bin(first + i + 1) - group.first_bins[i]) / 4 + 1);
    }
    padded_bins_ = std::max(padded_bins_, group.first_bins.back() + 4 * group.steps);
    const std::size_t start = shares_.size();
    shares_.resize(start + 4 * group.steps);
    for (int i = 0; i < 4; ++i) {
      const double low = edge(first + i);
      const double high = edge(first + i + 1);
      for (int n = 0; n < 4 * group.steps; ++n)
        shares_[start + n / 4 * 4 + i][n % 4] = share(low, high, group.first_bins[i] + n);
    }
  }
}

void BandSummer::sum(std::span<const float> power, std::span<float> bands) const {
  const Quad* share = shares_.data();
  float* next = bands.data();
  for (const Group& group : groups_) {
    std::array<Quad, 4> sums{};
    for (int bin = 0; bin < 4 * group.steps; bin += 4) {
      for (int i = 0; i < 4; ++i)
        sums[i] += *share++ * load_quad(&power[group.first_bins[i] + bin]);
    }
    store_quad(sums_of(sums), next);
    next += 4;
  }
}

LineSpreader::LineSpreader(int sample_rate, int lines) : lines_(lines) {
  constexpr double kLeakage = 0.5;  // In lines, to either side.
  const auto low = [](int line) { return std::max(0.0, line - kLeakage); };
  const auto high = [lines](int line) { return std::min<double>(lines, line + 1 + kLeakage); };
  std::array<double, kFineBands + 1> edges{};
  for (int band = 0; band <= kFineBands; ++band) edges[band] = lines * fine_edge(band, sample_rate);
  int first_band = 0;
  for (int first = 0; first < lines; first += kStep) {
    while (edges[first_band + 1] <= low(first)) ++first_band;
    for (int band = first_band; edges[band] < high(first + kStep - 1); ++band) {
      Term term{{}, band, first};
      for (int i = 0, line = first; i < kStep; ++i, ++line) {
        term.shares[i / 4][i % 4] =
            common_length(low(line), high(line), edges[band], edges[band + 1]) /
            (high(line) - low(line));
      }
      (band == first_band ? first_terms_ : later_terms_).push_back(term);
    }
  }
}

void LineSpreader::spread(const FineBands& bands, std::span<float> lines) const {
  const auto apply = [&](const std::vector<Term>& terms, bool add) {
    for (const Term& term : terms) {
      const float value = bands[term.band];
      float* line = &lines[term.first_line];
      for (const Quad shares : term.shares) {
        store_quad(add ? load_quad(line) + shares * value : shares * value, line);
        line += 4;
      }
    }
  };
  apply(first_terms_, false);
  apply(later_terms_, true);
}

void LineSpreader::spread(const std::array<ByMoment, kFineBands>& bands,
                          std::span<ByMoment> lines) const {
  std::ranges::fill(lines, ByMoment{});
  for (const std::vector<Term>* terms : {&first_terms_, &later_terms_}) {
    for (const Term& term : *terms) {
      for (int i = 0; i < kStep; ++i) {
        if (const float share = term.shares[i / 4][i % 4]; share != 0)
          add_band(bands[term.band].data(), share, kMoments, lines[term.first_line + i].data());
      }
    }
  }
}

}  // namespace lapwing::psycho
