#include "lang/reader/refusal.h"

#include <pthread.h>

#include <algorithm>
#include <exception>

#include "lang/read.h"

namespace tfun::lang::reader {
namespace {

constexpr std::size_t borrowed_stack_bytes = std::size_t{24} << 10;
/// Address space only: pages are touched as the text nests. Sanitizers make frames this large.
constexpr std::size_t own_stack_bytes = std::size_t{512} << 20;

struct StackSpent {
  Place place;
};

thread_local std::uintptr_t stack_floor = 0;

std::uintptr_t stack_position() {
  return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
}

void run_within(std::size_t stack_bytes, const std::function<void()>& work) {
  stack_floor = stack_position() - stack_bytes;
  work();
}

void run_on_own_stack(const std::function<void()>& work) {
  struct Job {
    const std::function<void()>& work;
    std::exception_ptr failure;
  } job{work, nullptr};
  const auto start = [](void* argument) -> void* {
    Job& started = *static_cast<Job*>(argument);
    try {
      run_within(own_stack_bytes - (std::size_t{8} << 20), started.work);
    } catch (...) {
      started.failure = std::current_exception();
    }
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, own_stack_bytes);
  pthread_t thread{};
  const int status = pthread_create(&thread, &attributes, start, &job);
  pthread_attr_destroy(&attributes);
  if (status != 0) refuse(nowhere, "there is not enough memory for the nesting of this text");
  pthread_join(thread, nullptr);
  try {
    if (job.failure) std::rethrow_exception(job.failure);
  } catch (const StackSpent& spent) {
    refuse_nesting(spent.place);
  }
}

InputError located(std::string_view text, const Refusal& refusal) {
  if (refusal.place == nowhere) return InputError(refusal.message);
  const std::string_view before = text.substr(0, refusal.place);
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  const auto starts_character = [](char byte) { return (byte & 0xc0) != 0x80; };
  return InputError(refusal.message, 1 + std::count(before.begin(), before.end(), '\n'),
                    1 + std::count_if(line.begin(), line.end(), starts_character));
}

}  // namespace

void refuse_nesting(Place place) {
  throw PastLimit{{fmt::format("the nesting is past the limit of {} deep", max_nesting), place}};
}

void refuse_operations(Place place) {
  throw PastLimit{{fmt::format("the function is past the limit of {} operations after unrolling",
                               max_operations),
                   place}};
}

void run_guarded(std::string_view text, const std::function<void()>& work) {
  try {
    try {
      run_within(borrowed_stack_bytes, work);
    } catch (const StackSpent&) {
      run_on_own_stack(work);
    }
  } catch (const Refusal& refusal) {
    throw located(text, refusal);
  } catch (const PastLimit& limit) {
    throw located(text, limit.refusal);
  }
}

void check_stack(Place place) {
  if (stack_position() < stack_floor) throw StackSpent{place};
}

}  // namespace tfun::lang::reader
