// From audio to packets: gathers samples into frames, and shares a batch of frames among threads.

#include <memory>
#include <vector>

#include "codec/ac3/ac3.h"
#include "codec/ac3/encoder/frame_encoder.h"
#include "codec/common/frame_batches.h"

namespace lapwing::ac3 {
namespace {

class StreamEncoder final : public PacketEncoder {
 public:
  explicit StreamEncoder(const EncoderSetup& setup)
      : settings_(setup),
        look_ahead_(Hearing(settings_.effort).look_ahead()),
        track_{.codec = setup.options.codec,
               .format = setup.format,
               .frame_length = kFrameSamples,
               .priming = kBins,
               .bitrate = settings_.bitrate},
        batches_(setup.options.threads, [this](int worker, std::int64_t index, Frame& frame) {
          workers_[worker]->encode(index, frame.heard, frame.bytes);
          return Bytes(frame.bytes);
        }) {
    const Listener listener(settings_);
    for (int worker = 0; worker < batches_.threads(); ++worker)
      workers_.push_back(std::make_unique<FrameEncoder>(settings_, listener));
    for (const int channel : coded_channels(settings_.header, false))
      inputs_.push_back({channel, listener, std::vector<float>(kBins)});
  }

  const Track& track() const override { return track_; }
  int delay() const override { return samples_for(batches_.most_held()); }

  void encode(const AudioBlock& audio, PacketSink& sink) override {
    for (Input& input : inputs_) {
      const std::span<const float> samples = audio.channel(settings_.inputs[input.channel]);
      input.samples.insert(input.samples.end(), samples.begin(), samples.end());
    }
    if (std::ssize(inputs_.front().samples) >= samples_for(batches_.size()))
      encode_batch(batches_.size(), sink);
  }

  // The samples in hand start with the 256 that the decoder has yet to complete.
  void finish(PacketSink& sink) override {
    const auto frames =
        static_cast<int>((inputs_.front().samples.size() + kFrameSamples - 1) / kFrameSamples);
    for (Input& input : inputs_) input.samples.resize(samples_for(frames));
    encode_batch(frames, sink);
    batches_.deliver(sink);
  }

 private:
  struct Input {
    int channel;
    Listener listener;
    std::vector<float> samples;  // From 256 before the next frame.
  };

  struct Frame {
    PerChannel<HeardChannel> heard;
    std::vector<std::uint8_t> bytes;
  };

  int samples_for(int frames) const { return kBins + frames * kFrameSamples + look_ahead_; }

  void encode_batch(int count, PacketSink& sink) {
    const std::span<Frame> frames = batches_.next(count);
    batches_.pool().run(static_cast<int>(inputs_.size()), [&](int index) {
      Input& input = inputs_[index];
      for (int frame = 0; frame < count; ++frame) {
        input.listener.hear(std::span(input.samples).subspan(frame * kFrameSamples, samples_for(1)),
                            frames[frame].heard[input.channel]);
      }
      input.samples.erase(input.samples.begin(), input.samples.begin() + count * kFrameSamples);
    });
    batches_.submit(count, sink);
  }

  Settings settings_;
  int look_ahead_;
  Track track_;
  std::vector<Input> inputs_;
  std::vector<std::unique_ptr<FrameEncoder>> workers_;
  FrameBatches<Frame> batches_;
};

}  // namespace

std::unique_ptr<PacketEncoder> make_encoder(const EncoderSetup& setup) {
  return std::make_unique<StreamEncoder>(setup);
}

}  // namespace lapwing::ac3
