#include "tfun/file.h"

#include <gmock/gmock.h>

#include "support/process.h"
#include "tfun/error.h"

namespace tfun::test {
namespace {

TEST(Files, AreReplacedWholeAndLeaveNothingBehind) {
  const Scratch scratch;
  const std::string file = scratch.write("a", std::string(100'000, 'x'));
  std::filesystem::create_symlink(file, scratch.path("link"));
  write_file(scratch.path("link"), "short");
  EXPECT_EQ(read_file(file), "short");
  EXPECT_EQ(read_file(file, 2), "sh");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.path("")), {}), 2);
}

TEST(Files, NameThemselvesAndTheCause) {
  const Scratch scratch;
  EXPECT_THAT([&] { write_file(scratch.path("no/such"), "x"); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("no/such': No such file")));
  EXPECT_THAT([&] { read_file(scratch.path("")); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("Is a directory")));
}

}  // namespace
}  // namespace tfun::test
