#include "support/option_names.hpp"

namespace lsdae {
namespace {

template <class Enum>
std::string_view spelling(Enum value) {
  return detail::spellings<Enum>.at(static_cast<std::size_t>(value));
}

}  // namespace

std::string_view name(Basis value) { return spelling(value); }
std::string_view name(Nodes value) { return spelling(value); }
std::string_view name(Functional value) { return spelling(value); }
std::string_view name(Projection value) { return spelling(value); }
std::string_view name(Kernel value) { return spelling(value); }
std::string_view name(Strategy value) { return spelling(value); }
std::string_view name(Precision value) { return spelling(value); }

}  // namespace lsdae
