#include "models/evaluation/compiled_equation.hpp"

#include "common/format.hpp"
#include "models/evaluation/decay.hpp"
#include "models/evaluation/nesting.hpp"
#include "models/evaluation/rest_state.hpp"

namespace lagcont {
namespace {

class TapeEvaluator final : public Evaluator {
public:
    TapeEvaluator(const Program& program, double tolerance)
        : program_(program), axes_(program.model.graph.axes()), state_(program, tolerance),
          residual_(program.residual.size()), jet_rules_(state_.rules()) {
        for (const Entry<Slot>& entry : program.jacobian)
            jacobian_.push_back({entry.row, entry.column, 0});
        for (int i = 0; i < count(residual_); ++i)
            if (program.model.variables[i].renewal)
                jacobian_.push_back({i, i, -1});
        const auto split = program.terms.begin() + program.linear_terms;
        linearization_.terms.assign(program.terms.begin(), split);
        linearization_.kernels.resize(program.linear_kernels);
        sensitivity_.terms.assign(split, program.terms.end());
        sensitivity_.coordinates.assign(program.coordinates.begin() + program.linear_terms,
                                        program.coordinates.end());
        sensitivity_.kernels.resize(program.kernels.size() - program.linear_kernels);
    }

    bool evaluate(std::span<const double> z) override {
        state_.move_to(z);
        if (evaluated_version_ != state_.version())
            defined_ = read_results();
        evaluated_version_ = state_.version();
        return defined_;
    }

    Fit adapt(std::span<const double> z) override {
        state_.move_to(z);
        const long before = state_.version();
        if (std::optional<Failure> failure = check_grid() ? state_.fit() : std::optional(failure_)) {
            failure_ = std::move(*failure);
            return Fit::failed;
        }
        if (!evaluate(z))
            return Fit::failed;
        return state_.version() == before ? Fit::unchanged : Fit::changed;
    }

    [[nodiscard]] Failure failure() const override { return failure_; }
    [[nodiscard]] const Reals& residual() const override { return residual_; }
    [[nodiscard]] const std::vector<Entry<double>>& jacobian() const override { return jacobian_; }
    [[nodiscard]] double accuracy() const override { return state_.accuracy(); }
    void resolve(double growth, double bandwidth) override { state_.resolve(growth, bandwidth); }

    const Linearization& linearization() override {
        linearization_.accuracy = state_.accuracy();
        if (linearized_version_ == state_.version())
            return linearization_;
        linearization_.profile = state_.profile();
        linearization_.bandwidth = state_.bandwidth();
        fill(linearization_.terms, 0, linearization_.kernels, 0, linearized_version_);
        return linearization_;
    }

    const Sensitivity& sensitivity(bool parameter_columns) override {
        state_.run_through(parameter_columns ? Program::parameter_columns : Program::sensitivity);
        const std::span<Term> terms = sensitivity_.terms;
        const int computed = parameter_columns ? count(terms) : program_.state_terms - program_.linear_terms;
        for (Term& term : terms.subspan(computed))
            term.coefficient = 0;
        fill(terms.first(computed), program_.linear_terms, sensitivity_.kernels, program_.linear_kernels,
             sensitivity_version_);
        sensitivity_.log_rho_slopes.clear();
        for (const Slot slot : program_.log_rho_slopes)
            sensitivity_.log_rho_slopes.push_back(values().scalar(slot));
        return sensitivity_;
    }

    Memory memory() override {
        Memory memory{.decay = decay_rate(program_, state_)};
        for (int k = 0; k < program_.linear_kernels; ++k) {
            const Kernel& kernel = linearization().kernels[k];
            if (program_.kernels[k].axis == none)
                memory.point_delays.push_back(values().scalar(program_.kernels[k].lag));
            else if (kernel.mass() > 0)
                ++memory.distributed;
            memory.infinite = memory.infinite || (kernel.use().truncated && kernel.mass() > 0);
        }
        for (const PanelRule& rule : state_.rules())
            memory.quadrature_nodes += rule.size();
        return memory;
    }

    void expand(const History& history, std::vector<Jet>& F) override {
        const auto rates = history.rates();
        const Program::JetTape& jets = rates ? program_.filtered : program_.general;
        std::optional<Machine<Jet>>& machine = jet_machines_[rates ? 1 : 0];
        if (jets.has_arrays) {
            std::vector<PanelRule> rules = rules_for_jets(rates);
            const auto same = [](const PanelRule& a, const PanelRule& b) { return a.edges() == b.edges(); };
            if (!std::equal(rules.begin(), rules.end(), jet_rules_.begin(), same))
                laid_out_ = {};
            jet_rules_ = std::move(rules);
        }
        if (!machine)
            machine.emplace(jets.tape, axes_, jet_rules_);
        // A normal form takes two expansions at one point, and the second finds the kernels in place.
        const bool again =
            rates && std::exchange(expanded_version_, state_.version()) == state_.version() && laid_out_[1];
        if (bool& ready = laid_out_[rates ? 1 : 0]; !ready)
            ready = machine->lay_out();
        if (!laid_out_[rates ? 1 : 0]) {
            F.assign(residual_.size(), compose({not_a_number, not_a_number}, {0, {1, 1, 1, 1, 1}}));
            return;
        }
        filters_.assign(program_.linear_kernels, std::nullopt);
        machine->set_plain_parameters(rates.has_value());
        machine->run(jets.tape.whole(), Reader{*this, history, rates.value_or(Rates{})},
                     again ? std::optional(state_input) : std::nullopt);
        F.clear();
        for (const Slot slot : jets.outputs)
            F.push_back(machine->scalar(slot));
    }

private:
    using Rates = std::array<Complex, Jet::monomials>;

    /// The inputs of a tape on jets. Only a tape for a history with rates has filters.
    struct Reader {
        TapeEvaluator& evaluator;
        const History& history;
        Rates rates;

        Jet operator()(const Node& input, const Jet& /*operand*/) const {
            return input.op == Op::present ? history.present(input.index) : history.parameter(input.index);
        }
        void operator()(const Node& input, std::span<const Jet> operands, Jet* values) const {
            if (input.op == Op::past)
                history.past(input.index, operands, values);
            else
                std::transform(operands.begin(), operands.end(), values, [&](const Jet& signal) {
                    return evaluator.filter(input.index, signal, rates);
                });
        }
    };

    [[nodiscard]] const Machine<double>& values() const { return state_.values(); }

    bool fail(Failure::Cause cause, int row, const std::string& message) {
        failure_ = {cause, program_.model.place_of(row).describe(message)};
        return false;
    }

    bool check_grid() {
        const Profile profile = state_.profile();
        if (profile.exact() || (profile.rho > 0 && std::isfinite(profile.rho)))
            return true;
        failure_ = {Failure::bad_grid, fmt::format("{}: rho is {}, but must be positive",
                                                   program_.model.file->file, profile.rho)};
        return false;
    }

    bool read_results() {
        if (!check_grid())
            return false;
        for (int i = 0; i < count(residual_); ++i) {
            residual_[i] = values().scalar(program_.residual[i]) -
                           (program_.model.variables[i].renewal ? state_.point()[i] : 0);
            if (!std::isfinite(residual_[i]))
                return fail(Failure::not_finite, i, "the right side is infinite or not a real number");
        }
        for (int k = 0; k < count(program_.jacobian); ++k) {
            jacobian_[k].value = values().scalar(program_.jacobian[k].value);
            if (!std::isfinite(jacobian_[k].value))
                return fail(Failure::not_finite, jacobian_[k].row,
                            "a derivative of the right side is infinite or not a real number");
        }
        for (int k = 0; k < program_.linear_kernels; ++k)
            if (reads_future(program_.kernels[k]))
                return fail(Failure::negative_delay, program_.kernels[k].row,
                            "a delay is negative, which asks for a future value, or is not finite");
        return true;
    }

    bool reads_future(const KernelRecipe& kernel) {
        if (kernel.axis == none)
            return !(values().scalar(kernel.lag) >= 0 && values().scalar(kernel.lag) < infinity);
        const auto is_nonnegative = [&](Slot slot) {
            return std::all_of(values()[slot].begin(), values()[slot].end(), [](double x) { return x >= 0; });
        };
        if (kernel.offset != none && is_nonnegative(kernel.offset) && is_nonnegative(kernel.slope))
            return false;
        state_.run_through(Program::lags);
        const std::span<const double> lags = values()[kernel.lag];
        const std::span<const double> density = values()[kernel.density];
        const double rounding = 1e-14 * std::max(std::abs(lags.front()), std::abs(lags.back()));
        for (int i = 0; i < count(lags); ++i)
            if (lags[i] < -rounding && std::abs(density[i]) > 1e-100)
                return true;
        return false;
    }

    void fill(std::span<Term> terms, int first_term, std::vector<Kernel>& kernels, int first_kernel,
              long& version) {
        for (int t = 0; t < count(terms); ++t)
            terms[t].coefficient = values().scalar(program_.coefficients[first_term + t]);
        for (int k = 0; k < count(kernels); ++k)
            if (const KernelRecipe& recipe = program_.kernels[first_kernel + k];
                !state_.unchanged_since(version, recipe.inputs))
                fill(kernels[k], recipe);
        version = state_.version();
    }

    void fill(Kernel& kernel, const KernelRecipe& recipe) {
        Kernel::Use use{state_.profile(), recipe.renewal,    recipe.order,       false,
                        state_.growth(),  state_.accuracy(), recipe.axis == none};
        for (int axis = recipe.axis; axis != none; axis = axes_[axis].parent)
            use.truncated = use.truncated || axes_[axis].infinite;
        if (!use.profile.exact())
            use.growth = use.profile.rho;
        kernel.reset(use);
        if (recipe.axis == none)
            kernel.add_tap({values().scalar(recipe.lag), 1});
        else
            for (int start = 0; start < count(values()[recipe.density]);
                 start += state_.rules()[recipe.axis].size())
                add_row(kernel, recipe, start);
        kernel.finish();
    }

    /// The part of a kernel that belongs to one node of the enclosing axes.
    void add_row(Kernel& kernel, const KernelRecipe& recipe, int start) {
        const PanelRule& rule = state_.rules()[recipe.axis];
        const std::span<const double> density = values()[recipe.density];
        double weight = 1;
        int index = start / rule.size();
        for (int axis = axes_[recipe.axis].parent; axis != none; axis = axes_[axis].parent) {
            const PanelRule& outer = state_.rules()[axis];
            weight *= outer.weights()[index % outer.size()];
            index /= outer.size();
        }
        if (recipe.offset == none) {
            for (int j = 0; j < rule.size(); ++j)
                kernel.add_tap(
                    {values()[recipe.lag][start + j], weight * rule.weights()[j] * density[start + j]});
            return;
        }
        const double offset = values().at(recipe.offset, start, count(density));
        const double slope = values().at(recipe.slope, start, count(density));
        for (int j = 0; !rule.adaptive() && j < rule.size(); ++j)
            kernel.add_tap(
                {offset + slope * rule.nodes()[j], weight * rule.weights()[j] * density[start + j]});
        for (int p = 0; p < rule.panels(); ++p) {
            const double width = rule.edges()[p + 1] - rule.edges()[p];
            kernel.add_panel(offset + slope * rule.edges()[p], slope * width, weight * width / 2,
                             &density[start + p * panel_size]);
        }
    }

    /// The nodes of nested integrals multiply. A running integral interpolates, and needs all of its own.
    [[nodiscard]] bool worth_thinning(int axis) const {
        const std::vector<Node>& tape = program_.filtered.tape.instructions();
        const auto runs = [&](const Node& node) {
            return (node.op == Op::running || node.op == Op::tail) && node.index == axis;
        };
        return is_nested(axes_, axis) && std::none_of(tape.begin(), tape.end(), runs);
    }

    /// Jets on arrays are summed node by node, so the panels must be cut to follow their oscillation.
    std::vector<PanelRule> rules_for_jets(const std::optional<Rates>& rates) {
        std::vector<PanelRule> rules = state_.rules();
        double frequency = 0;
        for (const Complex rate : rates.value_or(Rates{}))
            frequency = std::max(frequency, modulus(rate));
        if (frequency == 0)
            return rules;
        state_.run_through(Program::lags);
        std::vector<Reals> spreads;
        spreads.reserve(rules.size());
        for (const PanelRule& rule : rules)
            spreads.emplace_back(rule.panels());
        for (const Slot lags : program_.lag_arrays)
            for (int axis = program_.rest.instructions()[lags].scope; axis != none; axis = axes_[axis].parent)
                state_.measure_spread(lags, axis, spreads[axis]);
        for (int axis = 0; axis < count(rules); ++axis) {
            Reals& angles = spreads[axis];
            for (double& angle : angles)
                angle *= frequency;
            if (worth_thinning(axis))
                rules[axis].join_pairs(angles);
            std::vector<int> parts;
            parts.reserve(angles.size());
            for (const double angle : angles)
                parts.push_back(1 + static_cast<int>(std::min(angle / (1.5 * panel_angle), 2e4)));
            rules[axis].subdivide(parts);
        }
        return rules;
    }

    Jet filter(int kernel, Jet signal, const Rates& rates) {
        auto& gains = filters_[kernel];
        if (!gains) {
            const Kernel& source = linearization().kernels[kernel];
            gains.emplace().back() = source.transform(0).value;
            for (int m = 0; m < Jet::monomials; ++m)
                (*gains)[m] = rates[m] == 0.0 ? gains->back() : source.transform(rates[m]).value;
        }
        signal.value *= gains->back().real();
        for (int m = 0; m < Jet::monomials; ++m)
            signal.part[m] *= (*gains)[m];
        return signal;
    }

    const Program& program_;
    const std::vector<Axis>& axes_;
    RestState state_;
    long evaluated_version_ = -1;
    long linearized_version_ = -1;
    long sensitivity_version_ = -1;
    long expanded_version_ = -1;
    bool defined_ = false;
    Failure failure_;
    Reals residual_;
    std::vector<Entry<double>> jacobian_;
    Linearization linearization_;
    Sensitivity sensitivity_;
    std::vector<PanelRule> jet_rules_;
    std::array<std::optional<Machine<Jet>>, 2> jet_machines_;
    std::array<bool, 2> laid_out_{};
    /// By kernel: its transform at each monomial's rate, and last at 0.
    std::vector<std::optional<std::array<Complex, Jet::monomials + 1>>> filters_;
};

} // namespace

std::unique_ptr<Evaluator> CompiledEquation::evaluator(double tolerance) const {
    return std::make_unique<TapeEvaluator>(program_, tolerance);
}

} // namespace lagcont
