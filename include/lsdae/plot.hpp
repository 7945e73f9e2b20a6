#pragma once

#include <lsdae/api.h>
#include <lsdae/solution.hpp>

#include <span>
#include <string>
#include <vector>

/// Pictures as self-contained SVG. Like every file, they are written whole or not at all.
namespace lsdae {

/// Each shown unknown on its own axes with its estimated error, the mesh, and thin layers magnified. The
/// file's size does not grow with the mesh, and it shows the first 240 unknowns. Collective.
LSDAE_API void write_svg(const Solution& solution, const std::string& path, const std::string& title = {});

/// One pair of logarithmic axes. Points that are not positive and finite are left out.
struct LogLogPlot {
  struct Curve {
    std::string label{};
    std::vector<double> x{};
    std::vector<double> y{};
    /// A dashed line without markers, such as a theoretical slope.
    bool is_guide = false;
  };

  std::string title{};
  std::string x_label{};
  std::string y_label{};
  std::vector<Curve> curves{};
};

/// The plots side by side, in rows. Not collective: call it on one rank.
LSDAE_API void write_svg(std::span<const LogLogPlot> plots, const std::string& path,
                         const std::string& title = {});

}  // namespace lsdae
