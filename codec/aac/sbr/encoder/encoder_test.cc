// The encoder and the decoder around a perfect core, measured against the input.

#include "codec/aac/sbr/encoder/encoder.h"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "apps/toolkit/testing/signals.h"
#include "codec/aac/sbr/decoder/decoder.h"
#include "filterbank/core/simd_target.h"
#include "lapwing/transforms.h"

namespace lapwing::sbr {
namespace {

using testing::Signal;
using Pair = std::array<Signal, 2>;

constexpr int kRate = 48000;
constexpr int kSamples = 36000;

const std::vector<EncoderConfig> kConfigs = {
    {ElementKind::pair, kRate, 1024, true, false, 48000, 1024},
    {ElementKind::pair, kRate, 960, true, false, 48000, 1920},
    {ElementKind::parametric_stereo, kRate, 1024, true, false, 32000, 1024},
    {ElementKind::parametric_stereo, kRate, 960, true, false, 18000, 960},
    {ElementKind::pair, kRate, 512, true, true, 64000, 256},
    {ElementKind::pair, kRate, 480, true, true, 64000, 240},
    {ElementKind::pair, kRate, 480, false, true, 64000, 240}};
const EncoderConfig& kParametric = kConfigs[2];

struct SbrOutcome {
  Pair output;  ///< Without the priming.
  std::vector<std::uint8_t> payloads{};
  std::size_t most_bytes = 0;
};

SbrOutcome through(const EncoderConfig& config, Pair input, bool low_power = false) {
  SbrEncoder encoder(config);
  const int channels = config.kind == ElementKind::pair ? 2 : 1;
  const int factor = config.dual_rate ? 2 : 1;
  SbrDecoder decoder({.core_sample_rate = config.sample_rate / factor,
                      .core_frame_length = config.core_frame_length,
                      .channels = channels,
                      .dual_rate = config.dual_rate,
                      .low_delay = config.low_delay,
                      .low_power = low_power});
  if (config.low_delay) REQUIRE(decoder.set_header(encoder.header()).ok());
  const std::size_t length = input[0].size();
  const std::size_t padded = length + encoder.priming() + 2048;
  Pair core = {Signal(padded), Signal(padded)};
  SbrOutcome outcome{.output = core};
  for (Signal& channel : input) channel.resize(padded);
  BitWriter payload;
  for (std::size_t at = 0; at * factor < length + encoder.priming();
       at += config.core_frame_length) {
    const auto from = [](Pair& pair, std::size_t start) {
      return std::array{&pair[0][start], &pair[1][start]};
    };
    const auto readable = [](std::array<float*, 2> pair) {
      return std::array<const float*, 2>{pair[0], pair[1]};
    };
    for (Signal& channel : core) channel.resize(padded + config.core_priming);
    encoder.encode(readable(from(input, at * factor)), from(core, at + config.core_priming),
                   payload);
    outcome.payloads.insert(outcome.payloads.end(), payload.bytes().begin(), payload.bytes().end());
    outcome.most_bytes = std::max(outcome.most_bytes, payload.bytes().size());
    SyntaxReader reader(payload.bytes());
    if (config.low_delay) {
      decoder.parse_low_delay(reader, false);
    } else {
      decoder.parse(reader, payload.position(), false);
    }
    const auto inputs = readable(from(core, at));
    decoder.process(std::span(inputs).first(channels), from(outcome.output, at * factor));
  }
  for (Signal& channel : outcome.output) {
    channel.erase(channel.begin(), channel.begin() + encoder.priming());
    channel.resize(length);
  }
  return outcome;
}

/// The level between two frequencies, from one long Hann-windowed spectrum.
double band_decibels(const Signal& signal, double low_hz, double high_hz) {
  constexpr int kSize = 16384;
  Signal window(kSize);
  for (int n = 0; n < kSize; ++n)
    window[n] = static_cast<float>(1 - std::cos(2 * std::numbers::pi * n / kSize));
  Signal power(kSize / 2 + 1);
  RealFft<float>(kSize).power(std::span(signal).subspan(kSamples - kSize - 4096, kSize), window,
                              power);
  double sum = 1e-20;
  for (int k = static_cast<int>(low_hz * kSize / kRate); k < high_hz * kSize / kRate; ++k)
    sum += power[k];
  return 10 * std::log10(sum);
}

double correlation(const Pair& pair) {
  double product = 0;
  for (int n = 0; n < kSamples; ++n) product += pair[0][n] * pair[1][n];
  return product / kSamples /
         std::sqrt(testing::mean_square(pair[0]) * testing::mean_square(pair[1]));
}

Signal mixed(const Signal& a, float a_gain, const Signal& b, float b_gain) {
  Signal sum(a.size());
  for (std::size_t n = 0; n < a.size(); ++n) sum[n] = a_gain * a[n] + b_gain * b[n];
  return sum;
}

TEST_CASE("the low band comes back after exactly the stated priming") {
  const Signal tone = testing::tone(kSamples, 0.047);
  for (const EncoderConfig& config : kConfigs) {
    const Signal output = through(config, {tone, tone}).output[1];
    CHECK(testing::snr_decibels(std::span(tone).subspan(6000, 20000),
                                std::span(output).subspan(6000)) > 40);
  }
}

TEST_CASE("the high band keeps each channel's level, in low-power mode too") {
  const Pair input = {testing::white_noise(kSamples, 1, 0.3),
                      testing::white_noise(kSamples, 2, 0.1)};
  for (const EncoderConfig& config : kConfigs) {
    for (const bool low_power : {false, true}) {
      const Pair output = through(config, input, low_power).output;
      for (int side = 0; side < 2; ++side) {
        CHECK(std::abs(band_decibels(output[side], 11000, 13500) -
                       band_decibels(input[side], 11000, 13500)) < 2);
      }
    }
  }
}

TEST_CASE("a tone with no source below it is added as a sinusoid") {
  const Signal input = mixed(testing::tone(kSamples, 12560.0 / kRate), 0.2F,
                             testing::white_noise(kSamples, 1), 0.01F);
  for (const EncoderConfig& config : kConfigs) {
    const Signal output = through(config, {input, input}).output[0];
    double strongest = -200;
    for (int hz = 11500; hz < 13700; hz += 10)
      strongest = std::max(strongest, band_decibels(output, hz, hz + 20));
    CAPTURE(config.core_frame_length);
    CHECK(std::abs(strongest - band_decibels(input, 12540, 12580)) < 2);
  }
}

TEST_CASE("a lone tone in the high band is steady, and keeps its level") {
  for (const double hertz : {12000.0, 13333.0}) {
    const Signal tone = testing::tone(kSamples, hertz / kRate);
    for (const EncoderConfig& config : kConfigs) {
      const Signal output = through(config, {tone, tone}).output[0];
      CAPTURE(hertz);
      CAPTURE(config.bitrate);
      for (int at = 12000; at < 30000; at += 1000) {
        const double power = testing::mean_square(std::span(output).subspan(at, 1000));
        CHECK(std::abs(10 * std::log10(power / testing::mean_square(tone))) < 2.5);
      }
    }
  }
}

TEST_CASE("parametric stereo leaves an empty channel empty, after a pause too") {
  Signal bursts = testing::music_like(kSamples, kRate, 1);
  std::fill_n(bursts.begin() + 8000, 20000, 0.0F);
  for (const EncoderConfig& config : {kConfigs[2], kConfigs[3]}) {
    for (const int side : {0, 1}) {
      Pair input = {Signal(kSamples), Signal(kSamples)};
      input[side] = bursts;
      const Pair output = through(config, input).output;
      CHECK(testing::mean_square(output[1 - side]) < 3e-5 * testing::mean_square(output[side]));
    }
  }
}

TEST_CASE("a burst in the high band is not smeared ahead of itself") {
  constexpr int kPeriod = 5003;
  Signal bursts = testing::click_train(kSamples, kPeriod, 0.1);
  for (int pass = 0; pass < 3; ++pass) {
    for (int n = kSamples - 1; n > 0; --n) bursts[n] -= bursts[n - 1];
  }
  const Signal input = mixed(bursts, 1, testing::white_noise(kSamples, 5), 0.004F);
  for (const EncoderConfig& config : kConfigs) {
    const Signal output = through(config, {input, input}).output[0];
    for (int at = kPeriod; at + 500 < kSamples; at += kPeriod) {
      const double before = testing::mean_square(std::span(output).subspan(at - 900, 500));
      CHECK(before < 0.01 * testing::mean_square(std::span(output).subspan(at - 100, 500)));
    }
  }
}

TEST_CASE("silence stays below half a 16-bit step") {
  const Signal silence(kSamples);
  for (const EncoderConfig& config : kConfigs) {
    CHECK(testing::peak_difference(silence, through(config, {silence, silence}).output[0]) <
          0x1p-16);
  }
}

TEST_CASE("parametric stereo keeps level and width, even of channels in opposite phase") {
  const Signal a = testing::white_noise(kSamples, 1, 0.3);
  const Signal b = testing::white_noise(kSamples, 2, 0.3);
  const auto low_passed = [](Signal signal) {
    for (int pass = 0; pass < 3; ++pass) {
      for (int n = 1; n < kSamples; ++n) signal[n] = 0.15F * signal[n] + 0.85F * signal[n - 1];
    }
    return signal;
  };
  for (const float coherence : {1.0F, 0.6F, 0.0F, -1.0F}) {
    CAPTURE(coherence);
    const Pair input = {low_passed(a),
                        low_passed(mixed(a, coherence, b, std::sqrt(1 - coherence * coherence)))};
    const Pair output = through(kParametric, input).output;
    // The grid's steps are up to 0.41 wide, and a decoder attenuates the decorrelated signal a
    // little.
    CHECK(std::abs(correlation(output) - coherence) < (coherence > 0 ? 0.2 : 0.42));
    CHECK(std::abs(band_decibels(output[1], 100, 5000) - band_decibels(input[1], 100, 5000)) < 2);
  }
}

TEST_CASE("wild input gives payloads that fit, the same on every SIMD target") {
  Pair input = {testing::white_noise(12000, 1, 1), testing::click_train(12000, 300)};
  for (int n = 0; n < 12000; ++n) input[0][n] *= n / 200 % 3 == 0 ? 1 : 0;
  for (const EncoderConfig& config : kConfigs) {
    const SbrOutcome first = through(config, input);
    CHECK(first.most_bytes < 269);
    simd::for_each_target([&] { CHECK(through(config, input).payloads == first.payloads); });
  }
}

TEST_CASE("every usual sample rate and bit rate has a header") {
  for (const int rate : {16000, 22050, 24000, 32000, 44100, 48000}) {
    for (const int bitrate : {8000, 24000, 100000}) {
      for (const bool dual_rate : {true, false}) {
        const SbrEncoder encoder({ElementKind::single, rate, 512, dual_rate, true, bitrate, 256});
        CHECK(encoder.core_bandwidth() > 1500);
        CHECK(encoder.core_bandwidth() <= rate / (dual_rate ? 4 : 2));
      }
    }
  }
  CHECK_THROWS_AS(SbrEncoder({.sample_rate = 8000, .bitrate = 16000}), Error);
}

}  // namespace
}  // namespace lapwing::sbr
