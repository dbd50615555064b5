#include "codec/stream/stretches.h"

#include <doctest/doctest.h>

#include "apps/toolkit/generator/feature.h"
#include "apps/toolkit/testing/coding.h"
#include "apps/toolkit/testing/streams.h"
#include "codec/common/noise.h"
#include "codec/stream/container/detect.h"
#include "codec/stream/cursor.h"

namespace lapwing {
namespace {

testing::Stream repeated_feature(const char* name, std::size_t times) {
  const testing::Stream once = generator::feature_named(name).generate(generator::kSuiteSeed);
  testing::Stream stream;
  while (times-- > 0) stream.insert(stream.end(), once.begin(), once.end());
  return stream;
}

struct Playthrough {
  Playthrough(const testing::Stream& stream, int threads, std::int64_t jump_to = 0) {
    Decoder decoder(stream, {.threads = threads});
    while (const auto chunk = decoder.read()) {
      samples.insert(samples.end(), chunk->samples.begin(), chunk->samples.end());
      if (jump_to > 0 && chunk->position > 2 * jump_to) decoder.seek(std::exchange(jump_to, 0));
    }
    concealed = decoder.damage().concealed_frames;
    notices = decoder.notices();
  }
  bool operator==(const Playthrough&) const = default;

  testing::Signal samples;
  std::int64_t concealed = 0;
  std::vector<std::string> notices;
};

/// How often a stretch's decoder takes over.
int stretches_used(const testing::Stream& stream) {
  const DecoderOptions options{.threads = 2};
  Input input(stream);
  Cursor cursor(open_reader(input), options);
  Stretches stretches(options);
  Step step;
  AudioBlock audio;
  int changes = -1;
  for (const PacketDecoder* last = nullptr; cursor.decode(step, audio, stretches);) {
    changes += std::exchange(last, cursor.decoder().get()) != cursor.decoder().get() ? 1 : 0;
  }
  return changes;
}

TEST_CASE("threads give the same samples, through damage and seeks") {
  for (const char* name :
       {"mp3-reservoir", "mp3-lsf-reservoir-extremes", "mp2-intensity", "aac-pns", "aac-ld-loas",
        "aac-eld-loas", "ac3-dither", "eac3-spx-noise"}) {
    CAPTURE(std::string(name));
    const auto packets = Decoder(repeated_feature(name, 1)).scan().coded_frames.value_or(1);
    testing::Stream stream = repeated_feature(name, 1500 / packets + 1);
    CHECK(stretches_used(stream) >= 2);
    CHECK((Playthrough(stream, 3) == Playthrough(stream, 1)));
    for (int flip = 0; flip < 12; ++flip)
      stream[stream.size() / 2 + Noise(0, 0).bits(flip) % (stream.size() / 8)] ^= 0x10;
    CHECK((Playthrough(stream, 2, 100'000) == Playthrough(stream, 1, 100'000)));
  }
}

TEST_CASE("threads give the same samples where a stream changes, or cannot be cut") {
  for (const char* name :
       {"aac-pce-change", "aac-loas-change", "mp3-channel-change", "ac3-mode-changes",
        "eac3-transient-pre-noise", "aac-main-prediction", "he-aac-plain"}) {
    CAPTURE(std::string(name));
    const auto packets = Decoder(repeated_feature(name, 1)).scan().coded_frames.value_or(1);
    const testing::Stream stream = repeated_feature(name, 420 / packets + 1);
    CHECK((Playthrough(stream, 2) == Playthrough(stream, 1)));
  }
  CHECK(stretches_used(repeated_feature("aac-main-prediction", 12)) == 0);
}

}  // namespace
}  // namespace lapwing
