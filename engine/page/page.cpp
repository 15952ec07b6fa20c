#include "engine/page/page.hpp"

#include <fmt/chrono.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <ctime>

#include "engine/drawing/drawing.hpp"
#include "engine/page/assets.hpp"
#include "engine/page/tables.hpp"
#include "engine/report/linear_text.hpp"
#include "engine/report/table.hpp"
#include "engine/support/text_file.hpp"
#include "engine/support/xml_text.hpp"

namespace loopwright {
namespace {

namespace fs = std::filesystem;
using html::element;
using Status = SuiteEntry::Status;

struct Tally {
  std::size_t passed = 0, failed = 0, checks = 0, agree = 0, differ = 0;
  Status worst = Status::Passed;

  void add(const Chapter& chapter) {
    for (const SuiteEntry& entry : chapter.entries) {
      ++(entry.status == Status::Passed ? passed : failed);
      worst = std::max(worst, entry.status);
      checks += entry.verdicts.size();
      for (const Verdict& verdict : entry.verdicts) {
        if (verdict.printed) ++(verdict.printed->agrees ? agree : differ);
      }
    }
  }
};

Tally tally_of(const Chapter& chapter) {
  Tally tally;
  tally.add(chapter);
  return tally;
}

std::string title_of(const Chapter& chapter) {
  return chapter.diagram ? plot::or_else(chapter.diagram->title, chapter.file) : chapter.file;
}

std::string section(std::string_view heading, const std::string& body) {
  return body.empty() ? ""
                      : fmt::format("<section>{}\n{}</section>\n", element("h2", heading), body);
}

std::string folded(const std::string& summary, const std::string& body) {
  return body.empty()
             ? ""
             : fmt::format("<details><summary>{}</summary>\n{}</details>\n", summary, body);
}

std::string plots_of(const Chapter& chapter) {
  std::string body;
  for (const std::string& note : chapter.notes) body += element("p", note, "aside");
  for (const std::string& plot : chapter.plots) body += "<figure>" + plot + "</figure>\n";
  if (chapter.plots.empty()) return body;
  return body +
         element("p", "Drag to zoom, and double-click to go back. Click a legend to hide a curve.",
                 "aside hint");
}

std::string drawing_of(const Chapter& chapter, const Library& library) {
  if (!chapter.diagram || (*chapter.diagram)["blocks"].is_empty()) return "";
  try {
    refuse_large_drawing(*chapter.diagram);
    return R"(<div class="drawing">)" + draw(*chapter.diagram, library) + "</div>\n";
  } catch (const InputError& error) {
    return element("pre", error.what());
  }
}

std::string remarks_of(const SuiteEntry& entry, const Words& warnings) {
  std::string body = entry.verification ? element("pre", to_text(*entry.verification)) : "";
  for (const std::string& warning : warnings) body += element("p", warning, "differs");
  return body;
}

std::string results_of(const SuiteEntry& entry) {
  if (entry.sweep) {
    const SweepReport& sweep = *entry.sweep;
    return html::statistics(sweep) + remarks_of(entry, sweep.warnings) +
           element("p",
                   fmt::format("{}, {} failed{}", counted(sweep.runs, "run"), sweep.failed_runs,
                               sweep.failed_runs > 0 ? "; the first " + sweep.first_failure : ""),
                   "aside");
  }
  if (!entry.report) return "";
  const Report& report = *entry.report;
  std::string body = html::values("parameter", report.parameters, report.searched) +
                     html::values("measure", report.run.measures);
  if (!body.empty()) body = R"(<div class="abreast">)" + body + "</div>\n";
  body += remarks_of(entry, report.run.warnings);
  for (const std::string& warning : report.warnings)
    body += element("p", "Warning: " + warning, "differs");
  const RunStats& stats = report.run.stats;
  if (stats.steps == 0) return body;
  return body + element("p",
                        fmt::format("Ran to t = {:.8g} in {} with {}.", report.run.end_time,
                                    counted(static_cast<std::size_t>(stats.steps), "step"),
                                    counted(static_cast<std::size_t>(stats.events), "event")),
                        "aside");
}

std::string instabilities_of(const Chapter& chapter) {
  std::string body;
  for (const SuiteEntry& entry : chapter.entries) {
    if (!entry.report) continue;
    const std::string label = chapter.entries.size() > 1 ? entry.label() + ", " : "";
    for (const std::string& sentence : entry.report->run.instabilities)
      body += element("p", "UNSTABLE: " + label + sentence + ".", "failure");
  }
  return body;
}

std::string chapter_body(const Chapter& chapter, const Library& library) {
  std::string body = instabilities_of(chapter);
  if (chapter.diagram && !chapter.diagram->description.empty())
    body += element("p", chapter.diagram->description);
  std::string results;
  for (const SuiteEntry& entry : chapter.entries) {
    const bool is_alone = chapter.entries.size() == 1;
    if (entry.status != Status::Passed)
      body +=
          element("pre", (is_alone ? "" : entry.label() + "\n") + failure_text(entry), "failure");
    results += is_alone ? results_of(entry)
                        : folded(xml_text(plot::or_else(entry.label(), "run")), results_of(entry));
  }
  if (chapter.analysis) results += element("pre", to_text(*chapter.analysis));
  return body + section("Plots", plots_of(chapter)) +
         section("Checks", html::checks(chapter.entries)) + section("Results", results) +
         section("Diagram", drawing_of(chapter, library));
}

std::string source_of(const Chapter& chapter) {
  if (!chapter.diagram) return "";
  return folded(element("code", chapter.file),
                element("pre", chapter.diagram->root.place.source->text()));
}

// The text of other diagrams, and the names of data files.
std::string other_files(const Provenance& provenance, std::span<const Chapter> chapters) {
  constexpr std::size_t kLongestText = 1 << 20;
  std::error_code ignored;
  std::set<fs::path> seen;
  for (const Chapter& chapter : chapters) seen.insert(fs::weakly_canonical(chapter.file, ignored));
  std::string body;
  for (const fs::path& file : provenance.files) {
    if (!seen.insert(fs::weakly_canonical(file, ignored)).second ||
        !fs::is_regular_file(file, ignored))
      continue;
    const std::string name = element("code", fs::proximate(file, ignored).string());
    const bool is_shown =
        contains({".yaml", ".yml"}, file.extension().string()) && Diagnostics().attempt([&] {
          body += folded(name, element("pre", read_text_file(file, kLongestText)));
        });
    if (!is_shown) {
      body += fmt::format("<p>{} ({}, not included)</p>\n", name,
                          counted(fs::file_size(file, ignored), "byte"));
    }
  }
  return body;
}

std::string how_to_repeat(const Provenance& provenance, const std::string& files) {
  return section("To repeat this", element("p", "With Loopwright " + provenance.version + ":") +
                                       element("pre", provenance.command, "command") + files);
}

std::string document(const std::string& title, const std::string& subtitle,
                     const Provenance& provenance, const std::string& body) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      R"(<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; )"
      R"(style-src 'unsafe-inline'; script-src 'unsafe-inline'">)"
      "\n"
      R"(<meta name="viewport" content="width=device-width, initial-scale=1">)"
      R"(<link rel="icon" href="data:,">)"
      "\n{}\n<style>\n{}</style>\n</head>\n<body>\n{}\n<p class=\"subtitle\">{} &middot; made "
      "{}</p>\n{}"
      "<script>\n{}</script>\n</body>\n</html>\n",
      element("title", title), page_style(), element("h1", title), subtitle, provenance.made, body,
      page_script());
}

std::string overview(const std::vector<Chapter>& chapters) {
  std::string failures;
  std::string rows;
  const auto count = [](std::size_t number) { return number > 0 ? std::to_string(number) : ""; };
  for (std::size_t k = 0; k < chapters.size(); ++k) {
    const auto link = [&](const std::string& text) {
      return fmt::format(R"(<a href="#diagram-{}">{}</a>)", k + 1, xml_text(text));
    };
    for (const SuiteEntry& entry : chapters[k].entries) {
      if (entry.status == Status::Passed) continue;
      failures += fmt::format("<p>{} {}</p>{}\n", html::badge(entry.status), link(entry.name()),
                              element("pre", failure_text(entry), "failure"));
    }
    const Tally tally = tally_of(chapters[k]);
    rows += fmt::format(
        "<tr><td>{}</td><td>{}{}</td><td>{} of {}</td><td>{}</td><td>{}</td><td>{}</td></tr>\n",
        html::badge(tally.worst), link(title_of(chapters[k])),
        title_of(chapters[k]) == chapters[k].file ? "" : element("div", chapters[k].file, "aside"),
        tally.passed, tally.passed + tally.failed, tally.checks, count(tally.agree),
        count(tally.differ));
  }
  return section("Failures", failures) +
         section("Overview", html::table({"", "diagram", "passed", "checks", "printed, agree",
                                          "printed, differ"},
                                         rows, "overview"));
}

}  // namespace

std::string time_of_making() {
  constexpr std::time_t kYear10000 = 253'402'300'800;
  std::time_t seconds = std::time(nullptr);
  const char* const given = std::getenv("SOURCE_DATE_EPOCH");
  if (const std::string_view text = given != nullptr ? given : ""; !text.empty()) {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), seconds);
    if (error != std::errc() || *end != '\0' || seconds < 0 || seconds >= kYear10000) {
      throw InputError({}, fmt::format("SOURCE_DATE_EPOCH is '{}', which is no time", text),
                       "give whole seconds since 1970, as 'date +%s' prints them");
    }
  }
  std::tm parts{};
  gmtime_r(&seconds, &parts);
  return fmt::format("{:%Y-%m-%d %H:%M:%S} UTC", parts);
}

std::string diagram_page(const Chapter& chapter, const Provenance& provenance,
                         const Library& library) {
  const SuiteEntry& entry = chapter.entries.at(0);
  const bool is_judged = !entry.verdicts.empty() || entry.status != Status::Passed;
  return document(
      title_of(chapter),
      (is_judged ? html::badge(entry.status) + " " : "") + xml_text(entry.name()), provenance,
      chapter_body(chapter, library) +
          how_to_repeat(provenance, source_of(chapter) + other_files(provenance, {&chapter, 1})));
}

std::string suite_page(std::vector<Chapter> chapters, const Provenance& provenance,
                       const Library& library) {
  std::ranges::stable_partition(chapters,
                                [](const Chapter& each) { return tally_of(each).failed > 0; });
  Tally all;
  std::string body;
  for (std::size_t k = 0; k < chapters.size(); ++k) {
    const Chapter& chapter = chapters[k];
    all.add(chapter);
    const Status worst = tally_of(chapter).worst;
    body += fmt::format(
        "<details class=\"chapter\" id=\"diagram-{}\"{}><summary>{} {}</summary>\n{}{}</details>\n",
        k + 1, worst != Status::Passed || chapters.size() == 1 ? " open" : "", html::badge(worst),
        xml_text(title_of(chapter)), chapter_body(chapter, library), source_of(chapter));
  }
  std::string subtitle =
      counted(chapters.size(), "diagram") + " with " + counted(all.checks, "check") + ".";
  if (all.agree + all.differ > 0) {
    subtitle += fmt::format(" Of the values that sources print, {} agree and {} differ.", all.agree,
                            all.differ);
  }
  return document(fmt::format("{} passed, {} failed", all.passed, all.failed), subtitle, provenance,
                  overview(chapters) + section("Diagrams", body) +
                      how_to_repeat(provenance, other_files(provenance, chapters)));
}

}  // namespace loopwright
