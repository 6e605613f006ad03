// What the tests share: short ways to run a model, and independent numerics for expected values.
#pragma once

#include "common/numbers.hpp"

#include <lagcont/lagcont.hpp>

#include <doctest/doctest.h>

#include <random>

namespace lagcont::test {

/// Relative agreement, with no floor.
doctest::Approx near(double value, double tolerance = 1e-9);

/// A model from its equations and the rest of its members, as JSON text.
std::string model_text(const std::vector<std::string>& equations, const std::string& members);
/// Members that sweep p from `from` to `to`, starting at `start`, and with x = 0 as the guess.
std::string sweep_p(double start, double from, double to, const std::string& more = "");

/// Also checks that the run is complete.
Diagram run(const std::string& model);
Roots roots(const std::string& model);
/// The message with which reading or running a model fails, or "" if it does not.
std::string refusal(const std::string& model);
bool mentions(const std::string& text, const std::string& word);
bool warns(const std::vector<std::string>& warnings, const std::string& word);

/// Sorted by their first parameter.
std::vector<SpecialPoint> points_of(const Diagram& diagram, PointKind kind);
int curves_of(const Diagram& diagram, CurveKind kind);
/// Checks that the points of a kind are at exactly these values of the swept parameter.
void check_points(const Diagram& diagram, PointKind kind, Reals expected, double tolerance = 1e-9);
/// Checks that the only point of a kind is at these two parameters.
void check_only_point(const Diagram& diagram, PointKind kind, double first, double second);

double bisect(const std::function<double(double)>& f, double low, double high);
/// The roots of a polynomial whose coefficients rise from the constant one, by Durand and Kerner's iteration.
Complexes polynomial_roots(const Reals& coefficients);
Reals polynomial_product(const Reals& a, const Reals& b);

/// The same numbers on every platform.
class Dice {
public:
    explicit Dice(unsigned seed) : engine_(seed) {}
    double uniform(double low, double high) {
        return std::lerp(low, high, static_cast<double>(engine_()) / 4294967296.0);
    }
    double logarithmic(double low, double high) { return std::exp(uniform(std::log(low), std::log(high))); }
    int whole(int low, int high) { return static_cast<int>(std::floor(uniform(low, high + 1))); }

private:
    std::mt19937 engine_;
};

/// A folder that is removed with its contents at the end of a test.
class Scratch {
public:
    Scratch();
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch();
    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

} // namespace lagcont::test
