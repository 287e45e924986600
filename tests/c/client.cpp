// Solves on several threads at once, and cancels one run from another thread.
#include <hitsub.h>

#include <cmath>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <random>
#include <thread>
#include <vector>

static void require(bool condition) {
    if (!condition) {
        std::cerr << "failed: " << hitsub_last_error() << '\n';
        std::exit(1);
    }
}

using Result = std::unique_ptr<hitsub_result, decltype(&hitsub_result_free)>;

static Result solve(const hitsub_problem *problem, const hitsub_options *options, hitsub_status wanted) {
    hitsub_result *result = nullptr;
    hitsub_status status;
    require(!hitsub_solve(problem, options, &result) && !hitsub_result_status(result, &status) && status == wanted);
    return Result(result, hitsub_result_free);
}

int main() {
    constexpr std::size_t n = 12;
    std::mt19937 generator(1);
    std::normal_distribution<double> normal;
    hitsub_problem *problem = nullptr;
    require(!hitsub_problem_new(n, &problem));
    for (int k = 0; k < 30; ++k) {
        std::vector<double> columns(3 * n);
        for (double &entry : columns) entry = normal(generator);
        require(!hitsub_problem_add(problem, columns.data(), n, 3, 1, n, nullptr, 1));
    }

    std::vector<std::thread> threads;
    for (int i = 0; i < 4; ++i) {
        threads.emplace_back([problem] {
            double upper = 0;
            require(!hitsub_result_doubles(solve(problem, nullptr, HITSUB_OPTIMAL).get(), "upper", &upper, 1, nullptr, nullptr));
            require(std::abs(upper - n / 3.0) < 1e-6);
        });
    }
    for (std::thread &thread : threads) thread.join();

    // The callback holds the run until another thread has cancelled it.
    hitsub_options options = HITSUB_OPTIONS_INIT;
    require(!hitsub_cancel_new(&options.cancel));
    options.eps = 1e-13;
    options.user_data = options.cancel;
    options.callback = [](const hitsub_progress *, void *cancel) {
        std::thread([cancel] { require(!hitsub_cancel_request(static_cast<hitsub_cancel *>(cancel))); }).join();
        return 0;
    };
    solve(problem, &options, HITSUB_INTERRUPTED);
    require(!hitsub_cancel_free(options.cancel) && !hitsub_problem_free(problem));
}
