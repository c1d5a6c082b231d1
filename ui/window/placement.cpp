#include "ui/window/placement.h"

#include <QGuiApplication>
#include <QScreen>
#include <QSettings>
#include <QWidget>
#include <QWindow>

namespace edgewise {
namespace {

constexpr const char* kGeometryKey = "window/geometry";
/// The window's size in logical pixels when no geometry has been saved.
constexpr QSize kDefaultWindowSize(1600, 1000);
/// An estimate of the window's decorations, whose real size is not known until the window is shown.
constexpr QMargins kUsualFrame(2, 26, 2, 6);

QRect roomOn(const QScreen& screen) {
    return screen.availableGeometry() - kUsualFrame;
}

void shrinkToScreen(QWidget& window) {
    if (window.isMaximized() || window.isFullScreen()) return;
    const QSize fitting = window.size().boundedTo(roomOn(*window.screen()).size());
    if (fitting != window.size()) window.resize(fitting);
}

}  // namespace

void restorePlacement(QWidget& window) {
    if (window.restoreGeometry(QSettings().value(kGeometryKey).toByteArray())) {
        const Qt::WindowStates state = window.windowState();
        window.setWindowState(Qt::WindowNoState);
        const QScreen* screen = QGuiApplication::screenAt(window.geometry().center());
        const QRect room = roomOn(screen ? *screen : *window.screen());
        const QSize size = window.size().boundedTo(room.size());
        window.setGeometry(
            {{std::clamp(window.geometry().left(), room.left(), room.right() + 1 - size.width()),
              std::clamp(window.geometry().top(), room.top(), room.bottom() + 1 - size.height())},
             size});
        window.setWindowState(state);
    } else {
        window.resize(kDefaultWindowSize.boundedTo(roomOn(*window.screen()).size()));
    }

    const auto shrink = [&window] { shrinkToScreen(window); };
    const auto watch = [&window, shrink](const QScreen* screen) {
        QObject::connect(screen, &QScreen::availableGeometryChanged, &window, shrink, Qt::QueuedConnection);
    };
    std::ranges::for_each(QGuiApplication::screens(), watch);
    QObject::connect(qGuiApp, &QGuiApplication::screenAdded, &window, watch);
    window.winId();  // Makes the handle.
    QObject::connect(window.windowHandle(), &QWindow::screenChanged, &window, shrink, Qt::QueuedConnection);
}

void savePlacement(const QWidget& window) {
    QSettings().setValue(kGeometryKey, window.saveGeometry());
}

}  // namespace edgewise
