#include <stdexcept>

extern "C" int throwing_callback(double /*t*/, double* /*out*/, void* /*context*/) {
  throw std::runtime_error("thrown by the host");
}
