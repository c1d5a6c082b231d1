#include <sparsenorm.h>

#include <cstdio>

int main() {
    unsigned char row[] = {48, 52, 48, 52, 200, 204, 200, 204};  // Faint texture, and one strong edge.
    const auto depth = sparsenorm::Depth::U8;
    sparsenorm::filter({row, depth, 8, 1, 1, sizeof(row)}, {row, depth, 8, 1, 1, sizeof(row)}, {0.05F, 7});
    for (const int value : row) std::printf("%d ", value);
}
