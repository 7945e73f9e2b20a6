#include "nonlinear_examples.hpp"

#include <algorithm>
#include <numbers>
#include <tuple>

#include "dual.hpp"

namespace bench {
namespace {

using std::exp;
using std::sqrt;

constexpr const char* pendulum_text = R"toml(
interval = [0, 10]
unknowns = ["x", "y", "u", "v", "lambda"]
equations = [
  "x' = u",
  "y' = v",
  "u' = -lambda*x",
  "v' = -lambda*y - g",
  "x^2 + y^2 = 1",
]
conditions = ["x(0) = 1", "y(0) = 0", "u(0) = 0", "v(0) = 0"]
[parameters]
g = 9.81
)toml";

constexpr const char* car_axis_text = R"toml(
interval = [0, 3]
unknowns = ["xl", "yl", "xr", "yr", "ul", "vl", "ur", "vr", "lambda1", "lambda2"]
equations = [
  "xl' = ul",
  "yl' = vl",
  "xr' = ur",
  "yr' = vr",
  "K*ul' = (L0 - Ll)*xl/Ll + lambda1*xb + 2*lambda2*(xl - xr)",
  "K*vl' = (L0 - Ll)*yl/Ll + lambda1*yb + 2*lambda2*(yl - yr) - K*g",
  "K*ur' = (L0 - Lr)*(xr - xb)/Lr - 2*lambda2*(xl - xr)",
  "K*vr' = (L0 - Lr)*(yr - yb)/Lr - 2*lambda2*(yl - yr) - K*g",
  "xb*xl + yb*yl = 0",
  "(xl - xr)^2 + (yl - yr)^2 = L^2",
]
conditions = ["xl(0) = 0", "yl(0) = 0.5", "xr(0) = 1", "yr(0) = 0.5",
  "ul(0) = -0.5", "vl(0) = 0", "ur(0) = -0.5", "vr(0) = 0"]
[parameters]
eps = 0.01
M = 10
L = 1
L0 = 0.5
r = 0.1
w = 10
g = 1
K = "M*eps^2/2"
yb = "r*sin(w*t)"
xb = "sqrt(L^2 - yb^2)"
Ll = "sqrt(xl^2 + yl^2)"
Lr = "sqrt((xr - xb)^2 + (yr - yb)^2)"
)toml";

constexpr const char* transistor_amplifier_text = R"toml(
interval = [0, 0.2]
unknowns = ["U1", "U2", "U3", "U4", "U5", "U6", "U7", "U8"]
equations = [
  "C1*(U2' - U1') = (U1 - Ue)/R0",
  "C1*(U1' - U2') = U2/R1 + (U2 - Ub)/R2 + (1 - alpha)*I1",
  "-C2*U3' = U3/R3 - I1",
  "C3*(U5' - U4') = (U4 - Ub)/R4 + alpha*I1",
  "C3*(U4' - U5') = U5/R5 + (U5 - Ub)/R6 + (1 - alpha)*I2",
  "-C4*U6' = U6/R7 - I2",
  "C5*(U8' - U7') = (U7 - Ub)/R8 + alpha*I2",
  "C5*(U7' - U8') = U8/R9",
]
conditions = ["U1(0) = 0", "U2(0) = 3", "U3(0) = 3", "U4(0) = 6",
  "U5(0) = 3", "U6(0) = 3", "U7(0) = 6", "U8(0) = 0"]
[parameters]
Ub = 6
UF = 0.026
alpha = 0.99
beta = 1e-6
R0 = 1000
R1 = 9000
R2 = 9000
R3 = 9000
R4 = 9000
R5 = 9000
R6 = 9000
R7 = 9000
R8 = 9000
R9 = 9000
C1 = 1e-6
C2 = 2e-6
C3 = 3e-6
C4 = 4e-6
C5 = 5e-6
Ue = "0.1*sin(200*pi*t)"
I1 = "beta*(exp((U2 - U3)/UF) - 1)"
I2 = "beta*(exp((U5 - U6)/UF) - 1)"
)toml";

constexpr const char* robertson_text = R"toml(
interval = [0, 1e11]
unknowns = ["y1", "y2", "y3"]
equations = [
  "y1' = -k1*y1 + k3*y2*y3",
  "y2' = k1*y1 - k3*y2*y3 - k2*y2^2",
  "y1 + y2 + y3 = 1",
]
conditions = ["y1(0) = 1", "y2(0) = 0"]
[parameters]
k1 = 0.04
k2 = 3e7
k3 = 1e4
)toml";

/// In the mechanisms, the constraints are on the positions at index 3, the velocities at 2 and the
/// accelerations at 1.
template <int Index>
struct Pendulum {
  static constexpr std::size_t size = 5;

  template <class Real>
  static std::array<Real, size> residual(double /*t*/, const Real* values, const Real* slopes) {
    const auto& [x, y, u, v, pull] = std::tie(values[0], values[1], values[2], values[3], values[4]);
    return {slopes[0] - u, slopes[1] - v, slopes[2] + pull * x, slopes[3] + pull * y + 9.81,
            Index == 3   ? x * x + y * y - 1
            : Index == 2 ? x * u + y * v
                         : u * u + v * v - pull * (x * x + y * y) - 9.81 * y};
  }
};

template <int Index>
struct CarAxis {
  static constexpr std::size_t size = 10;

  template <class Real>
  static std::array<Real, size> residual(double t, const Real* x, const Real* slopes) {
    constexpr double mass = 10 * 0.01 * 0.01 / 2;
    const double yb = 0.1 * std::sin(10 * t);
    const double xb = sqrt(1 - yb * yb);
    const Real dx = x[0] - x[2];
    const Real dy = x[1] - x[3];
    const Real left = 0.5 / sqrt(x[0] * x[0] + x[1] * x[1]) - 1;
    const Real right = 0.5 / sqrt((x[2] - xb) * (x[2] - xb) + (x[3] - yb) * (x[3] - yb)) - 1;
    std::array<Real, size> f{slopes[0] - x[4],
                             slopes[1] - x[5],
                             slopes[2] - x[6],
                             slopes[3] - x[7],
                             mass * slopes[4] - left * x[0] - xb * x[8] - 2 * x[9] * dx,
                             mass * slopes[5] - left * x[1] - yb * x[8] - 2 * x[9] * dy + mass,
                             mass * slopes[6] - right * (x[2] - xb) + 2 * x[9] * dx,
                             mass * slopes[7] - right * (x[3] - yb) + 2 * x[9] * dy + mass,
                             xb * x[0] + yb * x[1],
                             dx * dx + dy * dy - 1};
    if constexpr (Index < 3) {
      const double vb = std::cos(10 * t);
      const double ub = -yb * vb / xb;
      const Real du = x[4] - x[6];
      const Real dv = x[5] - x[7];
      if constexpr (Index == 2) {
        f[8] = ub * x[0] + vb * x[1] + xb * x[4] + yb * x[5];
        f[9] = dx * du + dy * dv;
      } else {
        const double ayb = -100 * yb;
        const double axb = -(ub * ub + vb * vb + yb * ayb) / xb;
        f[8] = axb * x[0] + ayb * x[1] + 2 * (ub * x[4] + vb * x[5]) + xb * slopes[4] + yb * slopes[5];
        f[9] = du * du + dv * dv + dx * (slopes[4] - slopes[6]) + dy * (slopes[5] - slopes[7]);
      }
    }
    return f;
  }
};

struct Amplifier {
  static constexpr std::size_t size = 8;

  template <class Real>
  static std::array<Real, size> residual(double t, const Real* u, const Real* slopes) {
    constexpr double g = 1.0 / 9000;
    const Real first = 1e-6 * (exp(1 / 0.026 * (u[1] - u[2])) - 1);
    const Real second = 1e-6 * (exp(1 / 0.026 * (u[4] - u[5])) - 1);
    const Real c1 = 1e-6 * (slopes[0] - slopes[1]);
    const Real c3 = 3e-6 * (slopes[3] - slopes[4]);
    const Real c5 = 5e-6 * (slopes[6] - slopes[7]);
    return {c1 + 1e-3 * (u[0] - 0.1 * std::sin(200 * std::numbers::pi * t)),
            c1 - g * (2 * u[1] - 6) - 0.01 * first,
            2e-6 * slopes[2] + g * u[2] - first,
            c3 + g * (u[3] - 6) + 0.99 * first,
            c3 - g * (2 * u[4] - 6) - 0.01 * second,
            4e-6 * slopes[5] + g * u[5] - second,
            c5 + g * (u[6] - 6) + 0.99 * second,
            c5 - g * u[7]};
  }
};

struct Robertson {
  static constexpr std::size_t size = 3;

  template <class Real>
  static std::array<Real, size> residual(double /*t*/, const Real* y, const Real* slopes) {
    const Real net = 0.04 * y[0] - 1e4 * y[1] * y[2];
    return {slopes[0] + net, slopes[1] - net + 3e7 * y[1] * y[1], y[0] + y[1] + y[2] - 1};
  }
};

/// Its last `algebraic` unknowns have the given index.
template <class Dae>
CompiledForm compiled(std::size_t algebraic, int index) {
  constexpr std::size_t m = Dae::size;
  std::vector<int> indices(m - algebraic);
  indices.resize(m, index);
  const auto residual = [](double t, const double* x, const double* slopes, double* out) {
    std::ranges::copy(Dae::residual(t, x, slopes), out);
  };
  const auto jacobian = [](double t, double factor, const double* x, const double* slopes, double* matrix) {
    std::array<Dual<m>, m> dual_x{};
    std::array<Dual<m>, m> dual_slopes{};
    for (std::size_t j = 0; j < m; ++j) {
      dual_x[j].value = x[j];
      dual_x[j].slopes[j] = 1;
      dual_slopes[j].value = slopes[j];
      dual_slopes[j].slopes[j] = factor;
    }
    const std::array<Dual<m>, m> rows = Dae::residual(t, dual_x.data(), dual_slopes.data());
    for (std::size_t entry = 0; entry < m * m; ++entry) {
      matrix[entry] = rows[entry % m].slopes[entry / m];
    }
  };
  return {"index " + std::to_string(index), indices, residual, jacobian};
}

template <template <int> class Mechanism>
std::vector<CompiledForm> all_forms(std::size_t multipliers) {
  return {compiled<Mechanism<1>>(multipliers, 1), compiled<Mechanism<2>>(multipliers, 2),
          compiled<Mechanism<3>>(multipliers, 3)};
}

}  // namespace

std::vector<NonlinearExample> nonlinear_examples() {
  return {{"pendulum", pendulum_text, all_forms<Pendulum>(1), 1},
          {"car_axis", car_axis_text, all_forms<CarAxis>(2), 1},
          {"transistor_amplifier", transistor_amplifier_text, {compiled<Amplifier>(0, 1)}, 3},
          {"robertson", robertson_text, {compiled<Robertson>(1, 1)}, 3, 1e-5}};
}

}  // namespace bench
