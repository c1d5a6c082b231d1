// Declarations name parameters and choices by key, so here every one of them is put to use, in every version.

#include <set>

#include "core/render/renderer.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class RegistryTest : public QObject {
    Q_OBJECT

    static constexpr Size kSize{60, 50};

    static void checkParameters(const std::vector<Parameter>& parameters) {
        Values values(parameters);
        std::set<std::string_view> keys;
        for (const Parameter& parameter : parameters) {
            QVERIFY2(keys.insert(parameter.key).second, parameter.key.data());
            for (const Setting& setting : {parameter.shownWhen, parameter.file.implies}) {
                if (!setting.key.empty()) values.set(setting.key, setting.value);
            }
            if (parameter.isScalar())
                QVERIFY(parameter.parse(parameter.format(parameter.defaultValue())) ==
                        parameter.defaultValue());
            checkParameters(parameter.fields);
        }
    }

    /// Copies of the step with each choice, switch state, preset and view in turn, so that every branch reads
    /// its keys.
    static Steps variantsOf(const Step& step) {
        Steps variants{step};
        for (const Parameter& parameter : step.declared()) {
            for (const Parameter::Choice& choice : parameter.choices)
                variants.emplace_back(step).set(parameter.key, choice.key);
            if (parameter.kind == Parameter::Kind::Switch)
                variants.emplace_back(step).set(parameter.key, !step.isOn(parameter.key));
        }
        for (const Preset& preset : step.type->presets) variants.emplace_back(step).apply(preset, kSize);
        for (const View& view : step.type->views) variants.emplace_back(step).view = &view;
        return variants;
    }

    template <class Type>
    static void checkVersions(const Versions<Type>& versions) {
        for (const Type& type : versions.all()) {
            QCOMPARE(versions.find(type.key, type.version), &type);
            QVERIFY2(type.version == 1 || versions.find(type.key, type.version - 1), type.key.data());
            checkParameters(type.parameters);
        }
    }

private Q_SLOTS:
    void noVersionIsMissingAndEveryDefaultIsValid() {
        checkVersions(registry().steps);
        checkVersions(registry().shapes);
        checkVersions(registry().developments);
    }

    void everyControlAndFlagIsExplained() {
        for (const auto types : {registry().steps.all(), registry().developments.all()}) {
            for (const StepType& type : types) {
                for (const Parameter& parameter : type.parameters) {
                    QVERIFY2(!parameter.help.empty() || !parameter.isScalar(), parameter.key.data());
                    QVERIFY2(!parameter.label.empty() || parameter.place == Parameter::Place::Canvas,
                             parameter.key.data());
                }
            }
        }
    }

    void everyKeyThatAStepUsesIsDeclared() {
        const Document plain = documentOf(photoPixels(kSize));
        for (const StepType& type : registry().steps.all()) {
            const Step working = RandomEdits(1).workingStep(type, kSize);
            for (const Shorthand& shorthand : type.shorthands) {
                for (const std::string_view key : shorthand.keys) QVERIFY(type.parameter(key));
                Step(working).set({shorthand.implies});
            }
            for (const Step& step : variantsOf(working)) {
                QVERIFY(rendered({plain.source, {step}}));
                QVERIFY(step.spread().value_or(0) >= 0);
                QVERIFY(!type.extent || kSize.rect().contains(type.extent(step, kSize)));
                Step masked = step;
                masked.mask = selectEverything();
                QVERIFY(!type.missingInput || !type.missingInput(masked));
            }
            RenderCache cache(0);
            FindingsByStep findings = Renderer({plain.source, {working}}, cache, {}).findings();
            for (const Parameter& reading : type.readings)
                QVERIFY(std::holds_alternative<double>(findings[working.id].at(reading.key)));
        }
    }

    void aMistypedKeyOrAChoiceByIndexIsCaught() {
        Step step = makeStep("detail");
        QVERIFY_THROWS_EXCEPTION(std::logic_error, step.number("raduis"));
        QVERIFY_THROWS_EXCEPTION(std::logic_error, step.number("channels"));
        QVERIFY_THROWS_EXCEPTION(std::logic_error, step.is("channels", "lumma"));
        QVERIFY_THROWS_EXCEPTION(std::logic_error, step.apply({"By index", {{"channels", 1}}}, kSize));
        QVERIFY_THROWS_EXCEPTION(std::logic_error, makeStep("adjust").set("monochrome", 1));
        QVERIFY_THROWS_EXCEPTION(InvalidValue, step.set("radius", 2.5));
        QVERIFY(step.set("channels", "luma").is("channels", "luma"));
    }
};

EDGEWISE_TEST(RegistryTest)

}  // namespace edgewise

#include "registry_test.moc"
