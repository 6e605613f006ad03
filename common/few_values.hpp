// A short list that needs no heap, for what is made anew at every step.
#pragma once

#include <array>
#include <cstddef>
#include <initializer_list>

namespace lagcont {

/// Throws std::out_of_range beyond its capacity.
template <class Value, std::size_t capacity = 6>
class FewValues {
public:
    FewValues() = default;
    FewValues(std::initializer_list<Value> values) {
        for (const Value& value : values)
            push_back(value);
    }

    void push_back(const Value& value) {
        values_.at(size_) = value;
        ++size_;
    }

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] bool empty() const { return size_ == 0; }
    Value& operator[](std::size_t i) { return values_[i]; }
    const Value& operator[](std::size_t i) const { return values_[i]; }
    [[nodiscard]] const Value* begin() const { return values_.data(); }
    [[nodiscard]] const Value* end() const { return values_.data() + size_; }

private:
    std::array<Value, capacity> values_{};
    std::size_t size_ = 0;
};

} // namespace lagcont
