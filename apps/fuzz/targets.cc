#include "apps/fuzz/targets.h"

#include <algorithm>
#include <array>
#include <bit>

#include "apps/fuzz/file_targets.h"
#include "apps/fuzz/packet_file.h"
#include "apps/fuzz/promises.h"
#include "apps/toolkit/testing/check_words.h"
#include "apps/toolkit/testing/streams.h"
#include "codec/common/names.h"
#include "codec/lossless/frame.h"
#include "codec/stream/stream_decoder.h"
#include "lapwing/encoder.h"

namespace lapwing::fuzz {
namespace {

// Enough to reach every state, and few enough for many runs a second.
constexpr std::size_t kMostPackets = 48;
constexpr std::size_t kMostSamples = 200'000;

std::uint8_t last_byte(Bytes input) { return input.empty() ? 0 : input.back(); }

// Every reader, with no decoder to slow it down.
void read_containers(Bytes input) {
  const auto whole = unless_refused([&] { return testing::packets_of(input); });
  const auto pushed =
      unless_refused([&] { return testing::pushed_packets(input, 1 + last_byte(input)); });
  if (!whole || !pushed) return;
  // LWL with a damaged start is known by its end, which pushed bytes do not show in time.
  const bool is_known_by_end = whole->container == Container::lwl && whole->skipped_bytes > 0 &&
                               !lossless::has_frame_magic(input) &&
                               pushed->container != Container::lwl;
  expect(is_known_by_end || *whole == *pushed, "pushed bytes give the same packets");
}

std::vector<float> read_some(StreamDecoder& decoder, std::int64_t& length) {
  std::vector<float> samples;
  while (samples.size() < kMostSamples) {
    const auto chunk = decoder.read();
    if (!chunk) {
      expect(decoder.damage() || unless_refused([&] { return decoder.scan(); }),
             "a sound stream can be scanned");
      break;
    }
    expect(chunk->position == length && chunk->length > 0, "chunks follow each other");
    expect(std::ssize(chunk->samples) == std::int64_t{1} * chunk->length * chunk->format.channels,
           "a chunk is as long as it says");
    expect_finite(chunk->samples);
    samples.insert(samples.end(), chunk->samples.begin(), chunk->samples.end());
    length += chunk->length;
  }
  return samples;
}

// Detection, decoding, tracing and seeking together.
void decode_stream(Bytes input) {
  unless_refused([&] {
    Input source(input);
    DecoderOptions options = decoder_options(last_byte(input));
    options.threads = 1 + static_cast<int>(input.size() % 2);
    StreamDecoder decoder(source, options);
    PacketObserver observer;
    if (last_byte(input) >= 128) decoder.observe(&observer);
    decoder.info();
    std::int64_t length = 0;
    read_some(decoder, length);
    decoder.notices();
    length = length * 3 / 4;
    decoder.seek(length);
    return read_some(decoder, length);
  });
}

template <Codec kCodec>
void decode_packets(Bytes input) {
  PacketFile file = PacketFile::parse(input);
  // Room for everything takes long to make, so most inputs get little, or get it on demand.
  const PacketLimits limits{
      .channels = 2, .coupling_channels = 1, .allocates_on_demand = file.packets.size() % 4 != 0};
  auto decoder = unless_refused([&] {
    return PacketDecoder({.codec = kCodec, .config = file.config}, decoder_options(file.options),
                         limits);
  });
  if (!decoder) return;
  PacketDecoder& codec = *decoder;
  Tracer tracer;
  if (file.options >= 128) codec.set_tracer(&tracer);
  AudioBlock audio;
  for (std::size_t index = 0; index < std::min(file.packets.size(), kMostPackets); ++index) {
    auto& packet = file.packets[index];
    if (packet.size() == 1) codec.reset();
    testing::repair_checks(kCodec, packet);
    if (!codec.decode(packet, audio).ok() && !codec.conceal(audio).ok()) continue;
    for (int channel = 0; channel < audio.channels(); ++channel)
      expect_finite(audio.channel(channel));
  }
  codec.describe();
  codec.preroll_packets();
}

struct Encoding {
  AudioFormat format;
  EncoderOptions options;
  OutputOptions output;
};

Encoding read_encoding(BitReader& bits) {
  constexpr std::array kRates = {48000, 44100, 32000, 24000, 22050, 16000,  12000, 11025,
                                 8000,  7350,  64000, 88200, 96000, 384000, 1,     44101};
  constexpr std::array kFrameLengths = {1024, 960, 512, 480};
  const auto number = [&](int width) { return static_cast<int>(bits.read(width)); };
  Encoding encoding;
  EncoderOptions& options = encoding.options;
  options.codec = static_cast<Codec>(number(8) % kCodecNames.size());
  encoding.format = {.sample_rate = kRates[number(4)], .channels = 1 + number(4) % 9};
  if (bits.read_bit()) encoding.format.channel_mask = number(11);
  if (options.codec == Codec::lossless) encoding.format.integer_bits = 1 + number(5);
  if (bits.read_bit()) options.bitrate = number(10);
  if (bits.read_bit()) options.quality = number(7) / 10.0;
  if (bits.read_bit()) options.frame_length = kFrameLengths[number(2)];
  if (bits.read_bit()) options.dialnorm = -number(5);
  if (bits.read_bit()) encoding.output.container = static_cast<Container>(number(3));
  options.effort = static_cast<Effort>(number(2) % 3);
  options.sbr = bits.read_bit();
  while (bits.read_bit())
    options.without.push_back(static_cast<Tool>(number(4) % kToolNames.size()));
  return encoding;
}

// Each word is a sample, of one of four kinds, and how often it repeats.
std::vector<float> read_samples(BitReader& bits, int channels) {
  constexpr std::size_t kLongest = 12'000;
  std::vector<float> samples;
  while (bits.bits_left() > 0 && samples.size() < kLongest) {
    const std::uint32_t kind = bits.read(2);
    const std::size_t repeats = kind == 0 ? 1 + bits.read(10) : 1;
    samples.insert(samples.end(), repeats,
                   kind == 1 ? std::bit_cast<float>(bits.read(32)) : bits.read_signed(8) / 128.0F);
  }
  samples.resize(samples.size() / channels * channels);
  return samples;
}

void encode_samples(Bytes input) {
  constexpr std::size_t kOptionBytes = 16;
  BitReader bits(input.first(std::min(input.size(), kOptionBytes)));
  const Encoding encoding = read_encoding(bits);
  bits = BitReader(input.subspan(bits.bytes().size()));
  const std::vector<float> samples = read_samples(bits, encoding.format.channels);

  MemorySink sink;
  auto encoder = unless_refused(
      [&] { return Encoder(sink, encoding.format, encoding.options, encoding.output); });
  if (!encoder) return;
  const std::string failure = testing::error_of([&] {
    encoder->write(samples);
    encoder->finish();
    if (samples.empty()) return;
    Decoder decoder(sink.bytes(), {.strict = true});
    std::int64_t length = 0;
    while (const auto chunk = decoder.read()) length += chunk->length;
    const StreamInfo info = decoder.scan();
    const std::int64_t wanted = std::ssize(samples) / encoding.format.channels;
    expect(info.length == length, "a scan gives the length of a decode");
    expect(info.priming ? length == wanted : length >= wanted, "the length comes back");
  });
  expect(failure.empty() || testing::mentions(failure, "without loss"),
         "a stream that could be started is finished, and decodes: " + failure);
}

constexpr std::array kTargets = {
    Target{"containers", read_containers},
    Target{"stream", decode_stream},
    Target{"mpeg", decode_packets<Codec::mp3>},
    Target{"aac", decode_packets<Codec::aac>},
    Target{"ac3", decode_packets<Codec::ac3>},
    Target{"lossless", decode_packets<Codec::lossless>},
    Target{"encoder", encode_samples},
    Target{"wav", read_wav_file},
    Target{"xiph", read_xiph_file},
    Target{"check", check_legality},
    Target{"tags", read_file_tags},
    Target{"layout", read_speaker_layout},
    Target{"npy", read_array_file},
    Target{"suite", read_suite_file},
    Target{"hex", read_hex_reference},
};

}  // namespace

std::span<const Target> targets() { return kTargets; }

}  // namespace lapwing::fuzz
