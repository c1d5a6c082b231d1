#include <QTranslator>
#include <csignal>

#include "app/command.h"
#include "app/terminal.h"
#include "core/base/vectors.h"
#include "ui/base/qt_text.h"
#include "ui/window/application.h"
#include "ui/window/main_window.h"

namespace edgewise {
namespace {

constexpr const char* kNoDisplay =
    "there is no display for the window; 'edgewise --help' lists the commands, which need none";

QStringList heldBack;

/// Qt would print a page about plugins, and abort. So what it says waits until it has started.
void reportDeadDisplay(QtMsgType type, const QMessageLogContext&, const QString& message) {
    if (type != QtFatalMsg) return heldBack.append(message);
    printProblem(kNoDisplay);
    std::_Exit(1);
}

int runEditor(char** argv, const std::vector<std::string>& files) {
    if (std::ranges::all_of(std::array{"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"},
                            qEnvironmentVariableIsEmpty))
        throw Error(kNoDisplay);
    int argc = 1;
    qInstallMessageHandler(reportDeadDisplay);
    const Application application(argc, argv);
    qInstallMessageHandler(nullptr);
    for (const QString& warning : std::as_const(heldBack)) qWarning("%s", qPrintable(warning));
    QApplication::setApplicationVersion(EDGEWISE_VERSION);
    QTranslator translation;
    if (translation.load(QLocale(), "edgewise", "_",
                         QApplication::applicationDirPath() + "/../share/edgewise/translations")) {
        QApplication::installTranslator(&translation);
    }
    MainWindow window;
    window.show();
    QStringList named;
    for (const std::string& file : files) named << fromPath(file);
    window.files().start(named);
    return QApplication::exec();
}

}  // namespace
}  // namespace edgewise

int main(int argc, char** argv) {
    std::signal(SIGXFSZ,
                SIG_IGN);  // A limit on file size then fails the write, which cleans up after itself.
    edgewise::tuneAllocator();
    edgewise::limitVectorsAsAsked();
    return edgewise::runCommandLine(argc, argv, edgewise::runEditor);
}
