#include <lsdae/error.hpp>
#include <lsdae/extended_math.hpp>

#include <boost/test/unit_test.hpp>
#include <limits>

#include "support/rounding.hpp"

using namespace lsdae;

namespace {

struct Reference {
  Extended (*function)(Extended);
  const char* argument;
  Extended value;
  /// |x f'(x) / f(x)|, rounded up.
  double sensitivity;
};

// From mpmath, in 100 digits.
const Reference references[] = {
    {sqrt, "0.1", {0.31622776601683794, -7.976586724465037e-18}, 1},
    {sqrt, "3e-200", {1.7320508075688772e-100, 1.2320512750616145e-116}, 1},
    {sqrt, "7e250", {2.6457513110645906e+125, -9.796731615993612e+107}, 1},
    {exp, "1e-20", {1.0, 1e-20}, 1},
    {exp, "0.0013", {1.0013008453662857, -1.7114816048548336e-17}, 1},
    {exp, "-0.7", {0.4965853037914095, -1.2225267292876929e-17}, 1},
    {exp, "12.3", {219695.98867213773, 8.617490487524713e-12}, 13},
    {exp, "-500.1", {6.4465833204757e-218, -4.362295966134236e-234}, 501},
    {exp, "700.2", {1.2387858290677908e+304, 7.886074080984956e+287}, 701},
    {log, "1.0000001", {9.999999500000033e-08, -1.3460588444676388e-24}, 10000001},
    {log, "0.3", {-1.203972804325936, -9.568195493682166e-17}, 1},
    {log, "1.41", {0.3435897043900769, -8.200938389597738e-19}, 3},
    {log, "7e-250", {-573.7003630994561, 1.8592960053705243e-14}, 1},
    {log, "3e300", {691.8741401868818, -3.079648591043764e-14}, 1},
    {log10, "0.3", {-0.5228787452803375, -5.3611245529955913e-17}, 1},
    {log10, "123456.7", {5.0915146640862625, 2.2315460780865247e-16}, 1},
    {sin, "1e-30", {1e-30, -8.333642060758599e-47}, 1},
    {sin, "0.003", {0.002999995500002025, -1.190582776930762e-19}, 1},
    {sin, "0.8", {0.7173560908995228, -2.9754851233050323e-17}, 1},
    {sin, "2.1", {0.8632093666488738, -5.0822925353553637e-17}, 2},
    {sin, "-3.9", {0.6877661591839738, 4.939269330811715e-17}, 5},
    {sin, "5.5", {-0.7055403255703919, 1.7849628865181567e-17}, 6},
    {sin, "628318.1", {-0.4175232947525106, 2.021481596992214e-18}, 1367425},
    {cos, "0.003", {0.999995500003375, -5.118021221466872e-18}, 1},
    {cos, "0.8", {0.6967067093471654, 3.3784591793855977e-17}, 1},
    {cos, "2.1", {-0.5048461045998575, 7.606569137406688e-18}, 4},
    {cos, "-3.9", {-0.7259323042001401, -2.9968448707507334e-17}, 4},
    {cos, "5.5", {0.70866977429126, 9.365692374299323e-18}, 6},
    {tan, "1e-9", {1e-09, -6.194825812444652e-26}, 1},
    {tan, "1.2", {2.5721516221263188, 1.7581198714506155e-16}, 4},
    {tan, "-2.3", {1.119213641734132, 1.0146076662624583e-16}, 5},
    {asin, "1e-12", {1e-12, 2.0113352537411052e-29}, 1},
    {asin, "0.3", {0.3046926540153975, -1.583144043021605e-17}, 2},
    {asin, "-0.99", {-1.4292568534704695, 8.998913790308044e-17}, 5},
    {acos, "0.99", {0.1415394733244272, 1.2443599782303525e-17}, 50},
    {acos, "-0.3", {1.8754889808102941, -1.0110251704106218e-17}, 1},
    {atan, "1e-25", {1e-25, -3.849486974919184e-42}, 1},
    {atan, "-0.7", {-0.6107259643892086, -5.22235594193475e-17}, 1},
    {atan, "1e200", {1.5707963267948966, 6.123233995736766e-17}, 1},
    {sinh, "1e-15", {1e-15, -7.770539987666091e-32}, 1},
    {sinh, "0.002", {0.0020000013333336, 1.794511967035612e-19}, 2},
    {sinh, "-0.6", {-0.6366535821482413, 3.26607208402313e-17}, 2},
    {sinh, "39.1", {4.785025392293867e+16, -0.1932891311805143}, 40},
    {sinh, "-300.7", {-1.9557832062395986e+130, 3.999868814917692e+113}, 301},
    {cosh, "0.1", {1.0050041680558035, 9.499856907867408e-17}, 1},
    {cosh, "-45.3", {2.3578166736596853e+19, 1159.6501989888757}, 46},
    {tanh, "1e-18", {1e-18, -7.154242405462193e-35}, 1},
    {tanh, "-0.02", {-0.019997333759930933, 1.403244580462483e-18}, 1},
    {tanh, "3.3", {0.9972829600991421, 3.0390240283004917e-18}, 1},
    {tanh, "35.1", {1.0, -6.509645912208301e-31}, 1},
    {asinh, "1e-19", {1e-19, 2.475407316473987e-36}, 1},
    {asinh, "-0.7", {-0.6526665660823557, -4.9920099127583176e-17}, 1},
    {asinh, "1e10", {23.7189981105004, 1.294128121094199e-15}, 1},
    {asinh, "3e200", {462.3087780680372, -2.161125338674096e-14}, 1},
    {acosh, "1.1", {0.4435682543851152, -2.351281827706891e-17}, 6},
    {acosh, "1e8", {19.11382792451231, -7.307997362960176e-17}, 1},
    {acosh, "1e200", {461.2101657793691, -2.3963031068566288e-14}, 1},
    {atanh, "1e-17", {1e-17, -7.154242405462192e-34}, 1},
    {atanh, "-0.9", {-1.4722194895832201, -9.888086059767813e-17}, 4},
    {erf, "1e-20", {1.1283791670955125e-20, 5.341786802510879e-37}, 1},
    {erf, "0.99", {0.8385080695553698, -2.4649839316892597e-17}, 1},
    {erf, "-1.01", {-0.8468104962282766, -5.441517075724043e-17}, 1},
    {erf, "2.7", {0.9998656672600594, 4.37175369531138e-17}, 1},
    {erf, "8.1", {1.0, -2.216308572065741e-30}, 1},
    {erfc, "0.3", {0.6713732405408726, 2.1153600721726498e-17}, 1},
    {erfc, "1.1", {0.1197949304259183, 5.680560770451447e-18}, 4},
    {erfc, "5.3", {6.613081850340799e-14, -2.8861617309095155e-30}, 58},
    {erfc, "9.2", {1.0627315595404749e-38, -1.311259607187055e-56}, 171},
    {erfc, "20.1", {9.735977140429435e-178, 1.468004544088223e-194}, 810},
    {erfc, "-1.7", {1.9837904585907746, -6.65835649948926e-17}, 1},
};

double relative_error(Extended value, Extended reference) {
  return abs((value - reference) / reference).high;
}

}  // namespace

BOOST_AUTO_TEST_CASE(each_function_has_thirty_digits) {
  for (const auto& [function, argument, value, sensitivity] : references) {
    BOOST_TEST(
        relative_error(function(to_extended(argument)), value) < detail::extended_rounding * sensitivity,
        "at " << argument << ", where the value is " << value.high);
  }
  const auto number = to_extended;
  BOOST_TEST(relative_error(pow(number("1.7"), number("2.3")), {3.3886952911476462, 8.865552441973254e-17}) <
             1e-30);
  BOOST_TEST(relative_error(pow(number("-1.1"), -7), {-0.5131581182307068, 2.7693813699267604e-17}) < 1e-30);
  BOOST_TEST(relative_error(pow(number("-1.01"), 101), {-2.731861967715741, -1.6351227164985807e-16}) <
             1e-29);
  BOOST_TEST(relative_error(atan2(number("-0.3"), number("-0.4")),
                            {-2.498091544796509, 4.392407599224622e-18}) < 1e-30);
}

BOOST_AUTO_TEST_CASE(the_addition_theorems_hold_across_the_tables) {
  double worst = 0;
  for (int i = -2000; i <= 2000; ++i) {
    const Extended x = Extended(i) / 617;
    const Extended y = Extended(1) / 3;
    worst = std::max({worst, abs(sin(x + y) - sin(x) * cos(y) - cos(x) * sin(y)).high,
                      relative_error(exp(x) * exp(y), exp(x + y)), abs(log(exp(x)) - x).high});
  }
  BOOST_TEST(worst < detail::extended_rounding / 4);
}

BOOST_AUTO_TEST_CASE(infinities_and_the_ends_of_domains_are_as_in_double) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  for (const Extended value :
       {sqrt(Extended(-1)), log(Extended(-1)), asin(Extended(2)), acosh(Extended(0.5)), atanh(Extended(2)),
        sin(Extended(infinity)), pow(Extended(-2), 0.5), erf(Extended(NAN))}) {
    BOOST_TEST(std::isnan(value.high));
  }
  for (const Extended value :
       {exp(Extended(800)), -log(Extended(0)), -sinh(Extended(-800)), pow(Extended(0), -1),
        pow(Extended(10), 400), sqrt(Extended(infinity)), atanh(Extended(1))}) {
    BOOST_TEST((value == infinity));
  }
  for (const Extended value :
       {exp(Extended(-infinity)), sqrt(Extended(0)), acos(Extended(1)), log(Extended(1)),
        tanh(Extended(infinity)) - 1, erf(Extended(-1e200)) + 1, sin(Extended(0)), erf(Extended(0)),
        2 * atan(Extended(infinity)) - extended_pi, floor(Extended(1, -1e-20))}) {
    BOOST_TEST((value == 0));
  }
}

BOOST_AUTO_TEST_CASE(a_decimal_keeps_its_further_digits) {
  BOOST_TEST(relative_error(to_extended("000.1000"), {0.1, -5.551115123125783e-18}) < 1e-31);
  BOOST_TEST(relative_error(to_extended("1.2345678901234567890123456789012345678901e+300"),
                            {1.2345678901234568e+300, -5.807913026581821e+283}) < 1e-30);
  BOOST_TEST(relative_error(to_extended("-.0602E-278"), {-6.02e-280, 2.032745978369872e-296}) < 1e-30);
  BOOST_TEST((to_extended("12345678901234567890123") == Extended(1.2345678901234568e+22, 148683)));
  BOOST_TEST((to_extended("0.375") == 0.375));
  for (const char* text : {"", "-", "--1", "1e999", "inf", "1,5", "pi"}) {
    BOOST_CHECK_THROW(to_extended(text), InvalidInput);
  }
}
