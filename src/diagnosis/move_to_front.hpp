#pragma once

#include <utility>
#include <vector>

namespace lsdae::detail {

/// Keeps the order within both parts. Clang rejects libstdc++ 12's stable_partition as deprecated.
template <class Item, class Predicate>
void move_to_front(std::vector<Item>& items, const Predicate& belongs_in_front) {
  std::vector<Item> front;
  std::vector<Item> back;
  for (Item& item : items) {
    (belongs_in_front(item) ? front : back).push_back(std::move(item));
  }
  front.insert(front.end(), back.begin(), back.end());
  items = std::move(front);
}

}  // namespace lsdae::detail
