#include "ui/base/qt_text.h"

#include <QUrl>

#include "core/base/text.h"

namespace edgewise {
namespace {

/// Follows a character that stands for one raw byte. It is Unicode's invisible separator.
constexpr QChar kByteMark(0x2063);
constexpr std::string_view kByteMarkInUtf8 = "\xe2\x81\xa3";

}  // namespace

QString toQt(std::string_view text) {
    QString result;
    while (true) {
        // A mark that is really in the text is taken byte by byte too, so that no two names are confused.
        const std::size_t valid = validUtf8Length(text.substr(0, text.find(kByteMarkInUtf8)));
        result += QString::fromUtf8(text.data(), qsizetype(valid));
        if (valid == text.size()) return result;
        result.append(QLatin1Char(text[valid])).append(kByteMark);
        text.remove_prefix(valid + 1);
    }
}

Path toPath(const QString& name) {
    const QStringList parts = name.split(kByteMark);
    std::string bytes;
    for (const QString& part : parts) {
        const bool endsInByte = &part != &parts.back() && !part.isEmpty() && part.back().row() == 0;
        bytes += endsInByte ? part.chopped(1).toStdString() + part.back().toLatin1() : part.toStdString();
    }
    return bytes;
}

QString fromUrl(const QUrl& url) {
    return toQt(QByteArray::fromPercentEncoding(url.path(QUrl::FullyEncoded).toLatin1()).toStdString());
}

}  // namespace edgewise
