// A stream's encoder. A frame goes through three stages: analysis (SBR, windows, TNS), stereo
// coding, and, once the rate control has seen the frames after it, quantising. No stage learns
// anything from a later one, so on several threads they work side by side, on successive batches of
// frames.

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "codec/aac/aac.h"
#include "codec/aac/encoder/element_analyser.h"
#include "codec/aac/encoder/frame_coder.h"
#include "codec/aac/encoder/lambda_forecast.h"
#include "codec/aac/encoder/stereo.h"
#include "codec/common/thread_pool.h"
#include "codec/sbr/encoder.h"

namespace lapwing::aac {
namespace {

constexpr float kHighestAudibleHz = 20000.0F;
constexpr int kPlannedFrames = 12;
constexpr int kThreadedBatch = 12;
// SBR, analysis, stereo coding, and the quantising of each channel.
constexpr int kMostThreads = 5;

SbrHeaderBits bits_of(const sbr::Header& header) {
  BitWriter bits;
  sbr::write_header(bits, header);
  const auto count = static_cast<int>(bits.position());
  return {BitReader(bits.bytes()).read(count), count};
}

sbr::EncoderConfig sbr_config_for(const Settings& settings, const PlacedElement& place) {
  const AudioSpecificConfig& config = settings.config;
  return {.kind = config.ps == Presence::present ? sbr::ElementKind::parametric_stereo
                  : place.id == ElementId::pair  ? sbr::ElementKind::pair
                  : place.id == ElementId::lfe   ? sbr::ElementKind::low_frequency
                                                 : sbr::ElementKind::single,
          .sample_rate = config.sbr_sample_rate,
          .core_frame_length = config.frame_length,
          .dual_rate = config.sbr_sample_rate != config.sample_rate,
          .low_delay = config.is_low_delay(),
          .bitrate = static_cast<int>(settings.bitrate * settings.share_of(place)),
          .core_priming = settings.core_priming(),
          .effort = settings.options.effort};
}

class StreamEncoder final : public PacketEncoder {
 public:
  explicit StreamEncoder(const EncoderSetup& setup);

  const Track& track() const override { return track_; }
  void encode(const AudioBlock& audio, PacketSink& sink) override;
  void finish(PacketSink& sink) override;
  int delay() const override {
    const int waiting = batch_size_ > 1 ? (stages() + 1) * batch_size_ : 1;
    return track_.priming + (waiting + window_look_ahead_ + planned_frames_) * track_.frame_length;
  }

 private:
  struct QueuedFrame : AnalysedFrame {
    std::vector<std::uint8_t> packet;
    std::optional<int> reservoir_bits;
  };

  /// The frames that have passed each point.
  struct Progress {
    std::int64_t received = 0;
    std::int64_t replicated = 0;
    std::int64_t taken = 0;
    std::int64_t analysed = 0;
    std::int64_t joined = 0;
  };

  /// SBR, analysis, stereo coding and quantising. With threads, each works on a batch of its own.
  int stages() const { return settings_.has_sbr() ? 4 : 3; }
  QueuedFrame& frame(std::int64_t index) { return frames_[index % std::ssize(frames_)]; }
  AudioBlock& input(std::int64_t index) { return inputs_[index % std::ssize(inputs_)]; }
  void add_input(const AudioBlock& audio);
  void mark_end();
  void run_stages(PacketSink& sink);
  void deliver(PacketSink& sink);
  void replicate_inputs(std::int64_t end);
  void analyse_inputs(std::int64_t end);
  void join_channels(AnalysedFrame& analysed) const;
  void code_frames(std::int64_t joined, std::optional<std::int64_t> frame_count);

  Settings settings_;
  Track track_;
  int window_look_ahead_;
  int planned_frames_;
  int batch_size_;
  std::vector<AudioBlock> inputs_;  // A ring.
  std::vector<sbr::Encoder> sbr_;
  std::array<Spectrum, 2> core_samples_{};
  std::vector<ElementAnalyser> analysers_;
  LambdaForecast forecast_;
  FrameCoder coder_;
  std::vector<QueuedFrame> frames_;  // A ring.

  std::int64_t sample_count_ = 0;
  std::optional<std::int64_t> frame_count_;
  int fresh_inputs_ = 0;  // Those that no stage has been given.
  Progress passed_;
  std::int64_t announced_ = 0;
  std::int64_t coded_ = 0;
  std::int64_t sent_ = 0;
  ThreadPool pool_;
};

StreamEncoder::StreamEncoder(const EncoderSetup& setup)
    : settings_(setup),
      window_look_ahead_(WindowChooser::look_ahead(settings_)),
      planned_frames_(settings_.format.is_low_delay || !settings_.mean_frame_bits ? 0
                                                                                  : kPlannedFrames),
      batch_size_(setup.options.threads > 1 ? kThreadedBatch : 1),
      inputs_(batch_size_ > 1 ? (stages() - 1) * batch_size_ : 1),
      forecast_(settings_),
      coder_(settings_, planned_frames_, pool_),
      frames_(window_look_ahead_ + planned_frames_ + stages() * batch_size_),
      pool_(std::min(setup.options.threads, kMostThreads)) {
  AudioSpecificConfig config = settings_.config;
  const Listener listener(settings_.format, window_look_ahead_);
  for (const PlacedElement& place : settings_.layout.elements) {
    analysers_.emplace_back(settings_, place, listener);
    if (!settings_.has_sbr()) continue;
    const sbr::Encoder& sbr = sbr_.emplace_back(sbr_config_for(settings_, place));
    if (settings_.format.is_eld() && place.id != ElementId::lfe) {
      config.eld_sbr_headers.push_back(bits_of(sbr.header()));
    }
  }
  for (QueuedFrame& queued : frames_) {
    queued.packet.reserve(settings_.buffer_bits / 8);
    queued.elements.resize(analysers_.size());
    for (AnalysedElement& element : queued.elements) {
      element.bands.reserve(kBandSlots);
      element.bandwidth_hz = kHighestAudibleHz;
    }
  }
  track_ = {.codec = config.codec(),
            .format = setup.format,
            .config = config_bytes(config),
            .frame_length = config.output_frame_length(),
            .priming = sbr_.empty() ? settings_.core_priming() : sbr_.front().priming(),
            .bitrate = settings_.mean_frame_bits ? settings_.bitrate : 0};
  track_.format.integer_bits = 0;
}

void StreamEncoder::encode(const AudioBlock& audio, PacketSink& sink) {
  sample_count_ += audio.frames();
  if (audio.frames() < track_.frame_length) mark_end();
  add_input(audio);
  if (fresh_inputs_ == batch_size_) run_stages(sink);
}

void StreamEncoder::finish(PacketSink& sink) {
  mark_end();
  const std::int64_t input_count = *frame_count_ + window_look_ahead_;
  while (sent_ < *frame_count_) {
    while (fresh_inputs_ < batch_size_ && passed_.received + fresh_inputs_ < input_count)
      add_input({});
    run_stages(sink);
    deliver(sink);
  }
}

// Pads it with silence.
void StreamEncoder::add_input(const AudioBlock& audio) {
  AudioBlock& padded = input(passed_.received + fresh_inputs_++);
  padded.resize(track_.format, track_.frame_length);
  for (int channel = 0; channel < padded.channels(); ++channel) {
    const std::span<float> samples = padded.channel(channel);
    std::fill(std::ranges::copy(audio.channel(channel), samples.begin()).out, samples.end(), 0.0F);
  }
}

void StreamEncoder::mark_end() {
  frame_count_ = (sample_count_ + track_.priming + track_.frame_length - 1) / track_.frame_length;
}

// With threads, the caller goes on to gather the next batch, and then joins in.
void StreamEncoder::run_stages(PacketSink& sink) {
  deliver(sink);
  passed_.received += std::exchange(fresh_inputs_, 0);
  if (sbr_.empty()) passed_.replicated = passed_.received;
  if (batch_size_ == 1) {
    replicate_inputs(passed_.received);
    analyse_inputs(passed_.replicated);
    while (passed_.joined < passed_.analysed) join_channels(frame(passed_.joined++));
    code_frames(passed_.joined, frame_count_);
    return deliver(sink);
  }
  const Progress before = passed_;
  passed_.joined = passed_.analysed;
  // The three stages that must take frames in order start first, led by SBR, which can be half of
  // the work and takes no help. Stereo coding fills the gaps.
  pool_.start(3 + static_cast<int>(before.analysed - before.joined),
              [this, before, frame_count = frame_count_](int task) {
                if (task == 0) return replicate_inputs(before.received);
                if (task == 1) return code_frames(before.joined, frame_count);
                if (task == 2) return analyse_inputs(before.replicated);
                join_channels(frame(before.joined + task - 3));
              });
}

void StreamEncoder::deliver(PacketSink& sink) {
  pool_.finish();
  for (; sent_ < coded_; ++sent_) sink.put({frame(sent_).packet, frame(sent_).reservoir_bits});
}

// Notes each frame's SBR payloads, and puts the core's samples in the place of its input.
void StreamEncoder::replicate_inputs(std::int64_t end) {
  const bool has_parametric_stereo = settings_.config.ps == Presence::present;
  for (std::int64_t& index = passed_.replicated; index < end; ++index) {
    AudioBlock& audio = input(index);
    for (std::size_t i = 0; i < sbr_.size(); ++i) {
      const PlacedElement& place = settings_.layout.elements[i];
      AnalysedElement& element = frame(index).elements[i];
      const std::array<const float*, 2> samples = {
          audio.channel(place.channels[0]).data(),
          audio.channel(has_parametric_stereo ? 1 : place.channels[1]).data()};
      const std::array core = {core_samples_[0].data(), core_samples_[1].data()};
      sbr_[i].encode(std::span(samples).first(has_parametric_stereo ? 2 : place.channel_count()),
                     std::span(core).first(place.channel_count()), element.sbr_payload);
      element.bandwidth_hz = sbr_[i].core_bandwidth();
      for (int side = 0; side < place.channel_count(); ++side)
        std::copy_n(core[side], settings_.format.length,
                    audio.channel(place.channels[side]).begin());
    }
  }
}

void StreamEncoder::analyse_inputs(std::int64_t end) {
  while (passed_.taken < end) {
    const AudioBlock& audio = input(passed_.taken++);
    for (std::size_t i = 0; i < analysers_.size(); ++i) {
      const auto& channels = settings_.layout.elements[i].channels;
      analysers_[i].push(
          std::array{audio.channel(channels[0]).data(), audio.channel(channels[1]).data()}, pool_);
    }
    if (passed_.taken <= window_look_ahead_) continue;
    AnalysedFrame& next = frame(passed_.analysed++);
    for (std::size_t i = 0; i < analysers_.size(); ++i) {
      analysers_[i].analyse(forecast_.lambda(), next.elements[i]);
    }
    forecast_.learn(next);
    next.expected_lambda = forecast_.lambda();
  }
}

void StreamEncoder::join_channels(AnalysedFrame& analysed) const {
  analysed.demand = {};
  for (std::size_t i = 0; i < analysed.elements.size(); ++i) {
    AnalysedElement& element = analysed.elements[i];
    const int channels = settings_.layout.elements[i].channel_count();
    if (channels == 2) code_stereo(settings_, analysed.expected_lambda, element);
    for (const AnalysedChannel& channel : std::span(element.channels).first(channels)) {
      channel.spectrum.add_to(analysed.demand, element.line_count());
    }
  }
}

void StreamEncoder::code_frames(std::int64_t joined, std::optional<std::int64_t> frame_count) {
  for (;; ++coded_) {
    while (announced_ < joined && announced_ <= coded_ + planned_frames_) {
      coder_.announce(frame(announced_++));
    }
    const bool sees_end = announced_ == frame_count && coded_ < announced_;
    if (announced_ <= coded_ + planned_frames_ && !sees_end) return;
    QueuedFrame& next = frame(coded_);
    const EncodedPacket packet =
        coder_.code(next, sees_end ? std::optional<int>(announced_ - coded_ - 1) : std::nullopt);
    next.packet.assign(packet.bytes.begin(), packet.bytes.end());
    next.reservoir_bits = packet.reservoir_bits;
  }
}

}  // namespace

std::unique_ptr<PacketEncoder> make_encoder(const EncoderSetup& setup) {
  return std::make_unique<StreamEncoder>(setup);
}

}  // namespace lapwing::aac
