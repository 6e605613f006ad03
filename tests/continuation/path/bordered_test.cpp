#include "continuation/path/bordered.hpp"
#include "tests/support.hpp"

using namespace lagcont;
using namespace lagcont::test;

namespace {

/// lambda I minus the adjacency matrix of a triangle, whose eigenvalues are 2, -1 and -1, in variables of
/// these sizes.
CharacteristicEntries triangle(Complex lambda, const Reals& sizes) {
    CharacteristicEntries entries;
    for (int i = 0; i < 3; ++i)
        for (int j = 0; j < 3; ++j) {
            entries.value.push_back({i, j, i == j ? lambda : -sizes[i] / sizes[j]});
            entries.slope.push_back({i, j, i == j ? 1.0 : 0.0});
        }
    return entries;
}

} // namespace

TEST_SUITE_BEGIN("continuation");

TEST_CASE("the bordered system gives null vectors, a measure with the stated derivative, and solutions") {
    const Reals sizes{1e-6, 1, 1e8};
    for (const Storage storage : {Storage::dense, Storage::sparse}) {
        Bordered bordered(3, 1, sizes, storage);
        const CharacteristicEntries singular = triangle(2, sizes);
        REQUIRE(bordered.settle(singular, sizes));
        CHECK(bordered.fits());
        CHECK(std::abs(bordered.trace()) < 1e-14);
        for (int i = 0; i < 3; ++i) {
            CHECK(std::abs(bordered.right(0)[i] / sizes[i]) == near(1 / std::sqrt(3.0), 1e-13));
            CHECK(std::abs(bordered.left(0)[i] * sizes[i]) == near(1 / std::sqrt(3.0), 1e-13));
        }
        // (1, -1, 0) is an eigenvector of the matrix, with the eigenvalue 3.
        const Complexes u = bordered.solve({3 * sizes[0], -3 * sizes[1], 0});
        CHECK(u[0].real() == near(sizes[0], 1e-13));
        CHECK(std::abs(u[3]) < 1e-14);

        const Complex slope = -bilinear(bordered.left(0), singular.slope, bordered.right(0));
        const Complex shift(1e-7, 2e-7);
        REQUIRE(bordered.factor(triangle(2.0 + shift, sizes).value));
        CHECK(std::abs(bordered.trace() / shift - slope) < 1e-6);
    }
}

TEST_CASE("two borders see a double root, and see it split") {
    const Reals sizes{1, 1, 1};
    Bordered bordered(3, 2, sizes, Storage::automatic);
    CharacteristicEntries entries = triangle(-1, sizes);
    REQUIRE(bordered.settle(entries, sizes));
    CHECK(std::abs(bordered.trace()) + bordered.splitting() < 1e-14);
    entries.value[0].value += 1e-3;
    REQUIRE(bordered.factor(entries.value));
    CHECK(bordered.splitting() > 1e-4);
}
