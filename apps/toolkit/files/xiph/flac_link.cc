#include <FLAC/metadata.h>
#include <FLAC/stream_decoder.h>

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <utility>

#include "apps/toolkit/files/readers.h"
#include "apps/toolkit/files/wording.h"
#include "apps/toolkit/files/xiph/link.h"
#include "codec/common/channel_layout.h"
#include "codec/common/fail.h"

namespace lapwing::xiph {
namespace {

class FlacLink final : public Link {
 public:
  FlacLink(FlacInput input, FaultHandler on_fault)
      : input_(std::move(input)), on_fault_(std::move(on_fault)) {
    facts_.codec = "flac";
    FLAC__stream_decoder_set_md5_checking(decoder_.get(), 1);
    FLAC__stream_decoder_set_metadata_respond(decoder_.get(), FLAC__METADATA_TYPE_VORBIS_COMMENT);
    FLAC__stream_decoder_init_stream(decoder_.get(), on_read, nullptr, on_tell, nullptr, nullptr,
                                     on_frame, on_metadata, on_error, this);
    const bool is_read = FLAC__stream_decoder_process_until_end_of_metadata(decoder_.get()) != 0;
    if (read_error_) std::rethrow_exception(read_error_);
    if (facts_.format.channels == 0) fail_malformed("the FLAC header is damaged or cut short");
    check_file_format(facts_.format);
    if (!is_read || is_damaged_) {
      on_fault_("the FLAC metadata is damaged or cut short");
      FLAC__stream_decoder_flush(decoder_.get());
    }
  }

  bool decode(LinkAudio& stretch) override {
    while (!has_ended_ && stretch.length() == 0) {
      const bool is_complete = promised_ > 0 && given_ >= promised_;
      if (input_.ends_at && input_.ends_at(bytes_decoded(), is_complete)) return finish(stretch);
      frames_ = &stretch;
      const bool is_working = FLAC__stream_decoder_process_single(decoder_.get()) != 0;
      if (read_error_) std::rethrow_exception(read_error_);
      if (std::exchange(is_damaged_, false)) {
        on_fault_(concat("a FLAC frame is damaged or missing near sample ", last_sound_sample_));
        has_lost_frames_ = true;
      }
      last_sound_sample_ = given_;
      const auto state = FLAC__stream_decoder_get_state(decoder_.get());
      if (state == FLAC__STREAM_DECODER_END_OF_STREAM || (!is_working && !recover())) {
        // Bytes were left, and no frame came of them.
        if (input_.ends_at && promised_ == 0) on_fault_("the FLAC stream is cut short");
        return finish(stretch);
      }
    }
    return stretch.length() > 0;
  }

 private:
  static FlacLink& self(void* link) { return *static_cast<FlacLink*>(link); }

  static FLAC__StreamDecoderReadStatus on_read(const FLAC__StreamDecoder* /*decoder*/,
                                               FLAC__byte* bytes, std::size_t* count, void* link) {
    try {
      *count = self(link).input_.read({bytes, *count});
    } catch (const Error&) {  // It cannot pass through C.
      self(link).read_error_ = std::current_exception();
      return FLAC__STREAM_DECODER_READ_STATUS_ABORT;
    }
    self(link).bytes_read_ += *count;
    return *count > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                      : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
  }

  static FLAC__StreamDecoderTellStatus on_tell(const FLAC__StreamDecoder* /*decoder*/,
                                               FLAC__uint64* offset, void* link) {
    *offset = self(link).bytes_read_;
    return FLAC__STREAM_DECODER_TELL_STATUS_OK;
  }

  static FLAC__StreamDecoderWriteStatus on_frame(const FLAC__StreamDecoder* /*decoder*/,
                                                 const FLAC__Frame* frame,
                                                 const FLAC__int32* const* channels, void* link) {
    self(link).take(frame->header, channels);
    return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
  }

  static void on_metadata(const FLAC__StreamDecoder* /*decoder*/, const FLAC__StreamMetadata* block,
                          void* link) {
    if (block->type == FLAC__METADATA_TYPE_STREAMINFO) self(link).take(block->data.stream_info);
    if (block->type == FLAC__METADATA_TYPE_VORBIS_COMMENT) self(link).take_mask(*block);
  }

  static void on_error(const FLAC__StreamDecoder* /*decoder*/,
                       FLAC__StreamDecoderErrorStatus /*status*/, void* link) {
    self(link).is_damaged_ = true;
  }

  void take(const FLAC__StreamMetadata_StreamInfo& info) {
    facts_.format = {static_cast<int>(info.sample_rate), static_cast<int>(info.channels), 0,
                     std::max<int>(info.bits_per_sample, 8)};
    // Without a mask, the one pair of surrounds is at the sides, as flac and FFmpeg have it.
    if (info.channels == 5 || info.channels == 6) {
      facts_.format.channel_mask =
          default_channel_mask(facts_.format.channels) ^ kBackPair ^ kSidePair;
    }
    facts_.profile = concat(info.bits_per_sample, "-bit");
    promised_ = static_cast<std::int64_t>(info.total_samples);
    longest_frame_ = info.max_blocksize;
  }

  void take_mask(const FLAC__StreamMetadata& block) {
    const std::string name = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";
    const int index = FLAC__metadata_object_vorbiscomment_find_entry_from(&block, 0, name.c_str());
    if (index < 0) return;
    const auto* entry =
        reinterpret_cast<const char*>(block.data.vorbis_comment.comments[index].entry);
    const auto mask =
        static_cast<std::uint32_t>(std::strtoul(entry + name.size() + 1, nullptr, 16));
    facts_.format.channel_mask = fitted_mask(mask, facts_.format.channels);
    facts_.has_no_speakers = facts_.format.channel_mask == 0 && facts_.format.channels > 2;
  }

  /// One call of libFLAC may give several frames: silence for those that it has missed, and one
  /// that is sound.
  void take(const FLAC__FrameHeader& header, const FLAC__int32* const* channels) {
    const int count = static_cast<int>(header.channels);
    const AudioFormat format{static_cast<int>(header.sample_rate), count,
                             count == facts_.format.channels ? facts_.format.channel_mask : 0,
                             std::max<int>(header.bits_per_sample, 8)};
    if (frames_ == nullptr || (frames_->length() > 0 && format != frames_->format)) {
      is_damaged_ = true;
      return;
    }
    frames_->format = format;
    const auto number = static_cast<std::int64_t>(header.number.sample_number);
    // A stream that was joined partway, as a broadcast is, does not start from 0.
    if (!next_number_) next_number_ = is_damaged_ || has_lost_frames_ ? 0 : number;
    is_damaged_ |= number != *next_number_;
    if (frames_->integers.empty()) {
      frames_->lost = std::clamp<std::int64_t>(number - *next_number_, 0,
                                               longest_gap(bytes_read_ - bytes_at_last_frame_));
      given_ += frames_->lost;
    }
    next_number_ = number + header.blocksize;
    given_ += header.blocksize;
    bytes_at_last_frame_ = bytes_read_;

    const std::size_t start = frames_->integers.size();
    frames_->integers.resize(start + std::size_t{header.blocksize} * count);
    const int shift = 32 - static_cast<int>(header.bits_per_sample);
    for (int channel = 0; channel < count; ++channel) {
      std::int32_t* const to = &frames_->integers[start + channel];
      for (std::size_t i = 0; i < header.blocksize; ++i)
        to[i * count] = channels[channel][i] << shift;
    }
  }

  std::uint64_t bytes_decoded() const {
    FLAC__uint64 position = bytes_read_;
    FLAC__stream_decoder_get_decode_position(decoder_.get(), &position);
    return position;
  }

  /// After a frame on which libFLAC has given up. False if it has read nothing since the last time.
  bool recover() {
    on_fault_(concat("a FLAC frame is damaged near sample ", given_));
    has_lost_frames_ = true;
    return std::exchange(bytes_at_recovery_, bytes_read_) < bytes_read_ &&
           FLAC__stream_decoder_flush(decoder_.get()) != 0;
  }

  bool finish(LinkAudio& stretch) {
    has_ended_ = true;
    const bool has_right_md5 = FLAC__stream_decoder_finish(decoder_.get()) != 0;
    if (given_ < promised_) {
      on_fault_(concat("the FLAC stream is damaged or cut short: its header promises ",
                       counted(promised_, "sample"), ", and it ends after ", given_));
      // Last frames that are damaged keep their time, as the others do.
      if (promised_ - given_ <= 2 * longest_frame_ && stretch.integers.empty()) {
        stretch.lost += promised_ - given_;
      }
    } else if (!has_right_md5) {
      on_fault_("the decoded samples do not have the MD5 sum that the FLAC header gives");
    }
    return stretch.length() > 0;
  }

  FlacInput input_;
  FaultHandler on_fault_;
  std::unique_ptr<FLAC__StreamDecoder, void (*)(FLAC__StreamDecoder*)> decoder_{
      FLAC__stream_decoder_new(), FLAC__stream_decoder_delete};
  std::exception_ptr read_error_;
  LinkAudio* frames_ = nullptr;

  std::uint64_t bytes_read_ = 0;
  std::uint64_t bytes_at_last_frame_ = 0;
  std::uint64_t bytes_at_recovery_ = 0;

  // In samples per channel.
  std::int64_t promised_ = 0;  // 0 if the header does not know.
  std::int64_t longest_frame_ = 0;
  std::int64_t given_ = 0;
  std::int64_t last_sound_sample_ = 0;
  std::optional<std::int64_t> next_number_;

  bool is_damaged_ = false;  // And not yet reported.
  bool has_lost_frames_ = false;
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<Link> make_flac_link(FlacInput input, FaultHandler on_fault) {
  return std::make_unique<FlacLink>(std::move(input), std::move(on_fault));
}

}  // namespace lapwing::xiph
