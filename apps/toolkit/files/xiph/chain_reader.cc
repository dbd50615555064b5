#include "apps/toolkit/files/xiph/chain_reader.h"

#include <algorithm>
#include <utility>

#include "apps/toolkit/tags/tags.h"
#include "codec/common/fail.h"

namespace lapwing::xiph {

std::int64_t Link::count_rest() {
  std::int64_t length = 0;
  for (LinkAudio stretch{facts_.format}; decode(stretch); stretch = {facts_.format}) {
    length += stretch.length();
  }
  return length;
}

ChainReader::ChainReader(InputFile input, Tolerance tolerance, std::string container)
    : PcmReader(std::move(input), tolerance), container_(std::move(container)) {
  file().make_seekable();
}

void ChainReader::open_first_link() {
  link_ = next_link();
  if (!link_) fail_malformed("the file holds no audio");
  first_ = link_->facts();
  stretch_.format = first_.format;
  set_pcm_format(first_.format);
}

// NOLINTNEXTLINE(bugprone-parent-virtual-call): PcmReader's is for floats that are stored exactly.
void ChainReader::require_integers(int bits) { AudioReader::require_integers(bits); }

void ChainReader::add_metadata(Tags& tags) const {
  if (first_.has_no_speakers) tags.wav_channel_mask = 0;
}

void ChainReader::move_to_next_link() {
  link_.reset();
  link_ = next_link();
  if (link_) note("several streams follow each other; all are read, with the tags of the first");
}

bool ChainReader::has_samples() {
  while (link_ && given_ == stretch_.length()) {
    given_ = stretch_.lost = 0;
    stretch_.format = link_->facts().format;
    stretch_.integers.clear();
    stretch_.floats.clear();
    if (!link_->decode(stretch_)) move_to_next_link();
  }
  return link_ != nullptr;
}

int ChainReader::fill() {
  if (!has_samples()) return 0;
  if (stretch_.format != chunk_format()) set_pcm_format(stretch_.format);
  const bool is_lost = given_ < stretch_.lost;
  const std::int64_t length = std::min<std::int64_t>(
      (is_lost ? stretch_.lost : stretch_.length()) - given_, chunk_length());
  const int channels = stretch_.format.channels;
  const auto give = [&](const auto& from, auto to) {
    if (is_lost) {
      std::fill_n(to.begin(), length * channels, 0);
    } else {
      std::copy_n(&from[(given_ - stretch_.lost) * channels], length * channels, to.begin());
    }
  };
  stretch_.format.integer_bits > 0 ? give(stretch_.integers, integers())
                                   : give(stretch_.floats, floats());
  given_ += length;
  return static_cast<int>(length);
}

// A search for the place could land in another link, and would not give the same samples.
void ChainReader::skip_to(std::int64_t position) {
  while (position_ < position && has_samples()) {
    const std::int64_t passed = std::min(position - position_, stretch_.length() - given_);
    given_ += passed;
    position_ += passed;
  }
}

FileDescription ChainReader::description() {
  StreamInfo stream{.profile = first_.profile, .length = 0, .duration = 0};
  int links = 0;
  bool is_lossless = true;
  for (; link_; move_to_next_link(), ++links) {
    const std::int64_t length = link_->count_rest();
    *stream.length += length;
    *stream.duration += static_cast<double>(length) / link_->facts().format.sample_rate;
    is_lossless &= link_->facts().format.integer_bits > 0;
  }
  if (links > 1) stream.details.emplace_back("links", concat(links));
  if (is_lossless) stream.details.emplace_back("lossless", first_fault().empty() ? "yes" : "no");
  return {container_, first_.codec, stream};
}

}  // namespace lapwing::xiph
