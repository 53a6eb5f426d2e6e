// sdsl's compressed suffix tree, and its run-length FM-index, as contenders. worker.rs describes the protocol.
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <iterator>
#include <sdsl/suffix_trees.hpp>
#include <string>
#include <vector>

namespace {

using Clock = std::chrono::steady_clock;
// The library's default tree: a Huffman-shaped FM-index with SA samples every 32 and ISA every 64.
using Tree = sdsl::cst_sct3<>;
// Its BWT takes space for each run of equal letters. The samples are as in the tree.
using RunLength = sdsl::csa_wt<sdsl::wt_rlmn<>>;
using Answers = std::vector<uint64_t>;

double nanoseconds_since(Clock::time_point started) {
    return std::chrono::duration<double, std::nano>(Clock::now() - started).count();
}

// Unlike getrusage, this does not count what the driver held when it started this process.
uint64_t peak_bytes() {
    std::ifstream status("/proc/self/status");
    std::string word;
    while (status >> word && word != "VmHWM:") {
    }
    uint64_t kibibytes = 0;
    status >> kibibytes;
    return kibibytes * 1024;
}

// count, nonoverlapping, covered, mutual, chained, first and last, of ascending starts.
Answers scan(const sdsl::int_vector<64>& starts, uint64_t length) {
    if (starts.empty()) return Answers(7, 0);
    uint64_t apart = 0, covered = 0, mutual = 0, chained = 0;
    uint64_t free_from = 0, end = 0, chain = 0, oldest = 0;
    for (uint64_t index = 0; index < starts.size(); ++index) {
        const uint64_t start = starts[index];
        if (start >= free_from) {
            ++apart;
            free_from = start + length;
        }
        chain = start < end ? chain + 1 : 1;
        covered += start + length - std::max(end, start);
        end = start + length;
        while (starts[oldest] + length <= start) ++oldest;
        mutual = std::max(mutual, index - oldest + 1);
        chained = std::max(chained, chain);
    }
    return {starts.size(), apart, covered, mutual, chained, starts[0], starts[starts.size() - 1]};
}

const Tree::csa_type& array_of(const Tree& tree) { return tree.csa; }

const RunLength& array_of(const RunLength& array) { return array; }

template <typename Array>
void answer(const Array& array, char operation, const unsigned char* pattern, size_t length, Answers& out) {
    if (operation == 'c') {
        out.push_back(sdsl::count(array, pattern, pattern + length));
        return;
    }
    sdsl::int_vector<64> starts = sdsl::locate(array, pattern, pattern + length);
    if (operation == 'l') {
        uint64_t sum = 0;
        for (const uint64_t start : starts) sum += start;
        out.push_back(sum);
        return;
    }
    std::sort(starts.begin(), starts.end());
    const Answers all = scan(starts, length);
    if (operation == 'a') {
        out.insert(out.end(), all.begin(), all.end());
    } else {
        out.push_back(all[1]);
    }
}

template <typename Array>
void serve(const Array& array) {
    std::string operation, mode, path;
    size_t length = 0;
    while (std::cin >> operation >> mode >> length && std::getline(std::cin >> std::ws, path)) {
        std::ifstream file(path, std::ios::binary);
        const std::vector<unsigned char> bytes{std::istreambuf_iterator<char>(file), {}};
        const size_t patterns = bytes.size() / (length + 1);
        const bool single = mode == "single";
        Answers out;
        out.reserve(7 * patterns);
        std::vector<double> latencies(patterns, 0);
        const auto started = Clock::now();
        for (size_t number = 0; number < patterns; ++number) {
            const auto own_start = single ? Clock::now() : started;
            answer(array, operation[0], &bytes[number * (length + 1)], length, out);
            if (single) latencies[number] = nanoseconds_since(own_start);
        }
        const double mean = nanoseconds_since(started) / static_cast<double>(patterns);
        std::sort(latencies.begin(), latencies.end());
        uint64_t digest = 0;
        for (const uint64_t value : out) digest = digest * 1000003 + value;
        std::cout << digest << ' ' << mean << ' ' << latencies[patterns / 2] << ' '
                  << latencies[patterns * 99 / 100] << std::endl;
    }
}

template <typename Index>
void build_and_serve(const std::string& scratch) {
    Index index;
    sdsl::cache_config config(true, scratch);
    const auto started = Clock::now();
    sdsl::construct(index, scratch + "/text", config, 1);
    const double seconds = nanoseconds_since(started) / 1e9;
    std::cout << sdsl::size_in_bytes(index) << ' ' << seconds << ' ' << peak_bytes() << std::endl;
    serve(array_of(index));
}

}  // namespace

// Arguments: worker NAME TEXT SCRATCH. The driver has put the joined records in SCRATCH/text.
int main(int argc, char** argv) {
    if (argc != 5) return 2;
    if (std::string(argv[2]) == "sdsl") {
        build_and_serve<Tree>(argv[4]);
    } else {
        build_and_serve<RunLength>(argv[4]);
    }
    return 0;
}
