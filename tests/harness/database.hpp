#pragma once

#include <petscsys.h>

#include <stdexcept>
#include <string>

namespace lsdae::test {

/// While it lives, PETSc's options database holds exactly these options.
class Database {
 public:
  explicit Database(const std::string& options) {
    if (PetscOptionsCreate(&options_) != 0 || PetscOptionsInsertString(options_, options.c_str()) != 0 ||
        PetscOptionsPush(options_) != 0) {
      throw std::runtime_error("PETSc refused " + options);
    }
  }
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;
  ~Database() {
    static_cast<void>(PetscOptionsPop());
    static_cast<void>(PetscOptionsDestroy(&options_));
  }

 private:
  PetscOptions options_ = nullptr;
};

}  // namespace lsdae::test
