#include "core/collocation/monodromy.hpp"

#include "common/effort.hpp"
#include "core/linear_algebra/elimination.hpp"

namespace lagcont {
namespace {

/// Limits on the memory, and on the order of a determinant.
constexpr double most_entries = 3e7;
constexpr int most_new_rows = 1500;

} // namespace

void Monodromy::list_history(const Collocation& collocation) {
    places_.clear();
    new_rows_.clear();
    history_.clear();
    std::vector<int> depths(units_.size());
    for (const Strip& strip : collocation.strips)
        depths[strip.column] = std::max(depths[strip.column], strip.back);
    for (int column = 0; column < count(depths); ++column)
        depths[column] = depths[column - column % stages];
    for (const Link& link : collocation.links)
        depths[link.column] = std::max(depths[link.column], link.back);
    for (int column = 0; column < count(depths); ++column) {
        places_.push_back(depths[column] > 0 ? size() : -1);
        for (int back = 1; back <= depths[column]; ++back) {
            if (back == 1 || !flow_.empty())
                new_rows_.push_back(size());
            history_.push_back({column, back});
        }
    }
}

void Monodromy::gather(const Link& start, std::span<const double> entries, int first,
                       DenseMatrix& block) const {
    double* const row = block.row(start.row - first);
    double* const right = row + block.rows;
    const double factor = units_[start.column] / units_[start.row];
    const int* const places = &places_[start.column];
    if (start.back == 0 && start.column >= first)
        for (int j = 0; j < count(entries); ++j)
            row[start.column - first + j] += factor * entries[j];
    else if (start.back == 0)
        add_rows(right, -factor, entries, values_, start.column);
    else if (flow_.empty())
        for (int j = 0; j < count(entries); ++j)
            right[places[j] + start.back - 1] -= factor * entries[j];
    else
        for (int j = 0; j < count(entries); ++j)
            add_multiple(right, -factor * entries[j], old_values_.row(places[j] + start.back - 1), size());
    for (int j = 0; j < count(entries) && !flow_.empty(); ++j)
        right[size()] += factor * entries[j] * flow_[start.column + j];
}

void Monodromy::take_out_flow(int first, const DenseMatrix& block) {
    const int end = first + block.rows;
    double length_squared = 0;
    double miss_squared = 0;
    Reals shares(size());
    for (int i = first; i < end; ++i) {
        length_squared += square(flow_[i]);
        miss_squared += square(block(i - first, block.columns - 1));
        add_multiple(shares.data(), flow_[i], values_.row(i), size());
    }
    defect_ += std::sqrt(miss_squared / length_squared);
    for (int i = 0; i < end; ++i)
        if (i >= first || last_reader_[i / block.rows] >= first)
            add_multiple(values_.row(i), -flow_[i] / length_squared, shares.data(), size());
    for (int h = 0; h < size(); ++h)
        add_multiple(old_values_.row(h), -flow_[history_[h].column] / length_squared, shares.data(), size());
}

bool Monodromy::assemble(const Collocation& collocation, const Reals& units, const Reals* flow) {
    flow_.clear();
    defect_ = 0;
    units_ = units;
    const int unknowns = count(units);
    for (int i = 0; flow != nullptr && i < unknowns; ++i)
        flow_.push_back((*flow)[i] / units[i]);
    list_history(collocation);
    if (size() == 0) // Algebraic equations have no multipliers, and no orbits.
        return false;
    const int order = unknowns / count(collocation.roughness);
    if (1.0 * unknowns * (size() + order) > most_entries || count(new_rows_) > most_new_rows)
        return false;
    spend(0.2 * stages * count(collocation.strips) * size());
    values_.reset(unknowns, size());
    if (flow != nullptr) {
        last_reader_.assign(collocation.roughness.size(), 0);
        collocation.for_each([&](const Link& link) {
            int& last = last_reader_[link.column / order];
            last = std::max(last, link.back > 0 ? unknowns : link.row - order);
        });
        old_values_.reset(size(), size());
        for (int h = 0; h < size(); ++h)
            old_values_(h, h) = 1;
    }
    DenseMatrix& block = scratch_[0];
    std::vector<int> exchanges;
    auto link = collocation.links.begin();
    auto strip = collocation.strips.begin();
    for (int first = 0; first < unknowns; first += order) {
        block.reset(order, order + size() + 1);
        for (; link != collocation.links.end() && link->row < first + order; ++link)
            gather(*link, {&link->value, 1}, first, block);
        for (; strip != collocation.strips.end() && strip->row < first + order; ++strip)
            gather({strip->row, strip->column, strip->back, 0}, strip->values, first, block);
        if (!eliminate(block, exchanges))
            return false;
        substitute_back(block);
        for (int i = 0; i < order; ++i)
            std::copy_n(block.row(i) + order, size(), values_.row(first + i));
        if (flow != nullptr)
            take_out_flow(first, block);
    }
    rows_.reset(count(new_rows_), size());
    for (int k = 0; k < rows_.rows; ++k) {
        const Past past = history_[new_rows_[k]];
        std::copy_n(past.back == 1 ? values_.row(past.column) : old_values_.row(new_rows_[k] - 1), size(),
                    rows_.row(k));
    }
    return true;
}

int Monodromy::depth() const {
    return std::max_element(history_.begin(), history_.end(), [](Past a, Past b) { return a.back < b.back; })
        ->back;
}

void Monodromy::apply(const double* x, double* y) const {
    spend(0.3 * count(rows_.values));
    fresh_.resize(rows_.rows);
    multiply(rows_, x, fresh_.data());
    std::copy_n(x, size() - 1, y + 1);
    for (int k = 0; k < rows_.rows; ++k)
        y[new_rows_[k]] = fresh_[k];
}

DenseMatrix Monodromy::dense() const {
    DenseMatrix matrix(size(), size());
    for (int h = 1; h < size(); ++h)
        matrix(h, h - 1) = 1;
    for (int k = 0; k < rows_.rows; ++k)
        std::copy_n(rows_.row(k), size(), matrix.row(new_rows_[k]));
    return matrix;
}

/// A value that has only moved back is z times the one before it, which leaves a determinant in the new rows.
Complex Monodromy::log_characteristic(Complex z) const {
    const int order = rows_.rows;
    auto& [real, imaginary] = scratch_;
    real.reset(order, order);
    imaginary.reset(order, order);
    Complexes powers(size());
    std::vector<int> columns(size());
    for (int h = 0, k = -1; h < size(); ++h) {
        const bool fresh = k + 1 < order && new_rows_[k + 1] == h;
        k += fresh ? 1 : 0;
        columns[h] = k;
        powers[h] = fresh ? z : z * powers[h - 1];
    }
    for (int i = 0; i < order; ++i) {
        real(i, i) = 1;
        for (int h = 0; h < size(); ++h) {
            real(i, columns[h]) -= powers[h].real() * rows_(i, h);
            imaginary(i, columns[h]) -= powers[h].imag() * rows_(i, h);
        }
    }
    return log_determinant(real, imaginary);
}

Reals Monodromy::continued(const Reals& history) const {
    Reals values(values_.rows);
    multiply(values_, history.data(), values.data());
    return values;
}

double Monodromy::largest_entry() const {
    double largest = 0;
    for (const double entry : rows_.values)
        largest = std::isnan(entry) ? infinity : std::max(largest, std::abs(entry));
    return largest;
}

} // namespace lagcont
