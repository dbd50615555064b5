#pragma once

// Follows the level of narrow bands from moment to moment, in the original and in what a decoder
// will give, and knows how a change in any line would move each of those levels.
//
// For each band and moment, the cost is weight * (sqrt(decoded energy) - sqrt(original energy))^2.

#include <array>
#include <span>
#include <vector>

#include "codec/aac/encoder/block_basis.h"
#include "codec/common/quad.h"

namespace lapwing::aac {

/// The samples that a meter needs before a block, and after it.
inline constexpr int kEnvelopeMargin = 1024;

struct EnvelopeResolution {
  int window_length = 0;  ///< Of a Hann window, in samples.
  int moments = 0;        ///< Spread evenly over a block's two frames.
  float band_bark = 0;    ///< From one band's centre to the next.
  float worth = 0;        ///< Against an error that the masking model weighs the same.
  /// The worth grows with this power of a band's width, as the masking model's weights fall.
  float width_exponent = 0;
};

/// A block as one ear gets it.
struct BlockAtEar {
  BlockWindow window;
  const IcsInfo& info;
  const TnsData& tns;
  const psycho::FineBands& weights;
  float lambda;
};

class EnvelopeMeter {
 public:
  /// `format` must outlive it. The input is known for `known` samples from a block's start.
  EnvelopeMeter(const FrameFormat& format, const EnvelopeResolution& resolution, int known);

  /// Signals begin kEnvelopeMargin samples before the block, and end as many after it.
  void hear_original(std::span<const float> samples, const BlockAtEar& block, BlockBasis& basis);
  void hear_decoded(std::span<const float> samples);
  /// Works out what the lines do to the samples last decoded.
  void find_slopes(std::span<const float> samples, const BlockAtEar& block, BlockBasis& basis);

  /// False where a short window's lines are too wide for the bands. A `line` is in window order,
  /// and before TNS is undone.
  bool follows(int line) const { return places_[line].is_followed; }
  /// What adding `change` to the line would add to the cost, in bits.
  float cost_of(int line, float change) const {
    const Place& place = places_[line];
    if (!place.is_followed) return 0;
    const Quad own = change * place.shares;
    Quad sum{};
    for (int moment = 0; moment < moments_; ++moment) {
      const Levels& levels = levels_[moment];
      const Quad rise =
          change * (slopes_[line * moments_ + moment] + own * levels.spread[place.zone]);
      sum += load_quad(&levels.weights[place.first_band]) * rise *
             (2 * load_quad(&levels.errors[place.first_band]) + rise);
    }
    return sum_of(sum);
  }
  void apply(int line, float change);

 private:
  /// A line counts in this many successive bands.
  static constexpr int kReach = 4;
  static constexpr int kMostBands = 96;
  /// Lines whose errors spread alike over time: an eighth of a long window, or a short one.
  static constexpr int kZones = kShortWindows;
  using BandValues = std::array<float, kMostBands>;

  struct Levels {
    BandValues original{};
    BandValues floors{};  // What masks the band besides its own energy.
    BandValues importance{};
    BandValues errors{};                 // In energy.
    BandValues weights{};                // Bits per squared error.
    std::array<float, kZones> spread{};  // The energy that a line of 1 gives this moment.
  };

  struct Place {
    Quad shares{};
    int first_band = 0;
    int zone = 0;
    bool is_followed = false;
  };

  /// The bands are triangles, each reaching to its neighbours' centres.
  struct Bin {
    int band;
    float next_share;
  };

  std::vector<float> band_centres() const;
  std::vector<Place> places_for(int windows, std::span<const float> centres_hz) const;
  int start_of(int moment) const;
  std::span<const float> window_of(int moment) const;
  void transform(std::span<const float> samples, int moment);
  BandValues energies(std::span<const float> samples, int moment);
  void find_spread(const BlockAtEar& block, BlockBasis& basis);
  void filter_bands(int first);

  const FrameFormat& format_;
  EnvelopeResolution resolution_;
  int moments_;
  int length_;
  int band_count_ = 0;
  float scale_;  // From squared bins to the energy of a frame's orthonormal lines.
  RealFft<float> real_fft_;
  Fft<float> fft_;
  AlignedVector<float> windows_;  // One for each moment.
  std::vector<Bin> bins_;
  BandValues widths_{};  // In lines.
  BandValues worths_{};
  BandValues fine_positions_{};
  std::array<std::vector<Place>, 2> places_by_shortness_;
  std::span<const Place> places_;
  std::vector<Levels> levels_;
  std::vector<Quad> slopes_;  // By line, then moment.
  AlignedVector<float> real_, imaginary_, samples_;
  std::array<AlignedVector<float>, 2> filtered_;
  std::array<Spectrum, kReach> gradients_{};
};

}  // namespace lapwing::aac
