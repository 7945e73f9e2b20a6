#pragma once

#include <array>
#include <string_view>

namespace lsdae::detail {

struct Example {
  std::string_view name;
  std::string_view text;
};

/// The built-in problems. Their right-hand sides belong to the exact solutions for any parameters.
inline constexpr std::array<Example, 3> examples{{
    {"index3", R"toml(# Index 3, no free parameters.
interval = [0, 1]
unknowns = ["x1", "x2", "x3"]
equations = [
  "x2' + x1 = s2' + s1",
  "t*eta*x2' + x3' + (eta + 1)*x2 = t*eta*s2' + s3' + (eta + 1)*s2",
  "t*eta*x2 + x3 = t*eta*s2 + s3",
]

[parameters]
eta = -2
s1 = "exp(-t)*sin(t)"
s2 = "exp(-2*t)*sin(t)"
s3 = "exp(-t)*cos(t)"

[exact]
x1 = "s1"
x2 = "s2"
x3 = "s3"
)toml"},
    {"hessenberg2", R"toml(# Index 2, one free parameter.
interval = [0, 1]
unknowns = ["x1", "x2", "x3"]
equations = [
  "x1' + lambda*x1 - x2 - x3 = s1' + lambda*s1 - s2 - s3",
  """x2' + (eta*t*(1 - eta*t) - eta)*x1 + lambda*x2 - eta*t*x3
   = s2' + (eta*t*(1 - eta*t) - eta)*s1 + lambda*s2 - eta*t*s3""",
  "(1 - eta*t)*x1 + x2 = (1 - eta*t)*s1 + s2",
]
conditions = ["x1(0) = 0"]

[parameters]
eta = -25
lambda = -1
s1 = "exp(-t)*sin(t)"
s2 = "exp(-2*t)*sin(t)"
s3 = "exp(-t)*cos(t)"

[exact]
x1 = "s1"
x2 = "s2"
x3 = "s3"
)toml"},
    {"campbell_moore", R"toml(# Index 3, four free parameters.
interval = [0, 5]
unknowns = ["x1", "x2", "x3", "x4", "x5", "x6", "x7"]
equations = [
  "x1' - x4 = 0",
  "x2' - x5 = 0",
  "x3' - x6 = 0",
  "x4' + sin(t)*x3 + x5 - cos(t)*x6 - 2*rho*cos(t)^2*x7 = sin(t)*(8*cos(t)^2 - 2)",
  "x5' - cos(t)*x3 - x4 - sin(t)*x6 - 2*rho*sin(t)*cos(t)*x7 = cos(t)*(8*sin(t)^2 - 4)",
  "x6' + x3 + 2*rho*sin(t)*x7 = 2*(sin(t)^2 - cos(t)^2)",
  "2*rho*cos(t)^2*x1 + 2*rho*sin(t)*cos(t)*x2 - 2*rho*sin(t)*x3 = 0",
]
conditions = ["x2(0) = 1", "x3(0) = 2", "x5(0) = 0", "x6(0) = 0"]

[parameters]
rho = 5

[exact]
x1 = "sin(t)"
x2 = "cos(t)"
x3 = "2*cos(t)^2"
x4 = "cos(t)"
x5 = "-sin(t)"
x6 = "-4*sin(t)*cos(t)"
x7 = "-sin(t)/rho"
)toml"},
}};

}  // namespace lsdae::detail
