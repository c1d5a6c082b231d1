// A saved edit leaves out nothing that it needs, but a hand-written recipe and a command line rely on
// defaults. So a released version may gain parameters and choices, and may be reworded, but nothing else may
// change.

#include "core/edit/released.h"

#include <QJsonDocument>
#include <QJsonObject>

#include "core/document/registry.h"
#include "core/io/checksum.h"
#include "tests/suite.h"

namespace edgewise {

class ReleasedTest : public QObject {
    Q_OBJECT

    static inline const Path kFile = Path(EDGEWISE_TEST_DATA) / "../../resources/released_declarations.json";

    template <class Type>
    static QJsonObject entryOf(const Type& type) {
        return QJsonDocument::fromJson(QByteArray::fromStdString(declarationOf(type))).object();
    }

    static void compareParameters(const std::vector<Parameter>& released, const std::vector<Parameter>& now) {
        for (const Parameter& old : released) {
            const auto found = std::ranges::find(now, old.key, &Parameter::key);
            QVERIFY2(found != now.end(), old.key.data());
            QVERIFY2(found->kind == old.kind && found->defaultValue() == old.defaultValue() &&
                         found->least <= old.least && found->most >= old.most &&
                         found->measure == old.measure && found->scales == old.scales &&
                         found->alias == old.alias,
                     old.key.data());
            for (const Parameter::Choice& choice : old.choices)
                QVERIFY2(std::ranges::count(found->choices, choice.key, &Parameter::Choice::key) == 1,
                         choice.key.data());
            compareParameters(old.fields, found->fields);
        }
    }

    /// Calls `visit(section, name, type)` for every version of every step, development and shape.
    template <class Visit>
    static void forEachType(const Visit& visit) {
        const auto visitAll = [&](const char* section, const auto& versions) {
            for (const auto& type : versions.all())
                visit(section, QString("%1-%2").arg(type.key.data()).arg(type.version), type);
        };
        visitAll("steps", registry().steps);
        visitAll("steps", registry().developments);
        visitAll("shapes", registry().shapes);
    }

    QJsonObject frozen_ = QJsonDocument::fromJson(QByteArray::fromStdString(readFile(kFile))).object();

private Q_SLOTS:
    /// With EDGEWISE_FREEZE=1, prints the entries that a release must add to the file, or replace there.
    void initTestCase() {
        if (!qEnvironmentVariableIsSet("EDGEWISE_FREEZE")) return;
        forEachType([&](const char* section, const QString& name, const auto& type) {
            if (frozen_.value(section).toObject().value(name) != entryOf(type))
                std::printf("%s \"%s\": %s\n", section, qPrintable(name), declarationOf(type).c_str());
        });
    }

    /// Retired versions are built from released_declarations.json, so only a checksum can show that their
    /// entries were edited.
    void theFileChangesOnlyWithARelease() {
        QCOMPARE(checksum(QJsonDocument(frozen_).toJson(QJsonDocument::Compact).toStdString()), "bed7914a");
    }

    void everyReleasedVersionKeepsItsParametersAndDefaults() {
        qsizetype found = 0;
        forEachType([&]<class Type>(const char* section, const QString& name, const Type& type) {
            const QJsonValue entry = frozen_.value(section).toObject().value(name);
            if (entry.isUndefined()) return;
            ++found;
            Type released;
            if constexpr (std::same_as<Type, ShapeType>) {
                released = releasedShape(type.key, type.version);
            } else {
                released = releasedStep(type.key, type.version);
            }
            QCOMPARE(entryOf(released), entry.toObject());  // Reading loses nothing.
            compareParameters(released.parameters, type.parameters);
        });
        QCOMPARE(found, frozen_.value("steps").toObject().size() + frozen_.value("shapes").toObject().size());
    }

    void noRetiredVersionSharesItsDeclarationWithItsSuccessor() {
        for (const StepType& type : registry().steps.all()) {
            if (&type != registry().steps.newest(type.key))
                QCOMPARE(declarationOf(type), declarationOf(releasedStep(type.key, type.version)));
        }
    }
};

EDGEWISE_TEST(ReleasedTest)

}  // namespace edgewise

#include "released_test.moc"
