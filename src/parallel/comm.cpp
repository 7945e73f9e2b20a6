#include "parallel/comm.hpp"

// Its macros count our messages and reductions for -log_view.
#include <petscsys.h>

#include <cmath>
#include <exception>
#include <limits>
#include <lsdae/error.hpp>
#include <lsdae/parallel.hpp>
#include <new>
#include <numeric>
#include <string>

#include "parallel/startup.hpp"

namespace lsdae {
namespace detail {
namespace {

using SharedComm = std::shared_ptr<const MPI_Comm>;

void check_mpi(int code) {
  if (code != MPI_SUCCESS) {
    std::string text(MPI_MAX_ERROR_STRING, ' ');
    int length = 0;
    MPI_Error_string(code, text.data(), &length);
    throw LocalFailure("MPI failed: " + text.substr(0, length));
  }
}

/// Those macros leave only whether the call failed.
[[maybe_unused]] void check_mpi(bool failed) { check_mpi(failed ? MPI_ERR_OTHER : MPI_SUCCESS); }

SharedComm duplicate(MPI_Comm host) {
  auto copy = std::make_unique<MPI_Comm>();
  check_mpi(MPI_Comm_dup(host, copy.get()));
  return {copy.release(), [](MPI_Comm* comm) {
            if (!mpi_has_ended()) {
              MPI_Comm_free(comm);
            }
            delete comm;
          }};
}

int create_key() {
  int key = MPI_KEYVAL_INVALID;
  const auto release = [](MPI_Comm, int, void* value, void*) {
    delete static_cast<SharedComm*>(value);
    return MPI_SUCCESS;
  };
  check_mpi(MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, release, &key, nullptr));
  return key;
}

SharedComm cached_duplicate(MPI_Comm host) {
  if (host == MPI_COMM_NULL) {
    throw InvalidInput("the communicator is MPI_COMM_NULL");
  }
  start_libraries();
  static const int key = create_key();
  void* value = nullptr;
  int found = 0;
  check_mpi(MPI_Comm_get_attr(host, key, static_cast<void*>(&value), &found));
  if (found == 0) {
    value = new SharedComm(duplicate(host));
    check_mpi(MPI_Comm_set_attr(host, key, value));
  }
  return *static_cast<SharedComm*>(value);
}

struct Outcome {
  Status status = Status::ok;
  std::string message;
};

Outcome attempt(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    return {error.status() == Status::ok ? Status::failed : error.status(), error.what()};
  } catch (const std::bad_alloc&) {
    return {Status::failed, "out of memory"};
  } catch (const std::exception& error) {
    return {Status::failed, error.what()};
  } catch (...) {
    return {Status::failed, "a callback threw something that is no std::exception"};
  }
  return {};
}

std::vector<int> starts_of(const std::vector<int>& counts) {
  std::vector<int> starts(counts.size());
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
  return starts;
}

/// A solution may outlive MPI, which would abort if it were called then.
MPI_Comm live(MPI_Comm comm) {
  require_mpi();
  return comm;
}

int length(std::span<const double> values) { return static_cast<int>(values.size()); }

}  // namespace

Comm::Comm(MPI_Comm host) : comm_(cached_duplicate(host)) {
  MPI_Comm_rank(get(), &rank_);
  MPI_Comm_size(get(), &size_);
}

void Comm::together(const std::function<void()>& work) const {
  Outcome outcome = attempt(work);
  int culprit = outcome.status == Status::ok ? size_ : rank_;
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &culprit, 1, MPI_INT, MPI_MIN, live(get())));
  if (culprit == size_) {
    return;
  }
  int header[] = {static_cast<int>(outcome.status), static_cast<int>(outcome.message.size())};
  check_mpi(MPI_Bcast(header, 2, MPI_INT, culprit, live(get())));
  outcome.message.resize(header[1]);
  check_mpi(MPI_Bcast(outcome.message.data(), header[1], MPI_CHAR, culprit, live(get())));
  switch (static_cast<Status>(header[0])) {
    case Status::invalid_input:
      throw InvalidInput(outcome.message);
    case Status::ill_posed:
      throw IllPosed(outcome.message);
    default:
      throw Failure(outcome.message);
  }
}

void Comm::sum(std::span<double> values) const {
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), length(values), MPI_DOUBLE, MPI_SUM, live(get())));
}

void Comm::max(std::span<double> values) const {
  for (double& value : values) {
    value = std::isnan(value) ? std::numeric_limits<double>::infinity() : value;
  }
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), length(values), MPI_DOUBLE, MPI_MAX, live(get())));
}

double Comm::sum(double value) const {
  sum({&value, 1});
  return value;
}

double Comm::max(double value) const {
  max({&value, 1});
  return value;
}

std::int64_t Comm::count(std::int64_t local) const {
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &local, 1, MPI_INT64_T, MPI_SUM, live(get())));
  return local;
}

std::int64_t Comm::count_before(std::int64_t local) const {
  std::int64_t through = 0;
  check_mpi(MPI_Scan(&local, &through, 1, MPI_INT64_T, MPI_SUM, live(get())));
  return through - local;
}

std::vector<double> Comm::gather_all(double value) const {
  std::vector<double> values(size_);
  check_mpi(MPI_Allgather(&value, 1, MPI_DOUBLE, values.data(), 1, MPI_DOUBLE, live(get())));
  return values;
}

void Comm::broadcast(std::string& text) const {
  const std::int64_t size = count(rank_ == 0 ? std::ssize(text) : 0);
  together([&] { text.resize(size); });
  check_mpi(MPI_Bcast(text.data(), static_cast<int>(size), MPI_CHAR, 0, get()));
}

void Comm::broadcast(std::span<std::byte> bytes, int from) const {
  check_mpi(MPI_Bcast(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, from, live(get())));
}

std::vector<double> Comm::exchange(std::span<const double> values, std::vector<int>& counts) const {
  const std::vector<int> sent = counts;
  check_mpi(MPI_Alltoall(sent.data(), 1, MPI_INT, counts.data(), 1, MPI_INT, live(get())));
  std::vector<double> received;
  together([&] {
    const std::int64_t total = std::accumulate(counts.begin(), counts.end(), std::int64_t{0});
    if (std::max(total, std::ssize(values)) > std::numeric_limits<int>::max()) {
      throw InvalidInput(
          "one call would move more than 2^31 numbers to or from a rank; ask for fewer at once");
    }
    received.resize(total);
  });
  check_mpi(MPI_Alltoallv(values.data(), sent.data(), starts_of(sent).data(), MPI_DOUBLE, received.data(),
                          counts.data(), starts_of(counts).data(), MPI_DOUBLE, live(get())));
  return received;
}

void Comm::send(int to, std::span<const double> values) const {
  if (or_nobody(to) != MPI_PROC_NULL) {
    check_mpi(MPI_Send(values.data(), length(values), MPI_DOUBLE, to, 0, live(get())));
  }
}

void Comm::receive(int from, std::span<double> values) const {
  if (or_nobody(from) != MPI_PROC_NULL) {
    check_mpi(MPI_Recv(values.data(), length(values), MPI_DOUBLE, from, 0, live(get()), MPI_STATUS_IGNORE));
  }
}

void Comm::send_and_receive(int to, std::span<const double> out, int from, std::span<double> in) const {
  if (or_nobody(to) != MPI_PROC_NULL && or_nobody(from) != MPI_PROC_NULL) {
    check_mpi(MPI_Sendrecv(out.data(), length(out), MPI_DOUBLE, to, 0, in.data(), length(in), MPI_DOUBLE,
                           from, 0, live(get()), MPI_STATUS_IGNORE));
  } else {
    send(to, out);
    receive(from, in);
  }
}

}  // namespace detail

void fail_together(MPI_Comm comm, const std::function<void()>& work) { detail::Comm(comm).together(work); }

}  // namespace lsdae
