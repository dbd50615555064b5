#include "codec/stream/stretches.h"

#include <algorithm>
#include <cstring>
#include <exception>
#include <utility>

#include "codec/stream/cursor.h"

namespace lapwing {
namespace {

// One thread takes the audio in order, and cannot keep up with more than these.
constexpr int kMostStretchThreads = 8;
// The samples of all channels in a stretch: 512 KiB.
constexpr std::size_t kStretchSamples = 1 << 17;
constexpr std::size_t kFewestStretchPackets = 32;
// A short stream is done before a thread would pay.
constexpr std::int64_t kPacketsBeforeStretches = 128;

bool has_same_bits(const AudioBlock& one, const AudioBlock& other) {
  return one.format() == other.format() && one.frames() == other.frames() && one.frames() > 0 &&
         std::memcmp(one.channel(0).data(), other.channel(0).data(),
                     sizeof(float) * one.frames() * one.channels()) == 0;
}

// A block was last in another core's cache. Where cores share no cache, asking for all its lines
// early gains a seventh in speed. Inlined, or GCC would drop the call for having no effect.
template <bool kForWriting>
[[gnu::always_inline]] inline void prefetch(const AudioBlock& block) {
  constexpr int kLineSamples = 64 / sizeof(float);
  constexpr int kIntoSecondLevel = 2;
  for (int sample = 0; sample < block.frames() * block.channels(); sample += kLineSamples) {
    const float* line = block.channel(0).data() + sample;
#ifdef __x86_64__
    // For baseline x86-64 the builtin only reads.
    if (kForWriting) {
      asm volatile("prefetchw %0" : : "m"(*line));
      continue;
    }
#endif
    __builtin_prefetch(line, kForWriting ? 1 : 0, kIntoSecondLevel);
  }
}

}  // namespace

Bytes Stretches::Stretch::packet(std::size_t number) const {
  return Bytes(bytes).first(ends[number]).subspan(number > 0 ? ends[number - 1] : 0);
}

void Stretches::Stretch::add(Bytes packet) {
  bytes.insert(bytes.end(), packet.begin(), packet.end());
  ends.push_back(bytes.size());
}

void Stretches::Stretch::run() {
  // A stream that has gained channels or length since the plan would outgrow the memory meant for
  // it.
  constexpr std::size_t kMostSamples = 32 * kStretchSamples;
  is_sound = false;
  decoder->reset();
  if (blocks.size() < count()) blocks.resize(count());
  for (std::size_t number = 0, samples = 0; number < count(); ++number) {
    AudioBlock& block = blocks[number];
    prefetch<true>(block);
    decoder->set_packet_index(first + static_cast<std::int64_t>(number));
    if (!decoder->decode(packet(number), block).ok()) return;
    samples += static_cast<std::size_t>(block.frames()) * block.channels();
    if (samples > kMostSamples) return;
  }
  const std::optional<int> needed = decoder->preroll_packets();
  is_sound = needed && *needed <= declared_preroll;
}

Stretches::Stretches(const DecoderOptions& options)
    : options_(options),
      next_try_(kPacketsBeforeStretches),
      pool_(std::min(options.threads, kMostStretchThreads)) {}

// Whether the packets from `first` up to `end` are a preroll, and then one more to compare.
bool Stretches::has_preroll(const Stretch& stretch, std::size_t first, std::size_t end) const {
  if (std::cmp_greater(end - first, declared_preroll_)) return true;
  // Layer III declares what its smallest frames need to fill the reservoir.
  constexpr std::size_t kReservoirBytes = 511;
  constexpr std::size_t kHeaderAndSideInfoBytes = 38;
  constexpr std::size_t kOverlapping = 2;
  if (track_.codec > Codec::mp3) return false;
  std::size_t payload = 0;
  for (std::size_t number = first; number + kOverlapping + 1 < end; ++number) {
    payload +=
        std::max(stretch.packet(number).size(), kHeaderAndSideInfoBytes) - kHeaderAndSideInfoBytes;
  }
  return payload >= kReservoirBytes;
}

bool Stretches::read_into(Stretch& stretch) {
  ContainerPacket packet;
  try {
    if (scout_ && scout_->next(packet) && !packet.new_track && packet.fault.empty()) {
      stretch.add(packet.bytes);
      ++scout_index_;
      return true;
    }
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch)
    // The cursor's reader meets the same fault in its turn, after the audio that comes before it.
  }
  scout_.reset();
  return false;
}

void Stretches::queue_stretch() {
  if (spare_.empty()) spare_.push_back(std::make_unique<Stretch>());
  Stretch& stretch = *spare_.back();
  stretch.bytes.clear();
  stretch.ends.clear();
  if (queued_.empty()) {
    while (!has_preroll(stretch, 0, stretch.count()) && read_into(stretch)) {
    }
  } else {
    const Stretch& last = *queued_.back();
    std::size_t first = last.count();
    while (first > 0 && !has_preroll(last, first, last.count())) --first;
    for (; first < last.count(); ++first) stretch.add(last.packet(first));
  }
  stretch.preroll = stretch.count();
  stretch.first = scout_index_ - static_cast<std::int64_t>(stretch.preroll);
  const std::size_t length = std::clamp(20 * stretch.preroll, length_, 4 * length_);
  while (stretch.count() < stretch.preroll + length && read_into(stretch)) {
  }
  if (stretch.count() == stretch.preroll) return;
  stretch.declared_preroll = declared_preroll_;
  if (!stretch.decoder)
    stretch.decoder = std::make_shared<PacketDecoder>(track_, options_, kOnDemand);
  queued_.push_back(std::move(spare_.back()));
  spare_.pop_back();
  pool_.start(stretch.job, 1, [&stretch](int /*only*/) { stretch.run(); });
}

void Stretches::plan(std::int64_t index, const PacketReader& reader, const PacketDecoder& decoder,
                     const AudioBlock& audio) {
  if (index < next_try_ || current_ || !queued_.empty() || audio.frames() == 0) return;
  // Each try that comes to nothing makes the next wait twice as long.
  constexpr int kMostDoublings = 6;
  next_try_ = index + (kPacketsBeforeStretches << std::min(failures_++, kMostDoublings));
  const std::optional<int> preroll = decoder.preroll_packets();
  if (!preroll || reader.track().codec == Codec::lossless) return;
  declared_preroll_ = *preroll;
  length_ = std::max(kStretchSamples / audio.frames() / audio.channels(), kFewestStretchPackets);
  for (const auto& stretch : spare_) stretch->decoder.reset();  // The track may be another.
  track_ = reader.track();
  scout_ = reader.clone();
  scout_index_ = index + 1;
  while (scout_ && std::ssize(queued_) < 2 * pool_.threads()) queue_stretch();
}

bool Stretches::take(std::int64_t index, std::shared_ptr<PacketDecoder>& decoder,
                     AudioBlock& audio) {
  if (current_ && std::cmp_greater_equal(index - current_->first, current_->count())) {
    spare_.push_back(std::move(current_));
  }
  if (!current_) {
    if (queued_.empty() ||
        std::cmp_not_equal(index - queued_.front()->first, queued_.front()->preroll))
      return false;
    if (scout_) queue_stretch();
    Stretch& next = *queued_.front();
    pool_.finish(next.job);
    if (!next.is_sound || !has_same_bits(next.blocks[next.preroll - 1], audio)) {
      drop();
      return false;
    }
    std::swap(decoder, next.decoder);
    failures_ = 0;
    current_ = std::move(queued_.front());
    queued_.pop_front();
  }
  const auto number = static_cast<std::size_t>(index - current_->first);
  std::swap(audio, current_->blocks[number]);
  if (number + 1 < current_->count()) prefetch<false>(current_->blocks[number + 1]);
  return true;
}

void Stretches::drop() {
  scout_.reset();
  if (current_) spare_.push_back(std::move(current_));
  for (; !queued_.empty(); queued_.pop_front()) {
    try {
      pool_.finish(queued_.front()->job);
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): its result is not wanted.
    }
    spare_.push_back(std::move(queued_.front()));
  }
}

}  // namespace lapwing
