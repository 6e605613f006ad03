// Which equations and which unknowns a model has, once its families are written out.
//
// An unknown is a name that stands alone on a left side, or whose derivative is taken. If equations are left
// over, they are conditions, and their unknowns are the other names in `start`.
#pragma once

#include "models/syntax/declarations.hpp"

namespace lagcont {

/// The values of the indices.
using Bindings = std::vector<std::pair<std::string, int>>;

/// The model must outlive it.
struct Outline {
    struct Row {
        int equation = 0;
        Bindings bindings;
        /// Its left side is the variable of the same number, or one derivative of it, and nothing else.
        bool explicit_left = false;
    };
    /// A variable that a key of `start` or `bounds` refers to.
    struct Target {
        int variable;
        Bindings bindings;
        std::vector<int> indices;

        /// The quantity itself, or if it is a list, this member's entry. Throws InputError.
        [[nodiscard]] const Quantity& entry_of(const Quantity& quantity) const;
    };

    /// Throws InputError.
    explicit Outline(const ModelFile& model);

    /// The variables meant by "x", "u", "u[i]" or "u[3]". Throws InputError if there are none.
    [[nodiscard]] std::vector<Target> targets(const std::string& key, const Place& place) const;

    const ModelFile& file;
    Declarations declarations;
    std::vector<EquationSyntax> equations;
    std::vector<Row> rows; ///< As many as there are variables.
};

} // namespace lagcont
