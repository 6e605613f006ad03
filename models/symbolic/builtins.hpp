// The functions and constants that a formula may use without defining them.
#pragma once

#include "models/symbolic/graph.hpp"

#include <optional>
#include <string>

namespace lagcont {

struct Builtin {
    std::string usage; ///< Such as "gamma_pdf(s, shape, rate)".
    int arguments = 1;
    bool variadic = false;  ///< It takes more arguments too.
    bool has_order = false; ///< The first argument is a fixed whole number.
    int elementary = none;
    Id (*compose)(Graph& graph, const std::vector<Id>& arguments) = nullptr;

    Id operator()(Graph& graph, const std::vector<Id>& values) const {
        return compose != nullptr ? compose(graph, values) : graph.apply(elementary, values[0]);
    }
};

std::optional<Builtin> find_builtin(std::string_view name);
std::optional<double> find_constant(std::string_view name);
std::vector<std::string> builtin_names();

} // namespace lagcont
