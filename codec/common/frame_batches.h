#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "codec/common/packet_codec.h"
#include "codec/common/thread_pool.h"

namespace lapwing {

/// For an encoder whose frames, once analysed, can be coded in any order. Other threads code one
/// batch of them while the caller analyses the next, and the packets go out in order.
template <typename Frame>
class FrameBatches {
 public:
  /// Codes frame number `index` of the stream into bytes that the frame holds. No two calls at a
  /// time have the same `worker`, which is below threads().
  using Code = std::function<Bytes(int worker, std::int64_t index, Frame& frame)>;

  /// Declare it after everything that `code` uses.
  FrameBatches(int threads, Code code)
      : code_(std::move(code)), pool_(std::clamp(threads, 1, kMostThreads)) {}

  ThreadPool& pool() { return pool_; }
  int threads() const { return pool_.threads(); }
  /// The frames in a full batch.
  int size() const { return threads() == 1 ? 1 : kFramesPerThread * threads(); }
  /// The frames that may be taken in before the first of them goes out.
  int most_held() const { return threads() == 1 ? 1 : 2 * size(); }

  /// The first frames of the next batch, for the caller to fill.
  std::span<Frame> next(int count) {
    if (std::ssize(next_) < count) next_.resize(count);
    return std::span(next_).first(count);
  }

  /// Delivers the batch before, and has next(count) coded.
  void submit(int count, PacketSink& sink) {
    deliver(sink);
    std::swap(next_, coding_);
    packets_.resize(count);
    taken_ = 0;
    pool_.start(threads(), [this, count](int worker) {
      for (int index = taken_++; index < count; index = taken_++)
        packets_[index] = code_(worker, delivered_ + index, coding_[index]);
    });
    if (threads() == 1) deliver(sink);
  }

  /// Waits for what was submitted.
  void deliver(PacketSink& sink) {
    pool_.finish();
    for (const Bytes packet : packets_) sink.put({packet});
    delivered_ += std::ssize(packets_);
    packets_.clear();
  }

 private:
  // Enough that the wait for a batch's last frame counts for little.
  static constexpr int kFramesPerThread = 8;
  static constexpr int kMostThreads = 8;

  Code code_;
  std::vector<Frame> next_;
  std::vector<Frame> coding_;
  std::vector<Bytes> packets_;
  std::atomic<int> taken_ = 0;
  std::int64_t delivered_ = 0;
  ThreadPool pool_;
};

}  // namespace lapwing
