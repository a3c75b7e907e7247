#include "comm/communicator.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "base/digest.hpp"
#include "comm/checked_barrier.hpp"
#include "exec/parallel.hpp"

namespace amplux {

void for_each_in(const char* label, Range range, int threads,
                 const std::function<void(Range)>& visit) {
  for_each_range(label, range.size(), threads, [&](std::int64_t begin, std::int64_t end) {
    visit({range.begin + begin, range.begin + end});
  });
}

Ranks::Ranks(std::int64_t fortran_handle)
    : link_(Link::over(fortran_handle)),
      rank_(link_->rank),
      size_(link_->size),
      node_rank_(link_->node_rank),
      node_size_(link_->node_size) {
  if (size_ == 1) link_.reset();
}

Range Ranks::share(std::int64_t count) const {
  return {share_begin(count, rank_, size_), share_begin(count, rank_ + 1, size_)};
}

Range Ranks::node_share(std::int64_t count) const {
  return {share_begin(count, node_rank_, node_size_),
          share_begin(count, node_rank_ + 1, node_size_)};
}

void Ranks::run_together(const char* name, const std::function<void()>& body) const {
  if (!link_) return body();
  // The body may let go of these ranks.
  const std::shared_ptr<Link> link = link_;
  link->require_running();
  const char* other = nullptr;
  if (!link->call.compare_exchange_strong(other, name)) {
    refuse("the communicator is in use by ", other, ", which has not returned");
  }
  const auto leave = [](Link* held) { held->call = nullptr; };
  const std::unique_ptr<Link, decltype(leave)> claim(link.get(), leave);
  link->all_know_of_failure = false;
  try {
    body();
    hold_meeting(*link, "the end", 0, {}, {});
  } catch (...) {
    if (link->all_know_of_failure) throw;
    share_failure(*link);
  }
}

std::optional<News> Ranks::gossip(const News& own) const {
  if (!link_ || !pass_round(*link_, round_of(own))) return std::nullopt;
  return news_of(link_->round);
}

void Ranks::meet(const char* step, std::uint64_t detail) const {
  if (link_) hold_meeting(*link_, step, detail, {}, {});
}

News Ranks::meet(const std::function<News()>& own,
                 const std::function<void(const News&)>& hear) const {
  return link_ ? hold_meeting(*link_, "a batch", 0, own, hear) : own();
}

// Up a binary tree and down again, so that every rank gets the same bits.
void Ranks::merge_bytes(void* items, std::int64_t count, std::size_t item_bytes,
                        const std::function<void(void*, const void*)>& add) const {
  const std::size_t bytes = static_cast<std::size_t>(count) * item_bytes;
  const std::size_t most = (1 + (std::size_t{1} << 20U) / item_bytes) * item_bytes;
  std::vector<char> other(std::min(bytes, most));
  meet("a sum", bytes);
  for (std::size_t at = 0; at < bytes; at += most) {
    char* const own = static_cast<char*>(items) + at;
    const std::size_t length = std::min(most, bytes - at);
    for (int step = 1; step < size_; step *= 2) {
      if (rank_ % (2 * step) != 0) {
        link_->send(rank_ - step, own, length);
        break;
      }
      if (rank_ + step >= size_) continue;
      link_->receive(rank_ + step, other.data(), length);
      for (std::size_t i = 0; i < length; i += item_bytes) add(own + i, &other[i]);
    }
  }
  link_->broadcast(Link::Group::kAll, 0, items, bytes);
}

std::uint32_t Ranks::any_bits(std::uint32_t bits) const {
  unite(&bits, sizeof(bits));
  return bits;
}

bool Ranks::all_same(std::uint64_t value) const {
  // Where two values differ, a bit is set both in a value and in a complement.
  std::array<std::uint64_t, 2> bits{value, ~value};
  unite(bits.data(), sizeof(bits));
  return (bits[0] & bits[1]) == 0;
}

void Ranks::require_same(const std::vector<std::pair<std::string, std::string>>& values) const {
  if (!link_) return;
  Digest all;
  for (const auto& [name, value] : values) all.add(value);
  if (all_same(all.value())) return;
  for (const auto& [name, value] : values) {
    meet("a comparison", values.size());
    const std::string found = disagreement(*link_, "has", value);
    if (!found.empty()) refuse("the ranks disagree about ", name, ": ", found);
  }
}

std::vector<std::int64_t> Ranks::starts(std::int64_t count) const {
  std::vector<std::int64_t> places(static_cast<std::size_t>(size_) + 1);
  places[rank_ + 1] = count;
  unite(places.data(), places.size() * sizeof(count));
  std::partial_sum(places.begin(), places.end(), places.begin());
  return places;
}

void Ranks::unite(void* data, std::size_t bytes) const {
  meet("an exchange", bytes);
  if (link_) link_->reduce(Link::Group::kAll, Link::Operation::kOrOfBytes, data, bytes);
}

void Ranks::unite_nodes(void* shared, std::size_t bytes) const {
  meet("an exchange between nodes", bytes);
  if (node_size_ == size_) return;
  if (node_rank_ == 0) {
    link_->reduce(Link::Group::kLeaders, Link::Operation::kOrOfBytes, shared, bytes);
  }
  meet();
}

void Ranks::add_nodes(double* shared, std::int64_t count) const {
  const std::size_t bytes = static_cast<std::size_t>(count) * sizeof(double);
  meet("a sum over nodes", bytes);
  if (node_size_ == size_) return;
  if (node_rank_ == 0) {
    link_->reduce(Link::Group::kLeaders, Link::Operation::kSumOfDoubles, shared, bytes);
  }
  meet();
}

}  // namespace amplux
