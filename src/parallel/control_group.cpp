#include "parallel/control_group.hpp"

#include <array>
#include <fstream>

namespace lsdae::detail {
namespace {

struct Version {
  /// What stands between the commas or colons of its line in /proc/self/cgroup.
  const char* controller;
  const char* mount;
  const char* limit_file;
  /// The entry of memory.stat for what the group and those below it cannot give back.
  const char* used_key;
};

constexpr std::array<Version, 2> versions{
    {{",memory,", "/sys/fs/cgroup/memory", "/memory.limit_in_bytes", "total_rss"},
     {",,", "/sys/fs/cgroup", "/memory.max", "anon"}}};

/// Each line is NUMBER:CONTROLLERS:GROUP.
std::string group_of_process(const std::string& root, const Version& version) {
  std::ifstream lines(root + "/proc/self/cgroup");
  for (std::string number, controllers, group; std::getline(lines, number, ':') &&
                                               std::getline(lines, controllers, ':') &&
                                               std::getline(lines, group);) {
    if (("," + controllers + ",").find(version.controller) != std::string::npos) {
      return group == "/" ? "" : group;
    }
  }
  return "";
}

}  // namespace

std::optional<double> read_number(const std::string& path, const std::string& key) {
  std::ifstream file(path);
  file.imbue(std::locale::classic());
  for (std::string word; !key.empty() && word != key && file >> word;) {
  }
  double value = 0;
  return file >> value ? std::optional(value) : std::nullopt;
}

std::vector<MemoryPool> control_group_pools(const std::string& root) {
  std::vector<MemoryPool> pools;
  for (const Version& version : versions) {
    // In a container, the lower folders may be missing, and the top one is the container's own.
    for (std::string group = group_of_process(root, version);; group.erase(group.rfind('/'))) {
      const std::string folder = std::string(root).append(version.mount).append(group);
      if (const auto limit = read_number(folder + version.limit_file)) {
        pools.push_back(
            {folder, *limit - read_number(folder + "/memory.stat", version.used_key).value_or(0)});
      }
      if (group.find('/') == std::string::npos) {
        break;
      }
    }
  }
  return pools;
}

}  // namespace lsdae::detail
