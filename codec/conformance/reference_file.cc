#include "codec/conformance/reference_file.h"

#include <fmt/format.h>
#include <nettle/sha2.h>

#include <algorithm>
#include <array>

#include "codec/common/fail.h"
#include "codec/conformance/hex_samples.h"
#include "codec/container/bytes.h"
#include "codec/files/samples.h"

namespace lapwing::conformance {
namespace {

constexpr std::size_t kMaxVectorBytes = std::size_t{1} << 31;
constexpr std::array<std::string_view, 3> kHeaderlessForms = {".hex", ".s16", ".f32"};

Audio read_headerless(const std::filesystem::path& path, const SuiteEntry& entry) {
  if (entry.sample_rate == 0 || entry.channels == 0) {
    fail_malformed("a reference without a header needs the columns rate and channels");
  }
  const std::vector<std::uint8_t> bytes = read_whole_file(path, kMaxVectorBytes);
  Audio audio{{entry.sample_rate, entry.channels}};
  if (path.extension() == ".f32") {
    audio.samples.resize(bytes.size() / sizeof(float));
    std::copy_n(bytes.begin(), audio.samples.size() * sizeof(float),
                reinterpret_cast<std::uint8_t*>(audio.samples.data()));
    if (silence_non_finite(audio.samples) > 0) fail_malformed("the reference is not finite");
  } else {
    std::vector<std::int32_t> integers(bytes.size() / 2);
    if (path.extension() == ".hex") {
      integers = parse_hex_samples(as_text(bytes));
    } else {
      unpack_integers(bytes, 2, integers);
    }
    audio.samples.resize(integers.size());
    to_floats(integers, audio.samples);
  }
  audio.samples.resize(audio.length() * entry.channels);
  return audio;
}

}  // namespace

std::string sha256_of(Bytes bytes) {
  sha256_ctx state{};
  sha256_init(&state);
  sha256_update(&state, bytes.size(), bytes.data());
  std::array<std::uint8_t, SHA256_DIGEST_SIZE> digest{};
  sha256_digest(&state, digest.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

std::string sha256_of_file(const std::filesystem::path& path) {
  return sha256_of(read_whole_file(path, kMaxVectorBytes));
}

std::optional<Audio> load_reference(const SuiteEntry& entry, const std::filesystem::path& vectors) {
  std::filesystem::path path = vectors / entry.reference;
  for (const std::string_view form : kHeaderlessForms) {
    if (!std::filesystem::exists(path)) path.replace_extension(form);
  }
  if (!std::filesystem::exists(path)) return {};

  const bool headerless = std::find(kHeaderlessForms.begin(), kHeaderlessForms.end(),
                                    path.extension().string()) != kHeaderlessForms.end();
  Audio audio = headerless ? read_headerless(path, entry) : read_pcm_file(path);
  const Bytes samples(reinterpret_cast<const std::uint8_t*>(audio.samples.data()),
                      audio.samples.size() * sizeof(float));
  const std::string& hash = entry.reference_sha256;
  if (!hash.empty() && hash != sha256_of(samples) && hash != sha256_of_file(path)) {
    fail_malformed("the reference's SHA-256 is not the suite's");
  }
  return audio;
}

}  // namespace lapwing::conformance
