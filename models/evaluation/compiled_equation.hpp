// The engine's Equation, implemented by a compiled model.
#pragma once

#include "models/evaluation/program.hpp"

namespace lagcont {

class CompiledEquation final : public Equation {
public:
    explicit CompiledEquation(LoweredModel model) : program_(compile(std::move(model))) {}

    [[nodiscard]] const std::vector<Variable>& variables() const override { return program_.model.variables; }
    [[nodiscard]] int visible() const override { return program_.model.visible; }
    [[nodiscard]] int parameters() const override { return program_.model.parameters; }
    [[nodiscard]] std::unique_ptr<Evaluator> evaluator(double tolerance) const override;
    [[nodiscard]] const Program& program() const { return program_; }

private:
    Program program_;
};

} // namespace lagcont
