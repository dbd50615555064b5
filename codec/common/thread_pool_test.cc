#include "codec/common/thread_pool.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <latch>
#include <optional>
#include <stdexcept>

namespace lapwing {
namespace {

TEST_CASE("a pool makes every call once, in jobs within jobs too") {
  for (const int threads : {1, 2, 5}) {
    ThreadPool::Job job;
    ThreadPool pool(threads);
    std::vector<int> calls(200);
    for (int round = 0; round < 50; ++round) {
      pool.start(job, 10,
                 [&](int outer) { pool.run(10, [&](int inner) { ++calls[10 * outer + inner]; }); });
      pool.run(100, [&](int index) { ++calls[100 + index]; });
      pool.finish(job);
    }
    CHECK(std::ranges::count(calls, 50) == 200);
  }
}

TEST_CASE("a pool's threads work at the same time, after a sleep too") {
  ThreadPool pool(3);
  for (int round = 0; round < 2; ++round) {
    std::latch all_inside(3);
    std::vector<int> workers(3);
    pool.run(3, [&](int index) {
      workers[index] = pool.worker();
      all_inside.arrive_and_wait();
    });
    std::ranges::sort(workers);
    CHECK(workers == std::vector{0, 1, 2});
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

TEST_CASE("a lender's thread helps another's pool once its own work is done, and no other does") {
  ThreadPool lender(2);
  std::latch both_begun(2);
  std::array<std::thread::id, 2> owners;
  std::array<std::thread::id, 2> sharers;
  lender.run(2, [&](int outer) {
    owners[outer] = std::this_thread::get_id();
    both_begun.arrive_and_wait();
    const ThreadPool::Loan loan(lender);
    ThreadPool pool(3);
    if (outer == 0) return;
    std::latch both_inside(2);
    pool.run(2, [&](int inner) {
      sharers[inner] = std::this_thread::get_id();
      both_inside.arrive_and_wait();
    });
  });
  CHECK(std::ranges::is_permutation(sharers, owners));
}

TEST_CASE("of two pools on one loan, the one that is being helped can end first") {
  ThreadPool lender(2);
  std::latch both_begun(2);
  std::atomic<int> calls = 0;
  lender.run(2, [&](int outer) {
    both_begun.arrive_and_wait();
    if (outer == 0) return;
    const ThreadPool::Loan loan(lender);
    ThreadPool::Job job;
    ThreadPool unhelped(2);
    std::optional<ThreadPool> helped(2);
    std::latch is_helped(2);
    helped->start(job, 1, [&](int /*call*/) {
      is_helped.arrive_and_wait();
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
      ++calls;
    });
    is_helped.arrive_and_wait();
    unhelped.run(2, [&](int /*call*/) { ++calls; });
    helped.reset();
    CHECK(calls == 3);
  });
}

TEST_CASE("an exception ends its job, and leaves the pool fit for the next") {
  ThreadPool::Job job;
  ThreadPool pool(2);
  std::atomic<int> calls = 0;
  const auto fail = [&](int /*index*/) {
    ++calls;
    throw std::runtime_error("no");
  };
  CHECK_THROWS_WITH(pool.run(100, fail), "no");
  CHECK(calls <= 2);
  pool.start(job, 1, fail);
  CHECK_THROWS_WITH(pool.finish(job), "no");
  calls = 0;
  pool.start(job, 7, [&](int /*index*/) { ++calls; });
  pool.finish(job);
  CHECK(calls == 7);
}

}  // namespace
}  // namespace lapwing
