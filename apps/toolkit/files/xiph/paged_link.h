#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "apps/toolkit/files/channel_order.h"
#include "apps/toolkit/files/xiph/link.h"
#include "apps/toolkit/files/xiph/ogg_demuxer.h"

namespace lapwing::xiph {

/// What Vorbis and Opus share: a page's granule position counts the samples up to its end. That
/// trims both ends of the stream, and tells how long a gap is.
class PagedLink : public Link {
 public:
  bool decode(LinkAudio& stretch) final;
  std::int64_t count_rest() final;

 protected:
  PagedLink(OggDemuxer& demuxer, FaultHandler on_fault)
      : demuxer_(demuxer), on_fault_(std::move(on_fault)) {}

  /// With `has_speakers`, up to eight channels are in Vorbis order. `priming` is in samples.
  void set_format(int sample_rate, int channels, bool has_speakers, int priming);

 private:
  /// Appends the interleaved samples. False if the packet is damaged.
  virtual bool decode_packet(OggPacket& packet, std::vector<float>& samples) = 0;
  /// Forgets the signal's past, after a gap.
  virtual void restart() = 0;

  void place(const OggPage& page, LinkAudio& stretch);

  OggDemuxer& demuxer_;
  FaultHandler on_fault_;
  ChannelOrder order_;
  std::int64_t priming_left_ = 0;
  std::optional<std::int64_t> granule_position_;
};

}  // namespace lapwing::xiph
