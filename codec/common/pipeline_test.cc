#include "codec/common/pipeline.h"

#include <doctest/doctest.h>

#include <array>
#include <latch>
#include <stdexcept>

namespace lapwing {
namespace {

TEST_CASE("items pass the stages in order, and leave their places in time") {
  constexpr int kItems = 2000;
  for (const int threads : {1, 2, 5}) {
    for (const int depth : {1, 2, 7}) {
      std::vector<std::int64_t> ring(depth);
      std::vector<std::int64_t> results;
      std::int64_t sum = 0;
      Pipeline* self = nullptr;
      const auto accumulate = [&](std::int64_t item) {
        ring[item % depth] = sum += ring[item % depth];
      };
      const auto double_in_halves = [&](std::int64_t item) {
        std::array<std::int64_t, 2> halves{};
        self->pool().run(2, [&](int half) { halves[half] = ring[item % depth]; });
        ring[item % depth] = halves[0] + halves[1];
      };
      const auto note = [&](std::int64_t item) { results.push_back(ring[item % depth]); };
      Pipeline pipeline(threads, depth, {accumulate, double_in_halves, note});
      self = &pipeline;
      std::vector<std::int64_t> expected;
      for (std::int64_t item = 0; item < kItems; ++item) {
        ring[pipeline.added() % depth] = item;
        pipeline.add();
        expected.push_back(item * (item + 1));
      }
      pipeline.drain();
      CHECK(results == expected);
    }
  }
}

TEST_CASE("stages run at the same time, and without the caller") {
  std::latch all_inside(3);
  const auto meet_at = [&](std::int64_t chosen) {
    return [&, chosen](std::int64_t item) {
      if (item == chosen) all_inside.arrive_and_wait();
    };
  };
  Pipeline pipeline(3, 3, {meet_at(1), meet_at(0)});
  pipeline.add();
  pipeline.add();
  all_inside.arrive_and_wait();
  pipeline.drain();
  CHECK(all_inside.try_wait());
}

TEST_CASE("a stage's exception reaches the caller, and its item goes no further") {
  for (const int threads : {1, 3}) {
    std::atomic<std::int64_t> latest = -1;
    const auto fail = [](std::int64_t item) {
      if (item == 5) throw std::runtime_error("no");
    };
    Pipeline pipeline(threads, 4, {fail, [&](std::int64_t item) { latest = item; }});
    const auto feed = [&] {
      for (int item = 0; item < 20; ++item) pipeline.add();
    };
    CHECK_THROWS_WITH(feed(), "no");
    CHECK_THROWS_WITH(pipeline.drain(), "no");
    CHECK(latest < 5);
  }
}

TEST_CASE("a pipeline that ends early waits for the stage that is running") {
  std::latch has_begun(1);
  bool has_ended = false;
  {
    Pipeline pipeline(2, 4, {[&](std::int64_t /*item*/) {
                        has_begun.count_down();
                        std::this_thread::sleep_for(std::chrono::milliseconds(5));
                        has_ended = true;
                      }});
    pipeline.add();
    has_begun.wait();
  }
  CHECK(has_ended);
}

}  // namespace
}  // namespace lapwing
