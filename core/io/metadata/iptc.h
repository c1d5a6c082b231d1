#pragma once

#include "core/io/metadata/xmp.h"

/// IPTC's older form, the Information Interchange Model: a run of numbered records.
namespace edgewise {

/// The records among Photoshop's resources. Bare records come back as they are.
Bytes unwrapIptc(std::string_view block);
/// Photoshop's resources, with only these records.
Bytes wrapIptc(std::string_view records);

Bytes iptcWithoutLocation(std::string_view records);
/// Without the fields that `newer` has too.
Bytes iptcOverruledBy(std::string_view records, const Xmp& newer);

/// For formats that cannot hold the records: adds what the XMP lacks of them.
void copyIptcToXmp(std::string_view records, Xmp& xmp);

}  // namespace edgewise
