#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace lsdae::detail {

/// Our private duplicate of a caller's communicator, so that our messages never meet theirs. It is made
/// once for each communicator, and lives as long as that or any copy of this. Members are collective
/// unless they only name or count ranks.
class Comm {
 public:
  /// Starts MPI, PETSc and SLEPc if the host has not.
  explicit Comm(MPI_Comm host);

  [[nodiscard]] MPI_Comm get() const { return *comm_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }

  /// Runs `work`, which must not communicate, and throws on all ranks if it throws on one.
  void together(const std::function<void()>& work) const;

  /// In place. A NaN on any rank gives infinity as the maximum.
  void sum(std::span<double> values) const;
  void max(std::span<double> values) const;
  [[nodiscard]] double sum(double value) const;
  [[nodiscard]] double max(double value) const;
  [[nodiscard]] double min(double value) const { return -max(-value); }
  [[nodiscard]] bool any(bool value) const { return max(value ? 1 : 0) > 0; }
  [[nodiscard]] std::int64_t count(std::int64_t local) const;
  /// The sum over the lower ranks.
  [[nodiscard]] std::int64_t count_before(std::int64_t local) const;
  [[nodiscard]] std::vector<double> gather_all(double value) const;

  /// Gives all ranks the text of rank 0.
  void broadcast(std::string& text) const;
  /// Gives all ranks the bytes of one.
  void broadcast(std::span<std::byte> bytes, int from) const;

  /// Sends the first counts[0] of `values` to rank 0, the next counts[1] to rank 1, and so on. Returns what
  /// arrives, ordered by sender, and replaces `counts` by the counts received.
  std::vector<double> exchange(std::span<const double> values, std::vector<int>& counts) const;

  /// Between two ranks. A rank outside the communicator means no message.
  void send(int to, std::span<const double> values) const;
  void receive(int from, std::span<double> values) const;
  void send_and_receive(int to, std::span<const double> out, int from, std::span<double> in) const;

 private:
  [[nodiscard]] int or_nobody(int rank) const { return rank >= 0 && rank < size_ ? rank : MPI_PROC_NULL; }

  std::shared_ptr<const MPI_Comm> comm_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace lsdae::detail
