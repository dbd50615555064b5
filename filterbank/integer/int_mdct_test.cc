#include "filterbank/integer/int_mdct.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "filterbank/core/simd_target.h"
#include "lapwing/error.h"

namespace lapwing::integer {
namespace {

using Channel = std::vector<Sample>;
constexpr long double kLongPi = std::numbers::pi_v<long double>;

long double exact_slope_angle(int n, int overlap) {
  const long double t = 2 * kLongPi * (n + 0.5L) / overlap;
  return (t - std::sin(t)) / 4;
}

/// The defining sum of int_mdct.h.
long double mdct_sum(const Channel& signal, int start, const Block& block, int end_overlap, int k) {
  const auto rise = [](int n, int overlap) -> long double {
    return n >= overlap / 2 ? 1 : std::sin(exact_slope_angle(n + overlap / 2, overlap));
  };
  long double sum = 0;
  for (int n = -block.overlap / 2; n < block.size + end_overlap / 2; ++n) {
    sum += rise(n, block.overlap) * rise(block.size - 1 - n, end_overlap) * signal[start + n] *
           std::cos(kLongPi * (n + 0.5L + block.size) * (k + 0.5L) / block.size);
  }
  return sum * std::sqrt(2.0L / block.size);
}

/// Stretches of one to three blocks of every size, with random overlaps.
std::vector<Tiling> random_tilings(std::mt19937& random) {
  std::vector<Tiling> tilings(1);
  int previous_size = 0;
  for (const int size : {8192, 8192, 4, 4, 64, 2048, 8, 512, 16, 4096, 1024, 32, 128, 256, 256}) {
    const int overlap = (std::min(size, previous_size) >> random() % 3) & ~1;
    if (previous_size > 0 && random() % 2 == 0) {
      tilings.back().end_overlap = overlap;
      tilings.emplace_back();
    }
    tilings.back().blocks.push_back({tilings.back().length(), size, overlap});
    previous_size = size;
  }
  return tilings;
}

/// Streams two channels there and back, and gives the largest error of some coefficients.
double check_stream(const std::vector<Tiling>& tilings, const std::array<Channel, 2>& signal,
                    bool paired) {
  Folder folder(2);
  Unfolder unfolder(2);
  BlockTransform transform;
  std::array<Channel, 2> output;
  long double worst = 0;
  int position = 0;
  for (int channel = 0; channel < 2; ++channel) folder.push(channel, signal[channel]);
  for (const Tiling& tiling : tilings) {
    std::array<Channel, 2> values = {Channel(tiling.length()), Channel(tiling.length())};
    for (int channel = 0; channel < 2; ++channel) {
      folder.fold(channel, tiling, values[channel]);
      if (!paired) transform.forward(tiling, values[channel]);
    }
    if (paired) transform.forward(tiling, values[0], values[1]);
    for (std::size_t index = 0; index < 2 * tiling.blocks.size(); ++index) {
      const Block& block = tiling.blocks[index / 2];
      for (const int k : {0, block.size / 3, block.size - 1}) {
        const long double exact = mdct_sum(signal[index % 2], position + block.start, block,
                                           tiling.overlap_after(index / 2), k);
        worst = std::max(worst, std::abs(values[index % 2][block.start + k] - exact));
      }
    }
    if (paired) transform.inverse(tiling, values[0], values[1]);
    for (int channel = 0; channel < 2; ++channel) {
      if (!paired) transform.inverse(tiling, values[channel]);
      const std::span<const Sample> samples = unfolder.unfold(channel, tiling, values[channel]);
      output[channel].resize(position);
      output[channel].insert(output[channel].end(), samples.begin(), samples.end());
    }
    position += tiling.length();
  }
  for (Channel& channel : output)
    channel.erase(channel.begin(), channel.begin() + Unfolder::kDelay);
  CHECK(output == signal);
  return static_cast<double>(worst);
}

TEST_CASE("the IntMDCT follows the defining sum through block switches, and inverts") {
  std::mt19937 random(3);
  for (const bool paired : {false, true}) {
    const std::vector<Tiling> tilings = random_tilings(random);
    int length = 0;
    for (const Tiling& tiling : tilings) length += tiling.length();
    std::array<Channel, 2> signal = {Channel(length), Channel(length)};
    for (Channel& channel : signal) {
      for (Sample& sample : channel) sample = static_cast<std::int32_t>(random()) >> 8;
    }
    CHECK(check_stream(tilings, signal, paired) < 2.5);

    // Full scale that gathers in one coefficient. The constants' own rounding shows here, at 2^-32
    // of values of 2^38; an overflow would be far larger.
    for (int n = 0; n < length; ++n) {
      signal[0][n] = INT32_MIN;
      signal[1][n] = n % 2 == 0 ? INT32_MAX : INT32_MIN;
    }
    CHECK(check_stream(tilings, signal, paired) < 256);
  }
}

TEST_CASE("spectra of the largest norm go through the inverse and come back") {
  const Tiling tiling = {{{0, kMaxTransformSize, 0}}};
  BlockTransform transform;
  Channel spike(kMaxTransformSize);
  spike[1] = kMaxBlockNorm;
  Channel flat(kMaxTransformSize, kMaxBlockNorm / 91);  // sqrt(8192) = 90.5
  const auto norm_of = [](const Channel& values) {
    double energy = 0;
    for (const Sample value : values) energy += static_cast<double>(value) * value;
    return std::sqrt(energy) / kMaxBlockNorm;
  };
  for (int step = 0; step < 2; ++step) {
    transform.inverse(tiling, spike, flat);
    transform.inverse(tiling, flat);
    CHECK(norm_of(spike) == doctest::Approx(1).epsilon(1e-6));
    CHECK(norm_of(flat) == doctest::Approx(std::sqrt(8192.0) / 91).epsilon(1e-6));
  }
}

TEST_CASE("every constant is its exact value rounded, and clear of a tie") {
  // So any sine that is good to 2^-52 reproduces the tables.
  constexpr long double kLeastMargin = 0x1p-20L;
  int wrong = 0;
  long double margin = 1;
  const auto check = [&](Fixed constant, long double exact) {
    const long double error = std::abs(constant - exact * 0x1p32L);
    wrong += error >= 0.5L;
    margin = std::min(margin, 0.5L - error);
  };
  const auto check_shears = [&](portable::UnitVector turn, long double exact) {
    check(Shears::of(turn).sine, std::sin(exact));
    check(Shears::of(turn).tangent, std::tan(exact / 2));
  };
  for (int step = 0; step <= 4 * kMaxTransformSize; ++step) {
    const long double angle = kLongPi * step / (4 * kMaxTransformSize);
    const portable::UnitVector turn = portable::unit_vector(step, 4 * kMaxTransformSize);
    check(to_fixed(turn.cosine), std::cos(angle));
    check(to_fixed(turn.sine), std::sin(angle));
    if (step < kMaxTransformSize) check_shears(turn, angle);
  }
  for (int overlap = 2; overlap <= kMaxTransformSize; overlap *= 2) {
    const std::vector<portable::UnitVector> turns = half_slope(overlap);
    for (int n = 0; n < overlap / 2; ++n) check_shears(turns.at(n), exact_slope_angle(n, overlap));
  }
  CHECK(wrong == 0);
  CHECK(margin > kLeastMargin);
}

TEST_CASE("the fixed-point DCT has the same bits from 32-bit products as from 128-bit ones") {
  std::mt19937_64 random(3);
  for (int size = 2; size <= kMaxTransformSize; size *= 2) {
    FixedDct4 dct(size);
    // From small values to noise and a constant whose norms are near the limit.
    const auto largest = static_cast<Sample>(0x1p46 / std::sqrt(size));
    for (const auto& [low, high] : {std::pair<Sample, Sample>{-3, 3},
                                    {-(1 << 21), 1 << 21},
                                    {-largest, largest},
                                    {-largest, -largest}}) {
      Channel input(size);
      for (Sample& value : input) value = std::uniform_int_distribution(low, high)(random);
      Channel scalar;
      simd::for_each_target([&] {
        const std::span<const Sample> output = dct(input);
        if (scalar.empty()) scalar.assign(output.begin(), output.end());
        CHECK(std::ranges::equal(output, scalar));
      });
    }
  }
}

TEST_CASE("impossible sizes are refused") {
  CHECK_THROWS_AS(PairDct4(48), Error);
  CHECK_THROWS_AS(PairDct4(16384), Error);
  CHECK_THROWS_AS(SingleDct4(2), Error);
}

}  // namespace
}  // namespace lapwing::integer
