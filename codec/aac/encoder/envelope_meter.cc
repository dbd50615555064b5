#include "codec/aac/encoder/envelope_meter.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "codec/common/fast_math.h"
#include "windows/portable_math.h"

namespace lapwing::aac {
namespace {

constexpr float kHighestFollowedHz = 20000;
constexpr float kUnitWidthHz = 200;
// A band must span so many lines of a short window to be followed in one.
constexpr float kLeastShortLines = 1.5F;
// A level counts from a floor: so many times the masked threshold, plus this share of the band's
// mean, which stands for masking in time.
constexpr float kMaskedFloor = 6;
constexpr float kMeanFloor = 0.1F;
// How far a moment's weight rises as its level falls below the mean.
constexpr float kQuietExponent = 0.3F;
// In octaves of weight at a block's end, where the next block can still make amends.
constexpr float kLateDiscount = 0.5F;

// In half Barks, on psycho's scale.
float fine_position(float hertz) {
  const float x = hertz / 650;
  return 14 * std::numbers::ln2_v<float> * fast_log2(x + std::sqrt(1 + x * x));
}

// As a band's number and a fraction.
float position_among(std::span<const float> centres, float hertz) {
  const auto above = std::upper_bound(centres.begin() + 1, centres.end() - 1, hertz);
  return static_cast<float>(above - 1 - centres.begin()) +
         std::min((hertz - above[-1]) / (above[0] - above[-1]), 0.999F);
}

}  // namespace

EnvelopeMeter::EnvelopeMeter(const FrameFormat& format, const EnvelopeResolution& resolution,
                             int known)
    : format_(format),
      resolution_(resolution),
      moments_(resolution.moments),
      length_(resolution.window_length),
      scale_(2.0F * format.length / (0.375F * length_ * length_)),
      real_fft_(length_),
      fft_(length_),
      windows_(moments_ * length_),
      levels_(moments_),
      slopes_(format.length * moments_),
      real_(length_ / 2 + 1),
      imaginary_(real_.size()),
      samples_(2 * kEnvelopeMargin + 5 * format.length),
      filtered_{AlignedVector<float>(length_), AlignedVector<float>(length_)} {
  // The windows close before the input ends.
  const int fade = format.length / 4;
  for (int moment = 0; moment < moments_; ++moment) {
    for (int n = 0; n < length_; ++n) {
      const int left = std::clamp(known + kEnvelopeMargin - start_of(moment) - n, 0, fade);
      const double root =
          portable::sin_pi(2 * n + 1, 2 * length_) * portable::sin_pi(left, 2 * fade);
      windows_[moment * length_ + n] = static_cast<float>(root * root);
    }
  }

  const auto rate = static_cast<float>(format.sample_rate);
  const float bin_hz = rate / static_cast<float>(length_);
  const float line_hz = rate / static_cast<float>(2 * format.length);
  const std::vector<float> centres = band_centres();
  band_count_ = static_cast<int>(centres.size());
  for (int bin = 0; bin <= length_ / 2; ++bin) {
    const float position = position_among(centres, static_cast<float>(bin) * bin_hz);
    const auto band = static_cast<int>(position);
    bins_.push_back({band, position - static_cast<float>(band)});
    widths_[band] += (1 - bins_.back().next_share) * bin_hz / line_hz;
    widths_[band + 1] += bins_.back().next_share * bin_hz / line_hz;
  }
  for (int band = 0; band < band_count_; ++band) {
    fine_positions_[band] =
        std::clamp(fine_position(centres[band]) - 0.5F, 0.0F, psycho::kFineBands - 1.001F);
    if (centres[band] > kHighestFollowedHz) continue;
    worths_[band] = resolution.worth * 2 / static_cast<float>(moments_) *
                    fast_pow(widths_[band] * line_hz / kUnitWidthHz, resolution.width_exponent);
  }
  places_by_shortness_ = {places_for(1, centres), places_for(kShortWindows, centres)};
}

// In Hz. No band is narrower than two bins or two lines, so that those four apart stay apart.
std::vector<float> EnvelopeMeter::band_centres() const {
  const auto rate = static_cast<float>(format_.sample_rate);
  const float least_step = 2 * rate / static_cast<float>(std::min(length_, 2 * format_.length));
  std::vector<float> centres = {0};
  while (centres.back() < rate / 2) {
    const double next =
        psycho::fine_band_frequency(fine_position(centres.back()) + 2 * resolution_.band_bark);
    centres.push_back(std::max(static_cast<float>(next), centres.back() + least_step));
  }
  return centres;
}

std::vector<EnvelopeMeter::Place> EnvelopeMeter::places_for(
    int windows, std::span<const float> centres_hz) const {
  const int count = format_.length / windows;
  const float line_hz = static_cast<float>(format_.sample_rate) / static_cast<float>(2 * count);
  std::vector<Place> places(format_.length);
  for (int line = 0; line < format_.length; ++line) {
    const float position =
        position_among(centres_hz, (static_cast<float>(line % count) + 0.5F) * line_hz);
    const auto band = static_cast<int>(position);
    Place& place = places[line];
    place.first_band = std::clamp(band - 1, 0, band_count_ - kReach);
    place.shares[band + 1 - place.first_band] = position - static_cast<float>(band);
    place.shares[band - place.first_band] = 1 - place.shares[band + 1 - place.first_band];
    place.zone = line * kZones / format_.length;
    place.is_followed =
        windows == 1 || centres_hz[band + 1] - centres_hz[band] >= kLeastShortLines * line_hz;
  }
  return places;
}

int EnvelopeMeter::start_of(int moment) const {
  return kEnvelopeMargin + (2 * moment + 1) * format_.length / moments_ - length_ / 2;
}

std::span<const float> EnvelopeMeter::window_of(int moment) const {
  return std::span(windows_).subspan(moment * length_, length_);
}

void EnvelopeMeter::transform(std::span<const float> samples, int moment) {
  real_fft_.forward(samples.subspan(start_of(moment), length_), window_of(moment), real_,
                    imaginary_);
}

EnvelopeMeter::BandValues EnvelopeMeter::energies(std::span<const float> samples, int moment) {
  transform(samples, moment);
  BandValues sums{};
  for (int bin = 1; bin < length_ / 2;) {
    const int band = bins_[bin].band;
    float total = 0;
    float upper = 0;
    for (; bin < length_ / 2 && bins_[bin].band == band; ++bin) {
      const float power = real_[bin] * real_[bin] + imaginary_[bin] * imaginary_[bin];
      total += power;
      upper += power * bins_[bin].next_share;
    }
    sums[band] += scale_ * (total - upper);
    sums[band + 1] += scale_ * upper;
  }
  return sums;
}

void EnvelopeMeter::hear_original(std::span<const float> samples, const BlockAtEar& block,
                                  BlockBasis& basis) {
  places_ = places_by_shortness_[block.info.is_short() ? 1 : 0];
  BandValues means{};  // Under a triangle.
  for (int moment = 0; moment < moments_; ++moment) {
    levels_[moment].original = energies(samples, moment);
    const auto height = static_cast<float>(std::min(moment, moments_ - 1 - moment)) + 0.5F;
    add_band(levels_[moment].original.data(), 4 * height / static_cast<float>(moments_ * moments_),
             kMostBands, means.data());
  }
  for (int band = 0; band < band_count_; ++band) {
    const auto fine = static_cast<int>(fine_positions_[band]);
    const float share = fine_positions_[band] - static_cast<float>(fine);
    const float weight =
        (1 - share) * block.weights[fine] + share * block.weights[fine + 1] + 1e-6F;
    const float floor = kMaskedFloor * widths_[band] / weight + kMeanFloor * means[band] + 1e-12F;
    for (int moment = 0; moment < moments_; ++moment) {
      Levels& levels = levels_[moment];
      levels.floors[band] = floor;
      const float lateness = std::max(0.0F, (2 * moment + 1.0F) / moments_ - 1);
      levels.importance[band] =
          worths_[band] * weight * fast_exp2(-block.lambda - kLateDiscount * lateness) *
          fast_pow((means[band] + floor) / (levels.original[band] + floor), kQuietExponent);
    }
  }
  find_spread(block, basis);
}

// Sends one line of each zone through the decoder.
void EnvelopeMeter::find_spread(const BlockAtEar& block, BlockBasis& basis) {
  const Bands& bands = block.info.bands(format_);
  const int zones = block.info.is_short() || block.tns.is_present ? kZones : 1;
  std::ranges::fill(samples_, 0.0F);
  for (int zone = 0; zone < zones; ++zone) {
    Spectrum& lines = gradients_[0];
    lines.fill(0);
    lines[(2 * zone + 1) * format_.length / (2 * kZones)] = 1;
    apply_tns_synthesis(block.tns, block.info, bands, lines);
    basis.synthesise(lines, block.window, std::span(samples_).subspan(kEnvelopeMargin));
    for (int moment = 0; moment < moments_; ++moment) {
      const float* const samples = &samples_[start_of(moment)];
      const float* const window = window_of(moment).data();
      Quad sums{};
      for (int n = 0; n < length_; n += 4) {
        const Quad value = load_quad(samples + n) * load_quad(window + n);
        sums += value * value;
      }
      auto& spread = levels_[moment].spread;
      std::fill(spread.begin() + zone, spread.end(), 0.5F * scale_ * length_ * sum_of(sums));
    }
  }
}

// sqrt(y) - sqrt(x) = (y - x) / (sqrt(y) + sqrt(x)), whose divisor is then held.
void EnvelopeMeter::hear_decoded(std::span<const float> samples) {
  for (int moment = 0; moment < moments_; ++moment) {
    Levels& levels = levels_[moment];
    const BandValues decoded = energies(samples, moment);
    for (int band = 0; band < band_count_; ++band) {
      const float sum = std::sqrt(decoded[band] + levels.floors[band]) +
                        std::sqrt(levels.original[band] + levels.floors[band]);
      levels.errors[band] = decoded[band] - levels.original[band];
      levels.weights[band] = levels.importance[band] / (sum * sum);
    }
  }
}

// The gradients of the energies of every fourth band from `first`, and from the one after it, as
// the real and imaginary parts of one transform. They are left to be windowed.
void EnvelopeMeter::filter_bands(int first) {
  auto& [even, odd] = filtered_;
  even[0] = odd[0] = even[length_ / 2] = odd[length_ / 2] = 0;
  for (int bin = 1; bin < length_ / 2; ++bin) {
    const int phase = (bins_[bin].band - first) & (kReach - 1);
    const float next = scale_ * bins_[bin].next_share;
    const float own = scale_ - next;
    const float a = phase == 0 ? own : phase == 3 ? next : 0;
    const float b = phase == 1 ? own : phase == 0 ? next : 0;
    even[bin] = a * real_[bin] - b * imaginary_[bin];
    odd[bin] = a * imaginary_[bin] + b * real_[bin];
    even[length_ - bin] = a * real_[bin] + b * imaginary_[bin];
    odd[length_ - bin] = b * real_[bin] - a * imaginary_[bin];
  }
  fft_.inverse(even, odd);
}

// Bands that are four apart reach no line in common, so one transform serves them all.
void EnvelopeMeter::find_slopes(std::span<const float> samples, const BlockAtEar& block,
                                BlockBasis& basis) {
  // The transpose of a filter runs the other way.
  TnsData reversed = block.tns;
  for (TnsWindow& window : reversed.windows) {
    for (TnsFilter& filter : window.filters) filter.is_downward = !filter.is_downward;
  }
  for (int moment = 0; moment < moments_; ++moment) {
    transform(samples, moment);
    std::ranges::fill(samples_, 0.0F);
    const std::span window = window_of(moment);
    for (int phase = 0; phase < kReach; ++phase) {
      if (phase % 2 == 0) filter_bands(phase);
      const AlignedVector<float>& gradient = filtered_[phase % 2];
      float* const windowed = &samples_[start_of(moment)];
      for (int n = 0; n < length_; ++n) windowed[n] = window[n] * gradient[n];
      basis.project(std::span(samples_).subspan(kEnvelopeMargin, 2 * format_.length), block.window,
                    gradients_[phase]);
      apply_tns_synthesis(reversed, block.info, block.info.bands(format_), gradients_[phase]);
    }
    for (int line = 0; line < format_.length; ++line) {
      const auto at = [&](int i) {
        return gradients_[(places_[line].first_band + i) & (kReach - 1)][line];
      };
      slopes_[line * moments_ + moment] = Quad{at(0), at(1), at(2), at(3)};
    }
  }
}

void EnvelopeMeter::apply(int line, float change) {
  const Place& place = places_[line];
  for (int moment = 0; moment < moments_; ++moment) {
    Levels& levels = levels_[moment];
    Quad& slope = slopes_[line * moments_ + moment];
    const Quad own = change * place.shares * levels.spread[place.zone];
    float* const errors = &levels.errors[place.first_band];
    store_quad(load_quad(errors) + change * (slope + own), errors);
    slope += 2 * own;
  }
}

}  // namespace lapwing::aac
