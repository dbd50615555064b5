#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace lapwing {

/// Threads that share jobs. A job is the calls work(0) to work(count - 1), started in that order.
/// A call may run a job of its own, which any thread with nothing to do then helps with.
class alignas(64) ThreadPool {  // Its cache lines pass from thread to thread.
 public:
  using Work = std::function<void(int)>;

  /// A job that has been started. Declare it before the pool.
  class alignas(64) Job {
    friend ThreadPool;

    Work work_;
    std::uint64_t number_ = 0;
    int count_ = 0;
    int started_ = 0;
    std::atomic<int> unfinished_ = 0;
    std::exception_ptr failure_;
  };

  /// While it lasts, pools that this thread makes start no threads. They get those of `lender` that
  /// run out of work, and must end before the loan does.
  class Loan {
   public:
    explicit Loan(ThreadPool& lender);
    ~Loan();
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;

   private:
    ThreadPool* before_;
  };

  /// The caller is one of the `threads`. The others begin with the first job.
  explicit ThreadPool(int threads);
  /// Waits for the calls under way, so declare the pool after everything that they use.
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  int threads() const { return threads_; }
  /// Within a call, which thread makes it: 0 for the caller, and below threads().
  int worker() const;

  /// Does a job. An exception stops further calls, and is thrown again at the end.
  void run(int count, Work work);

  /// Leaves a job to the other threads, until finish() joins in. After that `job` can serve again.
  void start(Job& job, int count, Work work);
  void finish(Job& job);

  /// Calls `step`, which says whether it found work, until `is_done` or the pool ends. While it
  /// finds none, the thread helps with jobs younger than `outer`, or waits for announce().
  void work_until(const Job& outer, const std::function<bool()>& is_done,
                  const std::function<bool()>& step);
  void announce();

 private:
  void start_helpers();
  void withdraw(Job& job);
  bool call_one(std::uint64_t oldest);
  std::unique_lock<std::mutex> lock();
  void await_news(unsigned seen);

  int threads_;
  ThreadPool* lender_;
  Job borrowing_;
  std::mutex mutex_;
  std::vector<Job*> open_;  // Those with calls yet to start, oldest first.
  std::uint64_t posted_ = 0;
  std::atomic<bool> stopping_ = false;
  /// Counts the jobs posted and finished, and other announcements.
  std::atomic<unsigned> news_ = 0;
  std::atomic<int> sleepers_ = 0;
  std::condition_variable has_news_;
  std::once_flag begun_;
  std::vector<std::jthread> helpers_;
};

}  // namespace lapwing
