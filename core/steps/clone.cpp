// The Clone step. Each stroke copies from the picture as the strokes before it have left it. So a region is
// rendered in two passes: backwards through the strokes, to find the areas that it depends on, and then
// forwards, painting in those areas.

#include "core/steps/clone.h"

#include "core/base/list_difference.h"
#include "core/edit/brushwork.h"
#include "core/image/rows.h"
#include "core/image/warp.h"
#include "core/steps/heal.h"

namespace edgewise {
namespace {

/// A part of the step's input, with its alpha as a fourth channel if it has any.
Image clonedChannels(const StepInput& input, Rect part, int shrink) {
    Image colour = input.pixels(part, shrink)->copy(part);
    const SharedImage alpha = input.alpha(part, shrink);
    if (!alpha) return colour;
    return computeImage(colour, 4,
                        [&](int c, int x, int y) { return c < 3 ? colour(c, x, y) : (*alpha)(0, x, y); });
}

Affine mappingOf(const Values& item) {
    const Strokes& strokes = item.strokes("strokes");
    return cloneMapping(item, strokes.empty() ? Point() : strokes.front()->samples.front().at);
}

/// Clears the coverage where the source lies beyond the photo's edge, as there is nothing to copy.
void clearWithoutSource(Image& coverage, const Affine& toSource) {
    const Size frame = coverage.frame();
    if (frame.rect().contains(toSource(coverage.bounds()))) return;
    forEachPixel(coverage.bounds(), [&](int x, int y) {
        const Point from = toSource(Point{x + 0.5, y + 0.5});
        if (from.x < 0 || from.y < 0 || from.x >= frame.width || from.y >= frame.height)
            coverage(0, x, y) = 0;
    });
}

/// Adds an area to a list of disjoint ones. Any that overlap are replaced by their bounding box.
void addDisjoint(std::vector<Rect>& areas, Rect area) {
    const auto overlaps = [&](Rect other) { return !(other & area).empty(); };
    for (auto other = std::ranges::find_if(areas, overlaps); other != areas.end();
         other = std::ranges::find_if(areas, overlaps)) {
        area = area | *other;
        areas.erase(other);
    }
    areas.push_back(area);
}

/// What a stroke lays on one area.
struct Stamp {
    Image coverage, source;  ///< With the same bounds.

    void pressOn(Image& picture) const {
        const Rect to = coverage.bounds();
        parallelRows(to.top, to.bottom, [&](int y) {
            const int count = to.width();
            const float* shares = coverage.row(0, y).data();
            std::vector<float> weighted;
            if (picture.channels() == 4) {  // Transparent pixels lend no colour.
                weighted.resize(count);
                float* alpha = picture.at(3, to.left, y);
                for (int x = 0; x < count; ++x) {
                    if (shares[x] == 0) continue;
                    const float added = shares[x] * within(source.row(3, y)[x], 0, 1);
                    alpha[x] = (1 - shares[x]) * alpha[x] + added;
                    weighted[x] = alpha[x] > 0 ? added / alpha[x] : 0;
                }
                shares = weighted.data();
            }
            vectorised([&] {
                for (int c = 0; c < 3; ++c) {
                    float* out = picture.at(c, to.left, y);
                    const float* in = source.row(c, y).data();
                    for (int x = 0; x < count; ++x) out[x] = (1 - shares[x]) * out[x] + shares[x] * in[x];
                }
            });
        });
    }
};

class Cloning {
public:
    Cloning(const Step& step, Size photo) : brushwork_(step, photo) {
        for (const Values& item : step.list("brushwork")) mappings_.push_back(mappingOf(item));
    }

    const Brushwork& brushwork() const { return brushwork_; }

    /// The result, with the channels of `clonedChannels`.
    Image render(const StepInput& input, Rect region, int shrink) const {
        return brushwork_.render(
            input, input.key(), region, shrink,
            [&](Rect area) { return clonedChannels(input, area, shrink); },
            [&](Brushwork::Span strokes, Rect part, const Brushwork::Load& under) {
                return paint(strokes, input, part, shrink, under);
            });
    }

private:
    /// Paints `strokes` over the picture that `load` reads, and returns `region` of it.
    Image paint(Brushwork::Span strokes, const StepInput& input, Rect region, int shrink,
                const Brushwork::Load& load) const {
        const Size frame = input.size().shrunk(shrink);
        const auto toSource = [&](std::size_t i) {
            return mappings_[strokes[i].item].between(shrink, shrink);
        };
        std::vector<Rect> areas{region};
        std::vector<std::vector<Rect>> parts(strokes.size());
        for (std::size_t i = strokes.size(); i-- > 0;) {
            for (const Rect area : areas) {
                if (const Rect part = strokes[i].partOf(area, shrink); !part.empty())
                    parts[i].push_back(part);
            }
            for (const Rect part : parts[i]) addDisjoint(areas, warpSource(toSource(i), part, frame));
        }

        // Each read renders the steps before this one again, so areas that lie close together are read as
        // one.
        Rect around;
        std::int64_t needed = 0;
        for (const Rect area : areas) {
            around = around | area;
            needed += area.area();
        }
        if (around.area() <= 3 * needed) areas = {around};

        std::vector<Image> pictures;
        std::ranges::transform(areas, std::back_inserter(pictures), load);
        const auto holding = [&](Rect part) -> Image& {
            return *std::ranges::find_if(pictures,
                                         [&](const Image& each) { return each.bounds().contains(part); });
        };
        for (std::size_t i = 0; i < strokes.size(); ++i) {
            throwIfStopped(input.stop());
            // All of a stroke's sources are read before it paints, so that it never copies itself.
            std::vector<Stamp> stamps;
            for (const Rect part : parts[i]) {
                Image coverage = strokes[i].tip.coverageOf(*strokes[i].stroke, part, frame, shrink);
                if (!coverage) continue;
                clearWithoutSource(coverage, toSource(i));
                const Rect to = coverage.bounds();
                const bool erases = mappings_[strokes[i].item] == Affine();
                stamps.push_back(
                    {std::move(coverage), erases ? clonedChannels(input, to, shrink)
                                                 : warpImage(holding(warpSource(toSource(i), to, frame)),
                                                             toSource(i), to, frame)});
            }
            for (const Stamp& stamp : stamps) stamp.pressOn(holding(stamp.coverage.bounds()));
        }
        Image& result = holding(region);
        return result.bounds() == region ? std::move(result) : result.copy(region);
    }

    Brushwork brushwork_;
    std::vector<Affine> mappings_;  ///< One for each item.
};

Operation analyseClone(const Step& step, const StepInput& photo) {
    const auto cloning = std::make_shared<const Cloning>(step, photo.size());
    if (cloning->brushwork().empty()) return {};
    const auto render = [cloning](const StepInput& input, Rect region, int shrink) {
        Image result = cloning->render(input, region, shrink);
        return result.channels() == 3 ? std::move(result) : result.copyChannels(0, 3);
    };
    const auto alpha = [cloning](const StepInput& input, Rect region, int shrink) {
        return cloning->render(input, region, shrink).copyChannels(3);
    };
    return {.render = render, .renderAlpha = alpha, .heldBytes = cloning->brushwork().bytes()};
}

/// The strokes that changed, and the later ones that copy from those.
Rect cloneDifference(const Step& before, const Step& after, Size photo) {
    Rect area = brushworkDifference(before, after, photo);
    for (const Values& item :
         ListDifference<Values>(before.list("brushwork"), after.list("brushwork")).commonEnd) {
        const Rect bounds = brushBounds(item) & photo.rect();
        if (!(warpSource(mappingOf(item), bounds, photo) & area).empty()) area = area | bounds;
    }
    return area;
}

}  // namespace

Affine cloneMapping(const Values& item, Point start) {
    const Point pivot{std::round(start.x), std::round(start.y)};  // So a mirrored copy keeps whole pixels.
    return Affine::shift(pivot * -1)
        .then(Affine::turn(-item["angle"]))
        .then(Affine::scale(item.isOn("mirror") ? -1 : 1, 1))
        .then(Affine::shift(pivot + offsetOf(item)));
}

StepType cloneStep() {
    const Parameter angle{.key = "angle",
                          .label = "Angle",
                          .help = "Turns the copy clockwise. So do the . and , keys.",
                          .least = -180,
                          .most = 180,
                          .unit = "°"};
    const Parameter mirror{.key = "mirror",
                           .label = "Mirror",
                           .help = "Swaps the copy's left and right. So does M.",
                           .kind = Parameter::Kind::Switch};
    return {.key = "clone",
            .label = "Clone",
            .group = StepGroup::Retouch,
            .summary = "Paint with pixels from another place in the photo",
            .parameters = {brushworkParameter(offsetParameters({angle, mirror}))},
            .changesAlpha = true,
            .analyse = analyseClone,
            .extent = brushworkExtent,
            .difference = cloneDifference};
}

}  // namespace edgewise
