#include <algorithm>
#include <numeric>

#include "base/error.hpp"
#include "catch.hpp"
#include "exec/runtime.hpp"
#include "helpers.hpp"

using namespace amplux;

TEST_CASE("an array of any shape, order and padding is written and read element for element") {
  start_runtime();
  test::Dice dice(3);
  for (int trial = 0; trial < 60; ++trial) {
    Shape shape(static_cast<std::size_t>(dice.below(5)));
    for (std::int64_t& length : shape) length = 1 + dice.below(shape.size() < 3 ? 300 : 11);
    std::vector<std::size_t> order(shape.size());
    std::iota(order.begin(), order.end(), 0);
    for (std::size_t& axis : order)
      std::swap(axis, order[dice.below(static_cast<int>(order.size()))]);

    Shape strides(shape.size());
    std::int64_t size = 1 + dice.below(2);
    std::int64_t first = 0;
    for (const std::size_t axis : order) {
      const bool backwards = dice.below(3) == 0;
      strides[axis] = (backwards ? -size : size) * static_cast<std::int64_t>(sizeof(float));
      first += backwards ? size * (shape[axis] - 1) : 0;
      size *= shape[axis] + dice.below(3);
    }
    std::vector<float> memory(static_cast<std::size_t>(size), -1);
    const Array array{"a", reinterpret_cast<char*>(&memory[first]), true, shape, strides};

    write_array(array, 0, 0,
                [](std::int64_t flat, int /*component*/) { return static_cast<double>(flat); });
    const std::int64_t count = element_count(shape);
    std::vector<double> expected(static_cast<std::size_t>(count));
    std::iota(expected.begin(), expected.end(), 0);
    REQUIRE(read_array(array, 0) == expected);
    REQUIRE(array.at(count / 2) == expected[count / 2]);
    REQUIRE(std::count(memory.begin(), memory.end(), -1) == size - count);
  }
}

TEST_CASE("a message counts indices from the reader's base, and a name cannot forge one") {
  const std::string message = in_quotes(marked_index(7)) + index_text({3, 4, 5}, 33);
  CHECK(with_first_index(message, 0) == "\"\\x1f7\\x1f\"[1, 2, 3]");
  CHECK(with_first_index(message, 1) == "\"\\x1f7\\x1f\"[2, 3, 4]");
}
