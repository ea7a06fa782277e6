// Limits on a kernel's effort. Work is counted, so that runs repeat; the clock only cuts a run short.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <memory>

namespace stabcut {

// Reading the clock costs 30 units; this keeps it unseen, and a deadline within a millisecond.
constexpr std::int64_t kWorkBetweenPolls = 100'000;

// One unit is about a nanosecond of a current processor.
using Work = std::int64_t;
// Work can still be added to this without overflow.
constexpr Work kUnlimited = Work{1} << 61;

// A deadline that any thread may bring forward to now.
class Stop {
 public:
  explicit Stop(double seconds) : seconds_(seconds) {}
  // A deadline from now, no later than this one. To interrupt either is to interrupt both.
  Stop within(double seconds) const {
    Stop inner(std::min(seconds, remaining()));
    inner.interrupted_ = interrupted_;
    inner.ended_ = ended_;
    return inner;
  }
  // The same deadline, for work that may `end` while that of this one goes on.
  Stop branch() const {
    Stop inner = *this;
    inner.ended_ = std::make_shared<std::atomic<bool>>(ended_->load());
    return inner;
  }
  void end() { *ended_ = true; }
  void interrupt() { *interrupted_ = true; }
  bool interrupted() const { return *interrupted_; }
  double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  double remaining() const { return interrupted() || *ended_ ? 0 : std::max(0.0, seconds_ - elapsed()); }
  bool reached() const { return remaining() <= 0; }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
  double seconds_;
  std::shared_ptr<std::atomic<bool>> interrupted_ = std::make_shared<std::atomic<bool>>(false);
  std::shared_ptr<std::atomic<bool>> ended_ = std::make_shared<std::atomic<bool>>(false);
};

class Budget {
 public:
  Budget(const Stop& stop, Work limit) : stop_(stop), limit_(std::clamp<Work>(limit, 0, kUnlimited)) {}
  void spend(Work work) { spent_ += work; }
  Work spent() const { return spent_; }
  bool exhausted() {
    if (spent_ >= next_poll_) {
      next_poll_ = spent_ + kWorkBetweenPolls;
      stopped_ = stop_.reached();
    }
    return stopped_ || spent_ >= limit_;
  }

  // While it lives, the budget allows just this much more work, whatever its own limit.
  class Allowance {
   public:
    Allowance(Budget& budget, Work work) : budget_(budget), outer_(budget.limit_) {
      budget.limit_ = budget.spent_ + std::clamp<Work>(work, 0, kUnlimited);
    }
    Allowance(const Allowance&) = delete;
    ~Allowance() { budget_.limit_ = outer_; }

   private:
    Budget& budget_;
    Work outer_;
  };

 private:
  const Stop& stop_;
  Work limit_, spent_ = 0, next_poll_ = 0;
  bool stopped_ = false;
};

}  // namespace stabcut
