#include "ui/window/application.h"

#include <clocale>

#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"
#include "ui/window/theme.h"

namespace edgewise {

Application::Application(int& argc, char** argv) : QApplication(argc, argv) {
    std::setlocale(LC_NUMERIC, "C");  // Qt has taken the user's, but libraries write numbers into files.
    setOrganizationName("edgewise");
    setApplicationName("edgewise");
    setApplicationDisplayName("Edgewise");
    setDesktopFileName("org.edgewise.Edgewise");
    setWindowIcon(themedIcon("edgewise"));
    setAttribute(Qt::AA_CompressHighFrequencyEvents, false);  // A stroke needs every sample.
    applyTheme();
}

bool Application::notify(QObject* receiver, QEvent* event) {
    try {
        return QApplication::notify(receiver, event);
    } catch (const std::exception& failure) {
        const QString cause = toQt(describe(failure));
        if (!dynamic_cast<const std::bad_alloc*>(&failure))
            qWarning("An event was cut short: %s", qPrintable(cause));
        QMetaObject::invokeMethod(
            this, [this, cause] { Q_EMIT interrupted(cause); }, Qt::QueuedConnection);
        return true;
    }
}

}  // namespace edgewise
