#pragma once

#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace lapwing {

/// Threads that share jobs. A job is the calls work(0) to work(count - 1), started in that order.
/// A call may run a job of its own, which any thread with nothing to do then helps with. A pool of
/// one thread only makes the calls: it starts, locks and allocates nothing.
class ThreadPool {
 public:
  /// A job that has been started. Declare it before the pool.
  class Job {
    friend ThreadPool;

    std::function<void(int)> work_;
    std::uint64_t number_ = 0;
    int count_ = 0;
    int started_ = 0;
    std::atomic<int> unfinished_ = 0;
    std::exception_ptr failure_;
  };

  /// The caller is one of the `threads`. The others begin with the first job.
  explicit ThreadPool(int threads) : threads_(threads) {}
  /// Waits for the calls under way, so declare the pool after everything that they use.
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  int threads() const { return threads_; }
  /// Within a call, which thread makes it: 0 for the caller, and below threads().
  int worker() const;

  /// Does a job. An exception stops further calls, and is thrown again at the end.
  void run(int count, const auto& work) {
    if (threads_ == 1 || count == 1) {
      for (int index = 0; index < count; ++index) work(index);
      return;
    }
    Job job;
    post(job, count, std::cref(work));
    finish(job);
  }

  /// Leaves a job to the other threads, until finish() joins in. After that `job` can serve again.
  void start(Job& job, int count, auto work) {
    threads_ == 1 ? run(count, work) : post(job, count, std::move(work));
  }
  void finish(Job& job);

  /// Calls `step`, which says whether it found work, until `is_done` or the pool ends. While it
  /// finds none, the thread helps with jobs younger than `outer`, or waits for announce().
  void work_until(const Job& outer, const auto& is_done, const auto& step) {
    for (int seen = news_; !stopping_ && !is_done(); seen = news_) {
      if (!step() && !call_one(outer.number_ + 1)) wait_for_news(seen);
    }
  }
  void announce() {
    if (threads_ == 1) return;
    ++news_;
    news_.notify_all();
  }

 private:
  void post(Job& job, int count, std::function<void(int)> work);
  void start_helpers();
  void wait_for_news(int seen) const;
  bool call_one(std::uint64_t oldest);

  int threads_;
  std::mutex mutex_;
  std::vector<Job*> open_;  // Those with calls yet to start, oldest first.
  std::uint64_t posted_ = 0;
  std::atomic<bool> stopping_ = false;
  /// Counts the jobs posted and finished, and other announcements.
  std::atomic<int> news_ = 0;
  std::vector<std::thread> helpers_;
};

}  // namespace lapwing
