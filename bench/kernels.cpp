// Micro-benchmarks of the inner loops, on the Beretta-Breda equation near its first Hopf point.
#include "api/analysis.hpp"
#include "continuation/equilibria/normal_form.hpp"

#include <benchmark/benchmark.h>

namespace {

using namespace lagcont;

constexpr double omega = 1.5233413703;

struct AtHopfPoint {
    Problem problem = prepare(example_model("beretta_breda")).problem;
    Workspace workspace{problem};
    Reals x{0.7356225422, 1.5519234804, 7};
    bool defined = workspace.move_to(x);

    /// A new point each time, so that nothing is remembered from the last.
    const Reals& nudged() {
        x[1] += 1e-14;
        return x;
    }
};

void residual_and_jacobian(benchmark::State& state) {
    AtHopfPoint at;
    while (state.KeepRunning())
        benchmark::DoNotOptimize(at.workspace.evaluator().evaluate(at.nudged()));
}

void with_quadrature_check_and_linearization(benchmark::State& state) {
    AtHopfPoint at;
    while (state.KeepRunning())
        benchmark::DoNotOptimize(at.workspace.move_to(at.nudged()));
}

void characteristic_determinant(benchmark::State& state) {
    AtHopfPoint at;
    double real = 0.1; // Changed each time, since the last transforms are remembered.
    while (state.KeepRunning())
        benchmark::DoNotOptimize(at.workspace.characteristic().sample({real += 1e-14, omega}));
}

void and_root_count(benchmark::State& state) {
    AtHopfPoint at;
    RootCounter counter(at.workspace.characteristic());
    const RootList known{{.value = {0, omega}, .pair = true, .critical = true}};
    while (state.KeepRunning())
        if (at.workspace.move_to(at.nudged()))
            benchmark::DoNotOptimize(counter.missing(known));
}

void roots_with_no_guess(benchmark::State& state) {
    AtHopfPoint at;
    while (state.KeepRunning()) {
        RootList roots;
        at.workspace.spectrum().discover(roots, 0, 10, 3, 0);
        benchmark::DoNotOptimize(roots);
    }
}

void and_lyapunov_coefficient(benchmark::State& state) {
    AtHopfPoint at;
    Bordered null_space(1, 1, at.x, Storage::automatic);
    null_space.settle(at.workspace.characteristic().entries({0, omega}), at.x);
    while (state.KeepRunning())
        if (at.workspace.move_to(at.nudged()))
            benchmark::DoNotOptimize(first_lyapunov(at.workspace, at.x, omega, null_space));
}

void read_and_compile(benchmark::State& state) {
    while (state.KeepRunning())
        benchmark::DoNotOptimize(prepare(example_model("beretta_breda")));
}

void whole_diagram(benchmark::State& state) {
    const ModelFile model = example_model("beretta_breda");
    while (state.KeepRunning())
        benchmark::DoNotOptimize(run_model(model, {.threads = 1}));
}

} // namespace

BENCHMARK(residual_and_jacobian);
BENCHMARK(with_quadrature_check_and_linearization);
BENCHMARK(characteristic_determinant);
BENCHMARK(and_root_count);
BENCHMARK(roots_with_no_guess);
BENCHMARK(and_lyapunov_coefficient);
BENCHMARK(read_and_compile);
BENCHMARK(whole_diagram);
BENCHMARK_MAIN();
