#include "models/evaluation/formula_history.hpp"

#include "models/evaluation/motion_evaluator.hpp"
#include "models/evaluation/time_formula.hpp"

namespace lagcont {
namespace {

/// The search for switches starts with a window of this share of the way, and ends after so many.
constexpr double first_window_share = 1e-6;
constexpr int most_switches = 5000;

Switches switches_of(Graph graph, const std::vector<std::array<Id, 2>>& formulas) {
    std::vector<Id> values;
    values.reserve(formulas.size());
    for (const std::array<Id, 2>& formula : formulas)
        values.push_back(formula[0]);
    return {graph, values, graph.leaf(Op::parameter, 0)};
}

class FormulaHistory final : public Past {
public:
    FormulaHistory(const Graph& graph, const std::vector<std::array<Id, 2>>& formulas,
                   const std::shared_ptr<const Program>& program, double tolerance)
        : size_(count(program->model.variables)), switches_(switches_of(graph, formulas)) {
        for (const auto& [value, slope] : formulas) {
            curves_.push_back({TimeFormula(graph, value), TimeFormula(graph, slope)});
            constant_ = constant_ && curves_.back()[0].constant();
        }
        for (int row = count(curves_); row < size_; ++row) {
            integrals_.push_back({motion_evaluator(program, {row}, tolerance), Reals(size_)});
            constant_ = constant_ && !program->model.graph[program->model.right_sides[row]].parametric;
        }
    }

    double at(int variable, double time, int order) override {
        if (variable < count(curves_))
            return curves_[variable][order].at(time);
        if (order > 0) // It only steers Newton's method.
            return 0;
        Integral& integral = integrals_[variable - count(curves_)];
        if (!integral.value || !constant_) {
            // It reads only the variables before it.
            for (int i = 0; i < variable; ++i)
                integral.state[i] = at(i, time, 0);
            integral.evaluator->prepare(time, integral.state);
            integral.value = integral.evaluator->evaluate(time, integral.state, *this)
                                 ? integral.evaluator->rates()[0]
                                 : not_a_number;
        }
        return *integral.value;
    }

    void joints(double from, double to, Reals& times) override {
        while (!switches_.empty() && searched_ > from && count(found_) < most_switches) {
            window_ = window_ > 0 ? 2 * window_ : -first_window_share * from;
            if (const std::optional<double> time = switches_.first(searched_, searched_ - window_)) {
                window_ = std::max(searched_ - *time, window_ / 4);
                found_.push_back(*time);
                searched_ = *time;
            } else {
                searched_ -= window_;
            }
        }
        std::copy_if(found_.begin(), found_.end(), std::back_inserter(times),
                     [&](double time) { return time > from && time < to; });
    }

private:
    struct Integral {
        std::unique_ptr<MotionEvaluator> evaluator;
        Reals state;
        std::optional<double> value;
    };

    int size_;
    std::vector<std::array<TimeFormula, 2>> curves_;
    std::vector<Integral> integrals_;
    bool constant_ = true;
    Switches switches_;
    Reals found_; ///< The switches after `searched_`.
    double searched_ = 0;
    double window_ = 0;
};

} // namespace

std::unique_ptr<Past> formula_history(const Graph& graph, const std::vector<std::array<Id, 2>>& formulas,
                                      const std::shared_ptr<const Program>& program, double tolerance) {
    return std::make_unique<FormulaHistory>(graph, formulas, program, tolerance);
}

} // namespace lagcont
