#include "models/evaluation/formula_history.hpp"

#include "models/evaluation/motion_evaluator.hpp"

#include <map>

namespace lagcont {
namespace {

/// One formula in the time.
class TimeFormula {
public:
    TimeFormula(const Graph& graph, Id root) {
        std::map<Id, int> slots{{none, 0}};
        for (const Id id : graph.reachable({root})) {
            Node node = graph[id];
            node.a = slots[node.a];
            node.b = slots[node.b];
            slots[id] = count(nodes_);
            nodes_.push_back(node);
            values_.push_back(node.value);
        }
    }

    [[nodiscard]] bool constant() const { return !nodes_.back().parametric; }

    double at(double time) {
        for (int k = 0; k < count(nodes_); ++k)
            if (const Node& node = nodes_[k]; node.op == Op::parameter)
                values_[k] = time;
            else if (node.op == Op::apply)
                values_[k] = elementary_functions()[node.index].series(values_[node.a])[node.order];
            else if (node.op != Op::constant)
                values_[k] = arithmetic(node.op, values_[node.a], values_[node.b]);
        return values_.back();
    }

private:
    std::vector<Node> nodes_;
    Reals values_;
};

class FormulaHistory final : public Past {
public:
    FormulaHistory(const Graph& graph, const std::vector<std::array<Id, 2>>& formulas,
                   const std::shared_ptr<const Program>& program, double tolerance)
        : size_(count(program->model.variables)) {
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
            integral.value = integral.evaluator->evaluate(time, integral.state, *this) ? integral.evaluator->rates()[0] : not_a_number;
        }
        return *integral.value;
    }

    void joints(double /*from*/, double /*to*/, Reals& /*times*/) const override {}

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
};

} // namespace

std::unique_ptr<Past> formula_history(const Graph& graph, const std::vector<std::array<Id, 2>>& formulas,
                                      const std::shared_ptr<const Program>& program, double tolerance) {
    return std::make_unique<FormulaHistory>(graph, formulas, program, tolerance);
}

} // namespace lagcont
