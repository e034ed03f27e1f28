// Real ranks under mpirun, and real kills.
#include <gmock/gmock.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <future>
#include <sstream>

#include "support/mpirun.h"
#include "tfun/file.h"

namespace tfun::ranks_test {
namespace {

using Arguments = std::vector<std::string>;
using testing::HasSubstr;

Arguments operator+(Arguments first, const Arguments& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Arguments sweep_of(const std::string& text, const std::string& width) {
  return {"check", text, "-w", width, "--method", "sweep", "--threads", "1", "--json"};
}

Arguments on_ranks(int count, const Arguments& arguments) {
  return Arguments{"-np", std::to_string(count), test::tfun_command()} + arguments;
}

test::Outcome mpirun(const Arguments& arguments) {
  return test::run(test::local_mpirun() + Arguments{"--timeout", "200"} + arguments);
}

/// Its answer holds the length of its longest cycle, which a lost or repeated chunk would change.
const char* const mixer = "x ^= x >> 11; x *= 0x2b352d; x ^= x >> 9; x + 1";

class Ranks : public testing::Test {
 protected:
  void SetUp() override {
    if (!test::has_mpi()) GTEST_SKIP() << "MPI is not installed";
  }

  /// How many runs of chunks the checkpoint's jobs have left, read as docs/sweeps.md says.
  [[nodiscard]] std::uint64_t runs_left() const {
    if (!std::filesystem::exists(checkpoint)) return 0;
    const std::string bytes = read_file(checkpoint);
    std::vector<std::uint64_t> words(bytes.size() / 8);
    std::memcpy(words.data(), bytes.data(), bytes.size());
    std::uint64_t runs = 0;
    for (std::size_t at = 3; at + 1 < words.size(); at += 3 + 2 * words[at + 1] + words[at + 2]) {
      runs += words[at + 1];
    }
    return runs;
  }

  /// Starts two ranks, and kills them once a checkpoint shows a job half done.
  test::Outcome kill_in_mid_run(const Arguments& arguments) {
    const std::string pids = scratch.write("pids", "");
    const Arguments noting_pid{
        "-np", "2", "sh", "-c", R"(echo $$ >> "$0"; exec "$@")", pids, test::tfun_command()};
    auto running = std::async(std::launch::async, mpirun, noting_pid + arguments);
    while (running.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) {
      if (runs_left() == 0) continue;
      std::istringstream list(read_file(pids));
      for (pid_t pid = 0; list >> pid;) kill(pid, SIGKILL);
      break;
    }
    return running.get();
  }

  test::Scratch scratch;
  std::string checkpoint = scratch.path("checkpoint");
};

TEST_F(Ranks, GiveTheAnswerOfOneProcessOnce) {
  for (const Arguments& arguments :
       {sweep_of("x + (x*x | 5)", "31"), sweep_of(mixer, "27"),
        sweep_of("x ^ (x == 0x1abcdef) * 2**24 ^ x >> 20", "25"), Arguments{"check", "x + 1"},
        Arguments{"eval", "x + 1", "5"}}) {
    const test::Outcome alone = test::run_tfun(arguments);
    const test::Outcome shared = mpirun(on_ranks(3, arguments));
    EXPECT_EQ(shared.status, 0) << shared.err;
    EXPECT_EQ(shared.out, alone.out);
  }
}

TEST_F(Ranks, AHelperWithAnotherClockOrAnotherJobChangesNothing) {
  const Arguments arguments = sweep_of(mixer, "26");
  const Arguments also{":"};
  const test::Outcome shared = mpirun(on_ranks(1, arguments) + also +
                                      on_ranks(1, arguments + Arguments{"--timeout", "0.1"}) +
                                      also + on_ranks(1, sweep_of("x ^ x >> 3", "26")));
  EXPECT_EQ(shared.status, 0) << shared.err;
  EXPECT_EQ(shared.out, test::run_tfun(arguments).out);
}

TEST_F(Ranks, AKilledRunGoesOnWithAnotherNumberOfThem) {
  // The XOR keeps the single cycle and scatters the chunks' parities, so that a chunk which is lost
  // or repeated is likely to change the verdict.
  const std::string text = "(x + (x*x | 5)) ^ 4 * (x*x & x * 0x9e3779b97)";
  Arguments arguments;
  test::Outcome killed;
  // The width grows until the sweep outlasts its first save, however fast the machine is.
  for (int width = 33; runs_left() == 0 && width < 44; ++width) {
    std::filesystem::remove(checkpoint);
    arguments = sweep_of(text, std::to_string(width)) +
                Arguments{"--checkpoint", checkpoint, "--require", "single-cycle"};
    killed = kill_in_mid_run(arguments);
  }
  ASSERT_NE(runs_left(), 0) << killed.err;
  EXPECT_EQ(killed.out, "");

  const test::Outcome other = test::run_tfun({"check", "x + 1", "--checkpoint", checkpoint});
  EXPECT_EQ(other.status, 2);
  EXPECT_THAT(other.err, HasSubstr("belongs to another job"));

  const test::Outcome resumed = mpirun(on_ranks(3, arguments));
  EXPECT_EQ(resumed.status, 0) << resumed.out << resumed.err;
  EXPECT_EQ(runs_left(), 0);
  EXPECT_EQ(test::run_tfun(arguments).out, resumed.out);
}

TEST_F(Ranks, AnErrorIsReportedOnceAndEndsThemAll) {
  const std::string file = scratch.write("notes", "not a checkpoint");
  const test::Outcome outcome =
      mpirun(on_ranks(2, {"check", mixer, "-w", "26", "--method", "sweep", "--checkpoint", file}));
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("is not a checkpoint"));
  EXPECT_EQ(outcome.err.find("is not a checkpoint"), outcome.err.rfind("is not a checkpoint"));
}

TEST(WithoutTheModule, ALaunchAsSeveralRanksIsRefused) {
  const test::Scratch scratch;
  const std::string copy = scratch.path("tfun");
  std::filesystem::copy_file(test::tfun_command(), copy);
  const Arguments command{copy, "eval", "x + 1", "5"};
  const test::Outcome refused = test::run(Arguments{"env", "OMPI_COMM_WORLD_SIZE=2"} + command);
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("without MPI"));
  EXPECT_EQ(test::run(Arguments{"env", "OMPI_COMM_WORLD_SIZE=2", "TFUN_MPI=off"} + command).status,
            0);
}

}  // namespace
}  // namespace tfun::ranks_test
