// The Session's guarantees: no edits from within its signals, stable step ids, and limits.

#include "ui/session/session.h"

#include "core/document/registry.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class SessionTest : public QObject {
    Q_OBJECT

    static Document withSteps(int count) {
        return documentOf(flat({8, 8}, 0.5F), Steps(count, makeStep("adjust")));
    }
    static void brighten(Step& step) { step.set("exposure", step["exposure"] + 1); }

private Q_SLOTS:
    void aListenerCannotEditWhileAChangeIsSignalled() {
        const std::vector<std::function<void(Session&)>> attempts{
            [](Session& session) { session.previewStep(session.currentId(), brighten); },
            [](Session& session) { session.commit("early"); },
            [](Session& session) { session.abandon(); },
            [](Session& session) { session.undo(); },
            [](Session& session) { session.setCurrent(session.document().steps.front().id); },
            [](Session& session) { session.close(); }};
        for (const auto& attempt : attempts) {
            Session session;
            session.open(withSteps(2), {});
            connect(&session, &Session::changed, this, [&] { attempt(session); });
            QTest::ignoreMessage(QtWarningMsg, QRegularExpression("was being shown"));
            session.previewStep(session.currentId(), brighten);
            QVERIFY(session.inGesture());
            QCOMPARE((*session.currentStep())["exposure"], 1.);
        }
    }

    void anIdFollowsItsStepAndNoOther() {
        Session session;
        session.open(withSteps(3), {});
        const StepId first = session.document().steps.front().id;
        session.edit({}, [](Document& document) { std::ranges::reverse(document.steps); });
        session.editStep(first, {}, brighten);
        QCOMPARE(session.document().steps.back()["exposure"], 1.);

        session.edit({}, [](Document& document) { document.steps.pop_back(); });
        const Hash without = session.document().hash();
        session.editStep(first, {}, brighten);
        QVERIFY(!session.step(first) && session.document().hash() == without);
        session.undo();
        QCOMPARE((*session.step(first))["exposure"], 1.);
    }

    void thereAreNeverMoreStepsThanWouldOpenAgain() {
        Editor editor(withSteps(kMostSteps));
        pressKeys(Qt::CTRL | Qt::Key_J);
        VERIFY_CONTAINS(editor.notices().text(), "at most");
        pressKeys(Qt::Key_B);
        editor.drag({{2, 2}, {5, 5}});
        QVERIFY(editor.settle() && !editor.session().hasUnsavedWork());
    }

    void anExceptionInAGestureLosesOnlyTheGesture() {
        Editor editor(withSteps(1));
        editor.dragSlider("contrast", {0.9});
        const Hash work = editor.session().document().hash();
        editor.onSlider("exposure", QEvent::MouseButtonPress, 0.9);
        QMetaObject::invokeMethod(
            &editor, [] { throw std::bad_alloc(); }, Qt::QueuedConnection);
        QVERIFY(waitUntil([&] { return editor.notices().text().contains("out of memory"); }));
        editor.onSlider("exposure", QEvent::MouseButtonRelease, 0.9);
        QVERIFY(editor.session().document().hash() == work);
    }
};

EDGEWISE_TEST(SessionTest)

}  // namespace edgewise

#include "session_test.moc"
