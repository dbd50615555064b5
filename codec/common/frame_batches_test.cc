#include "codec/common/frame_batches.h"

#include <doctest/doctest.h>

#include <atomic>

namespace lapwing {
namespace {

struct Collector final : PacketSink {
  void put(const EncodedPacket& packet) override {
    bytes.insert(bytes.end(), packet.bytes.begin(), packet.bytes.end());
  }
  std::vector<std::uint8_t> bytes;
};

TEST_CASE("frames go out in order, and no worker has two at once") {
  using Frame = std::array<std::uint8_t, 2>;
  for (const int threads : {1, 2, 5}) {
    std::vector<std::atomic<int>> in_hand(threads);
    std::atomic<int> clashes = 0;
    FrameBatches<Frame> batches(threads, [&](int worker, std::int64_t index, Frame& frame) {
      clashes += in_hand[worker]++;
      std::this_thread::yield();
      frame[1] = static_cast<std::uint8_t>(index);
      --in_hand[worker];
      return Bytes(frame);
    });
    Collector sink;
    std::vector<std::uint8_t> expected;
    std::uint8_t number = 0;
    for (int round = 0; round < 200; ++round) {
      const int count = round % (batches.size() + 1);
      for (Frame& frame : batches.next(count)) {
        frame[0] = number;
        expected.insert(expected.end(), 2, number++);
      }
      batches.submit(count, sink);
    }
    batches.deliver(sink);
    CHECK(sink.bytes == expected);
    CHECK(clashes == 0);
  }
}

}  // namespace
}  // namespace lapwing
