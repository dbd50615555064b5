#pragma once

#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <vector>

#include "codec/common/thread_pool.h"

namespace lapwing {

/// Passes numbered items through a row of stages. Each stage takes them in order, one at a time,
/// while other threads run the other stages. A thread keeps to its stages, whose state is in its
/// cache, and takes over another only when they have nothing to do.
class Pipeline {
 public:
  using Stage = std::function<void(std::int64_t item)>;

  /// Up to `depth` items are under way. Declare it after everything that the stages use.
  Pipeline(int threads, int depth, std::vector<Stage> stages);

  /// For jobs within a stage, which threads with no stage to run help with.
  ThreadPool& pool() { return pool_; }

  /// Also the number of the next item.
  std::int64_t added() const { return added_; }
  /// Adds an item, and works until there is room for another. This and drain() throw what a stage
  /// has thrown, after which no stage runs again.
  void add();
  /// Works until all items are through.
  void drain();

 private:
  struct alignas(64) Station {
    std::atomic<std::int64_t> passed = 0;
    std::atomic<bool> is_busy = false;
    std::atomic<int> last_worker = 0;
  };

  std::int64_t backlog(std::size_t stage) const;
  bool advance(int worker);
  void work_until_through(std::int64_t items);

  int depth_;
  std::vector<Stage> stages_;
  std::vector<Station> stations_;
  std::once_flag failing_;
  std::exception_ptr failure_;
  std::atomic<bool> has_failed_ = false;
  alignas(64) std::atomic<std::int64_t> added_ = 0;
  ThreadPool::Job helping_;
  ThreadPool pool_;
};

}  // namespace lapwing
