#include "codec/aac/encoder/envelope_search.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "codec/aac/encoder/band_costs.h"
#include "codec/aac/encoder/element_writer.h"
#include "codec/aac/encoder/rounding.h"
#include "codec/aac/quantiser.h"
#include "codec/common/fast_math.h"

namespace lapwing::aac {
namespace {

using EarGains = std::array<float, 2>;

// The levels' cost comes on top of the waveform's error, which counts this much more than in the
// trellis so that the search does not trade it for bits.
constexpr float kErrorWeight = 1.33F;
// In bits. Few moves that cost more than this are made up for by the levels.
constexpr float kMostMoveCost = 12;
constexpr float kLeastSaving = 0.1F;

// One view resolves frequency as the ear does, with windows of about 45 ms, and the other time,
// with about 11 ms.
std::array<EnvelopeResolution, 2> resolutions_for(const FrameFormat& format) {
  const int length = format.sample_rate < 32000 ? kEnvelopeMargin : 2 * kEnvelopeMargin;
  const auto moments = [&](int window_length, int overlap) {
    return std::max(2, (2 * format.length * overlap + window_length / 2) / window_length);
  };
  return {{{.window_length = length,
            .moments = moments(length, 2),
            .band_bark = 0.5F,
            .worth = 1.7F,
            .width_exponent = 0.3F},
           {.window_length = length / 4,
            .moments = moments(length / 4, 3),
            .band_bark = 0.8F,
            .worth = 3.3F,
            .width_exponent = 0.7F}}};
}

float dequantised(int value, float step) {
  const float magnitude = step * powers_four_thirds()[std::abs(value)];
  return value < 0 ? -magnitude : magnitude;
}

// How much of a channel's lines each ear gets.
EarGains gains_of(const AnalysedElement& element, std::span<const QuantisedChannel> channels,
                  int channel, int slot) {
  if (element.is_mid_side[slot]) return {1, channel == 0 ? 1.0F : -1.0F};
  if (channel == 1) return {0, 1};
  if (channels.size() == 1 || !is_intensity(channels[1].codebooks[slot])) return {1, 0};
  const float ratio = step_size(-channels[1].scalefactors[slot]);
  return {1, channels[1].codebooks[slot] == kInPhaseCodebook ? ratio : -ratio};
}

}  // namespace

EnvelopeSearch::EarSignals::EarSignals(const FrameFormat& format, int known)
    : basis(format),
      original(2 * kEnvelopeMargin + basis.reach() + format.length),
      past_error(original),
      error(original),
      decoded(original) {
  for (const EnvelopeResolution& resolution : resolutions_for(format))
    meters.emplace_back(format, resolution, known);
}

EnvelopeSearch::EnvelopeSearch(const FrameFormat& format, int channels, int known)
    : format_(format) {
  for (int i = 0; i < channels; ++i) ears_.emplace_back(format, known);
}

void EnvelopeSearch::advance() {
  const auto shift = [&](AlignedVector<float>& samples) {
    std::fill(std::copy(samples.begin() + format_.length, samples.end(), samples.begin()),
              samples.end(), 0.0F);
  };
  for (EarSignals& ear : ears_) {
    add_band(ear.error.data(), 1, static_cast<int>(ear.error.size()), ear.past_error.data());
    shift(ear.past_error);
    shift(ear.original);
  }
}

void EnvelopeSearch::refine(const AnalysedElement& element, float lambda,
                            std::span<QuantisedChannel> channels, ThreadPool& pool) {
  IcsInfo info = element.info;
  int next = 0;
  for_each_band(info, info.bands(format_), [&](int /*slot*/, int line, int width) {
    std::iota(&lines_[next], &lines_[next] + width, line);
    next += width;
  });
  info.max_sfb = bands_in_use(element, channels);
  weight_scale_ = kErrorWeight * fast_exp2(-lambda);

  decode(element, info, channels);
  const auto listen = [&](int i) {
    EarSignals& ear = ears_[i];
    const ChannelSource& source = element.sources[i];
    const BlockAtEar block{element.window, info, element.channels[i].tns, source.weights, lambda};
    std::ranges::copy(source.samples, ear.original.begin() + kEnvelopeMargin);
    for (std::size_t n = 0; n < ear.decoded.size(); ++n)
      ear.decoded[n] = ear.original[n] + (ear.past_error[n] + ear.error[n]);
    for (EnvelopeMeter& meter : ear.meters) {
      meter.hear_original(ear.original, block, ear.basis);
      meter.hear_decoded(ear.decoded);
      meter.find_slopes(ear.decoded, block, ear.basis);
    }
  };
  pool.run(static_cast<int>(ears_.size()), listen);
  for (const CodingBand& band : element.bands) {
    for (int i = 0; i < std::ssize(channels); ++i) {
      const int codebook = channels[i].codebooks[band.slot];
      if (!is_spectral(codebook) || !ears_[0].meters.back().follows(lines_[band.start])) continue;
      const SpectralCodebook& book = spectral_codebook(codebook);
      search_values({band, book, codebook == kEscapeCodebook ? kMaxQuantised : book.largest,
                     scalefactor_step(channels[i].scalefactors[band.slot]),
                     element.channels[i].spectrum, channels[i],
                     gains_of(element, channels, i, band.slot)});
    }
  }
  decode(element, info, channels);
}

// Gives each ear its error. Substituted noise cannot be known, and counts as right.
void EnvelopeSearch::decode(const AnalysedElement& element, const IcsInfo& info,
                            std::span<const QuantisedChannel> channels) {
  std::array<Spectrum, 2> spectra{};
  for (const CodingBand& band : element.bands) {
    for (int channel = 0; channel < std::ssize(channels); ++channel) {
      const QuantisedChannel& quantised = channels[channel];
      const int codebook = quantised.codebooks[band.slot];
      const bool is_noise = codebook == kNoiseCodebook;
      if (!is_spectral(codebook) && !is_noise) continue;
      const EarGains gains = gains_of(element, channels, channel, band.slot);
      const float step = scalefactor_step(quantised.scalefactors[band.slot]);
      for (int i = band.start; i < band.start + band.width; ++i) {
        const float line = is_noise ? element.channels[channel].spectrum.lines[i]
                                    : dequantised(quantised.values[i], step);
        for (int side = 0; side < 2; ++side) spectra[side][lines_[i]] += gains[side] * line;
      }
    }
  }
  for (std::size_t i = 0; i < ears_.size(); ++i) {
    EarSignals& ear = ears_[i];
    apply_tns_synthesis(element.channels[i].tns, info, info.bands(format_), spectra[i]);
    add_band(element.sources[i].lines.data(), -1, format_.length, spectra[i].data());
    ear.basis.synthesise(spectra[i], element.window, std::span(ear.error).subspan(kEnvelopeMargin));
  }
}

float EnvelopeSearch::envelope_cost(const Part& part, int index, float change) const {
  float cost = 0;
  for (std::size_t i = 0; i < ears_.size(); ++i) {
    if (part.gains[i] == 0) continue;
    for (const EnvelopeMeter& meter : ears_[i].meters)
      cost += meter.cost_of(lines_[index], part.gains[i] * change);
  }
  return cost;
}

void EnvelopeSearch::apply(const Part& part, int index, float change) {
  for (std::size_t i = 0; i < ears_.size(); ++i) {
    if (part.gains[i] == 0) continue;
    for (EnvelopeMeter& meter : ears_[i].meters) meter.apply(lines_[index], part.gains[i] * change);
  }
}

// To the level on the other side of the line.
EnvelopeSearch::Move EnvelopeSearch::move_of(const Part& part, int index) const {
  const float step = part.step;
  const int value = part.quantised.values[index];
  const float error = dequantised(value, step) - part.spectrum.lines[index];
  Move move{error > 0 ? value - 1 : value + 1, 0, kImpossible};
  if (std::abs(move.value) > part.largest) return move;
  move.change = dequantised(move.value, step) - dequantised(value, step);
  const int first = index & -part.book.dimension;
  std::array<std::int16_t, 4> values{};
  std::copy_n(&part.quantised.values[first], part.book.dimension, values.begin());
  const int bits_before = codeword_bits(part.book, values.data());
  values[index - first] = static_cast<std::int16_t>(move.value);
  move.cost =
      static_cast<float>(codeword_bits(part.book, values.data()) - bits_before) +
      weight_scale_ * part.spectrum.weights[index] * move.change * (2 * error + move.change);
  return move;
}

// Makes the move that saves most, until none saves anything.
void EnvelopeSearch::search_values(const Part& part) {
  const int start = part.band.start;
  const int end = start + part.band.width;
  for (int i = start; i < end; ++i) moves_[i] = move_of(part, i);
  for (int round = 0; round < part.band.width; ++round) {
    int best = -1;
    float least = -kLeastSaving;
    for (int i = start; i < end; ++i) {
      if (moves_[i].cost > kMostMoveCost) continue;
      const float cost = moves_[i].cost + envelope_cost(part, i, moves_[i].change);
      if (cost < least) {
        best = i;
        least = cost;
      }
    }
    if (best < 0) break;
    part.quantised.values[best] = static_cast<std::int16_t>(moves_[best].value);
    apply(part, best, moves_[best].change);
    for (int i = best / 4 * 4; i < best / 4 * 4 + 4; ++i) moves_[i] = move_of(part, i);
  }
}

}  // namespace lapwing::aac
