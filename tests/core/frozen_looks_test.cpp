// Golden-image tests: a saved edit must go on giving the same picture. Each recipe in tests/data/looks holds
// one version of one step or selection shape. Beside it is its proof: a small summary (see proofOf) of its
// result on a photo of 1.6 MP, where most solves work on a reduced copy. The recipe's folder names the form
// of the photo that it is for; "large" reaches the limits that only more pixels do. Proofs are never edited;
// EDGEWISE_FREEZE=1 writes those that are missing.

#include <random>

#include "core/image/encoding.h"
#include "core/image/rows.h"
#include "core/output/export.h"
#include "core/storage/project.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/suite.h"

namespace edgewise {
namespace {

const Path kLooks = Path(EDGEWISE_TEST_DATA) / "looks";

/// How far a result may differ from its proof: in any one value, and overall in dB.
struct Tolerance {
    double worstPixel, leastPsnr;
};
/// Allows for rounding: between vector instruction sets, proofs differ by up to 0.1 / 255, at 93 dB.
constexpr Tolerance kRounding{0.25 / 255, 88};
/// For looks that were frozen with another Fourier transform, filter kernel or table: what they differ by,
/// which is too little to see, and some room.
const std::map<std::string, Tolerance> kApproximated{
    {"colorize-2", {1.5 / 255, 73}},
    {"deblur-1-motion", {3. / 255, 60}},
    {"deblur-1", {3. / 255, 60}},
    {"despeckle-1-smooth", {2. / 255, 64}},
    {"detail-2-soft", {1.5 / 255, 63}},
    {"flash-2", {1. / 255, 71}},
    {"mixer-1", {1.5 / 255, 85}},
    // An outline is cut here. The last bit of a float decides a few of its pixels.
    {"colorize-2-objects", {8. / 255, 64}}};

/// The test photo in the form that a folder's name asks for: photo, raw, large, grey, impulses or hdr.
SharedAsset formOf(const SharedAsset& photo, const std::string& form) {
    const Image colour = photo->picture.colour.whole()->copy();
    if (form == "photo") return photo;
    if (form == "raw") return makeAsset("photo.dng", rawFileOf(colour));
    if (form == "large") {
        // Mirrored to twice the width and height, which is 6 MP.
        const auto mirrored = [](int at, int length) { return at < length ? at : 2 * length - 1 - at; };
        const auto tiled = [&](int c, int x, int y) {
            return colour(c, mirrored(x, colour.width()), mirrored(y, colour.height()));
        };
        return std::make_shared<Asset>(
            Asset{.picture = {.colour = share(drawn({2 * colour.width(), 2 * colour.height()}, 3, tiled))}});
    }
    std::mt19937 random(1);
    const std::map<std::string, PixelFunction> forms{
        {"grey", [&](int, int x, int y) { return colour(1, x, y); }},
        {"impulses",
         [&](int c, int x, int y) { return random() % 50 == 0 ? float(random() % 2) : colour(c, x, y); }},
        {"hdr", [&](int c, int x, int y) {
             return toEncoded(toLinear(colour(c, x, y)) * std::exp2(10 * square(colour(1, x, y)) - 3));
         }}};
    return std::make_shared<Asset>(
        Asset{.picture = {.colour = share(drawn(colour.frame(), 3, forms.at(form))),
                          .highDynamicRange = form == "hdr"}});
}

/// Summarises a result as four panels side by side, each with a pixel for every block of 25 x 25. They hold
/// the block's first pixel, its mean, and the least and the greatest change from the photo within it, so a
/// large error in any one pixel shows. Values are clamped to [-1.5, 2.5], the range that a proof file holds.
Image proofOf(const Image& result, const Image& photo) {
    constexpr int kBlock = 25;
    const Size blocks = result.frame().shrunk(kBlock);
    const bool moved = result.frame() != photo.frame();
    return drawn({4 * blocks.width, blocks.height}, 3, [&](int c, int x, int y) {
        const int column = x % blocks.width;
        const Rect block = Rect{column, y, column + 1, y + 1}.enlarged(kBlock) & result.bounds();
        double sum = 0;
        float least = INFINITY, greatest = -INFINITY;
        for (int v = block.top; v < block.bottom; ++v) {
            for (int u = block.left; u < block.right; ++u) {
                const float change = result(c, u, v) - (moved ? 0 : photo(c, u, v));
                sum += result(c, u, v);
                least = std::min(least, change);
                greatest = std::max(greatest, change);
            }
        }
        const std::array panels{result(c, block.left, block.top), float(sum / double(block.area())), least,
                                greatest};
        return within(panels[x / blocks.width], -1.5F, 2.5F);
    });
}

void writeProof(const Image& proof, const Path& file) {
    exportDocument(
        documentOf(computeImage(proof, 3, [&](int c, int x, int y) { return (proof(c, x, y) + 1.5F) / 4; })),
        file);
}

Image readProof(const Path& file) {
    const SharedImage stored = readPicture(file).colour.whole();
    return computeImage(*stored, 3, [&](int c, int x, int y) { return 4 * (*stored)(c, x, y) - 1.5F; });
}

}  // namespace

class FrozenLooksTest : public QObject {
    Q_OBJECT

    SharedAsset photo_ = readAsset(kLooks / "photo.jpg");

private Q_SLOTS:
    void everyVersionOfEverythingHasAFrozenRecipe() {
        QStringList names;
        for (const auto& entry : std::filesystem::recursive_directory_iterator(kLooks))
            names << entry.path().filename().c_str();
        const auto check = [&](const auto& versions) {
            for (const auto& type : versions.all()) {
                const QString name = QString("%1-%2.json").arg(type.key.data()).arg(type.version);
                QVERIFY2(names.contains(name), qPrintable(name));
            }
        };
        check(registry().steps);
        check(registry().shapes);
        check(registry().developments);
    }

    void aSavedEditKeepsItsLook_data() {
        QTest::addColumn<QString>("file");
        for (const auto& entry : std::filesystem::recursive_directory_iterator(kLooks)) {
            if (entry.path().extension() == ".json")
                QTest::newRow(entry.path().stem().c_str()) << QString(entry.path().c_str());
        }
    }
    void aSavedEditKeepsItsLook() {
        QFETCH(QString, file);
        const Path recipe = file.toStdString(), proofFile = Path(recipe).replace_extension(".png");
        Document document{formOf(photo_, recipe.parent_path().filename()), readRecipe(recipe).steps};
        // A recipe holds no raw development. So for a raw photo the file's name gives the development's key
        // and version, and a third part in the name asks for edited settings.
        if (document.photo().raw) {
            const QStringList name = QString(recipe.stem().c_str()).split('-');
            Step development(*registry().developments.find(name.at(0).toStdString(), name.at(1).toInt()));
            if (name.size() > 2)
                development.set(
                    {{"balance", "shade"}, {"exposure", 2}, {"highlights", -0.5}, {"contrast", 0.4}});
            document.source.development = std::make_shared<const Step>(development);
        }
        const Image plain =
            (document.photo().raw ? photo_->picture : document.photo()).colour.whole()->copy();
        if (qEnvironmentVariableIsSet("EDGEWISE_FREEZE") && !std::filesystem::exists(proofFile))
            writeProof(proofOf(rendered(document), plain), proofFile);
        const Image frozen = readProof(proofFile);
        VERIFY_BELOW(20 * kRounding.worstPixel, worstDifference(proofOf(plain, plain), frozen));

        const Image proof = proofOf(rendered(document), plain);
        const Tolerance allowed =
            kApproximated.contains(recipe.stem()) ? kApproximated.at(recipe.stem()) : kRounding;
        VERIFY_BELOW(worstDifference(proof, frozen), allowed.worstPixel);
        VERIFY_BELOW(allowed.leastPsnr, psnr(proof, frozen));
    }
};

EDGEWISE_TEST(FrozenLooksTest)

}  // namespace edgewise

#include "frozen_looks_test.moc"
