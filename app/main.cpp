// The program's entry point, and the start of the window when no command is given.

#include <QTranslator>
#include <csignal>

#include "app/flags.h"
#include "app/output.h"
#include "app/terminal.h"
#include "core/base/vectors.h"
#include "ui/base/qt_text.h"
#include "ui/menus/hand_over.h"
#include "ui/window/application.h"
#include "ui/window/main_window.h"

namespace edgewise {
namespace {

constexpr const char* kNoDisplay =
    "there is no display for the window; 'edgewise --help' lists the commands, which need none";

/// Qt's messages during start-up, which are printed once it has succeeded.
QStringList deferredMessages;

/// Qt's message handler during start-up. Without a working display, Qt would print a page about plugins and
/// abort; this prints one line and exits instead.
void handleStartupMessage(QtMsgType type, const QMessageLogContext&, const QString& message) {
    if (type != QtFatalMsg) return deferredMessages.append(message);
    printProblem(kNoDisplay);
    std::_Exit(1);
}

/// The options for Done, if a photo is handed over. All is checked now, before the user has done any work.
std::optional<ExportOptions> handOverOptions(const Arguments& arguments) {
    if (arguments.flags.empty()) return std::nullopt;
    if (!arguments.has("output"))
        throw InvalidValue("--" + arguments.flags.begin()->first + " needs --output");
    if (arguments.files.size() != 1) throw InvalidValue("--output needs one photo to open");
    ExportOptions options = exportOptions(arguments);
    options.keepsGamut = formatFor(arguments["output"]).depthFor(options.depth > 0 ? options.depth : 16) > 8;
    namingFlag("depth", [&] { checkDepth(formatFor(arguments["output"]), options.depth); });
    ByteSource::open(arguments.files.front());
    checkWritable(arguments["output"], options.existing);
    return options;
}

int runEditor(char** argv, const Arguments& arguments) {
    const std::optional<ExportOptions> handOver = handOverOptions(arguments);
    if (std::ranges::all_of(std::array{"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"},
                            qEnvironmentVariableIsEmpty))
        throw Error(kNoDisplay);
    int argc = 1;
    qInstallMessageHandler(handleStartupMessage);
    const Application application(argc, argv);
    qInstallMessageHandler(nullptr);
    for (const QString& warning : std::as_const(deferredMessages)) qWarning("%s", qPrintable(warning));
    QApplication::setApplicationVersion(EDGEWISE_VERSION);
    QTranslator translation;
    if (translation.load(QLocale(), "edgewise", "_",
                         QApplication::applicationDirPath() + "/../share/edgewise/translations")) {
        QApplication::installTranslator(&translation);
    }
    MainWindow window;
    window.show();
    QStringList paths;
    for (const std::string& file : arguments.files) paths << fromPath(file);
    if (!handOver) {
        window.files().start(paths);
        return QApplication::exec();
    }
    const HandOver& done = window.takeOver(arguments.files.front(), arguments["output"], *handOver);
    QApplication::exec();
    if (!done.isWritten())
        throw FileError(arguments["output"], "was not written, because the window was closed without Done");
    return 0;
}

}  // namespace
}  // namespace edgewise

int main(int argc, char** argv) {
    // With this signal ignored, a limit on file size fails the write, which cleans up after itself.
    std::signal(SIGXFSZ, SIG_IGN);
    edgewise::tuneAllocator();
    edgewise::applyVectorLimit();
    return edgewise::runCommandLine(argc, argv, edgewise::runEditor);
}
