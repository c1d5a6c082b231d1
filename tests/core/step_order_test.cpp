// Where a new step goes in the list.

#include "core/document/step_order.h"

#include "core/document/registry.h"
#include "tests/suite.h"

namespace edgewise {

class StepOrderTest : public QObject {
    Q_OBJECT

    /// A step's key, with "*" after it if it has a mask.
    static Step stepFor(QString word) {
        const bool isMasked = word.endsWith('*');
        Step step = makeStep(word.remove('*').toStdString());
        if (isMasked) step.mask = selectEverything();
        return step;
    }

private Q_SLOTS:
    void aStepGoesWhereItWorksBest_data() {
        QTest::addColumn<QString>("added");
        QTest::addColumn<QString>("expected");
        const auto row = [](const char* name, const char* added, const char* expected) {
            QTest::newRow(name) << added << expected;
        };
        row("denoise is first", "adjust deblur paste heal crop denoise",
            "denoise deblur adjust paste heal crop");
        row("retouching is under tones", "curves mixer detail heal", "heal curves mixer detail");
        row("so is dodging", "curves dodge", "dodge curves");
        row("tones keep their order", "tonemap detail curves adjust", "tonemap curves adjust detail");
        row("grain is last", "grain detail colorize", "detail colorize grain");
        row("a composite is edited whole", "detail paste adjust heal", "detail paste heal adjust");
        row("a mask is not disturbed", "adjust* detail heal", "adjust* heal detail");
        row("a mask sees its picture", "paste denoise*", "paste denoise*");
        row("a subject stays sharp on a blur", "blur paste", "blur paste");
    }
    void aStepGoesWhereItWorksBest() {
        QFETCH(QString, added);
        QFETCH(QString, expected);
        Steps steps;
        for (const QString& word : added.split(' ')) insertStep(steps, stepFor(word));
        QStringList words;
        for (const Step& step : steps) words << step.type->key.data() + QString(step.mask.empty() ? "" : "*");
        QCOMPARE(words.join(' '), expected);
    }
};

EDGEWISE_TEST(StepOrderTest)

}  // namespace edgewise

#include "step_order_test.moc"
