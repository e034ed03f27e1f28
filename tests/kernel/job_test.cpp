#include "kernel/job.h"

#include <gmock/gmock.h>

#include <atomic>
#include <filesystem>
#include <thread>

#include "core/builder.h"
#include "kernel/parallel.h"
#include "support/process.h"
#include "tfun/file.h"

namespace tfun::kernel {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

Program adding(long constant) {
  Builder b(8);
  return b.finish(b.add(b.input("x"), b.number(constant)));
}

/// Its tally says how often each chunk was counted.
Job census(std::string key, std::uint64_t chunks, std::atomic<int>& calls) {
  return {.task = "the census",
          .key = std::move(key),
          .chunks = chunks,
          .work = [chunks, &calls](std::uint64_t chunk, unsigned /*worker*/) {
            ++calls;
            Tally tally(chunks);
            tally[chunk] = 1;
            return tally;
          }};
}

TEST(Parallel, RunsEachChunkOnceAndReportsOnTheCallingThread) {
  const std::thread::id caller = std::this_thread::get_id();
  double last_share = 0;
  const Budget budget({.threads = 4, .progress = [&](std::string_view /*task*/, double share) {
                         EXPECT_EQ(std::this_thread::get_id(), caller);
                         last_share = share;
                       }});
  std::vector<int> runs(1000);
  parallel_for(runs.size(), budget, "work",
               [&](std::uint64_t chunk, unsigned worker) { runs[chunk] += worker < 4 ? 1 : 100; });
  EXPECT_THAT(runs, testing::Each(1));
  EXPECT_EQ(last_share, 1);
}

TEST(Parallel, FindsTheLeastChunkThoughALaterOneEndsFirst) {
  const auto is_hit = [](std::uint64_t chunk, unsigned /*worker*/) {
    if (chunk == 10) std::this_thread::sleep_for(std::chrono::milliseconds(20));
    return chunk >= 10;
  };
  EXPECT_EQ(parallel_find(1000, Budget({.threads = 4}), "work", is_hit), 10);
  EXPECT_EQ(parallel_find(7, Budget({.threads = 4}), "work", is_hit), 7);
}

TEST(Parallel, CarriesExceptionsAndHonoursTheBudget) {
  const auto fail = [](std::uint64_t chunk, unsigned /*worker*/) {
    if (chunk == 50) throw NoAnswer("none");
  };
  const auto idle = [](std::uint64_t /*chunk*/, unsigned /*worker*/) {};
  constexpr std::uint64_t endless = std::uint64_t{1} << 60;
  EXPECT_THROW(parallel_for(endless, Budget({.threads = 3}), "work", fail), NoAnswer);
  EXPECT_THROW(parallel_for(endless, Budget({.timeout = 0.01}), "work", idle), OutOfBudget);
  EXPECT_THROW(parallel_for(endless, Budget({.interrupted = [] { return true; }}), "work", idle),
               Interrupted);
}

TEST(Jobs, OneThatCannotEndInTimeIsNotStarted) {
  const Budget budget({.timeout = 100, .threads = 2});
  std::atomic<int> calls = 0;
  Job job = census("long", 120, calls);
  job.chunk_seconds = 60;
  EXPECT_THAT([&] { Jobs(budget, adding(1), "test").run(job); },
              ThrowsMessage<OutOfBudget>(HasSubstr("the census would take about 1 hours")));
  EXPECT_EQ(calls, 0);
}

TEST(Jobs, ASettledOneHasDoneEveryEarlierChunk) {
  const Budget budget({.threads = 4});
  std::atomic<int> calls = 0;
  Job job = census("settles", 2000, calls);
  job.settled = [](const Tally& tally) { return tally[40] != 0; };
  const Tally tally = Jobs(budget, adding(1), "test").run(job);
  EXPECT_THAT(Tally(tally.begin(), tally.begin() + 41), testing::Each(1));
  const Budget alone({.threads = 1});
  calls = 0;
  Jobs(alone, adding(1), "test").run(job);
  EXPECT_EQ(calls, 41);
}

class Checkpoints : public testing::Test {
 protected:
  /// Two jobs in a row, interrupted once so many chunks have been begun.
  void run_two_jobs(unsigned threads, int interrupt_at, long constant = 1) {
    const Budget budget({.threads = threads, .checkpoint = file, .interrupted = [&] {
                           return calls >= interrupt_at;
                         }});
    Jobs jobs(budget, adding(constant), "test");
    EXPECT_EQ(jobs.run(census("first", 100, calls)), Tally(100, 1));
    EXPECT_EQ(jobs.run(census("second", 200, calls)), Tally(200, 1));
  }

  void expect_refusal(const std::string& why, long constant = 1) {
    const std::string before = read_file(file);
    EXPECT_THAT([&] { run_two_jobs(1, 1000, constant); },
                ThrowsMessage<InputError>(HasSubstr(why)));
    EXPECT_EQ(read_file(file), before);
  }

  test::Scratch scratch;
  std::string file = scratch.path("run.checkpoint");
  std::atomic<int> calls = 0;
};

TEST_F(Checkpoints, NoChunkIsLostOrRepeatedOnAnyNumberOfThreads) {
  EXPECT_THROW(run_two_jobs(3, 30), Interrupted);
  EXPECT_THROW(run_two_jobs(1, 150), Interrupted);
  EXPECT_THROW(run_two_jobs(4, 220), Interrupted);
  run_two_jobs(2, 1000);
  EXPECT_EQ(calls, 300);
  run_two_jobs(2, 1000);
  EXPECT_EQ(calls, 300);
}

TEST_F(Checkpoints, ThatOfAnotherJobIsRefused) {
  run_two_jobs(1, 1000);
  expect_refusal("belongs to another job", 2);
}

TEST_F(Checkpoints, JobsInsideACallShareItsFile) {
  const Budget budget({.checkpoint = file});
  for (int run = 0; run < 2; ++run) {
    const Jobs call(budget, adding(0), "whole");
    run_two_jobs(1, 1000, 1);
    run_two_jobs(1, 1000, 2);
    EXPECT_EQ(calls, 600);
  }
}

TEST_F(Checkpoints, EveryChangedOrMissingByteIsNoticed) {
  {
    const Budget budget({.checkpoint = file});
    Jobs(budget, adding(1), "test").run(census("small", 2, calls));
  }
  const std::string whole = read_file(file);
  for (std::size_t at = 0; at < whole.size(); ++at) {
    std::string changed = whole;
    changed[at] ^= 4;
    file = scratch.write("changed", changed);
    expect_refusal(at < 8 ? "is not a checkpoint" : at < 16 ? "another version" : "is damaged");
    file = scratch.write("cut", whole.substr(0, std::max<std::size_t>(at, 1)));
    expect_refusal(at < 8 ? "is not a checkpoint" : "is damaged");
  }
}

TEST_F(Checkpoints, APathThatCannotBeWrittenIsReportedBeforeAnyWork) {
  for (const char* name : {"", "no/such/folder"}) {
    file = scratch.path(name);
    EXPECT_THROW(run_two_jobs(1, 1000), InputError);
  }
  EXPECT_EQ(calls, 0);
}

}  // namespace
}  // namespace tfun::kernel
