#include "stages/pencil.hpp"

#include <algorithm>
#include <cmath>

namespace lsdae::detail {
namespace {

Owned<Mat> magnitudes(const Comm& comm, Mat matrix) {
  return combined(comm, matrix, matrix, [](const EntryPair& entry) { return std::abs(entry.first); });
}

/// Merges one row of a matrix into `entries`, which ascend.
void merge_row(Mat matrix, PetscInt row, double EntryPair::* part, std::vector<EntryPair>& entries,
               std::vector<EntryPair>& merged) {
  PetscInt count = 0;
  const PetscInt* columns = nullptr;
  const double* values = nullptr;
  check(MatGetRow(matrix, row, &count, &columns, &values));
  merged.clear();
  auto old = entries.begin();
  for (PetscInt i = 0; i < count; ++i) {
    while (old != entries.end() && old->column <= columns[i]) {
      merged.push_back(*old++);
    }
    if (merged.empty() || merged.back().column != columns[i]) {
      merged.push_back({entries.front().row, columns[i]});
    }
    merged.back().*part = values[i];
  }
  merged.insert(merged.end(), old, entries.end());
  entries.swap(merged);
  check(MatRestoreRow(matrix, row, &count, &columns, &values));
}

}  // namespace

void for_each_row(Mat first, Mat second, const std::function<void(std::span<const EntryPair>)>& visit) {
  PetscInt begin = 0;
  PetscInt end = 0;
  check(MatGetOwnershipRange(first, &begin, &end));
  std::vector<EntryPair> entries;
  std::vector<EntryPair> spare;
  for (PetscInt row = begin; row < end; ++row) {
    entries.assign(1, {static_cast<int>(row - begin), row, true});
    merge_row(first, row, &EntryPair::first, entries, spare);
    merge_row(second, row, &EntryPair::second, entries, spare);
    visit(entries);
  }
}

Owned<Mat> combined(const Comm& comm, Mat first, Mat second,
                    const std::function<double(const EntryPair&)>& value) {
  SparseRows rows;
  comm.together([&] {
    for_each_row(first, second, [&](std::span<const EntryPair> row) {
      for (const EntryPair& entry : row) {
        rows.add(entry.column, value(entry));
      }
      rows.end_row();
    });
  });
  return create_aij(comm, rows, rows.starts.size() - 1);
}

std::vector<double> row_sums(Mat first, Mat second, const std::function<double(const EntryPair&)>& value) {
  std::vector<double> sums;
  for_each_row(first, second, [&](std::span<const EntryPair> row) {
    double& sum = sums.emplace_back();
    for (const EntryPair& entry : row) {
      sum += value(entry);
    }
  });
  return sums;
}

Pencil magnitudes(const Comm& comm, const Pencil& pencil) {
  return {magnitudes(comm, pencil.a), magnitudes(comm, pencil.b)};
}

void with_vectors(const Comm& comm, Mat matrix, std::span<const double> in, std::span<double> out,
                  const std::function<void(Vec, Vec)>& work) {
  const auto place = [&](const char* name, std::span<const double> entries) {
    const auto owner = reinterpret_cast<PetscObject>(matrix);
    PetscObject vector = nullptr;
    check(PetscObjectQuery(owner, name, &vector));
    if (vector == nullptr) {
      const Owned<Vec> created = view_as_vector(comm, entries);
      vector = created.object();
      check(PetscObjectCompose(owner, name, vector));
    }
    check(VecPlaceArray(reinterpret_cast<Vec>(vector), entries.data()));
    return reinterpret_cast<Vec>(vector);
  };
  Vec first = place("lsdae_in", in);
  Vec second = place("lsdae_out", out);
  work(first, second);
  check(VecResetArray(first));
  check(VecResetArray(second));
}

void add_product(const Comm& comm, Mat matrix, std::span<const double> x, std::span<double> out) {
  with_vectors(comm, matrix, x, out, [&](Vec in, Vec sum) { check(MatMultAdd(matrix, in, sum, sum)); });
}

std::vector<bool> used_columns(const Comm& comm, Mat matrix) {
  Owned<Vec> ones;
  Owned<Vec> sums;
  check(MatCreateVecs(matrix, sums.out(), ones.out()));
  check(VecSet(ones, 1));
  check(MatMultTranspose(magnitudes(comm, matrix), ones, sums));
  const ReadEntries entries(sums);
  return {entries.begin(), entries.end()};
}

}  // namespace lsdae::detail
