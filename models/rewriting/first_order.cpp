#include "models/rewriting/first_order.hpp"

#include "common/format.hpp"
#include "common/text.hpp"
#include "models/rewriting/matching.hpp"
#include "models/rewriting/trial.hpp"
#include "models/source/model_limits.hpp"
#include "models/symbolic/time_derivative.hpp"

namespace lagcont {
namespace {

/// A condition's slope is measured over this share of its unknown.
constexpr double slope_step = 1e-3;

class Solver {
public:
    Solver(const Outline& outline, const Reading& reading)
        : outline_(outline), reading_(reading), graph_(system_.graph), size_(count(outline.rows)),
          orders_(size_), highest_(size_), matching_(size_) {}

    System run() {
        expand();
        find_uses();
        match_derivatives();
        match_others();
        for (int v = 0; v < size_; ++v)
            highest_[v] = solved_for(v);
        write_rows();
        scale_conditions();
        return std::move(system_);
    }

private:
    struct Sides {
        Id left;
        Id right;
    };

    [[nodiscard]] const Formula& formula_of(int row) const {
        return outline_.file.equations[outline_.rows[row].equation];
    }
    [[nodiscard]] std::string name_of(int v, int order) const {
        return outline_.declarations.variables()[v].name + std::string(order, '\'');
    }
    Id now(int v, int order) { return graph_.past(v, Graph::zero, order); }

    void expand() {
        Expansion expansion(graph_, outline_.declarations, reading_.symbolic);
        system_.parameters = expansion.parameter_values();
        if (reading_.timed) {
            system_.clock = graph_.leaf(Op::parameter, count(system_.parameters));
            system_.parameters.push_back(0);
            expansion.allow_time(system_.clock);
        }
        if (const std::optional<FixedGrid>& grid = reading_.grid) {
            system_.rho = expansion.constant(grid->rho);
            system_.weight = grid->weight ? expansion.constant(*grid->weight) : system_.rho;
        }
        for (int row = 0; row < size_; ++row) {
            const Outline::Row& instance = outline_.rows[row];
            const EquationSyntax& equation = outline_.equations[instance.equation];
            // This refuses a range that depends on a varied parameter.
            if (row == 0 || outline_.rows[row - 1].equation != instance.equation)
                for (const IndexRange& range : equation.ranges)
                    for (const Syntax* end : {&range.from, &range.to})
                        expansion.whole(*end, formula_of(row), instance.bindings);
            const Id right = expansion.side(equation.right, formula_of(row), instance.bindings);
            sides_.push_back({expansion.side(equation.left, formula_of(row), instance.bindings), right});
        }
        system_.annotations = std::move(expansion.annotations());
    }

    /// Notes each row's present values and derivatives, as pairs of variable and order.
    void find_uses() {
        uses_.resize(size_);
        for (int row = 0; row < size_; ++row)
            for (const Id id : graph_.reachable({sides_[row].left, sides_[row].right}))
                if (const Node node = graph_[id];
                    node.op == Op::present || (node.op == Op::past && node.a == Graph::zero))
                    uses_[row].emplace_back(node.index, node.order);
    }

    [[nodiscard]] bool is_explicit(int row) const { return outline_.rows[row].explicit_left; }

    /// A variable that is alone on a left side gets no higher order from another such equation: there its
    /// derivative is worked out instead.
    void match_derivatives() {
        std::vector<bool> fixed(size_);
        for (int row = 0; row < size_; ++row)
            for (const auto& [v, order] : uses_[row])
                if (v == row && is_explicit(row) && order > 0) {
                    fixed[v] = true;
                    orders_[v] = std::max(orders_[v], order);
                }
        for (int row = 0; row < size_; ++row)
            for (const auto& [v, order] : uses_[row])
                if (!fixed[v] && !fixed[row] && !(is_explicit(row) && is_explicit(v)))
                    orders_[v] = std::max(orders_[v], order);
        std::vector<std::vector<int>> rows(size_);
        for (int row = 0; row < size_; ++row)
            for (const auto& [v, order] : uses_[row])
                if (order > 0 && order == orders_[v] && (fixed[v] ? v == row : !fixed[row]))
                    rows[v].insert(v == row ? rows[v].begin() : rows[v].end(), row);
        for (const bool has_row : {false, true})
            for (int v = 0; v < size_; ++v)
                if (has_row == (is_explicit(v) && !fixed[v]) && orders_[v] > 0 && !matching_.add(v, rows))
                    orders_[v] = 0;
    }

    void match_others() {
        std::vector<std::vector<int>> rows(size_);
        for (int row = 0; row < size_; ++row)
            for (const auto& [v, order] : uses_[row])
                if (order == 0 && orders_[v] == 0 && !matching_.taken(row))
                    rows[v].insert(v == row ? rows[v].begin() : rows[v].end(), row);
        for (const bool own : {true, false})
            for (int v = 0; v < size_; ++v)
                if (orders_[v] == 0 && is_explicit(v) == own)
                    matching_.add(v, rows);
        for (int row = 0; row < size_; ++row)
            if (!matching_.taken(row)) {
                int v = 0;
                while (matching_.row_of(v) != Matching::free)
                    ++v;
                formula_of(row).place.fail(fmt::format("this equation is left over to determine '{0}', but "
                                                       "holds no present value or highest derivative "
                                                       "of it; if it is a constraint on other variables, "
                                                       "solve it for one of them, and give that in "
                                                       "'define'",
                                                       printable(name_of(v, 0))));
            }
    }

    /// The expression as offset + slope * input, if it is of that form.
    std::optional<Affine> linear_in(Id expression, Id input) {
        std::unordered_map<Id, Affine> forms{{input, {Graph::zero, Graph::one}}};
        const auto form = [&](Id id) {
            return forms.contains(id) ? forms[id] : Affine{id, id == none ? none : Graph::zero};
        };
        for (const Id id : graph_.reachable({expression})) {
            const Node node = graph_[id];
            if (!forms.contains(node.a) && !forms.contains(node.b) && !forms.contains(node.c))
                continue;
            const Affine a = form(node.a);
            const Affine b = form(node.b);
            const auto combine = [&](Id x, Id y) { return graph_.build({.op = node.op, .a = x, .b = y}); };
            if (node.op == Op::add || node.op == Op::subtract || node.op == Op::negate)
                forms[id] = {combine(a.offset, b.offset), combine(a.slope, b.slope)};
            else if ((node.op == Op::multiply || node.op == Op::divide) && !forms.contains(node.b))
                forms[id] = {combine(a.offset, node.b), combine(a.slope, node.b)};
            else if (node.op == Op::multiply && !forms.contains(node.a))
                forms[id] = {combine(node.a, b.offset), combine(node.a, b.slope)};
            else
                return std::nullopt;
        }
        return form(expression);
    }

    /// The highest derivative of a variable, or the variable itself if it has none.
    Id solved_for(int v) {
        const int row = matching_.row_of(v);
        const auto [left, right] = sides_[row];
        const Id unknown = now(v, orders_[v]);
        if (left == unknown && orders_[v] == 0)
            return right;
        if (left == unknown)
            if (const std::optional<Affine> form = linear_in(right, unknown);
                form && form->slope == Graph::zero)
                return right;
        const Id excess = graph_.subtract(right, left);
        const std::optional<Affine> form = linear_in(excess, unknown);
        const bool vanishes =
            form && value_at(graph_, form->slope, system_.parameters) == 0 && !graph_[form->slope].parametric;
        if (orders_[v] > 0 && (!form || vanishes))
            formula_of(row).fail(
                0, fmt::format("this cannot be solved for its highest derivative, {}, which {}",
                               printable(name_of(v, orders_[v])), form ? "cancels" : "must enter linearly"));
        if (orders_[v] > 0 || (form && !vanishes && !graph_[form->slope].history))
            return graph_.divide(form->offset, graph_.negate(form->slope));
        conditions_.push_back(v);
        return graph_.add(unknown, excess);
    }

    /// The variable that stands for this derivative.
    int variable_for(int v, int order) {
        if (order == 0)
            return v;
        if (const auto known = rates_.find({v, order}); known != rates_.end())
            return known->second;
        if (order > limits::derivative_order)
            formula_of(matching_.row_of(v))
                .fail(0, fmt::format("the derivatives of '{}' depend on ever higher ones in the past; such "
                                     "an equation is of "
                                     "advanced type, and has no stable solution",
                                     printable(name_of(v, 0))));
        // The one below is left out if it would be a renewal variable that nothing reads.
        const bool chained = order <= std::max(orders_[v], 1);
        const int below = chained ? variable_for(v, order - 1) : v;
        system_.variables.push_back(
            {.name = name_of(v, order), .renewal = order >= orders_[v], .rate_of = below});
        system_.formulas.push_back(system_.formulas[v]);
        meanings_.emplace_back(v, order);
        return rates_[{v, order}] = system_.size() - 1;
    }

    Id without_derivatives(Id expression) {
        const std::vector<Id> nodes = graph_.reachable({expression});
        if (std::none_of(nodes.begin(), nodes.end(),
                         [&](Id id) { return graph_[id].op == Op::past && graph_[id].order > 0; }))
            return expression;
        return rewrite(graph_, expression, [&](Id id) {
            const Node node = graph_[id];
            if (node.op != Op::past || node.order == 0)
                return node.history ? none : id;
            const Id lag = without_derivatives(node.a);
            return graph_.past(variable_for(node.index, node.order), lag);
        });
    }

    void write_rows() {
        system_.variables = outline_.declarations.variables();
        system_.visible = size_;
        for (int v = 0; v < size_; ++v) {
            system_.variables[v].renewal = orders_[v] == 0;
            system_.formulas.push_back(&formula_of(matching_.row_of(v)));
            meanings_.emplace_back(v, 0);
        }
        for (int row = 0; row < system_.size(); ++row) {
            const auto [v, order] = meanings_[row];
            Id rate = order + 1 < orders_[v] ? now(v, order + 1) : highest_[v];
            for (int k = orders_[v]; k < order; ++k)
                rate = time_derivative(graph_, rate, system_.clock, {system_.formulas[v], 0});
            system_.right_sides.push_back(without_derivatives(rate));
        }
    }

    /// In y + E the two may be of any sizes, and one would drown the other.
    void scale_conditions() {
        if (conditions_.empty())
            return;
        TrialHistory history{reading_.sample, system_.parameters};
        history.present.resize(system_.size());
        std::vector<Id> excesses;
        std::vector<Id> trials;
        for (const int v : conditions_) {
            const Sides sides = sides_[matching_.row_of(v)];
            const Id excess =
                excesses.emplace_back(without_derivatives(graph_.subtract(sides.right, sides.left)));
            const Id step =
                graph_.constant(slope_step * (history.present[v] != 0 ? std::abs(history.present[v]) : 1));
            const Id moved =
                rewrite(graph_, excess, [&](Id id) { return id == now(v, 0) ? graph_.add(id, step) : none; });
            trials.push_back(graph_.divide(graph_.subtract(moved, excess), step));
        }
        const Reals slopes = values_on(system_, trials, history);
        for (int k = 0; k < count(conditions_); ++k)
            if (std::isnormal(slopes[k]))
                system_.right_sides[conditions_[k]] = graph_.subtract(
                    now(conditions_[k], 0), graph_.divide(excesses[k], graph_.constant(slopes[k])));
    }

    const Outline& outline_;
    const Reading& reading_;
    System system_;
    Graph& graph_;
    int size_;
    std::vector<Sides> sides_;
    std::vector<std::vector<std::pair<int, int>>> uses_;
    std::vector<int> orders_;
    std::vector<Id> highest_;
    Matching matching_;
    std::vector<int> conditions_;
    std::map<std::pair<int, int>, int> rates_;
    std::vector<std::pair<int, int>>
        meanings_; ///< By row: which derivative of which of the model's variables.
};

} // namespace

System first_order_system(const Outline& outline, const Reading& reading) {
    return Solver(outline, reading).run();
}

} // namespace lagcont
