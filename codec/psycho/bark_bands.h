#pragma once

// The ear's frequency scale, z = 7 asinh(f / 650 Hz) in Bark, and the ways onto it and back.

#include <array>
#include <span>
#include <vector>

#include "codec/common/quad.h"

namespace lapwing::psycho {

/// Fine bands are half a Bark wide, and coarse ones two. The last reaches to any frequency.
inline constexpr int kFineBands = 64;
inline constexpr int kCoarseBands = 16;
inline constexpr int kFinePerCoarse = kFineBands / kCoarseBands;
using FineBands = std::array<float, kFineBands>;
using CoarseBands = std::array<float, kCoarseBands>;

/// A value for each of so many stretches of time.
inline constexpr int kMoments = 16;
using ByMoment = std::array<float, kMoments>;

/// In Hz, at a position counted in fine bands.
double fine_band_frequency(double position);

/// What hearing does in each fine band. Powers are on a scale on which 1 is 0 dB SPL, and a
/// full-scale sine is played at 92 dB.
struct Ear {
  explicit Ear(int sample_rate);

  FineBands centre_hz{};
  FineBands width_hz{};  ///< Of the part below half the sample rate, but at least 1.
  /// The power that reaches the inner ear from a band of noise whose coefficients have variance 1.
  FineBands gain{};
  /// The ear's own noise, which masks in silence.
  FineBands internal_noise{};
};

/// Sums the bins of a power spectrum into bands, as the inner ear receives them.
class BandSummer {
 public:
  /// `scale` turns a bin into a coefficient's variance.
  BandSummer(int sample_rate, int fft_size, int bands, double scale);

  /// How many finite values sum() needs: the fft_size / 2 + 1 bins, and some that count for
  /// nothing.
  int padded_bins() const { return padded_bins_; }
  void sum(std::span<const float> power, std::span<float> bands) const;

 private:
  // Four neighbouring bands are summed side by side, four bins of each at a step.
  struct Group {
    std::array<int, 4> first_bins;
    int steps;
  };
  std::vector<Group> groups_;
  std::vector<Quad> shares_;
  int padded_bins_;
};

/// Gives each line of a transform the mean of the fine bands' values over the frequencies that an
/// error in that line reaches.
class LineSpreader {
 public:
  /// `lines` is a multiple of kStep.
  LineSpreader(int sample_rate, int lines);
  static constexpr int kStep = 8;

  int lines() const { return lines_; }
  void spread(const FineBands& bands, std::span<float> lines) const;
  /// The same for all moments at once.
  void spread(const std::array<ByMoment, kFineBands>& bands, std::span<ByMoment> lines) const;

 private:
  // What one band gives to kStep lines.
  struct Term {
    std::array<Quad, kStep / 4> shares;
    int band;
    int first_line;
  };
  int lines_;
  // The lines take their lowest band's term, and then add the others in rising order.
  std::vector<Term> first_terms_;
  std::vector<Term> later_terms_;
};

}  // namespace lapwing::psycho
