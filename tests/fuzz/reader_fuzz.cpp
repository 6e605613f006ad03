// libFuzzer's target for the reader, the parser and the compiler. Anything but InputError is a finding.
#include "models/evaluation/compiled_equation.hpp"
#include "models/file/model_reader.hpp"
#include "models/file/model_writer.hpp"
#include "models/rewriting/first_order.hpp"
#include "models/symbolic/expansion.hpp"

#include <lagcont/error.hpp>

#include <cstdint>

namespace {

using namespace lagcont;

void compile_model(ModelFile model) {
    const auto file = std::make_shared<const ModelFile>(std::move(model));
    const Outline outline(*file);
    std::vector<SymbolicParameter> symbolic;
    for (int k = 0; k < std::min(count(file->parameters), 2); ++k)
        symbolic.push_back({k, 1.5});
    const CompiledEquation equation(lower_model(
        first_order_system(outline, {.symbolic = symbolic, .sample = Reals(outline.rows.size(), 0.7)}), file,
        std::nullopt));
    equation.evaluator(1e-8)->evaluate(Reals(equation.size() + symbolic.size(), 0.7));
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string bytes(data, data + size);
    try {
        ModelFile model = read_model(bytes, "fuzz");
        // What was accepted must be accepted again after it has been written.
        const std::string written = write_model(model);
        try {
            read_model(written, "again");
        } catch (const InputError&) {
            std::abort();
        }
        compile_model(std::move(model));
    } catch (const InputError&) {
        // Most mutations break the JSON. Give the same bytes to the parser directly, as one equation.
        try {
            compile_model(
                {.parameters = {{"p", {1.0, {}}}, {"q", {2.0, {}}}}, .equations = {{"y' = " + bytes, {}}}});
        } catch (const InputError&) {
            return 0;
        }
    }
    return 0;
}
