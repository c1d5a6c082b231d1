// The sparse norm filter against its slow reference, on every vector instruction set.

#include "core/filter/reference.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/targets.h"
#include "tests/suite.h"

namespace edgewise {

class FilterTest : public QObject {
    Q_OBJECT

    static std::vector<FilterOptions> bothWindows(int radius) {
        return {{.radius = radius}, {.radius = radius, .window = Window::Soft}};
    }

private Q_SLOTS:
    void cleanup() { selectBestTarget(); }

    void matchesTheReferenceAtAwkwardSizes_data() { onEveryTarget(); }
    void matchesTheReferenceAtAwkwardSizes() {
        selectTarget();
        for (const Size size : {Size{1, 1}, {1, 40}, {15, 3}, {17, 33}, {65, 31}, {531, 7}}) {
            const Image photo = photoPixels(size);
            const Image guide = photo.copyChannels(1);
            for (const FilterOptions& options :
                 {FilterOptions{0.05F, 1}, {0.2F, 2}, {0.2F, 7}, {1.2F, 4, 0.01F}, {0.5F, 600, 0.2F}}) {
                VERIFY_BELOW(55, psnr(sparseNormFilter(photo, size.rect(), options),
                                      referenceFilter(photo, nullptr, options)));
                VERIFY_BELOW(55, psnr(jointFilter({photo, guide}, size.rect(), options),
                                      referenceFilter(photo, &guide, options)));
            }
        }
    }

    void everyKernelMatchesTheReference_data() { onEveryTarget(); }
    void everyKernelMatchesTheReference() {
        selectTarget();
        for (const Size size : {Size{1, 1}, {1, 40}, {15, 3}, {17, 33}, {65, 31}, {291, 5}}) {
            const Image photo = photoPixels(size);
            const auto check = [&](const FilterOptions& options, double least) {
                VERIFY_BELOW(least, psnr(sparseNormFilter(photo, size.rect(), options),
                                         referenceFilter(photo, nullptr, options)));
            };
            for (const FilterOptions& options : {FilterOptions{0.05F, 1},
                                                 {0.2F, 2, 0.039F},
                                                 {0.2F, 15},
                                                 {2, 20, 0.03F},
                                                 {1.2F, 4, 0.005F},
                                                 {0.2F, 63},
                                                 {0.5F, 600, 0.2F}})
                check(options, 55);
            for (const int radius : {1, 7, 70}) check({.radius = radius, .isFine = true}, 55);
            for (const int radius : {3, 9, 30, 70, 200})
                check({.radius = radius, .window = Window::Soft}, 50);
        }
    }

    void theLargestWindowsDoNotOverflowTheirCounts_data() { onEveryTarget(); }
    void theLargestWindowsDoNotOverflowTheirCounts() {
        selectTarget();
        // All but one pixel lie on one knot.
        const Image input =
            drawn({150, 150}, 1, [](int, int x, int y) { return x == 75 && y == 75 ? 0.62F : 0.6F; });
        for (const Window window : {Window::Box, Window::Soft}) {
            for (const int radius : {5, 15, 16, 63, 400}) {
                const FilterOptions options{.radius = radius, .window = window};
                VERIFY_BELOW(worstDifference(sparseNormFilter(input, {70, 70, 80, 80}, options),
                                             flat({150, 150}, 0.6F, 1)),
                             1e-3);
            }
        }
    }

    /// The grid scales its 16-bit counts to what a window can hold in a picture of this size.
    void theGridStaysExactInThinPicturesAndUnderManyTaps_data() { onEveryTarget(); }
    void theGridStaysExactInThinPicturesAndUnderManyTaps() {
        selectTarget();
        for (const Size size : {Size{6000, 1}, {1, 6000}, {3000, 9}}) {
            const Image photo = noise(size, 1, 5);
            const Rect part = Rect{0, 0, 8, 8}.shifted(size.width / 2, size.height / 2) & size.rect();
            for (const int radius : {70, 2500}) {
                for (FilterOptions options : bothWindows(radius)) {
                    options.threshold = 0.01F;
                    VERIFY_BELOW(45, psnr(sparseNormFilter(photo, part, options),
                                          referenceFilter(photo, nullptr, options, part)));
                }
            }
        }
    }

    /// The grid makes a node's curve only for the tones that its counts show. Unfiltered, the speck is 0.4 or
    /// more off.
    void theGridFiltersALoneSpeck_data() { onEveryTarget(); }
    void theGridFiltersALoneSpeck() {
        selectTarget();
        for (const int radius : {8, 47, 60, 130}) {
            for (const int place : {128, 131, 135}) {
                const Image input = drawn({270, 270}, 1, [&](int, int x, int y) {
                    return x == place && y == place ? 0.95F : 0.1F;
                });
                const FilterOptions options{.radius = radius, .window = Window::Soft};
                const Rect speck{place, place, place + 1, place + 1};
                VERIFY_BELOW(worstDifference(sparseNormFilter(input, speck, options),
                                             referenceFilter(input, nullptr, options, speck)),
                             0.05);
            }
        }
    }

    /// Weights are rounded to 15 bits, and the least of them to 1 or 0.
    void theResultIsAMeanEvenWhereWeightsAreTiny() {
        const Size size{80, 30};
        const Image mass = drawn(size, 1, [](int, int x, int) { return float(x < 40); });
        for (const float far : {0.6F, 0.8F, 1.F, 2.5F}) {
            const Image input = drawn(size, 1, [&](int, int x, int) { return x < 40 ? 0 : far; });
            for (FilterOptions options : bothWindows(10)) {
                options = {0.001F, options.radius, 0.005F, &mass, {}, nullptr, options.window};
                const float result = sparseNormFilter(input, {42, 15, 43, 16}, options)(0, 42, 15);
                QVERIFY2(result > -0.01F && result <= far, qPrintable(QString::number(result)));
            }
        }
    }

    void theGridsSumsDoNotWrapAround() {
        const Image speck =
            drawn({1024, 44}, 1, [](int, int x, int y) { return x == 515 && y == 22 ? 0.5F : 0; });
        VERIFY_BELOW(
            worstDifference(sparseNormFilter(speck, speck.bounds(), {2, 320}), flat(speck.frame(), 0, 1)),
            0.01);
        // The two halves lie on the first knot that exists, and on the last.
        const Image halves = drawn({64, 64}, 1, [](int, int x, int) { return x < 32 ? -1.F : 5.F; });
        const FilterOptions soft{.p = 2, .radius = 10, .threshold = 0.005F, .window = Window::Soft};
        VERIFY_BELOW(0.9, sparseNormFilter(halves, halves.bounds(), soft)(0, 31, 31));
    }

    void noKernelReadsBeyondItsMarginOrDependsOnTheRegion() {
        // The tones drift, so that tiles differ in the knots that they reach.
        const Image plain = photoPixels({700, 330});
        const Image photo =
            drawn({700, 330}, 1, [&](int, int x, int y) { return plain(0, x, y) + float(x - 200) / 500; });
        for (const int radius : {1, 2, 5, 9, 31, 64, 127, 130}) {
            for (const FilterOptions& options : bothWindows(radius)) {
                const Rect region{301 + radius, 150, 440, 171 + radius % 7};
                const Image part = photo.copy(region.grown(filterMargin(options)) & photo.bounds());
                QCOMPARE_EQ(worstDifference(sparseNormFilter(part, region, options),
                                            sparseNormFilter(photo, photo.bounds(), options)),
                            0.F);
            }
        }
    }

    void theJointFormsDoNotDependOnTheRegion_data() { onEveryTarget(); }
    void theJointFormsDoNotDependOnTheRegion() {
        selectTarget();
        const Image photo = photoPixels({330, 60});
        const Image guide =
            drawn({330, 60}, 1, [&](int, int x, int y) { return photo(0, x, y) + float(x - 90) / 150; });
        for (const FilterOptions& options :
             {FilterOptions{.radius = 3}, {.radius = 20}, {.radius = 3, .isFine = true}}) {
            const Rect region{201, 25, 240, 33};
            QCOMPARE_EQ(worstDifference(jointFilter({photo, guide}, region, options),
                                        jointFilter({photo, guide}, photo.bounds(), options)),
                        0.F);
            QCOMPARE_EQ(worstDifference(jointSums({photo, guide}, region, options),
                                        jointSums({photo, guide}, photo.bounds(), options)),
                        0.F);
        }
    }

    void theJointFilterOfZerosIsZeroAndOfSignedValuesIsOdd() {
        const Image guide = photoPixels().copyChannels(0), zeros = flat(guide.frame(), 0, 1);
        QCOMPARE_EQ(worstDifference(jointFilter({zeros, guide}, guide.bounds(), {}), zeros), 0.F);
        const Image negative = mapped(guide, std::negate());
        VERIFY_BELOW(55, psnr(jointFilter({negative, guide}, guide.bounds(), {}),
                              mapped(referenceFilter(guide, &guide, {}), std::negate())));
    }

    /// A wide window counts only every fourth pixel.
    void aWideWindowSeesThinLinesInEveryDirection() {
        for (const auto& [across, down] : {std::pair{1, 0}, {0, 1}, {1, 1}, {1, -1}}) {
            const Image lines = drawn({300, 300}, 1, [across = across, down = down](int, int x, int y) {
                return (across * x + down * y) % 8 == 0 ? 0.2F : 0.6F;
            });
            const FilterOptions options{.radius = 70};
            const Rect middle{140, 140, 156, 156};
            VERIFY_BELOW(worstDifference(sparseNormFilter(lines, middle, options),
                                         referenceFilter(lines, nullptr, options, middle)),
                         2. / 255);
        }
    }

    void takesValuesBeyondBlackAndWhite_data() { onEveryTarget(); }
    void takesValuesBeyondBlackAndWhite() {
        selectTarget();
        const Image photo = photoPixels({50, 40});
        const Image wide = drawn({50, 40}, 3, [&](int c, int x, int y) { return 6 * photo(c, x, y) - 1; });
        for (const int radius : {1, 5, 70}) {
            const FilterOptions options{.radius = radius};
            VERIFY_BELOW(50, psnr(sparseNormFilter(wide, wide.bounds(), options),
                                  referenceFilter(wide, nullptr, options)));
        }
    }

    void aValueBeyondTheHistogramsRangeIsNotClipped() {
        const Image input = drawn({40, 30}, 1, [](int, int x, int) { return x < 20 ? -1e4F : 1e4F; });
        for (const float threshold : {0.005F, 0.04F}) {
            for (const int radius : {3, 70}) {
                for (FilterOptions options : bothWindows(radius)) {
                    options.threshold = threshold;
                    VERIFY_BELOW(worstDifference(sparseNormFilter(input, input.bounds(), options), input),
                                 0.1);
                }
            }
        }
    }

    void withPOfTwoItIsTheBoxFilter() {
        const Image input = noise({40, 30}, 1, 3);
        const Image box = drawn({40, 30}, 1, [&](int, int x, int y) {
            const Rect window = Rect{x, y, x + 1, y + 1}.grown(3) & input.bounds();
            float sum = 0;
            for (int v = window.top; v < window.bottom; ++v) {
                for (int u = window.left; u < window.right; ++u) sum += input(0, u, v);
            }
            return sum / float(window.area());
        });
        VERIFY_BELOW(worstDifference(sparseNormFilter(input, input.bounds(), {.p = 2, .radius = 3}), box),
                     0.1 / 255);
    }

    void aFlatPictureStaysFlat() {
        for (const float level : {0.F, 0.4F, 0.517F, 1.F, 7.3F}) {
            const Image input = flat({70, 50}, level);
            for (const int radius : {1, 10, 100}) {
                for (const FilterOptions& options : bothWindows(radius))
                    VERIFY_BELOW(worstDifference(sparseNormFilter(input, input.bounds(), options), input),
                                 1e-3);
            }
        }
    }

    /// If it did not, a flat area of a drawing would come out speckled at a high Detail amount.
    void everyFlat8BitToneStaysAsItIs() {
        for (int level = 0; level < 256; level += 7) {
            const Image input = flat({130, 130}, float(level) / 255, 1);
            for (const Window window : {Window::Box, Window::Soft}) {
                for (const int radius : {1, 3, 15, 20, 63, 100}) {
                    const FilterOptions options{.radius = radius, .window = window};
                    VERIFY_BELOW(worstDifference(sparseNormFilter(input, {40, 40, 90, 90}, options), input),
                                 0.02 / 255);
                }
            }
        }
    }

    void iteratingFiltersTheLastOutput() {
        const Image photo = photoPixels({60, 50});
        const Image once = sparseNormFilter(photo, photo.bounds(), {.radius = 3});
        QCOMPARE_EQ(worstDifference(sparseNormFilter(photo, {20, 10, 40, 30}, {.radius = 3}, 2),
                                    sparseNormFilter(once, once.bounds(), {.radius = 3})),
                    0.F);
    }

    void pixelsWithoutMassContributeNothing() {
        const Image mass = drawn({40, 40}, 1, [](int, int x, int) { return float(x < 20); });
        const Image input = drawn({40, 40}, 1, [](int, int x, int) { return x < 20 ? 0.5F : 0.53F; });
        for (const int radius : {1, 6, 70}) {
            for (FilterOptions options : bothWindows(radius)) {
                options.mass = &mass;
                VERIFY_BELOW(worstDifference(sparseNormFilter(input, {0, 0, 20, 40}, options), input), 1e-3);
            }
        }
    }

    void aStopThrowsAndReturnsNoPicture() {
        const std::stop_source source;
        source.request_stop();
        const Image photo = photoPixels();
        QVERIFY_THROWS_EXCEPTION(Cancelled,
                                 sparseNormFilter(photo, photo.bounds(), {.stop = source.get_token()}));
    }
};

EDGEWISE_TEST(FilterTest)

}  // namespace edgewise

#include "filter_test.moc"
