#pragma once

#include "sections.hpp"

namespace bench {

/// Writes the rows as JSON. Throws Failure if it cannot.
void write_report(const std::string& path, const std::vector<Row>& rows);

}  // namespace bench
