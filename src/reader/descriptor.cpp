#include "reader/descriptor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <lsdae/error.hpp>

#include "expression/hints.hpp"
#include "problem/file_facts.hpp"
#include "problem/source.hpp"
#include "reader/matrix_market.hpp"
#include "support/nearest_name.hpp"
#include "support/text.hpp"

namespace lsdae::detail {
namespace {

MatrixFunction constant(const std::vector<SparseEntry>& entries) {
  std::vector<MatrixFunction::Position> positions;
  std::vector<double> values;
  for (const auto& [row, column, value] : entries) {
    positions.push_back({row, column});
    values.push_back(value);
  }
  return MatrixFunction::constant(positions, values);
}

/// A constant sparse matrix, row by row, times a vector function.
class ProductSource final : public Source {
 public:
  ProductSource(std::vector<SparseEntry> entries, MatrixFunction vector, int length)
      : entries_(std::move(entries)),
        vector_(std::move(vector)),
        source_(Source::of(vector_)),
        length_(length) {}

  void sample(int rows, int /*columns*/, std::span<const double> times, Samples& out) const override {
    Samples factors;
    source_.sample(length_, 1, times, factors);
    multiply<double>(rows, factors, times.size(), out);
  }

  [[nodiscard]] bool is_extended() const override { return source_.is_extended(); }

  void sample_extended(int rows, int /*columns*/, std::span<const Extended> times,
                       Samples& out) const override {
    Samples factors;
    source_.sample_extended(length_, 1, times, factors);
    multiply<Extended>(rows, factors, times.size(), out);
  }

  bool taylor(int rows, int /*columns*/, double t, int order, Samples& out) const override {
    Samples factors;
    const bool has_derivatives = source_.taylor(length_, 1, t, order, factors);
    multiply<double>(rows, factors, 1, out);
    return has_derivatives;
  }

  [[nodiscard]] std::vector<Feature> features(double start, double end) const override {
    return source_.features(start, end);
  }

  [[nodiscard]] std::string describe(int /*row*/, int /*column*/) const override { return "an input"; }

 private:
  /// A constant has its value in the first `constant_times` places, and zeros after them.
  template <class Real>
  void multiply(int rows, const Samples& factors, std::size_t constant_times, Samples& out) const {
    const std::size_t count = out.times = factors.times;
    const auto real = [](Extended x) {
      if constexpr (std::is_same_v<Real, double>) {
        return x.high;
      } else {
        return x;
      }
    };
    std::vector<std::vector<Real>> series(length_);
    std::size_t next = 0;
    for (const Entry& entry : factors.entries) {
      for (std::size_t p = 0; p < count; ++p) {
        series[entry.row].push_back(real(!entry.constant      ? factors.extended(next++)
                                         : p < constant_times ? Extended(*entry.constant, entry.low)
                                                              : Extended()));
      }
    }
    out.entries.clear();
    std::vector<Real> sums;
    for (const auto& [row, column, value] : entries_) {
      if (row >= rows) {
        throw InvalidInput(fmt::format("a descriptor's inputs stand where {} values are needed", rows));
      }
      if (!series[column].empty() && (out.entries.empty() || out.entries.back().row != row)) {
        out.entries.push_back({row, 0, std::nullopt});
        sums.resize(sums.size() + count);
      }
      for (std::size_t p = 0; p < series[column].size(); ++p) {
        sums[sums.size() - count + p] += value * series[column][p];
      }
    }
    out.lows.clear();
    if constexpr (std::is_same_v<Real, double>) {
      out.values = std::move(sums);
    } else {
      out.values.clear();
      std::ranges::transform(sums, std::back_inserter(out.values), &Extended::high);
      std::ranges::transform(sums, std::back_inserter(out.lows), &Extended::low);
    }
  }

  std::vector<SparseEntry> entries_;
  MatrixFunction vector_;
  const Source& source_;
  int length_;
};

std::vector<Item> items_of(const Document& document, std::string_view key) {
  std::vector<Item> items;
  std::ranges::copy_if(document.descriptor.items, std::back_inserter(items),
                       [&](const Item& item) { return lower_case(item.key) == lower_case(key); });
  return items;
}

/// None if the table does not name it. The path is from the folder of the problem file.
std::optional<MarketMatrix> matrix_of(const Document& document, std::string_view key) {
  const std::vector<Item> items = items_of(document, key);
  if (items.empty()) {
    return std::nullopt;
  }
  if (items.size() > 1) {
    document.refuse(items[1].place, fmt::format("{0} is the name of one file, as in {0} = \"{0}.mtx\"", key));
  }
  const std::filesystem::path path =
      std::filesystem::path(document.file.name()).parent_path() / items[0].text;
  std::ifstream in(path, std::ios::binary);
  const int error = errno;
  if (std::error_code ignored; !in || std::filesystem::is_directory(path, ignored)) {
    document.refuse(items[0], fmt::format("cannot read the matrix file '{}': {}", path.string(),
                                          std::generic_category().message(in ? EISDIR : error)));
  }
  return read_matrix_market(in, path.string());
}

/// A matrix that is absent has no entries.
MarketMatrix matrix_of(const Document& document, std::string_view key, std::optional<int> rows,
                       std::optional<int> columns, std::string_view reason) {
  std::optional<MarketMatrix> matrix = matrix_of(document, key);
  if (matrix &&
      (rows.value_or(matrix->rows) != matrix->rows || columns.value_or(matrix->columns) != matrix->columns)) {
    throw InvalidInput(fmt::format("{}: {} is {} by {}, but must be {} by {}, since {}", matrix->place, key,
                                   matrix->rows, matrix->columns, rows.value_or(matrix->rows),
                                   columns.value_or(matrix->columns), reason));
  }
  return matrix ? std::move(*matrix) : MarketMatrix();
}

std::vector<double> start_of(const Document& document, int states) {
  std::vector<double> values(states);
  if (const std::optional<MarketMatrix> start = matrix_of(document, "start")) {
    if (std::min(start->rows, start->columns) != 1 || std::max(start->rows, start->columns) != states) {
      throw InvalidInput(fmt::format("{}: the start is {} by {}, but must be a vector of {} values",
                                     start->place, start->rows, start->columns, states));
    }
    for (const auto& [row, column, value] : start->entries) {
      values[row + column] = value;
    }
  }
  return values;
}

/// Where each state goes among the unknowns, of which the differentiated ones come first.
std::vector<int> places_of(const std::vector<bool>& is_differentiated) {
  std::vector<int> places;
  places.reserve(is_differentiated.size());
  std::array<int, 2> next{static_cast<int>(std::ranges::count(is_differentiated, true)), 0};
  for (const bool kind : is_differentiated) {
    places.push_back(next[kind ? 1 : 0]++);
  }
  return places;
}

}  // namespace

void state_inputs_as_equations(Document& document) {
  for (const List* list : {&document.unknowns, &document.equations, &document.conditions, &document.exact,
                           &document.guess, &document.constants}) {
    if (list->place.line != 0) {
      document.refuse(list->place,
                      "this cannot stand beside [descriptor], which gives the unknowns, the equations and "
                      "the start: remove one of the two");
    }
  }
  const std::vector<std::string> known{"E", "A", "B", "C", "D", "inputs", "start"};
  for (const Item& item : document.descriptor.items) {
    if (std::ranges::count(known, lower_case(item.key),
                           [](const std::string& key) { return lower_case(key); }) == 0) {
      document.refuse(item.key_place,
                      fmt::format("the key '{}' is not known in [descriptor]; the nearest is '{}'",
                                  abbreviated(item.key), nearest_name(item.key, known)));
    }
  }
  std::vector<Item> inputs = items_of(document, "inputs");
  if (inputs.empty()) {
    inputs.push_back({"0", document.descriptor.place});
  }
  for (Item& input : inputs) {
    const std::string name = fmt::format("lsdae_input_{}", document.unknowns.items.size() + 1);
    document.unknowns.items.push_back({name, input.place});
    // After the formula, so that the marks of messages stay in place.
    input.text += " = " + name;
    document.equations.items.push_back(std::move(input));
  }
  document.unknowns.place = document.equations.place = document.descriptor.place;
}

Problem descriptor_problem(const Document& document, const Problem& inputs) {
  std::optional<MarketMatrix> a = matrix_of(document, "A");
  if (!a) {
    document.refuse(document.descriptor.place,
                    "[descriptor] needs the matrix A: add a line like A = \"A.mtx\"");
  }
  const int n = a->rows;
  if (a->columns != n) {
    throw InvalidInput(fmt::format("{}: A is {} by {}, but must be square", a->place, n, a->columns));
  }
  const auto input_count = static_cast<int>(items_of(document, "inputs").size());
  const std::string states = fmt::format("A is {0} by {0}", n);
  MarketMatrix e = matrix_of(document, "E", n, n, states);
  MarketMatrix b = matrix_of(document, "B", n, {}, states);
  const MarketMatrix c = matrix_of(document, "C", {}, n, states);
  const MarketMatrix d =
      matrix_of(document, "D", c.rows, b.columns, "it has the rows of C and the columns of B");
  if (b.columns != input_count || inputs.residual || inputs.differentiated > 0 ||
      inputs.unknowns > std::max(input_count, 1)) {
    document.refuse(
        input_count > 0 ? items_of(document, "inputs")[0].key_place : document.descriptor.place,
        fmt::format("inputs needs one formula in t for each column of B, but has {} for {}{}", input_count,
                    counted(b.columns, "column"), b.place.empty() ? "" : " (" + b.place + ")"));
  }
  for (int i = 0; e.rows == 0 && i < n; ++i) {
    e.entries.push_back({i, i, 1});
  }

  std::vector<bool> is_differentiated(n);
  for (const SparseEntry& entry : e.entries) {
    is_differentiated[entry.column] = true;
  }
  const std::vector<int> places = places_of(is_differentiated);
  Problem problem{.name = inputs.name,
                  .start = inputs.start,
                  .end = inputs.end,
                  .unknowns = n + c.rows,
                  .differentiated = static_cast<int>(std::ranges::count(is_differentiated, true)),
                  .breakpoints = inputs.breakpoints,
                  .names = std::vector<std::string>(n + c.rows),
                  .shown = c.rows == 0 ? places : std::vector<int>()};
  const std::vector<double> start = start_of(document, n);
  problem.initial_values.resize(problem.differentiated);
  for (int i = 0; i < n; ++i) {
    problem.names[places[i]] = fmt::format("x[{}]", i + 1);
    if (is_differentiated[i]) {
      problem.initial_values[places[i]] = start[i];
    }
  }

  // The equations are E x' - A x = B u and y - C x = D u. Those of the inputs have -u as their forcing.
  std::vector<SparseEntry>& values = a->entries;
  const auto append_outputs = [&](const MarketMatrix& from, std::vector<SparseEntry>& to) {
    for (const auto& [row, column, value] : from.entries) {
      to.push_back({n + row, column, value});
    }
  };
  append_outputs(c, values);
  append_outputs(d, b.entries);
  const auto to_state = [&](int& index) { index = index < n ? places[index] : index; };
  for (std::vector<SparseEntry>* entries : {&e.entries, &values, &b.entries}) {
    for (SparseEntry& entry : *entries) {
      to_state(entry.row);
      entry.column = entries == &b.entries ? entry.column : places[entry.column];
      entry.value = entries == &e.entries ? entry.value : -entry.value;
    }
  }
  for (int j = n; j < problem.unknowns; ++j) {
    values.push_back({j, j, 1});
    problem.names[j] = fmt::format("y[{}]", j - n + 1);
    problem.shown.push_back(j);
  }
  problem.derivative_matrix = constant(e.entries);
  problem.value_matrix = constant(values);
  problem.forcing =
      Source::wrap(std::make_shared<ProductSource>(std::move(b.entries), inputs.forcing, inputs.unknowns));
  FileFacts facts = *inputs.file_facts;
  facts.equations.clear();
  facts.arrays.push_back(places);
  if (c.rows > 0) {
    facts.arrays.push_back(problem.shown);
  }
  facts.take_equations_of(problem);
  problem.file_facts = std::make_shared<const FileFacts>(std::move(facts));
  return problem;
}

}  // namespace lsdae::detail
