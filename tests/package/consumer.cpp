#include <lagcont/lagcont.hpp>

#include <iostream>

int main() {
    auto model = lagcont::Model::example("beretta_breda");
    model.set("m", 7.5);
    for (const auto& point : model.run().points)
        std::cout << point.label << " at tau = " << point.at.parameters[0] << '\n';
}
