#include "apps/toolkit/files/xiph/paged_link.h"

#include <algorithm>

#include "apps/toolkit/files/readers.h"
#include "codec/common/fail.h"
#include "codec/stream/container/rescale.h"

namespace lapwing::xiph {
namespace {

constexpr std::size_t kMaxSamplesInPage = 1 << 25;

/// Vorbis I, section 4.3.9.
std::vector<std::uint32_t> vorbis_speakers(int channels) {
  using namespace speaker;
  if (channels < 3 || channels == 4 || channels > 8) return {};
  std::vector speakers = {kFrontLeft, kFrontCentre, kFrontRight};
  if (channels >= 7) speakers.insert(speakers.end(), {kSideLeft, kSideRight});
  if (channels == 7) speakers.push_back(kBackCentre);
  if (channels >= 5 && channels != 7) speakers.insert(speakers.end(), {kBackLeft, kBackRight});
  if (channels >= 6) speakers.push_back(kLowFrequency);
  return speakers;
}

}  // namespace

void PagedLink::set_format(int sample_rate, int channels, bool has_speakers, int priming) {
  if (has_speakers) order_ = ChannelOrder(vorbis_speakers(channels));
  facts_.format = {sample_rate, channels, order_.mask()};
  facts_.has_no_speakers = !has_speakers && channels > 2;
  priming_left_ = priming;
  check_file_format(facts_.format);
}

bool PagedLink::decode(LinkAudio& stretch) {
  auto page = demuxer_.next_page();
  if (!page) return false;
  if (page->gap) restart();
  for (OggPacket& packet : page->packets) {
    if (!decode_packet(packet, stretch.floats)) {
      on_fault_(concat("a packet before byte ", demuxer_.position(), " is damaged"));
      page->gap = page->gap.value_or(0);
    }
    if (stretch.floats.size() > kMaxSamplesInPage) {
      fail(ErrorKind::limit, "an Ogg page holds more than ", kMaxSamplesInPage, " samples");
    }
  }
  place(*page, stretch);
  order_.apply(std::span(stretch.floats));
  return true;
}

void PagedLink::place(const OggPage& page, LinkAudio& stretch) {
  const int channels = stretch.format.channels;
  const std::int64_t length = stretch.length();
  const std::int64_t due = granule_position_.value_or(0);
  const std::int64_t end =
      page.granule_position < 0 ? due + length : std::min(page.granule_position, kLongestTime);
  const std::int64_t surplus = std::clamp<std::int64_t>(due + length - end, 0, length);
  if (page.is_last) {
    stretch.floats.resize((length - surplus) * channels);
  } else if (!granule_position_ && priming_left_ == 0) {
    priming_left_ = surplus;  // As Vorbis gives it.
  }
  if (page.gap)
    stretch.lost = std::clamp<std::int64_t>(end - length - due, 0, longest_gap(*page.gap));
  granule_position_ = end;

  const std::int64_t dropped = std::min(priming_left_, stretch.length());
  const std::int64_t heard = std::max<std::int64_t>(dropped - stretch.lost, 0);
  stretch.lost -= dropped - heard;
  stretch.floats.erase(stretch.floats.begin(), stretch.floats.begin() + heard * channels);
  priming_left_ -= dropped;
}

std::int64_t PagedLink::count_rest() {
  std::int64_t length = 0;
  while (!granule_position_ || priming_left_ > 0) {
    LinkAudio stretch{facts_.format};
    if (!decode(stretch)) return length;
    length += stretch.length();
  }
  std::int64_t end = *granule_position_;
  while (const auto page = demuxer_.next_page()) {
    end = std::clamp(page->granule_position, end, std::max(end, kLongestTime >> 20));
  }
  return length + end - *granule_position_;
}

}  // namespace lapwing::xiph
