#include "c_interface/object.hpp"

#include <fmt/core.h>

#include <lsdae/error.hpp>
#include <new>
#include <utility>

#include "parallel/startup.hpp"

namespace lsdae::detail {
namespace {

static_assert(LSDAE_FAILED == static_cast<int>(Status::failed) &&
              LSDAE_INVALID_INPUT == static_cast<int>(Status::invalid_input) &&
              LSDAE_ILL_POSED == static_cast<int>(Status::ill_posed) &&
              LSDAE_TOLERANCE_NOT_MET == static_cast<int>(Status::tolerance_not_met));

thread_local std::string stored_message;
thread_local const char* last_message = "";

LsdaeErrorCode record(LsdaeErrorCode code, const char* message) noexcept {
  try {
    stored_message = message;
    last_message = stored_message.c_str();
  } catch (const std::bad_alloc&) {
    last_message = "out of memory";
  }
  return code;
}

void create(MPI_Comm comm, Lsdae* dae) {
  if (dae != nullptr) {
    *dae = nullptr;
  }
  const Comm ranks(comm);
  std::unique_ptr<LsdaeObject> object;
  ranks.together([&] {
    require_pointer(static_cast<void*>(dae), "dae");
    object = std::make_unique<LsdaeObject>(LsdaeObject{ranks});
  });
  *dae = object.release();
}

}  // namespace

void check_code(int code, const char* name, std::optional<double> t) {
  if (code != 0) {
    throw Failure(
        fmt::format("the callback for {} returned {}{}", name, code, t ? fmt::format(" at t = {}", *t) : ""));
  }
}

LsdaeErrorCode record_exception() noexcept {
  // The ranks agree on every Error but LocalFailure, and on nothing else.
  try {
    throw;
  } catch (const LocalFailure& error) {
    return record(LSDAE_LOCAL_FAILURE, error.what());
  } catch (const Error& error) {
    return record(static_cast<LsdaeErrorCode>(error.status()), error.what());
  } catch (const std::bad_alloc&) {
    return record(LSDAE_LOCAL_FAILURE, "out of memory");
  } catch (const std::exception& error) {
    return record(LSDAE_LOCAL_FAILURE, error.what());
  } catch (...) {
    return record(LSDAE_LOCAL_FAILURE, "something was thrown that is no std::exception");
  }
}

void require_pointer(const void* pointer, const char* name) {
  if (pointer == nullptr) {
    throw InvalidInput(fmt::format("the argument '{}' is NULL", name));
  }
}

std::string text_argument(const char* text, const char* name) {
  require_pointer(text, name);
  return text;
}

std::span<const double> array_argument(const double* values, std::int64_t count, const char* name) {
  if (count < 0) {
    throw InvalidInput(fmt::format("the count of '{}' is {}, but must not be negative", name, count));
  }
  if (count > 0) {
    require_pointer(values, name);
  }
  return {values, static_cast<std::size_t>(count)};
}

std::string collective_text_argument(const Comm& comm, const char* text, const char* name) {
  std::string result;
  comm.together([&] { result = text_argument(text, name); });
  return result;
}

}  // namespace lsdae::detail

using namespace lsdae::detail;

const char* LsdaeGetErrorMessage() { return last_message; }

LsdaeErrorCode LsdaeCreate(MPI_Comm comm, Lsdae* dae) {
  return guarded([&] { create(comm, dae); });
}

LsdaeErrorCode LsdaeCreateFortran(MPI_Fint comm, Lsdae* dae) {
  return guarded([&] {
    // The conversion itself needs MPI.
    start_libraries();
    create(MPI_Comm_f2c(comm), dae);
  });
}

LsdaeErrorCode LsdaeDestroy(Lsdae* dae) {
  return guarded([&] {
    require_pointer(static_cast<void*>(dae), "dae");
    delete std::exchange(*dae, nullptr);
  });
}
