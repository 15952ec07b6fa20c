// Reports as single HTML files, which load nothing.
#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "engine/page/chapter.hpp"

namespace loopwright {

// How and when a page was made.
struct Provenance {
  std::string command;
  std::string version;
  std::set<std::filesystem::path> files;
  std::string made;  // from time_of_making()
};

// The present time, or that in SOURCE_DATE_EPOCH, as in "2026-01-31 14:05:00 UTC". Throws an input
// error if that variable holds no time.
std::string time_of_making();

std::string diagram_page(const Chapter& chapter, const Provenance& provenance,
                         const Library& library);
// It opens on an overview, with failures first.
std::string suite_page(std::vector<Chapter> chapters, const Provenance& provenance,
                       const Library& library);

}  // namespace loopwright
