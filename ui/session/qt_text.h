#pragma once

#include <QCoreApplication>
#include <QFile>
#include <QString>

#include "core/io/files.h"

/// Between the core's text and Qt's.
namespace edgewise {

inline QString toQt(std::string_view utf8) {
    return QString::fromUtf8(utf8.data(), qsizetype(utf8.size()));
}

inline Path toPath(const QString& name) {
    return QFile::encodeName(name).toStdString();
}

inline QString fromPath(const Path& path) {
    return QFile::decodeName(path.c_str());
}

/// A label or help text from a step's declaration, in the user's language.
inline QString translated(std::string_view text) {
    return QCoreApplication::translate("Steps", std::string(text).c_str());
}

/// Menus take "&" for a shortcut mark, and tooltips take anything like a tag for rich text.
inline QString asMenuText(QString text) {
    return text.replace('&', "&&");
}
inline QString asToolTip(const QString& text) {
    return "<p>" + text.toHtmlEscaped() + "</p>";
}

}  // namespace edgewise
