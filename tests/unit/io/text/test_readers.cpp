// What Python cannot see of the readers. tests/io has the rest.
#include <locale>
#include <string>

#include "../../../fuzz/promises.hpp"
#include "catch.hpp"
#include "io/text/cells.hpp"

namespace {

constexpr const char* kInventedAtom = R"(X+
12
3
1 0 2
2 60 4
3 900 2
0
2
4 X+ and electrons
3
2
10 1.0D4
1 3 1 1.0E-07 2.0E-07
2 2 2 9.0E-07 9.0E-07
3 2 1 3.0E-07 4.0-107
6 X+ and He
1
1
50
1 3 2 0
)";

struct DecimalComma : std::numpunct<char> {
  char do_decimal_point() const override { return ','; }
  char do_thousands_sep() const override { return '.'; }
  std::string do_grouping() const override { return "\3"; }
};

}  // namespace

TEST_CASE("Collision rates are in SI units, by transition and then temperature") {
  const std::locale host = std::locale::global(std::locale(std::locale(), new DecimalComma));
  const amplux::Molecule atom = amplux::io::molecule_in({"atom", kInventedAtom});
  std::locale::global(host);

  CHECK(atom.name == "X+");
  REQUIRE(atom.collisions.size() == 2);
  const amplux::CollisionRates& rates = atom.collisions[0];
  CHECK(rates.partner == amplux::Partner::kElectrons);
  CHECK(rates.temperatures == std::vector<double>{10, 1e4});
  REQUIRE(rates.transitions.size() == 2);  // without the elastic one
  CHECK((rates.transitions[0].upper == 2 && rates.transitions[0].lower == 0));
  CHECK((rates.transitions[1].upper == 1 && rates.transitions[1].lower == 0));
  const double expected[] = {1e-13, 2e-13, 3e-13, 4e-113};
  REQUIRE(rates.downward.size() == 4);
  for (int i = 0; i < 4; ++i) CHECK_THAT(rates.downward[i], WithinRel(expected[i], 1e-15));
  CHECK(atom.collisions[1].partner == amplux::Partner::kHe);
  CHECK(atom.collisions[1].downward == std::vector<double>{0});
  CHECK(amplux::test::read_every_way(kInventedAtom) == 1);
}

TEST_CASE("A number may be written as C, Fortran or a spreadsheet writes it, and no other way") {
  using amplux::io::number_in;
  for (const char* cell : {"1.5e-5", "+1.5E-05", "1.5D-5", "1.5d-005", "1,5E-05", "1.5-005",
                           ".15e-4", "15.e-6", "0,000015"}) {
    INFO(cell);
    CHECK(number_in(cell) == 1.5e-5);
  }
  CHECK(number_in("-1.0+105") == -1e105);
  CHECK(number_in("1e-400") == 0.0);
  for (const char* cell :
       {"", ".", "-", "1,", ",5", "1e", "1e+", "1e400", "nan", "inf", "0x10", "1-105", "1.5-2",
        "0.5-0.3", "1,234.5", "1 234", "1.2.3", "5%", "******"}) {
    INFO(cell);
    CHECK_FALSE(number_in(cell).has_value());
  }
}
