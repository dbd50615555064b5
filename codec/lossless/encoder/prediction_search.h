#pragma once

// Choosing which channels to predict from which, and with what gains.

#include <vector>

#include "codec/lossless/bit_planes.h"
#include "codec/lossless/encoder/estimates.h"

namespace lapwing::lossless {

class PredictionSearch {
 public:
  /// Replaces `predictions`. Each predicts a channel from a stronger one, so that the errors of a
  /// cut stream are not amplified.
  void choose(const integer::Tiling& tiling, const Spectra& spectra,
              std::vector<Prediction>& predictions);

 private:
  struct RealGains {
    double direct = 0;
    double quadrature = 0;
  };
  using Fit = std::array<RealGains, 1 << kMaxBandsLog>;
  struct Choice {
    Prediction prediction{};
    float bits = 0;
  };

  void measure(const integer::Tiling& tiling, std::span<const Sample> x, std::span<const Sample> y);
  void weigh(const Fit& fit, int bands_log);
  Fit fit_gains(int bands_log, bool has_quadrature) const;
  Choice quantise(const Fit& fit, Prediction shape) const;
  Choice best_precision(const Prediction& shape) const;
  Choice best_prediction();

  Groups groups_{};
  /// Per finest band, the groups' moments, each divided by its residual.
  std::array<Moments, 1 << kMaxBandsLog> weighted_{};
};

}  // namespace lapwing::lossless
