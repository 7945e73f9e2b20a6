#include "parallel/memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <lsdae/error.hpp>
#include <string>

namespace lsdae::detail {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

double free_on_machine() {
  if (const auto kilobytes = read_number("/proc/meminfo", "MemAvailable:")) {
    return *kilobytes * 1024;
  }
  const long pages = sysconf(_SC_PHYS_PAGES);
  return pages > 0 ? static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE)) : unlimited;
}

double free_in_process() {
  double least = unlimited;
  for (const auto& [resource, key] : {std::pair{RLIMIT_AS, "VmSize:"}, std::pair{RLIMIT_DATA, "VmData:"}}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      const double used = read_number("/proc/self/status", key).value_or(0) * 1024;
      least = std::min(least, static_cast<double>(limit.rlim_cur) - used);
    }
  }
  return least;
}

}  // namespace

double share_of_pools(const Comm& comm, const std::vector<MemoryPool>& pools) {
  const auto most_pools = static_cast<int>(comm.max(static_cast<double>(pools.size())));
  std::vector<std::uint64_t> own(most_pools);
  std::ranges::transform(pools, own.begin(), std::hash<std::string>{}, &MemoryPool::name);
  MPI_Comm machine = MPI_COMM_NULL;
  int ranks = 1;
  MPI_Comm_split_type(comm.get(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &ranks);
  std::vector<std::uint64_t> all(own.size() * ranks);
  MPI_Allgather(own.data(), most_pools, MPI_UINT64_T, all.data(), most_pools, MPI_UINT64_T, machine);
  MPI_Comm_free(&machine);
  double least = unlimited;
  for (std::size_t i = 0; i < pools.size(); ++i) {
    least = std::min(least, pools[i].free_bytes / static_cast<double>(std::ranges::count(all, own[i])));
  }
  return least;
}

double available_memory(const Comm& comm) {
  std::vector<MemoryPool> pools = control_group_pools();
  pools.push_back({"machine", free_on_machine()});
  return std::max(0.0, comm.min(std::min(share_of_pools(comm, pools), free_in_process())));
}

bool fits_memory(const Comm& comm, double bytes) {
  // Asking the kernel takes longer than a small solve. All ranks may be on one machine.
  constexpr double negligible = 128e6;
  const double needed = comm.max(bytes);
  return needed * comm.size() < negligible || needed <= available_memory(comm);
}

void require_memory(const Comm& comm, double bytes) {
  if (!fits_memory(comm, bytes)) {
    const double needed = comm.max(bytes);
    const double available = available_memory(comm);
    throw TooLarge(
        fmt::format("this needs at least {:.3g} GB of memory on each rank, but the limit is the {:.3g} GB "
                    "available; take fewer "
                    "intervals, a lower degree or more machines",
                    needed / 1e9, available / 1e9));
  }
}

}  // namespace lsdae::detail
