// Runs a tape on numbers or on jets. A slot holds one value, or one for each node of its axes, with the
// innermost axis varying fastest.
#pragma once

#include "common/effort.hpp"
#include "core/quadrature/legendre.hpp"
#include "core/quadrature/panel_rule.hpp"
#include "models/evaluation/pointwise.hpp"
#include "models/evaluation/tape.hpp"

#include <algorithm>
#include <optional>
#include <type_traits>

namespace lagcont {

template <class Value>
class Machine {
public:
    Machine(const Tape& tape, const std::vector<Axis>& axes, const std::vector<PanelRule>& rules)
        : tape_(tape.instructions()), axes_(axes), rules_(rules), offsets_(tape_.size() + 1) {}

    /// Call whenever the rules have changed. False if the arrays would be too large to be worth computing.
    bool lay_out() {
        constexpr double most_bytes = 256e6;
        Reals sizes;
        sizes.reserve(axes_.size());
        for (int axis = 0; axis < count(axes_); ++axis)
            sizes.push_back(rules_[axis].size() *
                            (axes_[axis].parent == none ? 1 : sizes[axes_[axis].parent]));
        double total = 0;
        for (Slot slot = 0; slot < count(tape_); ++slot) {
            total += tape_[slot].scope == none ? 1 : sizes[tape_[slot].scope];
            if ((total - count(tape_)) * sizeof(Value) > most_bytes)
                return false;
            offsets_[slot + 1] = static_cast<int>(total);
        }
        if (count(values_) < offsets_.back()) { // The old values need not be copied.
            const int spare = values_.empty() ? 0 : offsets_.back() / 4;
            values_ = std::vector<Value>();
            values_.resize(offsets_.back() + spare);
        }
        for (Slot slot = 0; slot < count(tape_); ++slot)
            fill_fixed(slot);
        return true;
    }

    /// Whether the parameters' jets will be mere numbers, and with them all that does not depend on the
    /// state.
    void set_plain_parameters(bool plain) { plain_parameters_ = plain; }

    /// input(instruction, operand) gives a `parameter`, `present`, `past` or `filter`. If `changed` is given,
    /// the stage has been run before, and only those inputs have changed since. An input that also takes
    /// (instruction, operands, results) is given whole arrays.
    template <class Input>
    void run(Tape::Stage stage, const Input& input, std::optional<Inputs> changed = {}) {
        spend(0.5 * sizeof(Value) * (offsets_[stage.end] - offsets_[stage.begin]));
        // In locals, since the compiler must assume that each call changes the members.
        const Node* const tape = tape_.data();
        const int* const offsets = offsets_.data();
        Value* const values = values_.data();
        const bool everything = !changed;
        const Inputs stale = changed.value_or(0);
        for (Slot slot = stage.begin; slot < stage.end; ++slot) {
            const Node& instruction = tape[slot];
            if (!everything && (instruction.inputs & stale) == 0)
                continue;
            Value* const out = values + offsets[slot];
            // The usual case: arithmetic on numbers, whose operands are single or lie on the same axis.
            if constexpr (std::is_same_v<Value, double>)
                if (instruction.op >= Op::add && instruction.op < Op::apply) {
                    const Slot a = instruction.a;
                    const Slot b = instruction.b == none ? a : instruction.b;
                    if (instruction.scope == none) {
                        *out = arithmetic(instruction.op, values[offsets[a]], values[offsets[b]]);
                        continue;
                    }
                    if (tape[a].scope == tape[b].scope || tape[a].scope == none || tape[b].scope == none) {
                        pointwise(instruction, {values + offsets[a], tape[a].scope == none},
                                  {values + offsets[b], tape[b].scope == none}, out,
                                  offsets[slot + 1] - offsets[slot]);
                        continue;
                    }
                }
            switch (instruction.op) {
            case Op::constant:
            case Op::axis:
            case Op::ones: break;
            case Op::parameter:
            case Op::present: *out = input(instruction, *out); break;
            case Op::past:
            case Op::filter:
                if constexpr (std::is_invocable_v<Input, const Node&, std::span<const Value>, Value*>)
                    input(instruction, (*this)[instruction.a], out);
                else
                    for (int i = 0; i < size(slot); ++i)
                        out[i] = input(instruction, (*this)[instruction.a][i]);
                break;
            case Op::integral: integrate(instruction, out); break;
            case Op::running:
            case Op::tail: accumulate(instruction, out); break;
            default: calculate(instruction, out, size(slot));
            }
        }
    }

    std::span<const Value> operator[](Slot slot) const {
        return {&values_[offsets_[slot]], static_cast<std::size_t>(size(slot))};
    }
    [[nodiscard]] const Value& scalar(Slot slot) const { return values_[offsets_[slot]]; }
    /// The value of a slot at element `i` of an array of `whole` elements on the same or an inner axis.
    [[nodiscard]] const Value& at(Slot slot, int i, int whole) const {
        return size(slot) == 1 ? scalar(slot) : (*this)[slot][i / (whole / size(slot))];
    }

private:
    [[nodiscard]] int size(Slot slot) const { return offsets_[slot + 1] - offsets_[slot]; }

    void fill_fixed(Slot slot) {
        const Node& instruction = tape_[slot];
        Value* const out = &values_[offsets_[slot]];
        if (instruction.op == Op::constant)
            *out = Value{instruction.value};
        else if (instruction.op == Op::ones)
            std::fill_n(out, size(slot), Value{1});
        else if (instruction.op == Op::axis)
            for (int i = 0; i < size(slot);)
                for (const double node : rules_[instruction.index].nodes())
                    out[i++] = Value{node};
    }

    void calculate(const Node& instruction, Value* out, int whole) {
        const Slot second = instruction.b == none ? instruction.a : instruction.b;
        const std::span<const Value> a = (*this)[instruction.a];
        const std::span<const Value> b = (*this)[second];
        // An operand from an outer axis is constant over each block.
        const bool short_a = count(a) < whole;
        const bool short_b = count(b) < whole;
        const int blocks = short_a || short_b ? std::min(count(a), count(b)) : 1;
        const int length = blocks == 1 ? whole : whole / blocks;
        for (int block = 0, start = 0; block < blocks; ++block, start += length)
            pointwise(instruction, {&a[short_a ? block : start], short_a, is_plain(instruction.a)},
                      {&b[short_b ? block : start], short_b, is_plain(second)}, out + start, length);
    }

    [[nodiscard]] bool is_plain(Slot slot) const {
        return std::is_same_v<Value, Jet> && !tape_[slot].history &&
               (plain_parameters_ || !tape_[slot].parametric);
    }

    void integrate(const Node& instruction, Value* out) {
        const PanelRule& rule = rules_[instruction.index];
        const std::span<const Value> f = (*this)[instruction.a];
        for (int start = 0; start < count(f); start += rule.size())
            *out++ = weighted_sum(rule.weights().data(), &f[start], rule.size());
    }

    void accumulate(const Node& instruction, Value* out) {
        const PanelRule& rule = rules_[instruction.index];
        const std::span<const Value> f = (*this)[instruction.a];
        const bool backward = instruction.op == Op::tail;
        for (int start = 0; start < count(f); start += rule.size()) {
            // A tail is the running integral of the mirrored array.
            const auto place = [&](int j) { return start + (backward ? rule.size() - 1 - j : j); };
            Value so_far{};
            std::array<Value, panel_size> panel{};
            for (int p = 0; p < rule.panels(); ++p) {
                const int actual = backward ? rule.panels() - 1 - p : p;
                const double half = (rule.edges()[actual + 1] - rule.edges()[actual]) / 2;
                for (int j = 0; j < panel_size; ++j)
                    panel[j] = half * f[place(p * panel_size + j)];
                for (int j = 0; j < panel_size; ++j)
                    out[place(p * panel_size + j)] =
                        so_far + weighted_sum(legendre().integration[j].data(), panel.data(), panel_size);
                so_far = so_far + weighted_sum(legendre().weights.data(), panel.data(), panel_size);
            }
        }
    }

    const std::vector<Node>& tape_;
    const std::vector<Axis>& axes_;
    const std::vector<PanelRule>& rules_;
    std::vector<int> offsets_;
    std::vector<Value> values_;
    bool plain_parameters_ = false;
};

} // namespace lagcont
