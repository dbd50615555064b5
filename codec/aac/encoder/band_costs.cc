#include "codec/aac/encoder/band_costs.h"

#include <algorithm>
#include <cmath>

#include "codec/aac/quantiser.h"
#include "codec/common/fast_math.h"
#include "codec/common/quad.h"

namespace lapwing::aac {
namespace {

// The ear hears magnitudes. Small errors change them by half their power, but a lost band by all of
// it, so a loss counts nearly twice: this much more.
constexpr float kHoleCharge = 0.7F;
// Theory's scalefactor holds at a high rate, and the best is mostly coarser. This share of the
// candidates lies below a scalefactor that is raised by this much.
constexpr float kFinerShare = 0.375F;
constexpr float kCandidatesRaised = 1.5F;
// Substituted noise has this share of the band's energy.
constexpr float kNoiseLevel = 0.9F;

// At a high rate a line's noise is (4/27) sqrt(x) step^(3/2), and the best step makes the mean
// priced noise 1 / (2 ln 2). Lines below the step are quantised as if they were about as large.
int lowest_candidate(const PricedSpectrum& priced, const CodingBand& band, float price,
                     const BandSummary& summary) {
  constexpr float kNoisePerLine = 0.7213F;
  const float uniform_step = std::sqrt(12 * kNoisePerLine * band.width / price);
  const Quad floor = Quad{} + std::sqrt(0.2F * uniform_step);
  Quad sums{};
  for (int i = band.start; i < band.start + band.width; i += 4) {
    sums += load_quad(&priced.prices[i]) * larger_of(load_quad(&priced.square_roots[i]), floor);
  }
  const float best = (8.0F / 3) * fast_log2(6.75F * kNoisePerLine * band.width / sum_of(sums));
  constexpr float kLog2OfLargestValue = 12.998F;  // 8191
  const float finest = (16.0F / 3) * (fast_log2(summary.peak_root) - kLog2OfLargestValue) + 1;
  const float lowest = best + kCandidatesRaised - kFinerShare * summary.candidates;
  return static_cast<int>(std::clamp(kScalefactorOffset + std::max(lowest, finest), 0.0F,
                                     kMaxScalefactor + 1.0F - kCandidates));
}

}  // namespace

BandSummary summarise_band(const PricedSpectrum& priced, const CodingBand& band, BandRole role,
                           int candidates) {
  Quad prices{};
  Quad magnitudes{};
  Quad energies{};
  Quad peaks{};
  for (int i = band.start; i < band.start + band.width; i += 4) {
    const Quad price = load_quad(&priced.prices[i]);
    const Quad magnitude = load_quad(&priced.magnitudes[i]);
    peaks = larger_of(peaks, load_quad(&priced.roots[i]));
    prices += price;
    magnitudes += price * magnitude;
    energies += price * magnitude * magnitude;
  }
  const float price = sum_of(prices);
  BandSummary summary{.energy = sum_of(energies),
                      .hole_charge = kHoleCharge * role.exposure,
                      .candidates = candidates};
  summary.zero_cost = (1 + summary.hole_charge) * summary.energy;
  summary.peak_root = largest_of(peaks);
  summary.lowest_scalefactor = lowest_candidate(priced, band, price, summary);
  if (role.allows_noise) {
    // The mean of (|x| - |noise|)^2: 0.43 of the energy if x is noise too, and up to 2 for a tone.
    const float variance = kNoiseLevel * summary.energy / price;
    const float error =
        summary.energy + price * variance - 1.97F * std::sqrt(variance) * sum_of(magnitudes);
    summary.noise_cost = role.noise_charge * std::max(error, 0.35F * summary.energy);
    const float log_energy = fast_log2(variance * band.width / band.windows);
    summary.noise_energy =
        static_cast<int>(std::clamp(kNoiseOffset + 2 * log_energy + 0.5F, 40.0F, 215.0F));
  }
  return summary;
}

}  // namespace lapwing::aac
