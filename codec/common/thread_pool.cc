#include "codec/common/thread_pool.h"

#include <algorithm>
#include <system_error>

namespace lapwing {
namespace {

// What this thread is a helper of.
struct Role {
  const ThreadPool* pool = nullptr;
  int worker = 0;
};
thread_local Role role;

}  // namespace

ThreadPool::~ThreadPool() {
  if (helpers_.empty()) return;
  stopping_ = true;
  announce();
  for (std::thread& helper : helpers_) helper.join();
}

int ThreadPool::worker() const { return threads_ > 1 && role.pool == this ? role.worker : 0; }

void ThreadPool::post(Job& job, int count, std::function<void(int)> work) {
  if (count == 0) return;
  job.work_ = std::move(work);
  job.started_ = 0;
  job.unfinished_ = job.count_ = count;
  {
    const std::scoped_lock held(mutex_);
    if (posted_ == 0) start_helpers();
    job.number_ = ++posted_;
    open_.push_back(&job);
  }
  announce();
}

void ThreadPool::finish(Job& job) {
  for (int seen = news_; job.unfinished_ > 0; seen = news_) {
    if (!call_one(job.number_)) wait_for_news(seen);
  }
  if (job.failure_) std::rethrow_exception(std::exchange(job.failure_, nullptr));
}

void ThreadPool::start_helpers() {
  const auto serve = [this](int worker) {
    role = {this, worker};
    for (int seen = news_; !stopping_; seen = news_) {
      if (!call_one(0)) wait_for_news(seen);
    }
  };
  try {
    for (int worker = 1; worker < threads_; ++worker) helpers_.emplace_back(serve, worker);
  } catch (const std::system_error&) {
    return;  // Fewer threads do the same work.
  }
}

// Waking a thread can take longer than a call, so it first offers its core a few times.
void ThreadPool::wait_for_news(int seen) const {
  constexpr int kYields = 40;
  for (int turn = 0; turn < kYields && news_ == seen; ++turn) std::this_thread::yield();
  news_.wait(seen);
}

// A thread that waits for a job helps only with that one and younger ones, which are short.
bool ThreadPool::call_one(std::uint64_t oldest) {
  std::unique_lock held(mutex_);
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
    const std::scoped_lock failing(mutex_);
    if (!job.failure_) job.failure_ = std::current_exception();
  }
  if (--job.unfinished_ == 0) announce();
  return true;
}

}  // namespace lapwing
