// Counts what the packet level must not do after set-up. The linker routes the calls that lock,
// throw and guard a static table through this file. A table is built once in a process, so each
// case runs in a process of its own, and this one never touches a codec.

#include <doctest/doctest.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <limits>
#include <mutex>
#include <new>
#include <string>

#include "apps/toolkit/generator/feature.h"
#include "apps/toolkit/testing/check_words.h"
#include "apps/toolkit/testing/environment.h"
#include "apps/toolkit/testing/signals.h"
#include "codec/common/noise.h"
#include "codec/stream/container/detect.h"
#include "lapwing/lapwing.h"

namespace {

enum Lapse { kAllocation = 1, kThrow = 2, kTable = 4, kLock = 8, kWrongResult = 16 };
bool is_counting = false;
int lapses = 0;

void count(Lapse lapse) {
  if (!is_counting) return;
  if (std::getenv("LAPWING_TRAP_LAPSES") != nullptr) std::abort();  // For a debugger.
  lapses |= lapse;
}

void* allocate(std::size_t size, std::size_t alignment) {
  count(kAllocation);
  return std::aligned_alloc(alignment, (size / alignment + 1) * alignment);
}

}  // namespace

void* operator new(std::size_t size) { return allocate(size, alignof(std::max_align_t)); }
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return operator new(size);
}
void* operator new(std::size_t size, std::align_val_t alignment) {
  return allocate(size, static_cast<std::size_t>(alignment));
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { operator delete(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}
void operator delete(void* memory, std::size_t /*size*/, std::align_val_t alignment) noexcept {
  operator delete(memory, alignment);
}

// NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses): the linker's names.
#define COUNT_CALLS(lapse, Result, name, parameters, arguments) \
  extern "C" Result __real_##name parameters;                   \
  extern "C" Result __wrap_##name parameters {                  \
    count(lapse);                                               \
    return __real_##name arguments;                             \
  }
COUNT_CALLS(kAllocation, void*, malloc, (std::size_t size), (size))
COUNT_CALLS(kThrow, void*, __cxa_allocate_exception, (std::size_t size), (size))
COUNT_CALLS(kTable, int, __cxa_guard_acquire, (void* guard), (guard))
COUNT_CALLS(kLock, int, pthread_mutex_lock, (pthread_mutex_t * mutex), (mutex))
COUNT_CALLS(kLock, int, pthread_once, (pthread_once_t * flag, void (*call)()), (flag, call))
// NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses)

namespace lapwing {
namespace {

using PacketBytes = std::vector<std::uint8_t>;

void counted(const auto& work) {
  is_counting = true;
  work();
  is_counting = false;
}

void expect(bool holds) {
  if (!holds) lapses |= kWrongResult;
}

/// The lapses of `work`, or -1 if it crashes.
int lapses_of(const auto& work) {
  const pid_t child = fork();
  if (child == 0) {
    try {
      work();
    } catch (const Error&) {
      lapses |= kWrongResult;
    }
    _exit(lapses);
  }
  int status = 0;
  waitpid(child, &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

TEST_CASE("each kind of lapse is counted") {
  const auto lapses_in = [](const auto& work) { return lapses_of([&] { counted(work); }); };
  CHECK(lapses_in([] {}) == 0);
  CHECK(lapses_in([] { expect(testing::tone(9, 0.1).size() == 9); }) == kAllocation);
  CHECK(lapses_in([] {
          static const pid_t kFirst = getpid();
          expect(kFirst > 0);
        }) == kTable);
  CHECK(lapses_in([] {
          std::mutex mutex;
          const std::scoped_lock held(mutex);
        }) == kLock);
  CHECK((lapses_in([] { Status(ErrorKind::io).throw_if_failed(); }) & kThrow) != 0);
}

struct KeptPackets {
  Track track;
  std::vector<PacketBytes> packets;
};

KeptPackets first_packets(const std::filesystem::path& path, std::size_t count) {
  const PacketBytes bytes = testing::read_file(path);
  Input input{Bytes(bytes)};
  const auto reader = open_reader(input);
  KeptPackets recording;
  for (ContainerPacket packet; recording.packets.size() < count && reader->next(packet);
       packet = {}) {
    if (recording.packets.empty()) recording.track = reader->track();
    recording.packets.emplace_back(packet.bytes.begin(), packet.bytes.end());
  }
  return recording;
}

// Flipped bits, cuts and plain noise, most with sound checksums.
std::vector<PacketBytes> damaged_copies(const KeptPackets& recording, int count) {
  std::vector<PacketBytes> copies;
  for (int trial = 0; trial < count; ++trial) {
    PacketBytes packet = recording.packets[trial % recording.packets.size()];
    const Noise noise(trial, 0);
    const std::size_t reach = std::min<std::size_t>(packet.size(), trial % 3 == 0 ? 24 : 4096);
    for (int i = 0; i < (trial % 16 == 15 ? 200 : trial % 4) && reach > 0; ++i) {
      packet[noise.bits(2 * i) % reach] ^= 1 << noise.bits(2 * i + 1) % 8;
    }
    if (trial % 11 == 10) packet.resize(noise.bits(999) % (packet.size() + 1));
    if (trial % 7 != 0) testing::repair_checks(recording.track.codec, packet);
    copies.push_back(packet);
  }
  return copies;
}

void decode_through_everything(const std::filesystem::path& path, const DecoderOptions& options,
                               int damaged_count, const PacketLimits& limits = {}) {
  const KeptPackets recording = first_packets(path, 40);
  const std::vector<PacketBytes> damaged = damaged_copies(recording, damaged_count);
  PacketDecoder decoder(recording.track, options, limits);
  std::vector<float> samples(std::max<std::size_t>(decoder.max_samples(), 4096));
  const auto play = [&](const PacketBytes& packet) {
    DecodedPacket decoded = decoder.decode(packet, samples);
    const bool is_sound = decoded.status.ok();
    if (!is_sound) decoded = decoder.conceal(samples);
    const std::span given(samples.data(), decoded.length * decoded.format.channels);
    expect(std::isfinite(testing::mean_square(given)) || given.empty());
    return is_sound ? 1 : 0;
  };
  counted([&] {
    static_cast<void>(decoder.conceal(samples));
    int sound = 0;
    for (const PacketBytes& packet : recording.packets) sound += play(packet);
    expect(sound > 0);
    for (int lost = 0; lost < 3; ++lost) expect(decoder.conceal(samples).status.ok());
    decoder.reset();
    for (const PacketBytes& packet : damaged) play(packet);
  });
}

TEST_CASE("a decoder that allocates on demand has lapses") {
  CHECK(lapses_of([] {
          decode_through_everything("testvectors/stored/codecs/mp3.mp3", {}, 0,
                                    {.allocates_on_demand = true});
        }) == (kAllocation | kTable));
}

TEST_CASE("no decoder has a lapse on the generated streams that mix their tools") {
  const testing::ScratchFolder folder;
  int streams = 0;
  for (const generator::Feature& feature : generator::features()) {
    const std::string& name = feature.name;
    if (!name.ends_with("-mixed") && !name.ends_with("-resilient") &&
        name.find("everything") == std::string::npos)
      continue;
    CAPTURE(name);
    ++streams;
    const std::string path = folder / feature.file_name();
    // Generating would build tables that the decoder is to build itself.
    REQUIRE(lapses_of(
                [&] { testing::write_file(path, feature.generate(generator::kSuiteSeed)); }) == 0);
    CHECK(lapses_of([&] { decode_through_everything(path, {}, 100); }) == 0);
  }
  CHECK(streams >= 20);
}

TEST_CASE("no decoder has a lapse, on sound, lost or damaged packets") {
  int streams = 0;
  for (const auto& file : std::filesystem::directory_iterator("testvectors/stored/codecs")) {
    if (file.path().extension() == ".hashes") continue;
    CAPTURE(file.path());
    ++streams;
    const int damaged = file.path().extension() == ".lwl" ? 60 : 600;
    for (const DecoderOptions& options :
         {DecoderOptions{}, {.downmix = Downmix::mono, .drc = 1, .low_power = true}}) {
      CHECK(lapses_of([&] { decode_through_everything(file.path(), options, damaged); }) == 0);
    }
  }
  CHECK(streams >= 16);
}

TEST_CASE("nor on other encoders' streams, which have every tool") {
  for (const char* folder : {"mpeg", "aac", "ac3"}) {
    const auto root = testing::outside_vector(folder);
    if (!root) return;
    for (const auto& file : std::filesystem::recursive_directory_iterator(*root)) {
      constexpr std::string_view kCoded =
          ".bit .mp3 .mp2 .aac .adts .loas .latm .mp4 .m4a .ac3 .eac3 .ec3 ";
      if (!file.is_regular_file() ||
          kCoded.find(file.path().extension().string() + ' ') == kCoded.npos)
        continue;
      CAPTURE(file.path());
      CHECK(lapses_of([&] { decode_through_everything(file.path(), {}, 80); }) == 0);
    }
  }
}

// Music, silence, clicks, noise past full scale and NaN.
testing::Signal trying_signal(const AudioFormat& format, int frame_length, int frames) {
  std::vector<testing::Signal> channels;
  const int part = frame_length * frames / 4;
  for (int channel = 0; channel < format.channels; ++channel) {
    testing::Signal& signal =
        channels.emplace_back(testing::music_like(part, format.sample_rate, channel));
    signal.resize(part + part / 2);
    for (const testing::Signal& more :
         {testing::click_train(part + part / 2, 700),
          testing::white_noise(part + 77, channel, format.integer_bits > 0 ? 0.99 : 9)}) {
      signal.insert(signal.end(), more.begin(), more.end());
    }
    if (format.integer_bits == 0) {
      signal[part] = std::numeric_limits<float>::quiet_NaN();
    } else {
      for (float& sample : signal)
        sample = std::round(std::clamp(sample, -0.99F, 0.99F) * 0x1p23F) * 0x1p-23F;
    }
  }
  return testing::interleave(channels);
}

struct EncoderCase {
  AudioFormat format;
  EncoderOptions options;
  std::vector<double> later_rates{};
};

void encode_through_everything(const EncoderCase& given) {
  PacketEncoder encoder(given.format, given.options);
  const int length = encoder.track().frame_length;
  const int frames = given.options.codec == Codec::lossless ? 4 : 24;
  const testing::Signal signal = trying_signal(given.format, length, frames);
  PacketBytes packet(encoder.max_packet_bytes());
  counted([&] {
    int packets = 0;
    std::span rest(signal);
    for (std::size_t frame = 0; !rest.empty(); ++frame) {
      if (!given.later_rates.empty() && frame % 3 == 2) {
        expect(encoder.set_bitrate(given.later_rates[frame / 3 % given.later_rates.size()]).ok());
      }
      expect(!encoder.set_bitrate(0.001).ok() &&
             !encoder.encode(rest.first(0), packet).status.ok());
      const std::size_t count = std::min<std::size_t>(rest.size(), length * given.format.channels);
      const WrittenPacket written = encoder.encode(rest.first(count), packet);
      expect(written.status.ok());
      packets += written.size > 0 ? 1 : 0;
      rest = rest.subspan(count);
    }
    while (encoder.drain(packet).size > 0) ++packets;
    expect(packets > frames);
  });
}

TEST_CASE("no encoder has a lapse, at any effort, or when its rate changes") {
  using enum Codec;
  const std::vector<EncoderCase> cases = {
      {{44100, 2}, {.codec = mp3}, {32, 320}},
      {{24000, 2}, {.codec = mp3, .bitrate = 8}, {160, 8, 8}},
      {{8000, 1}, {.codec = mp3, .quality = 10}},
      {{32000, 2}, {.codec = mp2}, {384, 64}},
      {{24000, 1}, {.codec = mp2, .quality = 5}},
      {{48000, 2}, {.codec = aac}, {16, 570}},
      {{48000, 8}, {.codec = aac, .quality = 10, .frame_length = 960}},
      {{48000, 6}, {.codec = he_aac}, {40, 600}},
      {{44100, 2}, {.codec = he_aac_v2}, {14, 120}},
      {{48000, 1}, {.codec = aac_ld}, {24, 256}},
      {{48000, 2}, {.codec = aac_eld, .frame_length = 480}, {32, 1000}},
      {{48000, 2}, {.codec = aac_eld, .sbr = true}, {24, 128}},
      {{32000, 6}, {.codec = ac3, .drc_profile = DrcProfile::speech}, {32, 640}},
      {{48000, 6}, {.codec = ac3, .bitrate = 32}},
      {{48000, 6}, {.codec = eac3, .bitrate = 32}},
      {{44100, 2}, {.codec = eac3}, {32, 900}},
      {{48000, 8}, {.codec = eac3}, {72, 1600}},
      {{96000, 3, 0, 24}, {.codec = lossless}},
      {{44100, 1, 0, 24}, {.codec = lossless, .bitrate = 100}, {2}}};
  for (int number = 0; EncoderCase given : cases) {
    ++number;
    SUBCASE(concat(name_of(given.options.codec), " #", number).c_str()) {
      for (const Effort effort : {Effort::fast, Effort::normal, Effort::best}) {
        given.options.effort = effort;
        CAPTURE(effort);
        CHECK(lapses_of([&] { encode_through_everything(given); }) == 0);
      }
    }
  }
}

TEST_CASE("nor has a call through the C interface") {
  CHECK(lapses_of([] {
          lapwing_encoder_options sending{};
          sending.size = sizeof sending;
          sending.codec = LAPWING_AAC_ELD;
          sending.format = {48000, 1, 0, 0};
          lapwing_packet_encoder* encoder = nullptr;
          lapwing_aac_encoder_create(&sending, &encoder, nullptr);
          lapwing_encoder_info info{};
          info.size = sizeof info;
          lapwing_packet_encoder_get_info(encoder, &info, nullptr);
          lapwing_decoder_options receiving{};
          receiving.size = sizeof receiving;
          receiving.codec = LAPWING_AAC_ELD;
          receiving.config = info.config;
          receiving.config_size = info.config_size;
          lapwing_packet_decoder* decoder = nullptr;
          lapwing_aac_decoder_create(&receiving, &decoder, nullptr);
          counted([&] {
            std::array<std::int16_t, 512> samples{1000};
            std::array<std::uint8_t, 768> packet{};
            lapwing_error error;
            const auto decode = [&](const std::uint8_t* bytes, int size) {
              return lapwing_packet_decode_int16(decoder, bytes, size, samples.data(), 512, nullptr,
                                                 &error);
            };
            const int size = lapwing_packet_encode_int16(encoder, samples.data(), 512,
                                                         packet.data(), 768, &error);
            expect(decode(packet.data(), size) == 512 && decode(nullptr, 0) == 512);
            expect(decode(packet.data(), 1) == LAPWING_MALFORMED);
            expect(lapwing_packet_encoder_set_bitrate(encoder, 1, &error) ==
                   LAPWING_INVALID_ARGUMENT);
          });
        }) == 0);
}

}  // namespace
}  // namespace lapwing
