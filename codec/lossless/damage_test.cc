#include <doctest/doctest.h>

#include <algorithm>
#include <random>
#include <string>
#include <tuple>

#include "codec/common/crc.h"
#include "codec/lossless/test_streams.h"
#include "codec/stream/container/lwl.h"

namespace lapwing::lossless::test {
namespace {

/// Five audio frames and the end frame.
struct CodedSignal {
  Pcm pcm = music(kCd, 4 * kFrameLength + 1000);
  Stream stream = encode(pcm, kCd, {.effort = Effort::fast});
  std::vector<std::size_t> offsets = frame_offsets(stream);

  static const CodedSignal& get() {
    static const CodedSignal kRecording;
    return kRecording;
  }

  Bytes frame(int index) const {
    return Bytes(stream).subspan(offsets[index], offsets[index + 1] - offsets[index]);
  }

  /// With one frame rewritten, under valid CRCs.
  Stream with_frame(int index, const LwlFrameHeader& header, Bytes payload) const {
    BitWriter bits;
    write_frame(header, payload, bits);
    Stream changed(stream.begin(), stream.begin() + offsets[index]);
    changed.insert(changed.end(), bits.bytes().begin(), bits.bytes().end());
    changed.insert(changed.end(), stream.begin() + offsets[index + 1], stream.end());
    return changed;
  }

  /// Only the frames from `first` to `last` are lost, and the samples that they overlap.
  void check_loss(const Stream& damaged, int first, int last) const {
    Damage damage;
    const Pcm output = decode(damaged, &damage);
    CHECK(damage.concealed_frames == last - first + 1);
    REQUIRE(output.size() == pcm.size());
    const auto at = [this](int half_frames) {
      return std::clamp<std::ptrdiff_t>(half_frames * kFrameLength, 0, std::ssize(pcm));
    };
    CHECK(std::equal(pcm.begin(), pcm.begin() + at(2 * first - 1), output.begin()));
    CHECK(std::equal(pcm.begin() + at(2 * last + 3), pcm.end(), output.begin() + at(2 * last + 3)));
    CHECK_THROWS_AS(decode(damaged), Error);
  }
};

TEST_CASE("a changed bit costs only its frame, wherever it is") {
  const CodedSignal& recording = CodedSignal::get();
  for (int frame = 0; frame < 5; ++frame) {
    for (const int byte : {0, 3, 19, 200}) {
      INFO("frame ", frame, ", byte ", byte);
      Stream damaged = recording.stream;
      damaged[recording.offsets[frame] + byte] ^= 0x10;
      recording.check_loss(damaged, frame, frame);
    }
  }
}

TEST_CASE("bytes that vanish or appear cost only the frames that they touch") {
  const CodedSignal& recording = CodedSignal::get();
  const auto without = [&](std::size_t first, std::size_t end) {
    Stream damaged = recording.stream;
    damaged.erase(damaged.begin() + first, damaged.begin() + end);
    return damaged;
  };
  const std::vector<std::size_t>& offsets = recording.offsets;
  recording.check_loss(without(offsets[1] + 100, offsets[1] + 600), 1, 1);
  recording.check_loss(without(offsets[1] + 100, offsets[2] + 100), 1, 2);
  recording.check_loss(without(offsets[2], offsets[3]), 2, 2);

  Stream padded = recording.stream;
  padded.insert(padded.begin() + offsets[2], 77, 'L');
  Damage damage;
  CHECK(decode(padded, &damage) == recording.pcm);
  CHECK(damage.skipped_bytes == 77);
}

TEST_CASE("a stream that ends early says so, and gives what is certain") {
  const CodedSignal& recording = CodedSignal::get();
  const Stream start(recording.stream.begin(),
                     recording.stream.begin() + recording.offsets[2] + 50);
  Damage damage;
  CHECK(decode(start, &damage) ==
        Pcm(recording.pcm.begin(), recording.pcm.begin() + 3 * kFrameLength));
  CHECK(damage.cut_short);

  const Stream no_end(recording.stream.begin(), recording.stream.begin() + recording.offsets[5]);
  CHECK(decode(no_end, &damage) == recording.pcm);
  CHECK(damage.cut_short);

  Input input(start);
  MemorySink sink;
  CHECK_THROWS_WITH(cut_lwl(input, sink, 64), doctest::Contains("cut short"));
}

TEST_CASE("a wrong hash is reported") {
  const CodedSignal& recording = CodedSignal::get();
  const std::array<std::uint8_t, kHashBytes> wrong{};
  CHECK_THROWS_WITH(decode(recording.with_frame(5, intact_header(recording.frame(5)), wrong)),
                    doctest::Contains("hash"));
}

TEST_CASE("joined streams, ancillary frames and pushed bytes lose nothing") {
  const AudioFormat other_format = {8000, 1, 4, 24};
  const Pcm first = music(kCd, 9000);
  const Pcm second = music(other_format, 700);
  BitWriter ancillary;
  write_frame({.kind = FrameKind::ancillary, .format = kCd}, Stream(9, 1), ancillary);
  Stream joined;
  for (const Stream& part :
       {encode(first, kCd), Stream(ancillary.bytes().begin(), ancillary.bytes().end()),
        encode(first, kCd), encode(second, other_format)}) {
    joined.insert(joined.end(), part.begin(), part.end());
  }
  Pcm expected;
  for (const Pcm& part : {first, first, second})
    expected.insert(expected.end(), part.begin(), part.end());
  CHECK(decode(joined) == expected);

  Decoder decoder(DecoderOptions{.strict = true});
  Pcm pushed;
  for (std::size_t offset = 0; offset < joined.size(); offset += 13) {
    decoder.push(Bytes(joined).subspan(offset, std::min<std::size_t>(13, joined.size() - offset)));
    drain(decoder, pushed);
  }
  decoder.finish();
  drain(decoder, pushed);
  CHECK(pushed == expected);
}

Stream with_version_2_at(Stream stream, std::size_t offset) {
  const std::span<std::uint8_t> header = std::span(stream).subspan(offset, kHeaderBytes);
  header[3] = 2;
  const std::uint32_t check = kCrc16.update(0xFFFF, header.first(kHeaderBytes - 2));
  header[kHeaderBytes - 2] = check >> 8;
  header[kHeaderBytes - 1] = check & 0xFF;
  return stream;
}

TEST_CASE("a later version is refused by its number") {
  CHECK_THROWS_WITH(decode(with_version_2_at(CodedSignal::get().stream, 0)),
                    doctest::Contains("version 2"));
}

TEST_CASE("threads give the samples, the damage and the errors of one thread") {
  const CodedSignal& recording = CodedSignal::get();
  const auto outcome = [](const Stream& stream, bool strict, int threads) {
    Decoder decoder(stream, {.strict = strict, .threads = threads});
    Pcm pcm;
    std::string error;
    try {
      drain(decoder, pcm);
    } catch (const Error& thrown) {
      error = thrown.what();
    }
    const Damage& damage = decoder.damage();
    return std::tuple(pcm, error, damage.first_cause, damage.first_offset, damage.concealed_frames);
  };
  Stream flipped = recording.stream;
  flipped[recording.offsets[2] + 200] ^= 1;
  Stream joined = flipped;
  for (const Stream& part :
       {recording.stream, encode(music({8000, 1, 4, 24}, 700), {8000, 1, 4, 24})})
    joined.insert(joined.end(), part.begin(), part.end());
  LwlFrameHeader header = intact_header(recording.frame(2));
  const Bytes start = payload_of(recording.frame(2)).first(500);
  std::vector<Stream> streams = {
      flipped,
      joined,
      recording.with_frame(2, header, start),
      with_version_2_at(recording.stream, recording.offsets[3]),
      {recording.stream.begin(), recording.stream.begin() + recording.offsets[3] + 50}};
  header.cut = true;
  for (const Bytes payload : {start, Bytes{}})
    streams.push_back(recording.with_frame(2, header, payload));
  for (const Stream& stream : streams) {
    for (const bool strict : {false, true}) {
      const auto alone = outcome(stream, strict, 1);
      CHECK(std::get<Pcm>(alone).size() >= 3 * kFrameLength);
      CHECK((outcome(stream, strict, 2) == alone));
    }
  }
}

TEST_CASE("a frame that claims a far later place does not become hours of silence") {
  const CodedSignal& recording = CodedSignal::get();
  LwlFrameHeader header = intact_header(recording.frame(5));
  header.index = 4000000000;
  Damage damage;
  CHECK(decode(recording.with_frame(5, header, payload_of(recording.frame(5))), &damage) ==
        recording.pcm);
  CHECK(damage.first_cause == "a long stretch of frames is missing");
}

TEST_CASE("nonsense under valid CRCs keeps the timing and the samples' range") {
  const CodedSignal& recording = CodedSignal::get();
  std::mt19937 random(1);
  LwlFrameHeader header = intact_header(recording.frame(4));
  header.cut = true;
  for (int trial = 0; trial < 200; ++trial) {
    const Bytes original = payload_of(recording.frame(4));
    Stream payload(original.begin(), original.begin() + 1 + random() % original.size());
    for (int change = 0; change < 1 + trial % 3; ++change)
      payload[random() % std::min<std::size_t>(payload.size(), 40)] = random();
    Stream stream = recording.with_frame(4, header, payload);
    stream.erase(stream.begin(), stream.begin() + recording.offsets[4]);
    Damage damage;
    try {
      const Pcm output = decode(stream, &damage);
      CHECK(output.size() == recording.pcm.size());
      CHECK(std::all_of(output.begin(), output.end(),
                        [](std::int32_t x) { return x == std::int16_t(x); }));
    } catch (const Error& error) {
      CHECK(error.kind() == ErrorKind::malformed);
    }
  }
}

}  // namespace
}  // namespace lapwing::lossless::test
