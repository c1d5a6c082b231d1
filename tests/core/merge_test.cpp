// Merging a bracket of exposures into one picture of high dynamic range.

#include "core/image/encoding.h"
#include "core/image/rows.h"
#include "core/image/warp.h"
#include "core/solve/merge/bracket.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/suite.h"

namespace edgewise {
namespace {

/// A camera's response: the encoded value that it records for an amount of linear light.
using CameraCurve = float (*)(float light);

float plainCurve(float light) {
    return toEncoded(lesser(light, 1));
}

float punchyCurve(float light) {
    return std::lerp(plainCurve(light), smoothStep(0, 1, plainCurve(light)), 0.6F);
}

/// A scene in linear light that spans eight stops.
Image contrastyScene() {
    const Image photo = samplePixels("coffee.png", {100, 50, 500, 350});
    return computeImage(photo, 3, [&](int c, int x, int y) {
        return 0.01F * std::exp2(6 * photo(1, x, y) + 2 * photo(c, x, y));
    });
}

/// The scene as a camera with this response records it, exposed by 2^stops.
Bracket::Frame shotOf(const Image& scene, int stops, CameraCurve curve = plainCurve) {
    const float exposure = std::exp2(float(stops));
    return {
        assetFromPixels(
            "frame.png",
            computeImage(scene, 3, [&](int c, int x, int y) { return curve(scene(c, x, y) * exposure); })),
        exposure};
}

Bracket bracketOf(const Image& scene, CameraCurve curve = plainCurve) {
    return {{shotOf(scene, 2, curve), shotOf(scene, -2, curve), shotOf(scene, 0, curve)}};
}

/// The 95th percentile of the region's error, in stops. The median error of the whole picture is subtracted
/// first, since overall brightness is arbitrary.
float stopsOff(const Picture& merged, const Image& scene, Rect region = {8, 8, 392, 292}) {
    const auto errorsIn = [&](Rect part, float offset) {
        std::vector<float> errors;
        for (int c = 0; c < 3; ++c) {
            for (int y = part.top; y < part.bottom; ++y) {
                for (int x = part.left; x < part.right; ++x)
                    errors.push_back(std::log2(greater(toLinear((*merged.colour.whole())(c, x, y)), 1e-9F) /
                                               scene(c, x, y)) -
                                     offset);
            }
        }
        return errors;
    };
    std::vector<float> errors = errorsIn(scene.bounds(), 0);
    errors = errorsIn(region, percentile(errors, 0.5));
    for (float& stopsError : errors) stopsError = std::abs(stopsError);
    return percentile(errors, 0.95);
}

}  // namespace

class MergeTest : public QObject {
    Q_OBJECT

    const Image scene_ = contrastyScene();

private Q_SLOTS:
    void aMisalignedBracketMergesToLinearLight() {
        Bracket bracket;
        for (const int stops : {-3, 0, 3})
            bracket.frames.push_back(
                shotOf(warpImage(scene_, Affine::shift({double(stops), 0}), scene_.bounds(), scene_.frame()),
                       stops));
        const Picture merged = mergeBracket(bracket);
        VERIFY_BELOW(stopsOff(merged, scene_), 0.03);
        VERIFY_BELOW(std::abs(toLinear((*merged.colour.whole())(1, 200, 150)) / scene_(1, 200, 150) - 1),
                     0.02);
    }

    void aCamerasCurveIsUndone() {
        VERIFY_BELOW(stopsOff(mergeBracket(bracketOf(scene_, punchyCurve)), scene_), 0.06);
    }

    void aLiftedBlackIsNotTakenForLight() {
        const auto matte = [](float light) { return 0.08F + 0.92F * std::pow(lesser(light, 1), 0.9F); };
        VERIFY_BELOW(stopsOff(mergeBracket(bracketOf(scene_, matte)), scene_), 0.15);
    }

    void greyStaysGreyAmongStrongColours() {
        const Image scene =
            computeImage(scene_, 3, [&](int c, int x, int y) { return scene_(y < 20 ? 1 : c, x, y); });
        const SharedImage merged = mergeBracket(bracketOf(scene, punchyCurve)).colour.whole();
        for (int x = 0; x < 400; x += 10)
            VERIFY_BELOW(std::abs((*merged)(0, x, 10) - (*merged)(2, x, 10)), 0.003);
    }

    void missingExposureTimesAreEstimated() {
        Bracket bracket{{shotOf(scene_, -2), shotOf(scene_, -1), shotOf(scene_, 2)}};
        for (Bracket::Frame& frame : bracket.frames) {
            frame.exposure = 0;
            VERIFY_BELOW(stopsOff(mergeBracket(bracket), scene_), 0.03);
        }
    }

    void timesInTheWrongOrderAreOverruledWithAWarning() {
        Bracket bracket = bracketOf(scene_);
        std::swap(bracket.frames[0].exposure, bracket.frames[1].exposure);
        const Picture merged = mergeBracket(bracket);
        VERIFY_BELOW(stopsOff(merged, scene_), 0.03);
        VERIFY_CONTAINS(merged.warnings.at(0).c_str(), "do not fit");
    }

    void whatMovedStaysWhereTheReferenceShowsIt() {
        const auto moment = [&](int i) {
            return computeImage(scene_, 3, [&](int c, int x, int y) {
                return Rect{40, 200, 90, 250}.shifted(100 * i, 0).contains(x, y)
                           ? (c == 2 ? 0.2F : 0.03F)
                           : lesser(scene_(c, x, y), y > 180 ? 0.2F : 9);
            });
        };
        Bracket bracket{{shotOf(moment(0), -2), shotOf(moment(1), 0), shotOf(moment(2), 2)}};
        constexpr Rect kPath{40, 200, 290, 250};
        VERIFY_BELOW(stopsOff(mergeBracket(bracket), moment(1), kPath), 0.05);
        bracket.reference = 2;
        VERIFY_BELOW(stopsOff(mergeBracket(bracket), moment(2), kPath), 0.05);
        bracket.removesGhosts = false;
        VERIFY_BELOW(0.5, stopsOff(mergeBracket(bracket), moment(2), kPath));
    }

    void rawFramesAreMergedBeforeAnyCurve() {
        const Image steps =
            drawn({96, 64}, 3, [](int, int x, int) { return std::exp2(float(divideUp(x + 1, 12)) - 5); });
        Bracket bracket;
        for (const float exposure : {0.25F, 1.F, 4.F}) {
            const Image seen = computeImage(
                steps, 3, [&](int c, int x, int y) { return toEncoded(steps(c, x, y) * exposure); });
            bracket.frames.push_back({makeAsset("frame.dng", rawFileOf(seen))});
        }
        const SharedImage merged = mergeBracket(bracket).colour.whole();
        VERIFY_BELOW(std::abs(toLinear((*merged)(1, 90, 30)) / toLinear((*merged)(1, 6, 30)) - 128), 1);
    }

    void framesThatCannotBeMergedAreRefusedWithTheCause() {
        const SharedAsset same = shotOf(scene_, 0).photo;
        VERIFY_CONTAINS(errorFrom([&] { mergeBracket({{{same}, {same}}}); }), "same exposure");
        VERIFY_CONTAINS(errorFrom([&] {
                            mergeBracket({{{same}, {shotOf(scene_, 12).photo}}});
                        }),
                        "shares no tones");
        VERIFY_CONTAINS(errorFrom([&] {
                            mergeBracket({{{same}, {shotOf(flat({8, 8}, 1), 0).photo}}});
                        }),
                        "8 x 8");
    }

    void apertureAndIsoCountOnlyIfAllFramesHaveThem() {
        QCOMPARE(exposuresFrom({{1, 2, 100}, {1, 4, 200}}), (std::vector{25., 12.5}));
        QCOMPARE(exposuresFrom({{1, 2, 0}, {2, 0, 200}}), (std::vector{1., 2.}));
        QCOMPARE(exposuresFrom({{1, 2, 100}, {1, 2, 100}}), (std::vector{0., 0.}));
    }

    void aShiftedFrameContributesNothingOutsideItsCoverage() {
        // Only the dark frame sees the lamp well, and it has missed the 12 columns to the left of that.
        const Image scene = computeImage(scene_, 3, [&](int c, int x, int y) {
            return y < 100 || y >= 140 || x >= 30 ? scene_(c, x, y) : x < 12 ? 1.2F : 7;
        });
        const Image shifted = warpImage(scene, Affine::shift({12, 0}), scene.bounds(), scene.frame());
        const Picture merged = mergeBracket({{shotOf(shifted, -3), shotOf(scene, 0), shotOf(scene, 3)}});
        VERIFY_BELOW(toLinear((*merged.colour.whole())(1, 4, 120)), 1.3);
        VERIFY_BELOW(6, toLinear((*merged.colour.whole())(1, 24, 120)));
    }
};

EDGEWISE_TEST(MergeTest)

}  // namespace edgewise

#include "merge_test.moc"
