#pragma once

#include <string>
#include <string_view>

namespace lsdae::test {

/// The message of the exception of type E that `action` throws, or "nothing was thrown".
template <class E, class Action>
std::string message_of(const Action& action) {
  try {
    action();
  } catch (const E& error) {
    return error.what();
  }
  return "nothing was thrown";
}

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

}  // namespace lsdae::test

/// Checks that `statement` throws an `Exception` whose message holds `part`.
#define CHECK_THROWS_WITH(statement, Exception, part)                                      \
  do {                                                                                     \
    const std::string thrown = lsdae::test::message_of<Exception>([&] { statement; });     \
    BOOST_CHECK_MESSAGE(lsdae::test::contains(thrown, part), "the message is: " + thrown); \
  } while (false)
