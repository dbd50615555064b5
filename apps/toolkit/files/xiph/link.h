#pragma once

// FLAC, Vorbis and Opus, each through its own library. A file is a chain of one or more links, each
// a whole stream with a format of its own.

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "lapwing/format.h"

namespace lapwing::xiph {

/// Interleaved samples in WAV order: integers with 32-bit full scale if the format has
/// `integer_bits`, and otherwise floats.
struct LinkAudio {
  AudioFormat format{};
  /// Samples per channel that were lost before these, and become silence.
  std::int64_t lost = 0;
  std::vector<std::int32_t> integers{};
  std::vector<float> floats{};

  std::int64_t length() const {
    return lost + (std::ssize(integers) + std::ssize(floats)) / format.channels;
  }
};

/// Hears of damage, and may throw.
using FaultHandler = std::function<void(const std::string&)>;

/// A gap is filled only as far as the bytes in its place allow, so that a small file cannot stand
/// for years of silence.
constexpr std::int64_t longest_gap(std::uint64_t skipped_bytes) {
  return (std::int64_t{1} << 20) + 1024 * static_cast<std::int64_t>(skipped_bytes);
}

struct LinkFacts {
  std::string codec{};
  std::string profile{};
  AudioFormat format{};
  /// The stream says that its channels are not loudspeakers.
  bool has_no_speakers = false;
};

class Link {
 public:
  virtual ~Link() = default;

  const LinkFacts& facts() const { return facts_; }

  /// Fills in `stretch`, which comes empty and may stay so. False at the end.
  virtual bool decode(LinkAudio& stretch) = 0;
  /// Goes to the end, and gives the samples that it has passed.
  virtual std::int64_t count_rest();

 protected:
  LinkFacts facts_;
};

/// Where a FLAC stream's bytes come from.
struct FlacInput {
  /// Gives the count, which is 0 at the end.
  std::function<std::size_t(std::span<std::uint8_t>)> read;
  /// Whether the stream ends after so many bytes, where a frame has ended. `is_complete` says that
  /// it has given the samples that it promised. Empty if the stream ends with its input.
  std::function<bool(std::uint64_t bytes, bool is_complete)> ends_at{};
};

std::unique_ptr<Link> make_flac_link(FlacInput input, FaultHandler on_fault);

class OggDemuxer;

/// These read the link that the demuxer has opened.
std::unique_ptr<Link> make_vorbis_link(OggDemuxer& demuxer, FaultHandler on_fault);
std::unique_ptr<Link> make_opus_link(OggDemuxer& demuxer, FaultHandler on_fault);

}  // namespace lapwing::xiph
