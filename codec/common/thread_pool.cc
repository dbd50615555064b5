#include "codec/common/thread_pool.h"

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

namespace lapwing {
namespace {

// Waking a thread takes as long as coding a frame, so an idle one stays up for about a batch.
constexpr std::chrono::microseconds kStayAwake{2000};
constexpr int kPollsBetweenYields = 2000;

// What this thread is a helper of.
struct Role {
  const ThreadPool* pool = nullptr;
  int worker = 0;
};
thread_local Role role;
thread_local ThreadPool* current_lender = nullptr;

}  // namespace

ThreadPool::Loan::Loan(ThreadPool& lender) : before_(std::exchange(current_lender, &lender)) {}
ThreadPool::Loan::~Loan() { current_lender = before_; }

ThreadPool::ThreadPool(int threads) : threads_(threads), lender_(current_lender) {}

ThreadPool::~ThreadPool() {
  stopping_ = true;
  announce();
  helpers_.clear();
  if (lender_ != nullptr) lender_->withdraw(borrowing_);
}

int ThreadPool::worker() const { return role.pool == this ? role.worker : 0; }

void ThreadPool::run(int count, Work work) {
  if (threads_ == 1 || count == 1) {
    for (int index = 0; index < count; ++index) work(index);
    return;
  }
  Job job;
  start(job, count, std::move(work));
  finish(job);
}

void ThreadPool::start(Job& job, int count, Work work) {
  if (count == 0) return;
  std::call_once(begun_, [this] { start_helpers(); });
  job.work_ = std::move(work);
  job.started_ = 0;
  job.unfinished_ = job.count_ = count;
  {
    const auto held = lock();
    job.number_ = ++posted_;
    open_.push_back(&job);
  }
  announce();
}

void ThreadPool::finish(Job& job) {
  for (unsigned seen = news_; job.unfinished_ > 0; seen = news_) {
    if (!call_one(job.number_)) await_news(seen);
  }
  if (job.failure_) std::rethrow_exception(std::exchange(job.failure_, nullptr));
}

// Drops the calls yet to start, and waits for the rest. It helps with nothing meanwhile, since a
// younger job may serve another pool of this thread, and so last until this thread goes on.
void ThreadPool::withdraw(Job& job) {
  {
    const auto held = lock();
    std::erase(open_, &job);
    job.unfinished_ -= job.count_ - job.started_;
  }
  for (unsigned seen = news_; job.unfinished_ > 0; seen = news_) await_news(seen);
}

void ThreadPool::work_until(const Job& outer, const std::function<bool()>& is_done,
                            const std::function<bool()>& step) {
  for (unsigned seen = news_; !stopping_ && !is_done(); seen = news_) {
    if (!step() && !call_one(outer.number_ + 1)) await_news(seen);
  }
}

void ThreadPool::start_helpers() {
  const auto serve = [this](int helper) {
    const Role before = std::exchange(role, {this, 1 + helper});
    for (unsigned seen = news_; !stopping_; seen = news_) {
      if (!call_one(0)) await_news(seen);
    }
    role = before;
  };
  if (lender_ != nullptr) return lender_->start(borrowing_, threads_ - 1, serve);
  try {
    for (int helper = 0; helper < threads_ - 1; ++helper) helpers_.emplace_back(serve, helper);
  } catch (const std::system_error&) {
    return;  // Fewer threads do the same work.
  }
}

// A thread that waits for a job helps only with that one and younger ones, which are short.
bool ThreadPool::call_one(std::uint64_t oldest) {
  auto held = lock();
  const auto open =
      std::ranges::find_if(open_, [&](const Job* job) { return job->number_ >= oldest; });
  if (open == open_.end()) return false;
  Job& job = **open;
  const int index = job.started_++;
  if (job.started_ == job.count_) open_.erase(open);
  const bool has_failed = job.failure_ != nullptr;
  held.unlock();
  try {
    if (!has_failed) job.work_(index);
  } catch (...) {
    const auto failing = lock();
    if (!job.failure_) job.failure_ = std::current_exception();
  }
  if (--job.unfinished_ == 0) announce();
  return true;
}

// The lock is held only for moments, and to sleep on it would take far longer.
std::unique_lock<std::mutex> ThreadPool::lock() {
  for (int poll = 0; poll < kPollsBetweenYields; ++poll) {
    if (mutex_.try_lock()) return {mutex_, std::adopt_lock};
  }
  return std::unique_lock(mutex_);
}

void ThreadPool::announce() {
  ++news_;
  if (sleepers_ == 0) return;
  lock().unlock();  // Whoever has not seen the news is now asleep.
  has_news_.notify_all();
}

void ThreadPool::await_news(unsigned seen) {
  const auto bedtime = std::chrono::steady_clock::now() + kStayAwake;
  do {
    for (int poll = 0; poll < kPollsBetweenYields; ++poll) {
      if (news_ != seen) return;
    }
    std::this_thread::yield();
  } while (std::chrono::steady_clock::now() < bedtime);
  auto held = lock();
  ++sleepers_;
  has_news_.wait(held, [&] { return news_ != seen; });
  --sleepers_;
}

}  // namespace lapwing
