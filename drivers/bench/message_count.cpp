#include "message_count.hpp"

#include <mpi.h>

#include <algorithm>
#include <array>

namespace bench {
namespace {

/// While it counts, each message is followed by one with the length of the longest path up to it.
bool is_counting = false;
Traffic traffic;
constexpr int stamp_tag = 32767;

void stamp(int to, int from, MPI_Comm comm) {
  if (is_counting && (to != MPI_PROC_NULL || from != MPI_PROC_NULL)) {
    int theirs = 0;
    ++traffic.path;
    PMPI_Sendrecv(&traffic.path, 1, MPI_INT, to, stamp_tag, &theirs, 1, MPI_INT, from, stamp_tag, comm,
                  MPI_STATUS_IGNORE);
    traffic.path = std::max(traffic.path, theirs);
  }
}

/// What follows a collective call may depend on any rank's path.
void count_collective(MPI_Comm comm, bool is_wide = false) {
  int ranks = 0;
  if (is_counting && PMPI_Comm_size(comm, &ranks) == MPI_SUCCESS && ranks > 1) {
    ++traffic.collectives;
    traffic.wide += is_wide ? 1 : 0;
    PMPI_Allreduce(MPI_IN_PLACE, &traffic.path, 1, MPI_INT, MPI_MAX, comm);
  }
}

}  // namespace

Traffic count_messages(const std::function<void()>& work) {
  traffic = {};
  is_counting = true;
  work();
  is_counting = false;
  std::array counts{traffic.path, traffic.collectives, traffic.wide};
  PMPI_Allreduce(MPI_IN_PLACE, counts.data(), 3, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  return {counts[0], counts[1], counts[2]};
}

}  // namespace bench

// The parameters' names differ between MPI's implementations.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
int MPI_Send(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm) {
  const int code = PMPI_Send(data, count, type, to, tag, comm);
  bench::stamp(to, MPI_PROC_NULL, comm);
  return code;
}

int MPI_Recv(void* data, int count, MPI_Datatype type, int from, int tag, MPI_Comm comm, MPI_Status* status) {
  const int code = PMPI_Recv(data, count, type, from, tag, comm, status);
  bench::stamp(MPI_PROC_NULL, from, comm);
  return code;
}

int MPI_Sendrecv(const void* out, int out_count, MPI_Datatype out_type, int to, int out_tag, void* in,
                 int in_count, MPI_Datatype in_type, int from, int in_tag, MPI_Comm comm,
                 MPI_Status* status) {
  const int code =
      PMPI_Sendrecv(out, out_count, out_type, to, out_tag, in, in_count, in_type, from, in_tag, comm, status);
  bench::stamp(to, from, comm);
  return code;
}

int MPI_Allreduce(const void* out, void* in, int count, MPI_Datatype type, MPI_Op operation, MPI_Comm comm) {
  bench::count_collective(comm);
  return PMPI_Allreduce(out, in, count, type, operation, comm);
}

int MPI_Scan(const void* out, void* in, int count, MPI_Datatype type, MPI_Op operation, MPI_Comm comm) {
  bench::count_collective(comm);
  return PMPI_Scan(out, in, count, type, operation, comm);
}

int MPI_Bcast(void* data, int count, MPI_Datatype type, int root, MPI_Comm comm) {
  bench::count_collective(comm);
  return PMPI_Bcast(data, count, type, root, comm);
}

int MPI_Barrier(MPI_Comm comm) {
  bench::count_collective(comm);
  return PMPI_Barrier(comm);
}

int MPI_Allgather(const void* out, int out_count, MPI_Datatype out_type, void* in, int in_count,
                  MPI_Datatype in_type, MPI_Comm comm) {
  bench::count_collective(comm, true);
  return PMPI_Allgather(out, out_count, out_type, in, in_count, in_type, comm);
}

int MPI_Alltoall(const void* out, int out_count, MPI_Datatype out_type, void* in, int in_count,
                 MPI_Datatype in_type, MPI_Comm comm) {
  bench::count_collective(comm, true);
  return PMPI_Alltoall(out, out_count, out_type, in, in_count, in_type, comm);
}

int MPI_Alltoallv(const void* out, const int* out_counts, const int* out_starts, MPI_Datatype out_type,
                  void* in, const int* in_counts, const int* in_starts, MPI_Datatype in_type, MPI_Comm comm) {
  bench::count_collective(comm, true);
  return PMPI_Alltoallv(out, out_counts, out_starts, out_type, in, in_counts, in_starts, in_type, comm);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
