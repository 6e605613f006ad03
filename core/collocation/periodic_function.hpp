// A function of period 1, as polynomials on the intervals of a mesh.
//
// A mesh is the list of the intervals' edges, from 0 to 1. The function is given by its values at the nodes:
// interval by interval, within that variable by variable, and within that node by node.
#pragma once

#include "core/collocation/radau.hpp"
#include "core/problem.hpp"

namespace lagcont {

/// The place of a value in such a list. Nodes count from 1.
inline int value_index(int variables, int interval, int variable, int node) {
    return (interval * variables + variable) * stages + node - 1;
}

/// The number of the interval that holds s, which is from 0 to 1. An interval holds its right end.
int interval_at(const Reals& mesh, double s);

/// The list of values of f(variable, s).
Reals values_on(const Reals& mesh, int variables, const std::function<double(int, double)>& f);

class PeriodicFunction {
public:
    /// `last` holds the values just before s = 0, if they are not those at s = 1.
    PeriodicFunction(const std::vector<Variable>& variables, Reals mesh, std::span<const double> values,
                     std::span<const double> last = {});

    [[nodiscard]] const Reals& mesh() const { return mesh_; }
    [[nodiscard]] int intervals() const { return count(mesh_) - 1; }
    [[nodiscard]] int variables() const { return variables_; }
    [[nodiscard]] const StageValues& coefficients(int interval, int variable) const {
        return coefficients_[interval * variables_ + variable];
    }

    /// The value, or for order 1 the derivative, at any s.
    [[nodiscard]] double at(int variable, double s, int order = 0) const;
    /// Its list of values on another mesh, `shift` later.
    [[nodiscard]] Reals on(const Reals& other, double shift = 0) const;
    /// The list of its derivatives at its own nodes.
    [[nodiscard]] Reals slopes() const;
    [[nodiscard]] double mean(int variable) const;
    /// Its least and its greatest value, wherever they are.
    [[nodiscard]] Interval range(int variable) const;

private:
    Reals mesh_;
    int variables_;
    std::vector<StageValues> coefficients_;
};

} // namespace lagcont
