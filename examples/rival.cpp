// Defends threatened vertices at random, again and again, and prints each better strategy.
#include <algorithm>
#include <fstream>
#include <iostream>
#include <random>
#include <vector>

int main(int, char** arguments) {  // GRAPH FIREFIGHTERS SEED
    std::ifstream file(arguments[1]);
    size_t firefighters = std::stoul(arguments[2]), n, m, count;
    std::mt19937 random(std::stoul(arguments[3]));
    std::string unused;
    file >> unused >> n >> m >> unused >> count;
    std::vector<int> fires(count);
    for (int& fire : fires) file >> fire;
    std::vector<std::vector<int>> neighbours(n);
    for (int u, v; file >> u >> v;) neighbours[u].push_back(v), neighbours[v].push_back(u);

    for (size_t fewest = n + 1;;) {  // until ffp ends it
        std::vector<bool> touched(n);
        for (int fire : fires) touched[fire] = true;
        std::string rounds;
        size_t burned = 0;
        for (std::vector<int> front = fires, next; !front.empty(); front = std::move(next), next.clear()) {
            burned += front.size();
            for (int u : front)
                for (int v : neighbours[u])
                    if (!touched[v]) touched[v] = true, next.push_back(v);
            std::shuffle(next.begin(), next.end(), random);
            rounds += rounds.empty() ? "[" : ",[";
            for (size_t k = 0; k < firefighters && !next.empty(); k++, next.pop_back())
                rounds += (k ? "," : "") + std::to_string(next.back());
            rounds += "]";
        }
        if (burned < fewest) fewest = burned, std::cout << "[" << rounds << "]\n";
    }
}
