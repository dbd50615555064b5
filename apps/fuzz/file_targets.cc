#include "apps/fuzz/file_targets.h"

#include <bit>
#include <functional>
#include <numeric>

#include "apps/fuzz/promises.h"
#include "apps/toolkit/conformance/hex_samples.h"
#include "apps/toolkit/conformance/suite.h"
#include "apps/toolkit/files/core_audio_layout.h"
#include "apps/toolkit/files/npy.h"
#include "apps/toolkit/files/readers.h"
#include "apps/toolkit/files/utf8.h"
#include "apps/toolkit/legality/check.h"
#include "apps/toolkit/platform/descriptor.h"
#include "apps/toolkit/tags/tags.h"
#include "apps/toolkit/testing/ogg_pages.h"
#include "codec/stream/container/bytes.h"

namespace lapwing::fuzz {
namespace {

class NamelessFile {
 public:
  explicit NamelessFile(Bytes contents) { descriptor_.write(contents, 0); }

  std::string path() const { return descriptor_.path(); }

 private:
  Descriptor descriptor_ = Descriptor::nameless();
};

}  // namespace

void read_wav_file(Bytes input) {
  unless_refused([&] {
    InputFile file(NamelessFile(input).path());
    const auto header = read_wav_header(file);
    if (!header) return std::vector<std::string>{};
    const auto reader = open_wav(std::move(file), *header, Tolerance::usual);
    while (const auto chunk = reader->read()) expect_finite(chunk->samples);
    return reader->warnings();
  });
}

void read_xiph_file(Bytes input) {
  if (!has_text(input, 0, "fLaC") && !has_text(input, 0, "OggS")) return;
  const NamelessFile memory(testing::with_ogg_checksums({input.begin(), input.end()}));
  unless_refused([&] {
    InputFile file(memory.path());
    read_tags(file);
    const auto reader = open_audio(file.reopened(), {}, Salvage::yes);
    constexpr std::int64_t kEnough = 1 << 22;
    for (auto chunk = reader->read(); chunk && chunk->position < kEnough; chunk = reader->read()) {
      expect_finite(chunk->samples);
    }
    return open_audio(file.reopened(), {}, Salvage::yes)->describe();
  });
}

void check_legality(Bytes input) { legality::check_stream(input); }

void read_file_tags(Bytes input) {
  InputFile file(NamelessFile(input).path());
  auto tags = unless_refused([&] { return read_tags(file); });
  if (!tags) return;
  expect(file.position() == 0, "reading tags does not move on in the file");
  adapt_tags(*tags, TagHome::lwl);
  const std::string id3v2 = as_id3v2(*tags);
  expect(!id3v2.empty() || (tags->text.empty() && tags->pictures.empty()),
         "tags that were read can be written");
}

void read_speaker_layout(Bytes input) {
  for (const std::uint32_t speaker : core_audio_speakers(input))
    expect(std::popcount(speaker) <= 1, "a channel has one speaker at most");
}

void read_array_file(Bytes input) {
  const auto array = unless_refused([&] { return read_npy(NamelessFile(input).path()); });
  if (!array) return;
  const std::size_t count =
      std::accumulate(array->shape.begin(), array->shape.end(), std::size_t{1}, std::multiplies());
  expect(array->values.size() == count, "an array fills its shape");
}

void read_suite_file(Bytes input) {
  const auto suite = unless_refused([&] { return conformance::parse_suite(input); });
  if (!suite) return;
  expect(!suite->entries.empty(), "a suite has streams");
  for (const conformance::SuiteEntry& entry : suite->entries) {
    for (const std::string& text : {suite->title, entry.stream, entry.reference, entry.authority})
      expect(as_utf8(text) == text, "a suite's text is UTF-8, as the reports need");
  }
}

void read_hex_reference(Bytes input) {
  const auto samples =
      unless_refused([&] { return conformance::parse_hex_samples(as_text(input)); });
  const auto digits = std::ranges::count_if(input, [](std::uint8_t byte) { return byte > ' '; });
  expect(!samples || 6 * std::ssize(*samples) == digits, "every six digits give a sample");
}

}  // namespace lapwing::fuzz
