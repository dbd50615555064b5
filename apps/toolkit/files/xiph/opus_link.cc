// Opus in Ogg (RFC 7845 and, for the mapping families of ambisonics, RFC 8486).

#include <opus_multistream.h>

#include <algorithm>
#include <utility>

#include "apps/toolkit/files/xiph/paged_link.h"
#include "codec/common/fail.h"
#include "codec/stream/container/bytes.h"

namespace lapwing::xiph {
namespace {

constexpr int kOpusRate = 48000;

class OpusLink final : public PagedLink {
 public:
  OpusLink(OggDemuxer& demuxer, FaultHandler on_fault) : PagedLink(demuxer, std::move(on_fault)) {
    constexpr std::size_t kTableOffset = 19;
    facts_ = {"opus", "Opus"};
    OggPacket head = demuxer.header_packet();
    demuxer.header_packet();  // The comments.
    const auto field = [&](int offset, int width) {
      return static_cast<int>(little_endian(head, offset, width));
    };
    const int channels = field(9, 1);
    const int family = field(18, 1);
    if (field(8, 1) > 15) fail_unsupported("this is version ", field(8, 1), " of Opus in Ogg");
    if (family > 2 && family != 255) fail_unsupported("Opus channel mapping family ", family);
    if (family == 0 && head.size() >= kTableOffset && channels <= 2) {
      head.resize(kTableOffset);
      head.insert(head.end(), {1, static_cast<std::uint8_t>(channels - 1), 0, 1});
    }
    if (head.size() >= kTableOffset + 2 + std::max(channels, 1)) {
      decoder_.reset(opus_multistream_decoder_create(kOpusRate, channels, field(kTableOffset, 1),
                                                     field(kTableOffset + 1, 1),
                                                     &head[kTableOffset + 2], nullptr));
    }
    if (!decoder_) fail_malformed("the Opus header is damaged");
    opus_multistream_decoder_ctl(decoder_.get(), OPUS_SET_GAIN_REQUEST,
                                 opus_int32{static_cast<std::int16_t>(field(16, 2))});
    set_format(kOpusRate, channels, family <= 1, field(10, 2));
  }

 private:
  bool decode_packet(OggPacket& packet, std::vector<float>& samples) override {
    if (packet.empty()) return false;  // Malformed, by section 3 of RFC 7845.
    const auto size = static_cast<opus_int32>(packet.size());
    const int length = opus_packet_get_nb_samples(packet.data(), size, kOpusRate);
    if (length <= 0) return false;
    const std::size_t start = samples.size();
    samples.resize(start + std::size_t{1} * length * facts_.format.channels);
    return opus_multistream_decode_float(decoder_.get(), packet.data(), size, &samples[start],
                                         length, 0) == length;
  }

  void restart() override { opus_multistream_decoder_ctl(decoder_.get(), OPUS_RESET_STATE); }

  std::unique_ptr<OpusMSDecoder, void (*)(OpusMSDecoder*)> decoder_{
      nullptr, opus_multistream_decoder_destroy};
};

}  // namespace

std::unique_ptr<Link> make_opus_link(OggDemuxer& demuxer, FaultHandler on_fault) {
  return std::make_unique<OpusLink>(demuxer, std::move(on_fault));
}

}  // namespace lapwing::xiph
