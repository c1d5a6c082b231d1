#pragma once

#include "core/io/metadata/xmp.h"

/// IPTC's older form, the Information Interchange Model: a run of numbered records.
namespace edgewise {

/// Extracts the IPTC records from a block of Photoshop image resources. Bare records are returned unchanged.
Bytes unwrapIptc(std::string_view block);
/// Makes a block of Photoshop image resources that holds only these records.
Bytes wrapIptc(std::string_view records);

Bytes iptcWithoutLocation(std::string_view records);
/// Returns the records without the fields that `newer` also has.
Bytes iptcOverruledBy(std::string_view records, const Xmp& newer);

/// Adds to `xmp` the fields of the records that it lacks. This serves formats that cannot hold IPTC records.
void copyIptcToXmp(std::string_view records, Xmp& xmp);

}  // namespace edgewise
