// Damaged, cut, chained and joined input.

#include <cmath>
#include <filesystem>

#include "apps/cli/test_workspace.h"
#include "apps/toolkit/testing/ogg_pages.h"
#include "apps/toolkit/testing/streams.h"

namespace lapwing::cli {
namespace {

constexpr int kDamageTestLength = 96000;

/// in.wav, two seconds in which no stretch is like another.
struct WithRecording : Workspace {
  WithRecording() {
    Audio audio = {{48000, 1}, testing::white_noise(kDamageTestLength, 1, 0.01)};
    for (int n = 0; n < kDamageTestLength; ++n) {
      audio.samples[n] += static_cast<float>(0.3 * std::sin(0.02 * n + 2e-7 * n * n));
    }
    write_wav("in.wav", audio);
    original = read("in.wav").samples;
  }

  void convert(const std::string& name, const std::string& options = "") const {
    output_of("ffmpeg -v error -i in.wav " + options + " " + name);
  }

  testing::Stream bytes(const std::string& name) const { return testing::read_file(*this / name); }

  /// As "bad", with one bit changed at this share of the file.
  void flip(const std::string& name, double share) const {
    testing::Stream file = bytes(name);
    file[static_cast<std::size_t>(share * static_cast<double>(file.size() - 1))] ^= 4;
    testing::write_file(*this / "bad", file);
  }

  /// As "bad".
  void halve(const std::string& name) const {
    testing::write_file(*this / "bad", testing::slice(bytes(name), 0, bytes(name).size() / 2 + 1));
  }

  /// The samples of out.wav that are not the original's.
  std::size_t wrong_samples() const {
    const testing::Signal found = read("out.wav").samples;
    std::size_t wrong = 0;
    for (std::size_t n = 0; n < found.size(); ++n) wrong += found[n] != original.at(n) ? 1 : 0;
    return wrong;
  }

  void expect_refusal_and_salvage() const {
    expect("lapwing encode bad copy.lwl", 1, "--salvage");
    expect("cat bad | lapwing decode - - >/dev/null", 1, "--salvage");
    CHECK_FALSE(std::filesystem::exists(*this / "copy.lwl"));
    expect("lapwing info bad | grep -q '^lossless *no$'", 0, "");
    expect("lapwing decode bad out.wav --force --salvage", 0, "warning");
  }

  testing::Signal original;
};

TEST_CASE("damage to a lossless source is an error, and --salvage keeps the rest in its place") {
  const WithRecording here;
  here.convert("a.flac");
  here.convert("a.oga", "-c:a flac -page_duration 100000");
  here.output_of("lapwing encode in.wav a.lwl");
  for (const std::string name : {"a.flac", "a.oga", "a.lwl"}) {
    CAPTURE(name);
    here.output_of("lapwing decode " + name + " out.wav --force --strict");
    CHECK(here.read("out.wav").samples == here.original);
    here.output_of("lapwing info " + name + " | grep -q '^lossless *yes$'");

    here.flip(name, 0.5);
    here.expect_refusal_and_salvage();
    CHECK(here.read("out.wav").length() == kDamageTestLength);
    CHECK(here.wrong_samples() <= 2 * 8192);

    here.halve(name);
    here.expect_refusal_and_salvage();
    CHECK(here.read("out.wav").length() > kDamageTestLength / 3);
    CHECK(here.wrong_samples() == 0);
  }
}

TEST_CASE(
    "a FLAC file's first and last frames, its MD5 sum and an unknown length are all checked") {
  const WithRecording here;
  here.output_of("flac --totally-silent --no-padding in.wav -o a.flac");
  for (const double share : {0.01, 0.999}) {
    here.flip("a.flac", share);
    here.expect_refusal_and_salvage();
    CHECK(here.read("out.wav").length() == kDamageTestLength);
    CHECK(here.wrong_samples() <= 4096);
  }
  testing::Stream file = here.bytes("a.flac");
  file[30] ^= 1;
  testing::write_file(here / "bad", file);
  here.expect("lapwing decode bad out.wav --force", 1, "MD5");

  here.convert("- | cat >piped.flac", "-f flac");
  here.output_of("lapwing decode piped.flac out.wav --force --strict");
  CHECK(here.read("out.wav").samples == here.original);
  here.halve("piped.flac");
  here.expect_refusal_and_salvage();
}

TEST_CASE("Vorbis and Opus have FFmpeg's samples, and keep their timing across a lost page") {
  const WithRecording here;
  for (const std::string codec : {"libvorbis", "libopus"}) {
    CAPTURE(codec);
    here.convert("a.ogg", "-y -page_duration 100000 -c:a " + codec);
    const testing::Signal whole = here.read("a.ogg").samples;
    REQUIRE(whole.size() == kDamageTestLength);
    CHECK(testing::snr_decibels(here.original, whole) > 15);
    const auto theirs = testing::decode_with_ffmpeg(here / "a.ogg", {"-c:a", codec});
    CHECK(testing::snr_decibels(std::span(whole).first(90000), std::span(theirs).first(90000)) >
          60);

    here.flip("a.ogg", 0.6);
    here.expect("lapwing decode bad out.wav --force --sample-format f32", 0, "page is damaged");
    const testing::Signal concealed = here.read("out.wav").samples;
    REQUIRE(concealed.size() == whole.size());
    CHECK(testing::snr_decibels(std::span(whole).last(9600), std::span(concealed).last(9600)) > 40);
    here.expect("lapwing encode bad a.mp3 --verify", 1, "page is damaged");
  }
}

TEST_CASE("an Opus packet that is empty or cut short is damage, and keeps its time") {
  const Workspace here;
  // The second has the code for a count of frames, and no count.
  for (const testing::Stream& packet : {testing::Stream{}, testing::Stream{0xFF}}) {
    testing::write_file(here / "bad", testing::opus_file(packet));
    here.expect("lapwing decode bad out.wav --force", 0, "is damaged");
    CHECK(here.read("out.wav").length() == 2400);
    here.expect("lapwing decode bad out.wav --force --strict", 1, "is damaged");
  }
}

TEST_CASE("every link of a chain is read, whatever its codec and format") {
  const WithRecording here;
  here.convert("a.flac");
  here.convert("1.ogg", "-t 0.5 -ar 24000");
  here.convert("2.opus", "-t 0.25 -ac 2");
  here.convert("3.oga", "-c:a flac");
  here.output_of("cat 1.ogg 2.opus 2.opus 3.oga | lapwing decode - out.wav --strict --quiet");
  const Audio chain = here.read("out.wav");
  REQUIRE(chain.format.channels == 2);
  REQUIRE(chain.length() == 48000 + kDamageTestLength);
  const testing::Signal left = testing::channel_of(chain.samples, 2, 0);
  CHECK(testing::Signal(left.begin() + 48000, left.end()) == here.original);
  here.output_of("cat 1.ogg 2.opus 3.oga | lapwing info - | grep -qF '(2.750 s)'");

  testing::write_file(here / "tag", testing::id3v1_tag());
  here.output_of(
      "cat a.flac tag a.flac | lapwing decode - out.wav --force --strict --quiet --start 96000");
  CHECK(here.read("out.wav").samples == here.original);
}

TEST_CASE("files that were put end to end are read whole or refused") {
  const WithRecording here;
  here.output_of(R"(
    ffmpeg -v error -i in.wav $(printf -- '-t 0.3 a.%s ' wav aiff au caf w64 flac ogg m4a mp3 aac ac3) \
      -t 0.3 -movflags empty_moov a.mp4
    lapwing encode a.wav a.lwl)");
  const std::vector<std::string> names = {"a.wav",  "a.aiff", "a.au",  "a.caf", "a.w64",
                                          "a.flac", "a.ogg",  "a.m4a", "a.mp4", "a.mp3",
                                          "a.aac",  "a.ac3",  "a.lwl"};
  for (const std::string& first : names) {
    for (const std::string& second : names) {
      CAPTURE(first);
      CAPTURE(second);
      testing::write_file(here / "both", testing::joined({here.bytes(first), here.bytes(second)}));
      std::size_t length = 0;
      const std::string error = testing::error_of([&] { length = here.read("both").length(); });
      if (error.empty()) {
        CHECK(length >= here.read(first).length() + here.read(second).length());
      } else {
        CHECK_MESSAGE(testing::mentions(error, "another audio file begins"), error);
      }
    }
  }
  here.expect("cat a.wav a.wav | lapwing decode - out.wav", 1, "another audio file begins");
}

TEST_CASE("a cut file of any kind gives what it has with a warning, and fails --verify") {
  const WithRecording here;
  here.convert(
      "a.aiff a.au a.caf -c:a adpcm_ms a.wav -page_duration 100000 a.ogg -page_duration 100000 "
      "a.opus a.mp3");
  for (const std::string name : {"in.wav", "a.aiff", "a.au", "a.wav", "a.ogg", "a.opus", "a.mp3"}) {
    CAPTURE(name);
    here.output_of("lapwing encode " + name + " whole.mp2 --force --verify");
    here.halve(name);
    here.expect("lapwing decode bad out.wav --force", 0, "cut short");
    CHECK(here.read("out.wav").length() > kDamageTestLength / 4);
    here.expect("lapwing info bad", 0, "cut short");
    here.expect("lapwing encode bad cut.mp2 --verify", 1, "cut short");
  }
  for (const std::string type : {"aiff", "au", "wav"}) {
    here.convert("- | lapwing decode - out.wav --force --strict", "-f " + type);
    CHECK(here.read("out.wav").samples == here.original);
  }
}

TEST_CASE("an ID3 tag before a file costs none of its audio") {
  const WithRecording here;
  here.convert("a.aiff a.flac -c:a flac a.oga");
  testing::write_file(here / "tag", testing::id3v2_tag(testing::Stream(300'000)));
  for (const std::string name : {"in.wav", "a.aiff", "a.flac", "a.oga"}) {
    CAPTURE(name);
    here.output_of("cat tag " + name +
                   " | tee tagged | lapwing decode - - --strict --no-tags >out.wav");
    CHECK(here.read("out.wav").samples == here.original);
    CHECK(here.read("tagged").samples == here.original);
  }
}

TEST_CASE("audio past a WAV file's stale size is read, and junk there is not") {
  const WithRecording here;
  testing::Stream file = here.bytes("in.wav");
  testing::write_file(here / "junk.wav", testing::joined({file, testing::random_bytes(9000, 1)}));
  std::ranges::copy(testing::little_endian_bytes(2000, 4),
                    &file[testing::offset_of(file, "data") + 4]);
  testing::write_file(here / "stale.wav", file);
  for (const std::string name : {"stale.wav", "junk.wav"}) {
    CHECK(here.read(name).samples == here.original);
    here.output_of("cat " + name + " | lapwing decode - out.wav --force --quiet");
    CHECK(here.read("out.wav").samples == here.original);
  }
}

TEST_CASE("raw PCM and unknown containers are not taken for frames, and frames among junk are") {
  const WithRecording here;
  for (const double amplitude : {3, 100, 8192}) {
    for (const double hertz : {100, 440, 1000}) {
      testing::Stream pcm;
      for (const float sample : testing::tone(44100, hertz / 44100, amplitude)) {
        const auto bytes = testing::little_endian_bytes(std::lround(sample), 2);
        pcm.insert(pcm.end(), bytes.begin(), bytes.end());
      }
      testing::write_file(here / "raw", pcm);
      CHECK_THROWS_WITH(here.read("raw"), doctest::Contains("no audio was found"));
    }
  }
  here.output_of(R"(
    ffmpeg -v error -f lavfi -i testsrc=s=160x120:d=2 -i in.wav \
      -c:a libmp3lame -ar 44100 a.swf -c:a ac3 a.mkv -b:a 64k -map 1 a.mp2)");
  for (const std::string name : {"a.swf", "a.mkv"}) {
    here.expect("tail -c +101 " + name + " | lapwing decode - out.wav", 1, "no audio was found");
  }
  const testing::Stream junk = testing::random_bytes(20'000, 2);
  testing::write_file(here / "dirty", testing::joined({junk, here.bytes("a.mp2"), junk}));
  CHECK(here.read("dirty").samples == here.read("a.mp2").samples);
}

}  // namespace
}  // namespace lapwing::cli
