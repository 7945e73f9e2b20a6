#pragma once

#include <optional>
#include <string>
#include <vector>

namespace lsdae::detail {

/// The number after `key` in a file of the kernel's, or the first word if there is no key.
std::optional<double> read_number(const std::string& path, const std::string& key = {});

/// Memory from which several processes may draw.
struct MemoryPool {
  /// The same for all processes of a machine that share it.
  std::string name;
  double free_bytes;
};

/// Containers and batch systems limit memory through a control group of version 1 or 2, or one of its
/// parents. These are the limits on this process, from the kernel's files under `root`. Caches count as free.
std::vector<MemoryPool> control_group_pools(const std::string& root = "");

}  // namespace lsdae::detail
