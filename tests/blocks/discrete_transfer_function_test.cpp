#include "tests/support/checks.hpp"

namespace loopwright::test {
namespace {

std::string filter(const std::string& fields) {
  return diagram_of("y: {type: discrete_transfer_function, period: 1, " + fields + "}", 12, 0.5);
}

// The largest distance of one block at 10 kHz from the one among `blocks` named `reference`.
double distance_from(const std::string& tf, const std::string& blocks, double stop) {
  const Result run = simulate(diagram_of(
      "u: 1 + sin(3*t)\ny: {type: discrete_transfer_function, period: 1e-4, in: u, tf: '" + tf +
          "'}\n" + blocks + "\ngap: y - reference",
      stop, stop / 50));
  return worst_error(run, "gap", [](double) { return 0; });
}

// `count` blocks in a row, the last of which has that name.
std::string row_of(const std::string& name, const std::string& tf, int count,
                   std::string in = "u") {
  std::string blocks;
  for (int k = count; k-- > 0;) {
    const std::string own = k == 0 ? name : name + std::to_string(k);
    blocks += own + ": {type: discrete_transfer_function, period: 1e-4, in: " + in + ", tf: '" +
              tf + (k == 0 ? "'}" : "'}\n");
    in = own;
  }
  return blocks;
}

constexpr const char* kSlowLag = "1e-4 / (z - 0.9999)";

}  // namespace

TEST_CASE("four lags near z = 1 in one block give the negative binomial step response") {
  const std::string tf = GENERATE("(1e-4 / (z - 0.9999))^4", "1e-16 / (z - 0.9999)^4",
                                  "(1e-4 * z^-1 / (1 - 0.9999 * z^-1))^4");
  const Result run = simulate(diagram_of(
      "y: {type: discrete_transfer_function, period: 1e-4, in: 1, tf: '" + tf + "'}", 40, 1));
  CHECK(worst_error(run, "y", [](double t) {
          const double n = std::round(t * 1e4);
          double fewer_than_four = 0;
          double term = std::pow(0.9999, n);
          for (int k = 0; k < 4; ++k) {
            fewer_than_four += term;
            term *= (n - k) / (k + 1) * 1e-4 / 0.9999;
          }
          return 1 - fewer_than_four;
        }) < 1e-10);
}

TEST_CASE("factors in z give what their cascade gives") {
  CHECK(distance_from("(1e-4 / (z - 0.9999))^30", row_of("reference", kSlowLag, 30), 50) < 1e-10);
  CHECK(distance_from("(1e-4 / (z - 0.99))^3 * (0.01 / (z - 0.99))^200 * 1e6",
                      row_of("reference", "0.01 / (z - 0.99)", 203), 3) < 1e-10);
  CHECK(distance_from("(z - 0.5)^6 * (z - 0.9998)^6 / (z - 0.9999)^6 / z^6",
                      row_of("lead", "(z - 0.9998) / (z - 0.9999)", 6) + "\n" +
                          row_of("reference", "(z - 0.5) / z", 6, "lead"),
                      10) < 1e-10);
  CHECK(distance_from("((z - 1) / (z - 0.9999))^8",
                      row_of("reference", "(z - 1) / (z - 0.9999)", 8), 10) < 1e-10);
}

TEST_CASE("sums of factored terms in z keep their digits") {
  const std::string slow = row_of("slow", kSlowLag, 6) + "\n";
  const std::string fast = row_of("fast", "0.5 / (z - 0.5)", 5) + "\n";
  for (const char* tf : {"(1e-4 / (z - 0.9999))^6 + (0.5 / (z - 0.5))^5",
                         "(0.5 / (z - 0.5))^5 + (1e-4 / (z - 0.9999))^6"}) {
    CHECK(distance_from(tf, slow + fast + "reference: slow + fast", 10) < 1e-9);
  }
  CHECK(distance_from("1 - (1e-4 / (z - 0.9999))^6 + (1e-4 / (z - 0.9999))^2",
                      slow + "reference: u - slow + slow4", 10) < 1e-9);
  CHECK(distance_from("1 / (1 + (1e-4 / (z - 0.9999))^4 * z^-20)",
                      row_of("lags", kSlowLag, 4, "reference") + "\n" +
                          row_of("late", "z^-20", 1, "lags") + "\nreference: u - late",
                      20) < 1e-9);
}

TEST_CASE("a sum in z may hold resonances, start steady, and cancel what passes straight through") {
  const std::string ring = "1e-3 * (z - 1) / (z^2 - 1.99*z + 0.999)";
  CHECK(distance_from("((" + ring + ")^8 + (1e-4 / (z - 0.9999))^3) * 0.5 / (z - 0.5)",
                      row_of("ring", ring, 8) + "\n" + row_of("slow", kSlowLag, 3) + "\n" +
                          row_of("reference", "0.5 / (z - 0.5)", 1, "ring + slow"),
                      3) < 1e-10);
  const std::string start = GENERATE("steady", "6");
  const Result run = simulate(filter("in: 3, offset: 2, initial: " + start +
                                     ", tf: (0.5 / (z - 0.5))^3 + (1e-4 / (z - 0.9999))^4"));
  CHECK(worst_error(run, "y", [](double) { return 6; }) < 1e-10);
  // The loop gives y = (2 z^-1 - z^-2) / (1 + 2 z^-1 - z^-2) in.
  const Result loop = simulate(filter("in: 1 - y, tf: 1 - ((z - 1) / z)^2"));
  CHECK(loop.at("y", 0.5) == 0);
  CHECK(loop.at("y", 1.5) == 2);
  CHECK(loop.at("y", 2.5) == -3);
}

TEST_CASE("factors in z start steady, from a stated output, and in a bank") {
  const std::string lags = "tf: '(z - 0.9998) * ([1e-4, 2e-4] / (z - [0.9999, 0.9998]))^4 * 5e3'";
  const Result steady = simulate(filter("in: 3, initial: steady, " + lags));
  const Result stated = simulate(filter("in: 3, initial: 3, " + lags));
  for (const char* column : {"y[0]", "y[1]"}) {
    CHECK(worst_error(steady, column, [](double) { return 3; }) < 1e-10);
    CHECK(worst_error(stated, column, [](double) { return 3; }) < 1e-10);
  }
  const Result loop =
      simulate(filter("in: 1 - y, initial: steady, tf: 3 * (1e-4 / (z - 0.9999))^4"));
  CHECK(worst_error(loop, "y", [](double) { return 0.75; }) < 1e-10);
}

TEST_CASE("a stated output is the past of the whole difference equation") {
  const std::string form =
      GENERATE("tf: (z - 1)^2 / (z - 0.5) / (z - 0.25)", "num: [1, -2, 1], den: [1, -0.75, 0.125]");
  const Result run = simulate(filter("in: 0, initial: 8, " + form));
  std::vector<double> y{8, 8};
  for (std::size_t k = 0; k < 12; ++k) {
    y.push_back(0.75 * y[k + 1] - 0.125 * y[k]);
    CHECK(run.at("y", static_cast<double>(k) + 0.5) == near(y.back(), 1e-14));
  }
  const Result held =
      simulate(filter("in: 0, initial: 8, tf: z / (z - 0.5) / (z - 1) / (z + 0.3)"));
  CHECK(worst_error(held, "y", [](double) { return 8; }) < 1e-13);
}

TEST_CASE("factors in z are linearized, and close a loop if any of them delays") {
  const Result run = simulate(R"(
blocks:
  u: 1 - y
  y: {type: discrete_transfer_function, period: 1e-4, in: u, tf: 2 * z^3 * (1e-4 / (z - 0.9999))^4}
simulation: {stop: 1}
measures:
  loop: {type: linearize, open: u})");
  CHECK(run["loop.dc_gain"] == near(2, 1e-9));
  // Four equal lags turn by 180 degrees where each passes 1 / sqrt(2).
  CHECK(run["loop.gain_margin"] == near(2, 1e-3));
}

TEST_CASE("a discrete transfer function follows its difference equation") {
  const std::string form =
      GENERATE("num: [1, 3, -1], den: [2, -1, 0.5]", "tf: (z^2 + 3*z - 1) / (2*z^2 - z + 0.5)",
               "tf: (1 + 3*z^-1 - z^-2) / (2 - 1/z + 0.5/z^2)");
  const Result run = simulate(filter("in: cos(t), " + form));
  std::vector<double> u{0, 0};
  std::vector<double> y{0, 0};
  for (std::size_t k = 0; k < 12; ++k) {
    const auto t = static_cast<double>(k);
    u.push_back(std::cos(t));
    y.push_back((u[k + 2] + 3 * u[k + 1] - u[k] + y[k + 1] - 0.5 * y[k]) / 2);
    CHECK(run.at("y", t + 0.5) == near(y.back(), 1e-14));
  }
}

TEST_CASE("a strictly proper discrete transfer function closes a loop of vectors") {
  const Result run = simulate(filter("in: '[1, 2] - y', num: [0, 0.5], den: [1, -1]"));
  CHECK(worst_error(run, "y[1]", [](double t) { return 2 - 2 * std::pow(0.5, std::floor(t)); }) ==
        0);
}

TEST_CASE("a discrete transfer function may be a sum or a plain gain") {
  CHECK(simulate(filter("in: t, tf: 2/z + 1/z^3")).at("y", 5) == 10);
  CHECK(simulate(filter("in: t, tf: 3")).at("y", 5.5) == 15);
}

TEST_CASE("a discrete transfer function starts steady or from a stated output") {
  const Result steady = simulate(filter("in: 3, tf: (z + 1) / (z^2 - 0.5*z), initial: steady"));
  CHECK(worst_error(steady, "y", [](double) { return 12; }) == 0);
  const Result stated = simulate(filter("in: 0, tf: 1 / (z - 0.5), initial: 8"));
  CHECK(worst_error(stated, "y", [](double t) { return 8 * std::pow(0.5, std::floor(t)); }) == 0);
}

TEST_CASE("a discrete transfer function refuses what it cannot realise") {
  CHECK_THAT(input_error(filter("in: 1, tf: z^2 / (z + 1)")), Contains("2 zeros but 1 pole"));
  CHECK_THAT(input_error(filter("in: 1, num: 1, den: [0, 0]")), Contains("denominator of 0"));
  CHECK_THAT(input_error(filter("in: 1, num: 1")), Contains("both 'num' and 'den'"));
  CHECK_THAT(input_error(filter("in: 1, tf: 1 / (z - 1), initial: steady")),
             Contains("integrates"));
  CHECK_THAT(input_error(filter("in: 1, tf: exp(-z)")), Contains("not a rational function of z"));
}

}  // namespace loopwright::test
