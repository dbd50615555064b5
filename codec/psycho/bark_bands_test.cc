#include "codec/psycho/bark_bands.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lapwing::psycho {
namespace {

int fine_band_of(double hertz) {
  return std::min(static_cast<int>(14 * std::asinh(hertz / 650)), kFineBands - 1);
}

TEST_CASE("a bin counts in the bands that it overlaps, and the padding in none") {
  for (const int rate : {8000, 44100, 96000}) {
    for (const int size : {256, 2048}) {
      const int count = size == 256 ? kCoarseBands : kFineBands;
      const BandSummer summer(rate, size, count, 1);
      const auto band_at = [&](double bin) {
        return fine_band_of(std::clamp(bin / size, 0.0, 0.5) * rate) * count / kFineBands;
      };
      for (int bin = 0; bin < summer.padded_bins(); ++bin) {
        std::vector<float> power(summer.padded_bins());
        power[bin] = 1;
        std::vector<float> bands(count);
        summer.sum(power, bands);
        for (int band = 0; band < count; ++band) {
          const bool overlaps =
              bin <= size / 2 && band >= band_at(bin - 0.5) && band <= band_at(bin + 0.5);
          REQUIRE((bands[band] > 0) == overlaps);
        }
      }
    }
  }
}

TEST_CASE("a line takes the mean of the bands within one line of its centre") {
  constexpr int kPoints = 500;
  FineBands bands;
  std::iota(bands.begin(), bands.end(), 1.0F);
  for (const int rate : {8000, 44100, 96000}) {
    for (const int count : {16, 120, 576}) {
      std::vector<float> lines(count, -1);
      LineSpreader(rate, count).spread(bands, lines);
      for (int line = 0; line < count; ++line) {
        const double low = std::max(line - 0.5, 0.0);
        const double high = std::min<double>(line + 1.5, count);
        double sum = 0;
        for (int i = 0; i < kPoints; ++i)
          sum += bands[fine_band_of(std::lerp(low, high, (i + 0.5) / kPoints) * rate / 2 / count)];
        REQUIRE(std::abs(lines[line] - sum / kPoints) < 0.02);
      }
    }
  }
}

}  // namespace
}  // namespace lapwing::psycho
