#include "models/evaluation/program.hpp"

#include "models/symbolic/algebra.hpp"
#include "models/symbolic/calculus.hpp"

#include <set>

namespace lagcont {
namespace {

/// Whether a function's argument can show the quadrature a feature that the function's values hide.
std::optional<Watched::Role> role_of_argument(const Node& instruction) {
    if (instruction.op != Op::apply || instruction.scope == none)
        return std::nullopt;
    if (instruction.index == exp_function || instruction.index == step_function)
        return instruction.index == exp_function ? Watched::exponent : Watched::step;
    const std::string_view name = elementary_functions()[instruction.index].name;
    return name == "tanh" || name.starts_with("erf") ? std::optional(Watched::sigmoid) : std::nullopt;
}

class Compiler {
public:
    explicit Compiler(Program& program)
        : program_(program), model_(program.model), graph_(program.model.graph) {}

    void run() {
        std::vector<Id> filtered;
        for (int row = 0; row < size(); ++row) {
            differentiate(row);
            filtered.push_back(model_.profile.exact() ? with_filters(row) : model_.right_sides[row]);
        }
        program_.state_terms = program_.linear_terms = count(program_.terms);
        program_.linear_kernels = count(program_.kernels);
        if (model_.parameters == 2)
            add_sensitivity();
        write_rest_tape();
        write_jet_tape(model_.right_sides, program_.general);
        write_jet_tape(filtered, program_.filtered);
    }

private:
    /// A multiple of a kernel.
    struct Scaled {
        Id coefficient;
        int kernel;
    };

    [[nodiscard]] int size() const { return count(model_.variables); }

    [[nodiscard]] int coordinate(Id input) const {
        return graph_[input].index + (graph_[input].op == Op::parameter ? size() : 0);
    }

    /// `like` gives everything but the density.
    Scaled kernel_for(Id density, KernelRecipe like) {
        const Factors factors = split(graph_, density, Graph::all_axes);
        if (like.axis != none) {
            like.density = spread(graph_, factors.inside, like.axis);
            if (const std::optional<Affine> line =
                    affine(graph_, like.lag, graph_.leaf(Op::axis, like.axis))) {
                like.offset = line->offset;
                like.slope = line->slope;
            }
            like.lag = spread(graph_, like.lag, like.axis);
        }
        for (const Id source : {like.density, like.lag, model_.rho})
            like.inputs |= source == none ? 0 : graph_[source].inputs;
        if (like.axis != none)
            program_.array_inputs |= like.inputs;
        like.renewal = like.renewal && !model_.profile.exact();
        const std::array key{like.axis, like.density, like.lag, static_cast<int>(like.renewal), like.order};
        const auto [found, fresh] = kernel_index_.emplace(key, count(program_.kernels));
        if (fresh)
            program_.kernels.push_back(like);
        return {factors.outside, found->second};
    }

    void add_term(int row, int column, Scaled scaled, int by) {
        if (scaled.coefficient == Graph::zero)
            return;
        program_.terms.push_back({row, column, scaled.kernel, 0});
        program_.coefficients.push_back(scaled.coefficient);
        program_.coordinates.push_back(by);
    }

    void differentiate(int row) {
        const Id right_side = model_.right_sides[row];
        program_.residual.push_back(at_rest(graph_, right_side));
        for (const Partial& partial : gradient(graph_, program_.residual.back(), About::constant_history))
            program_.jacobian.push_back({row, coordinate(partial.input), partial.derivative});
        for (const Partial& partial : gradient(graph_, right_side, About::constant_history)) {
            const Node input = graph_[partial.input];
            if (input.op == Op::present)
                add_term(row, input.index, {partial.derivative, Term::present}, none);
            else if (input.op == Op::past)
                add_term(row, input.index,
                         kernel_for(partial.derivative, {.axis = input.scope,
                                                         .lag = at_rest(graph_, input.a),
                                                         .renewal = model_.variables[input.index].renewal,
                                                         .row = row}),
                         none);
        }
    }

    /// The one lag at which a signal reads the state, if it depends on its axis in no other way.
    [[nodiscard]] Id only_lag(Id signal) {
        Id lag = none;
        bool pure = true;
        rewrite(graph_, signal, [&](Id id) {
            const Node node = graph_[id];
            if (node.op == Op::past) {
                pure = pure && !graph_[node.a].history && (lag == none || lag == node.a);
                lag = node.a;
                return id;
            }
            const bool through = node.history && node.op != Op::present && !is_integration(node.op);
            pure = pure && (through || (!node.history && node.scope == none));
            return through ? none : id;
        });
        return pure && lag != none && graph_[lag].scope != none ? lag : none;
    }

    Id with_filters(int row) {
        return rewrite(graph_, model_.right_sides[row], [&](Id id) {
            const Node node = graph_[id];
            if (node.op != Op::integral || node.scope != none)
                return node.delayed && node.scope == none ? none : id;
            const Factors factors = split_kernel(graph_, node.a);
            const Id lag = only_lag(factors.inside);
            if (lag == none || !affine(graph_, lag, graph_.leaf(Op::axis, node.index)))
                return id;
            const Scaled kernel = kernel_for(factors.outside, {.axis = node.index, .lag = lag, .row = row});
            const Id signal = at_rest(graph_, factors.inside);
            return graph_.multiply(kernel.coefficient,
                                   graph_.build({.op = Op::filter, .index = kernel.kernel, .a = signal}));
        });
    }

    /// The derivatives of a kernel's transform, by coordinate. Moving a lag differentiates the profile. With
    /// N fixed the profile is a function of rho * lag and lambda / rho, so a change of rho moves every lag
    /// too.
    std::vector<std::pair<int, Scaled>> kernel_derivatives(KernelRecipe recipe) {
        std::vector<std::pair<int, Scaled>> derivatives;
        const Id density = recipe.axis == none ? Graph::one : recipe.density;
        if (recipe.offset != none)
            recipe.lag =
                graph_.add(recipe.offset, graph_.multiply(recipe.slope, graph_.leaf(Op::axis, recipe.axis)));
        KernelRecipe moved = recipe;
        moved.order = 1;
        for (const Id input : graph_.reachable({density, recipe.lag, model_.rho})) {
            if (graph_[input].op != Op::present && graph_[input].op != Op::parameter)
                continue;
            if (const Id change = derivative(graph_, density, input); change != Graph::zero)
                derivatives.emplace_back(coordinate(input), kernel_for(change, recipe));
            const Id shift = graph_.add(derivative(graph_, recipe.lag, input),
                                        graph_.multiply(recipe.lag, log_rho_slope(input)));
            if (shift != Graph::zero)
                derivatives.emplace_back(coordinate(input),
                                         kernel_for(graph_.negate(graph_.multiply(density, shift)), moved));
        }
        return derivatives;
    }

    Id log_rho_slope(Id input) {
        return model_.rho == none ? Graph::zero
                                  : graph_.divide(derivative(graph_, model_.rho, input), model_.rho);
    }

    void add_sensitivity() {
        std::vector<std::vector<std::pair<int, Scaled>>> by_kernel;
        by_kernel.reserve(program_.linear_kernels);
        for (int k = 0; k < program_.linear_kernels; ++k)
            by_kernel.push_back(kernel_derivatives(program_.kernels[k]));
        const auto add_gradient = [&](int row, int column, Id coefficient, int kernel) {
            for (const Partial& partial : gradient(graph_, coefficient, About::constant_history))
                add_term(row, column, {partial.derivative, kernel}, coordinate(partial.input));
        };
        for (int t = 0; t < program_.linear_terms; ++t) {
            const Term term = program_.terms[t];
            const Id coefficient = program_.coefficients[t];
            add_gradient(term.row, term.column, coefficient, term.kernel);
            if (term.kernel != Term::present)
                for (const auto& [by, scaled] : by_kernel[term.kernel])
                    add_term(term.row, term.column,
                             {graph_.multiply(coefficient, scaled.coefficient), scaled.kernel}, by);
        }
        program_.state_terms = count(program_.terms);
        for (const Entry<Id>& entry : program_.jacobian)
            if (entry.column >= size())
                add_gradient(entry.row, entry.column, entry.value, Term::present);
        for (int k = 0; k < model_.parameters; ++k)
            program_.log_rho_slopes.push_back(log_rho_slope(graph_.leaf(Op::parameter, k)));
    }

    /// What the linearization needs computed, or else what the sensitivity does.
    [[nodiscard]] std::vector<Id> roots_of(bool linear) const {
        std::vector<Id> roots;
        for (int t = 0; t < program_.state_terms; ++t)
            if ((t < program_.linear_terms) == linear)
                roots.push_back(program_.coefficients[t]);
        for (int k = 0; k < count(program_.kernels); ++k)
            if (const KernelRecipe& recipe = program_.kernels[k]; (k < program_.linear_kernels) == linear)
                roots.insert(roots.end(), {recipe.density, recipe.offset, recipe.slope,
                                           recipe.offset == none ? recipe.lag : none});
        return roots;
    }

    /// Derivatives by the parameters are left out: they only steer Newton's method, and may be all rounding.
    void watch(Tape::Stage stage) {
        std::set<std::pair<Slot, Watched::Role>> arrays;
        for (Slot slot = stage.begin; slot < stage.end; ++slot) {
            const Node& instruction = program_.rest.instructions()[slot];
            if (instruction.op == Op::integral || instruction.op == Op::tail)
                arrays.emplace(instruction.a, Watched::integrand);
            else if (instruction.op == Op::running)
                arrays.emplace(instruction.a, Watched::running_integrand);
            else if (const auto role = role_of_argument(instruction))
                arrays.emplace(instruction.a, *role);
        }
        for (int k = 0; k < program_.linear_kernels; ++k)
            if (program_.kernels[k].axis != none)
                arrays.emplace(program_.rest.slot(program_.kernels[k].density), Watched::integrand);
        for (const auto& [slot, role] : arrays) {
            program_.watched.push_back({slot, program_.rest.instructions()[slot].scope, role});
            program_.array_inputs |= program_.rest.instructions()[slot].inputs;
        }
        const auto by_axis = [](const Watched& a, const Watched& b) { return a.axis < b.axis; };
        std::stable_sort(program_.watched.begin(), program_.watched.end(), by_axis);
    }

    void write_rest_tape() {
        Tape& tape = program_.rest;
        std::vector<Id> roots = roots_of(true);
        roots.insert(roots.end(), program_.residual.begin(), program_.residual.end());
        roots.push_back(model_.rho);
        // A kernel on an inner axis must also be resolved along the outer ones.
        for (int k = 0; k < program_.linear_kernels; ++k) {
            const KernelRecipe& kernel = program_.kernels[k];
            Id mass = kernel.density;
            for (int axis = kernel.axis; axis != none && graph_.axes()[kernel.axis].parent != none;
                 axis = graph_.axes()[axis].parent)
                mass = integrate(graph_, Op::integral, axis, mass);
            roots.push_back(mass);
        }
        watch(tape.append(graph_, roots));
        roots.clear();
        for (const Entry<Id>& entry : program_.jacobian)
            roots.push_back(entry.value);
        program_.stages[Program::main] = {0, tape.append(graph_, roots).end};

        std::set<Id> lags;
        for (const Id id : graph_.reachable(model_.right_sides))
            if (graph_[id].op == Op::past && graph_[id].scope != none)
                lags.insert(spread(graph_, at_rest(graph_, graph_[id].a), graph_[id].scope));
        program_.lag_arrays.assign(lags.begin(), lags.end());
        roots = program_.lag_arrays;
        for (const KernelRecipe& recipe : program_.kernels)
            roots.push_back(recipe.lag);
        program_.stages[Program::lags] = tape.append(graph_, roots);

        roots = roots_of(false);
        roots.insert(roots.end(), program_.log_rho_slopes.begin(), program_.log_rho_slopes.end());
        program_.stages[Program::sensitivity] = tape.append(graph_, roots);
        roots.assign(program_.coefficients.begin() + program_.state_terms, program_.coefficients.end());
        program_.stages[Program::parameter_columns] = tape.append(graph_, roots);

        for (std::vector<Id>* ids :
             {&program_.residual, &program_.coefficients, &program_.log_rho_slopes, &program_.lag_arrays})
            for (Id& id : *ids)
                id = tape.slot(id);
        for (Entry<Id>& entry : program_.jacobian)
            entry.value = tape.slot(entry.value);
        for (KernelRecipe& recipe : program_.kernels)
            for (Id* id : {&recipe.density, &recipe.lag, &recipe.offset, &recipe.slope})
                *id = tape.slot(*id);
        program_.rho = tape.slot(model_.rho);
    }

    void write_jet_tape(const std::vector<Id>& right_sides, Program::JetTape& jets) const {
        jets.tape.append(graph_, right_sides);
        for (const Id id : right_sides)
            jets.outputs.push_back(jets.tape.slot(id));
        for (const Node& instruction : jets.tape.instructions())
            jets.has_arrays = jets.has_arrays || instruction.scope != none;
    }

    Program& program_;
    const LoweredModel& model_;
    Graph& graph_;
    std::map<std::array<int, 5>, int> kernel_index_;
};

} // namespace

Program compile(LoweredModel model) {
    Program program{.model = std::move(model)};
    Compiler(program).run();
    return program;
}

} // namespace lagcont
