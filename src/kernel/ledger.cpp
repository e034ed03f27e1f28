#include "kernel/ledger.h"

#include <algorithm>
#include <utility>

namespace tfun::kernel {

void merge_into(const Job& job, Tally& total, const Tally& part) {
  if (total.empty()) {
    total = part;
  } else if (!part.empty()) {
    job.merge(total, part);
  }
}

Ledger::Ledger(const Job& job, JobRecord start) : job_(job), tally_(std::move(start.tally)) {
  for (const Chunks chunks : start.left) {
    if (chunks.count() != 0) waiting_[chunks.first] = chunks.end;
    left_ += chunks.count();
  }
}

bool Ledger::is_settled() const { return job_.settled && !tally_.empty() && job_.settled(tally_); }

Chunks Ledger::take(std::uint64_t most) {
  const std::lock_guard lock(mutex_);
  if (waiting_.empty() || most == 0) return {};
  const auto [first, end] = *waiting_.begin();
  const Chunks chunks{first, first + std::min(most, end - first)};
  waiting_.erase(waiting_.begin());
  if (chunks.end != end) waiting_[chunks.end] = end;
  taken_[first] = chunks.end;
  return chunks;
}

void Ledger::finish(Chunks chunks, const Tally& tally) {
  const std::lock_guard lock(mutex_);
  const bool was_settled = is_settled();
  merge_into(job_, tally_, tally);
  taken_.erase(chunks.first);
  left_ -= chunks.count();
  if (was_settled || !is_settled()) return;
  for (auto later = waiting_.lower_bound(chunks.end); later != waiting_.end();
       later = waiting_.erase(later)) {
    left_ -= later->second - later->first;
  }
}

void Ledger::give_back(Chunks chunks) {
  const std::lock_guard lock(mutex_);
  waiting_.insert(taken_.extract(chunks.first));
}

std::uint64_t Ledger::left() const {
  const std::lock_guard lock(mutex_);
  return left_;
}

JobRecord Ledger::record() const {
  const std::lock_guard lock(mutex_);
  JobRecord record{{}, tally_};
  for (const auto* runs : {&taken_, &waiting_}) {
    for (const auto& [first, end] : *runs) record.left.push_back({first, end});
  }
  return record;
}

}  // namespace tfun::kernel
