// A model file as it was written: the keys have been checked, the formulas not yet read.
#pragma once

#include "core/problem.hpp"
#include "models/source/formula.hpp"

#include <optional>
#include <string_view>

namespace lagcont {

/// A number, given as such or as a formula in the parameters; or a list of those, or of lists.
struct Quantity {
    std::optional<double> number;
    Formula formula;
    std::vector<Quantity> items;

    /// The number at these indices, which count from 1, or null.
    [[nodiscard]] const Quantity* at(const std::vector<int>& indices) const {
        const Quantity* item = this;
        for (const int index : indices) {
            if (index < 1 || index > count(item->items))
                return nullptr;
            item = &item->items[index - 1];
        }
        return item->items.empty() ? item : nullptr;
    }
};

struct NamedQuantity {
    std::string name;
    Quantity value;
};

struct Definition {
    Formula head; ///< "A" or "f(u, v)".
    Formula body;
};

struct BoundEntry {
    std::string name;
    Place place;
    std::optional<Quantity> low;
    std::optional<Quantity> high;
};

struct VaryEntry {
    std::string name;
    Place place;
    Quantity from;
    Quantity to;
    std::optional<bool> logarithmic;
};

struct Discretization {
    Place place;
    int N = 0; ///< 0: not given.
    NodeFamily nodes = NodeFamily::extrema;
    bool nodes_quadrature = false;
    std::optional<Formula> rho;
    std::optional<Formula> weight;
};

struct CycleEntry {
    static constexpr int usual_doublings = 3;
    Place place;
    std::vector<Quantity> at;
    int doublings = usual_doublings;
};

/// The variable that is added for the common rate of a model's phases.
inline constexpr std::string_view drift_name = "drift";

/// In the order of Search.
inline constexpr std::array search_names{"sweep", "box", "all"};

struct ModelFile {
    std::string file;
    std::string name;
    std::string description;
    std::vector<NamedQuantity> parameters;
    std::vector<Definition> definitions;
    std::vector<Formula> equations;
    std::vector<std::vector<NamedQuantity>> starts;
    std::vector<NamedQuantity> history;
    std::vector<BoundEntry> bounds;
    std::vector<VaryEntry> vary;
    std::optional<Search> search;
    int max_unstable = 10;
    double tolerance = 1e-10;
    std::optional<Discretization> discretization;
    std::vector<std::string> warnings;
    std::optional<CycleEntry> cycles;
};

/// Every formula that the user wrote for a value. `File` is ModelFile, const or not.
template <class File>
auto formulas_of(File& model) {
    std::vector<decltype(model.equations.data())> all;
    const auto add = [&](auto& whole) {
        for (std::vector waiting{&whole}; !waiting.empty();) {
            auto& quantity = *waiting.back();
            waiting.pop_back();
            if (!quantity.number && quantity.items.empty())
                all.push_back(&quantity.formula);
            for (auto& item : quantity.items)
                waiting.push_back(&item);
        }
    };
    for (auto& equation : model.equations)
        all.push_back(&equation);
    for (auto& definition : model.definitions)
        all.push_back(&definition.body);
    for (auto& parameter : model.parameters)
        add(parameter.value);
    for (auto& guess : model.starts)
        for (auto& entry : guess)
            add(entry.value);
    for (auto& entry : model.history)
        add(entry.value);
    for (auto& bound : model.bounds)
        for (auto* limit : {&bound.low, &bound.high})
            if (*limit)
                add(**limit);
    for (auto& entry : model.vary) {
        add(entry.from);
        add(entry.to);
    }
    if (model.cycles)
        for (auto& value : model.cycles->at)
            add(value);
    if (model.discretization)
        for (auto* formula : {&model.discretization->rho, &model.discretization->weight})
            if (*formula)
                all.push_back(&**formula);
    return all;
}

} // namespace lagcont
