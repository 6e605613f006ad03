#include "models/given_states.hpp"

#include "common/format.hpp"

namespace lagcont {
namespace {

/// The values that an entry of `start` gives.
std::vector<std::pair<int, double>> values_of(const Outline& outline, Expansion& numbers,
                                              const std::string& key, const Quantity& quantity) {
    std::vector<std::pair<int, double>> values;
    for (const Outline::Target& target : outline.targets(key, quantity.formula.place))
        values.emplace_back(target.variable,
                            numbers.finite_number(target.entry_of(quantity), target.bindings));
    return values;
}

} // namespace

Reals GivenStates::sample() {
    Reals values(outline_.rows.size(), 1.0);
    if (!file_.starts.empty())
        for (const NamedQuantity& entry : file_.starts[0])
            if (declarations_.find_any_spelling(entry.name) != nullptr && entry.value.items.empty())
                for (const auto& [variable, value] : values_of(outline_, numbers_, entry.name, entry.value))
                    values[variable] = value;
    return values;
}

bool GivenStates::means_drift(const std::string& key) const {
    return key == drift_name && declarations_.find(key) == nullptr;
}

Interval GivenStates::bounds_from(const BoundEntry& entry, const Bindings& bindings) {
    const Interval bounds{entry.low ? numbers_.number(*entry.low, bindings) : -infinity,
                          entry.high ? numbers_.number(*entry.high, bindings) : infinity};
    if (!(bounds.low < bounds.high))
        entry.place.fail(
            fmt::format("the lower bound {} must be below the upper bound {}", bounds.low, bounds.high));
    return bounds;
}

void GivenStates::read_bounds() {
    problem_.bounds.resize(problem_.size());
    for (const BoundEntry& entry : file_.bounds)
        if (means_drift(entry.name))
            drift_place_ = &entry.place;
        else
            for (const Outline::Target& target : outline_.targets(entry.name, entry.place))
                problem_.bounds[target.variable] = bounds_from(entry, target.bindings);
}

void GivenStates::read_guesses(const System& system) {
    constexpr double most_values = 1e7;
    if (static_cast<double>(file_.starts.size()) * problem_.size() > most_values)
        Place{file_.file, 0, "'start'"}.fail(
            fmt::format("the guesses hold more than {} values, which is the limit", most_values));
    Reals blank(problem_.size(), not_a_number);
    std::fill(blank.begin() + system.visible, blank.begin() + system.size(), 0.0); // The derivatives.
    problem_.guesses.assign(std::max<std::size_t>(file_.starts.size(), 1), blank);
    for (int k = 0; k < count(file_.starts); ++k)
        for (const NamedQuantity& entry : file_.starts[k]) {
            if (means_drift(entry.name)) {
                drift_place_ = &entry.value.formula.place;
            } else if (entry.name.ends_with('\'')) {
                static_cast<void>(
                    outline_.targets(entry.name.substr(0, entry.name.find('\'')), entry.value.formula.place));
                if (numbers_.finite_number(entry.value) != 0)
                    entry.value.formula.place.fail("at an equilibrium every derivative is 0");
            } else {
                for (const auto& [variable, value] : values_of(outline_, numbers_, entry.name, entry.value))
                    problem_.guesses[k][variable] = value;
            }
        }
}

void GivenStates::add_drift(const Reduction& rotation, int place) {
    const bool named = means_drift(rotation.rate_name);
    Interval bounds;
    for (const BoundEntry& entry : file_.bounds)
        if (named && entry.name == drift_name)
            bounds = bounds_from(entry, {});
    problem_.bounds[rotation.phases[0]] = {};
    problem_.bounds.insert(problem_.bounds.begin() + place, bounds);
    for (int k = 0; k < count(problem_.guesses); ++k) {
        Reals& guess = problem_.guesses[k];
        const double first = std::isnan(guess[rotation.phases[0]]) ? 0 : guess[rotation.phases[0]];
        for (const int i : rotation.phases)
            guess[i] = i == rotation.phases[0] ? 0 : guess[i] - first;
        guess.insert(guess.begin() + place, not_a_number);
        for (int j = 0; named && k < count(file_.starts) && j < count(file_.starts[k]); ++j)
            if (file_.starts[k][j].name == drift_name)
                guess[place] = numbers_.finite_number(file_.starts[k][j].value);
    }
    drift_place_ = named ? nullptr : drift_place_;
}

void GivenStates::refuse_idle_drift() const {
    if (drift_place_ != nullptr)
        static_cast<void>(
            declarations_.require(std::string(drift_name), Declarations::Symbol::variable, *drift_place_));
}

} // namespace lagcont
