#include "apps/toolkit/measure/lag_search.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>
#include <vector>

#include "apps/toolkit/measure/alignment.h"
#include "apps/toolkit/measure/correlation.h"
#include "apps/toolkit/measure/sample_queue.h"

namespace lapwing {
namespace {

// A codec's delay is sought this far to either side, on so many samples from the start.
constexpr int kNearReach = 1 << 15;
constexpr int kHeadLength = 1 << 20;
// Any other lag is sought with a probe: a loud stretch from near the start of one file.
constexpr int kProbeLength = 1 << 16;
constexpr int kShortestProbe = 256;
constexpr int kSlideSize = 4 * kProbeLength;

/// A likeness is the squared correlation, from 0 to 1. Music repeats itself, so a far lag has to
/// explain most of the probe, and to leave half of what the near one leaves. A tone matches itself
/// anywhere, and best without its noisy onset, so a good near lag yields only to an exact far one.
double likeness_to_beat(double near) {
  return near > 0.99 ? 1 - 1e-9 : std::max(0.5, 1 - (1 - near) / 2);
}

bool is_clearly_better(double far, double near) {
  return far >= likeness_to_beat(near) && 1 - far < (1 - near) / 2 - 1e-9;
}

double likeness_of(const Overlap& parts) {
  const double cross = sum_of_products(parts.reference, parts.test);
  const double energies = energy_of(parts.reference) * energy_of(parts.test);
  return energies > 0 ? cross * cross / energies : 0;
}

/// A file that is gone over several times, and opened again only if more than its head was read.
class RereadFile {
 public:
  RereadFile(const AudioOpener& open, const AudioFormat& format) : open_(open), format_(format) {}

  SampleQueue<float>& from_start() {
    if (queue_ && !queue_->has_moved()) return *queue_;
    queue_.reset();
    reader_ = open_();
    return queue_.emplace(*reader_, format_);
  }
  std::span<const float> head() { return from_start().peek(kHeadLength); }

 private:
  const AudioOpener& open_;
  AudioFormat format_;
  std::unique_ptr<AudioReader> reader_;
  std::optional<SampleQueue<float>> queue_;
};

struct Match {
  std::int64_t lag = 0;
  double likeness = 0;
};

Match near_match(std::span<const float> reference, std::span<const float> test, int channels) {
  const auto match_at = [&](int lag) {
    return Match{lag, likeness_of(overlap_at(reference, test, channels, lag))};
  };
  const LagsByPolarity lags = find_lags(reference, test, channels, kNearReach);
  const Match upright = match_at(lags.upright);
  if (upright.likeness > 1 - 1e-9) return upright;
  const Match inverted = match_at(lags.inverted);
  return 1 - inverted.likeness < (1 - upright.likeness) / 2 ||
                 inverted.likeness > 2 * upright.likeness
             ? inverted
             : upright;
}

struct LoudExcerpt {
  std::int64_t start = 0;
  std::vector<float> samples;
};

/// The first stretch with a tenth of the energy of the loudest, in the head after any silence.
LoudExcerpt probe_of(SampleQueue<float>& queue, int channels) {
  constexpr double kSilent = 1e-3;
  const auto is_sound = [](double sample) { return std::abs(sample) > kSilent; };
  LoudExcerpt probe;
  while (std::ssize(queue.peek(2 * kProbeLength)) == std::int64_t{2} * kProbeLength * channels &&
         std::ranges::none_of(queue.peek(kPieceLength), is_sound)) {
    probe.start += std::ssize(queue.take(kPieceLength)) / channels;
  }
  const std::span<const float> head = queue.peek(kHeadLength);
  const std::size_t size =
      std::min<std::size_t>(kProbeLength, head.size() / channels / 2) * channels;
  if (std::cmp_less(size, kShortestProbe * channels)) return {};
  std::vector<double> energies;
  for (std::size_t at = 0; at + size <= head.size(); at += size) {
    energies.push_back(energy_of(head.subspan(at, size)));
  }
  const double enough = std::ranges::max(energies) / 10;
  if (enough == 0) return {};
  const std::size_t at =
      size *
      (std::ranges::find_if(energies, [=](double e) { return e >= enough; }) - energies.begin());
  probe.start += static_cast<std::int64_t>(at / channels);
  probe.samples.assign(head.begin() + at, head.begin() + at + size);
  return probe;
}

/// Appends the sum of the channels over the root of their number, which has no more energy than
/// they.
void append_mix(std::span<const float> samples, int channels, std::vector<float>& mix) {
  const float gain = 1 / std::sqrt(static_cast<float>(channels));
  const std::size_t length = samples.size() / channels;
  mix.resize(mix.size() + length);
  const std::span<float> added = std::span(mix).last(length);
  for (int channel = 0; channel < channels; ++channel) {
    for (std::size_t n = 0; n < length; ++n) added[n] += gain * samples[n * channels + channel];
  }
}

/// How much of a probe's energy a signal has to explain at some place.
struct Demand {
  std::int64_t length;
  double to_explain;
  double error;         ///< The most that a correlation is off.
  double least_energy;  ///< Below it, that error would pass for a match.

  /// `cross` has the correlation at each place. Most runs of places are ruled out at once.
  bool is_met(std::span<const float> signal, std::span<const float> cross,
              std::int64_t except) const {
    constexpr std::int64_t kRun = 128;
    double energy = energy_of(signal.first(length));
    for (std::int64_t first = 0; first < std::ssize(cross); first += kRun) {
      const std::int64_t count = std::min(kRun, std::ssize(cross) - first);
      const double leaving = energy_of(signal.subspan(first, count));
      const auto limit =
          static_cast<float>(std::sqrt(to_explain * std::max(energy - leaving, 0.0)) - error);
      int above = 0;
      for (const float value : cross.subspan(first, count))
        above += std::abs(value) >= limit ? 1 : 0;
      double here = energy;
      for (std::int64_t n = first; above > 0 && n < first + count; ++n) {
        const double most = std::abs(cross[n]) + error;
        if (most * most >= to_explain * here && here > least_energy && n != except) return true;
        here += double{signal[n + length]} * signal[n + length] - double{signal[n]} * signal[n];
      }
      energy += energy_of(signal.subspan(first + length, count)) - leaving;
    }
    return false;
  }
};

/// False if the probe has that likeness nowhere but at `near_place`, as is usual, and is found out
/// several times faster than by best_match(). A match leaves so little of the probe's energy
/// unexplained, and no more of its mix's. Two blocks of the mix go through a transform together.
bool may_match_elsewhere(std::span<const float> probe, SampleQueue<float>& queue, int channels,
                         double likeness, std::int64_t near_place) {
  constexpr double kRounding =
      1e-6;  // Of a float FFT, relative to the norms of what it correlates.
  std::vector<float> mix;
  append_mix(probe, channels, mix);
  const std::int64_t length = std::ssize(mix);
  const double probe_energy = energy_of(mix);
  const double to_explain = probe_energy * (1 - 10 * kRounding) - (1 - likeness) * energy_of(probe);
  if (to_explain <= 0) return true;
  const auto size = static_cast<int>(std::bit_ceil(4 * mix.size()));
  const std::int64_t hop = size - length + 1;
  const Fft<float> fft(size);
  ComplexStretch<float> pattern(size), blocks(size), cross(size);
  pattern.transform(fft, mix, 1, 0, 0, size);
  mix.clear();
  for (std::int64_t start = 0;; start += 2 * hop) {
    while (std::ssize(mix) < hop + size) {
      const auto piece = queue.take(std::min(kPieceLength, hop + size - std::ssize(mix)));
      if (piece.empty()) break;
      append_mix(piece, channels, mix);
    }
    const std::int64_t places = std::ssize(mix) - length + 1;
    if (places <= 0) return false;
    mix.resize(hop + size + 1);
    std::copy_n(mix.begin(), size, blocks.real.begin());
    std::copy_n(mix.begin() + hop, size, blocks.imaginary.begin());
    fft.forward(blocks.real, blocks.imaginary);
    cross.clear();
    cross.add_cross_spectrum(pattern, blocks);
    fft.inverse(cross.real, cross.imaginary);
    const double total = energy_of(mix);
    const Demand demand = {length, to_explain, kRounding * std::sqrt(probe_energy * total),
                           1e-10 * total};
    const std::int64_t early = std::min(places, hop);
    if (demand.is_met(mix, std::span(cross.real).first(early), near_place - start) ||
        demand.is_met(std::span(mix).subspan(hop), std::span(cross.imaginary).first(places - early),
                      near_place - start - hop)) {
      return true;
    }
    if (places < 2 * hop) return false;
    mix.pop_back();
    mix.erase(mix.begin(), mix.begin() + places);
  }
}

/// Where the probe's file lies in the queue's, if that is clearly not at `near_lag`.
std::optional<Match> best_match(const LoudExcerpt& probe, SampleQueue<float>& queue, int channels,
                                std::int64_t near_lag) {
  const std::int64_t length = std::ssize(probe.samples) / channels;
  const double probe_energy = energy_of(probe.samples);
  const Fft<double> fft(kSlideSize);
  std::vector<ComplexStretch<double>> patterns;
  for (int channel = 0; channel < channels; channel += 2)
    patterns.emplace_back(kSlideSize)
        .transform(fft, probe.samples, channels, channel, 0, kSlideSize);
  ComplexStretch<double> pair(kSlideSize), cross(kSlideSize);
  Match best;
  double near_likeness = 0;
  for (std::int64_t start = 0;;) {
    const std::span<const float> block = queue.peek(kSlideSize);
    const std::int64_t places = std::ssize(block) / channels - length + 1;
    if (places <= 0) break;
    cross.clear();
    for (int channel = 0; channel < channels; channel += 2) {
      pair.transform(fft, block, channels, channel, 0, kSlideSize);
      cross.add_cross_spectrum(patterns[channel / 2], pair);
    }
    fft.inverse(cross.real, cross.imaginary);
    std::vector<double> energy_before = {0};
    for (std::size_t at = 0; at < block.size(); at += channels)
      energy_before.push_back(energy_before.back() + energy_of(block.subspan(at, channels)));
    for (std::int64_t n = 0; n < places; ++n) {
      const double energy = energy_before[n + length] - energy_before[n];
      if (energy <= 1e-9 * energy_before.back()) continue;  // The sums' rounding would show.
      const Match match{start + n - probe.start,
                        cross.real[n] * cross.real[n] / (probe_energy * energy)};
      if (match.lag == near_lag) near_likeness = match.likeness;
      if (match.likeness > best.likeness + 1e-9) best = match;
    }
    queue.take(places);
    start += places;
  }
  return is_clearly_better(best.likeness, near_likeness) ? std::optional(best) : std::nullopt;
}

/// Where the probe's file lies in `other`. The likeness is 0 if no place can be clearly better than
/// `near`.
Match far_match(const LoudExcerpt& probe, RereadFile& other, int channels, Match near) {
  if (probe.samples.empty()) return {};
  const std::int64_t near_place = probe.start + near.lag;
  const Overlap parts = overlap_at(probe.samples, other.head(), channels, near_place);
  if (parts.reference.size() == probe.samples.size())
    near.likeness = std::max(near.likeness, likeness_of(parts));
  if (!may_match_elsewhere(probe.samples, other.from_start(), channels,
                           likeness_to_beat(near.likeness), near_place))
    return {};
  return best_match(probe, other.from_start(), channels, near.lag).value_or(Match{});
}

}  // namespace

std::int64_t search_lag(const AudioOpener& reference, const AudioOpener& test,
                        const AudioFormat& format) {
  const int channels = format.channels;
  RereadFile original(reference, format), copy(test, format);
  const Match near = near_match(original.head(), copy.head(), channels);
  if (near.likeness > 1 - 1e-9) return near.lag;
  // Either file may begin within the other.
  const LoudExcerpt of_original = probe_of(original.from_start(), channels);
  const LoudExcerpt of_copy = probe_of(copy.from_start(), channels);
  const Match late = far_match(of_original, copy, channels, near);
  const Match early = far_match(of_copy, original, channels, {-near.lag, near.likeness});
  if (!is_clearly_better(std::max(late.likeness, early.likeness), near.likeness)) return near.lag;
  return late.likeness >= early.likeness ? late.lag : -early.lag;
}

}  // namespace lapwing
