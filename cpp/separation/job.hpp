// One call of one family of cuts: what it is given, and the tools that the families share.
#pragma once

#include "separation/point.hpp"
#include "separation/projection.hpp"

namespace stabcut {

// A clique lighter than this seldom becomes violated, by enumeration or by lifting.
constexpr double kPromisingWeight = 0.9;
// Lifted right-hand sides stay below this, or the LP loses precision; products stay far from overflow.
constexpr std::int64_t kMaxRhs = 1000;
// Nearly all factors take under a hundredth of this; the rest would eat the run, and get a safe bound.
constexpr std::int64_t kWorkPerFactor = 2'000'000;

// docs/method.md describes the paper's parameters. The others divide and limit the work.
struct Settings {
  double min_violation = 0;
  int min_depth = 0, max_depth = 0, enumerate_every = 1, enumeration_cap = 0, max_iterations = 0,
      max_cuts = 0;
  int max_support = 0;
  int part = 0, parts = 1;
  int variant = -1;
  // A job starts attempts until `work` is spent, and one attempt may take `attempt_work`.
  Work work = 0, attempt_work = 0;
};

// How the local search treats the coefficients that it starts from.
enum class Start { kAsTheyAre, kLowerRhs };

class Job {
 public:
  Job(const Point& point, const Settings& settings, std::uint64_t seed, const Stop& stop)
      : point(point),
        settings(settings),
        random(seed),
        budget(stop, settings.work),
        search(budget),
        viewer(point, budget) {
    require(settings.enumerate_every > 0 && settings.max_depth > 0 && settings.max_depth <= 1000 &&
                settings.max_support > 0 && settings.max_support <= kMaxSearchVertices &&
                settings.part >= 0 && settings.parts > 0,
            "a setting is out of range");
  }

  // While it lives, the budget is that of one attempt.
  class Attempt {
   public:
    explicit Attempt(Job& job) : job_(job), scope_(job.budget, job.settings.attempt_work) {}
    ~Attempt() { job_.starved += job_.budget.exhausted() ? 1 : -1; }

   private:
    Job& job_;
    Budget::Allowance scope_;
  };

  int random_start() { return point.fractional[random.below(point.fractional.size())]; }
  // Lowers coefficients to zero, the least useful first, until at most `size` are left.
  void trim(std::vector<Weight>& coefficients, int size) const;
  // Keeps a valid inequality of the window, trimmed and divided by its gcd, if it is violated.
  bool offer(Inequality inequality, bool must_be_violated = true);
  bool offer_clique(const Bits& clique);
  // Makes the best cut that it can of these coefficients on the window, and offers it.
  void polish(std::vector<Weight> coefficients, Start start = Start::kAsTheyAre);

  const Point& point;
  const Settings settings;
  Random random;
  Budget budget;
  Search search;
  Viewer viewer;
  Rows cuts;
  // The attempts that ran out of work, less those that did not.
  int starved = 0;
};

}  // namespace stabcut
